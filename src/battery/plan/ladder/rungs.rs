//! A month's prices as rungs, and the sweep back through time on them.

use std::ops::Range;

use wide::bytemuck::{cast, cast_slice, cast_slice_mut};
use wide::{i16x8, u8x16};

use super::{FULL, Kept, Ladder, rounded, twice};
use crate::compare::{at_most, positive};

/// The dearest price, in grains. Its key fits in 16 bits.
pub(super) const MOST_GRAINS: f64 = 16_000.0;
const MOST_RUNGS: usize = 128;

/// What the steps of one kind do on a sweep.
#[derive(Clone, Copy)]
struct Row<const BLOCKS: usize> {
    /// For each rung, the bytes of the end at which the offers stop being dearer than it.
    picks: [u8x16; BLOCKS],
    /// Those of its own three offers.
    rungs: [u8; 3],
}

/// A month's prices, in any order.
pub(super) struct Rungs<'a> {
    ladder: &'a Ladder<'a>,
    /// The prices of each kind that is used.
    offers: &'a [[f64; 3]],
    grain: f64,
    /// For every kind: twice each offer's price in grains, and one more for charging. So at equal prices a step acts now
    /// rather than later, and never cycles for nothing.
    offer_keys: Vec<[i16; 3]>,
    /// The rungs'. They are even, as those of offers to discharge are.
    keys: Vec<i16>,
    /// One more than each price's place among those, or zero.
    places: Vec<u8>,
}

impl<'a> Rungs<'a> {
    pub fn new(ladder: &'a Ladder, offers: &'a [[f64; 3]], grain: f64) -> Self {
        let (offer_keys, places) = (vec![[0; 3]; ladder.sums.len()], vec![0; MOST_GRAINS as usize + 2]);
        let mut rungs = Self { ladder, offers, grain, offer_keys, keys: Vec::with_capacity(MOST_RUNGS), places };
        rungs.round_prices();
        rungs
    }

    fn round_prices(&mut self) {
        let grains_per_price = 1.0 / self.grain;
        for (&kind, offers) in self.ladder.used.iter().zip(self.offers) {
            let grains =
                offers.map(|price| 2 * rounded(at_most(positive(price) * grains_per_price, MOST_GRAINS)) as i16);
            self.offer_keys[kind] = [grains[0] + 1, grains[1] + (kind % 2) as i16, grains[2]];
        }
    }

    /// Takes the prices of the offers in `cells` that have any size, in a coarser grain if they are too many.
    pub fn set(&mut self, cells: Range<usize>) {
        while !self.fit(cells.clone()) {
            self.grain *= 2.0;
            self.round_prices();
        }
    }

    fn fit(&mut self, cells: Range<usize>) -> bool {
        self.keys.drain(..).for_each(|key| self.places[key as usize / 2] = 0);
        self.keys.push(0);
        self.places[0] = 1;
        for &kind in self.ladder.used_kinds(cells) {
            let (keys, ends) = (self.offer_keys[kind], self.ladder.sums[kind].to_array());
            for offer in (0..3).filter(|&offer| ends[offer] < ends[offer + 1]) {
                let place = &mut self.places[keys[offer] as usize / 2];
                if *place == 0 {
                    if self.keys.len() == MOST_RUNGS {
                        return false;
                    }
                    self.keys.push(keys[offer] & !1);
                    *place = self.keys.len() as u8;
                }
            }
        }
        true
    }

    /// An offer of no size may have no rung. It gets the one at no price, which keeps everything from it.
    fn of(&self, key: i16) -> u8 {
        self.places[key as usize / 2].saturating_sub(1)
    }

    /// Goes back through `steps`, which lie in `cells`, and writes the energy to keep from each of their offers.
    pub fn sweep(&self, cells: Range<usize>, steps: Range<usize>, kept: &mut [Kept]) {
        // With a fixed number of blocks, the rungs stay in registers.
        let sweep = match self.keys.len().div_ceil(8) {
            0..=1 => Self::sweep_blocks::<1>,
            2 => Self::sweep_blocks::<2>,
            3..=4 => Self::sweep_blocks::<4>,
            5..=6 => Self::sweep_blocks::<6>,
            7..=9 => Self::sweep_blocks::<9>,
            _ => Self::sweep_blocks::<16>,
        };
        sweep(self, cells, steps, kept);
    }

    fn sweep_blocks<const BLOCKS: usize>(&self, cells: Range<usize>, steps: Range<usize>, kept: &mut [Kept]) {
        let (ladder, first_kind) = (self.ladder, 2 * cells.start);
        let mut rung_keys = [i16x8::splat(FULL); BLOCKS];
        cast_slice_mut(&mut rung_keys)[..self.keys.len()].copy_from_slice(&self.keys);
        let mut rows = vec![Row { picks: [u8x16::ZERO; BLOCKS], rungs: [0; 3] }; 2 * cells.len()];
        for &kind in ladder.used_kinds(cells) {
            let (row, keys) = (&mut rows[kind - first_kind], self.offer_keys[kind]);
            let [first, second, third] = keys.map(i16x8::splat);
            for (picks, block) in row.picks.iter_mut().zip(rung_keys) {
                let less_count = first.simd_gt(block) + second.simd_gt(block) + third.simd_gt(block);
                *picks = cast(less_count * -0x0202 + 0x0100);
            }
            row.rungs = keys.map(|key| self.of(key));
        }

        // Energy that is left at the end is worth nothing, so only an offer of nothing or less is refused for it.
        let mut worth_more = rung_keys.map(|block| block.simd_eq(i16x8::ZERO) & FULL);
        let mut shown = [i16x8::ZERO; MOST_RUNGS / 8];
        let steps = ladder.ends[steps.clone()].iter().zip(&ladder.kinds[steps]).zip(kept);
        for ((&ends, &kind), kept) in steps.rev() {
            let row = &rows[usize::from(kind) - first_kind];
            shown[..BLOCKS].copy_from_slice(&worth_more);
            let units: &[i16] = cast_slice(&shown);
            for offer in 0..3 {
                kept[1 + offer] = units[usize::from(row.rungs[offer]) % MOST_RUNGS];
            }
            let ends: u8x16 = cast(twice(ends));
            for (units, picks) in worth_more.iter_mut().zip(row.picks) {
                *units = units.saturating_add(cast(ends.shuffle(picks))).max(i16x8::ZERO);
            }
        }
    }
}
