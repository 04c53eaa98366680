//! A month's prices as rungs, and the sweep back through time on them.

use std::ops::Range;

use wide::bytemuck::{cast, cast_slice, cast_slice_mut};
use wide::{i16x8, i32x4, u8x16, u64x2};

use super::{Ends, FULL, Ladder};
use crate::compare::at_least;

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

/// Twice each offer's price in grains, and one more for charging. So at equal prices a step acts now rather than later,
/// and never cycles for nothing.
pub(super) fn keys_of(offers: &[[f64; 3]], grain: f64) -> Vec<[i16; 3]> {
    let grains_per_price = 1.0 / grain;
    let keys = |(kind, offers): (usize, &[f64; 3])| {
        let grains = offers.map(|price| 2 * (at_least(price, 0.0) * grains_per_price + 0.5) as i32 as i16);
        [grains[0] + 1, grains[1] + (kind % 2) as i16, grains[2]]
    };
    offers.iter().enumerate().map(keys).collect()
}

/// A month's prices, in any order.
pub(super) struct Rungs {
    /// Even, as the keys of offers to discharge are.
    keys: Vec<i16>,
    /// One more than each price's place among those, or zero.
    places: Vec<u8>,
}

impl Rungs {
    pub fn new() -> Self {
        Self { keys: Vec::with_capacity(MOST_RUNGS), places: vec![0; MOST_GRAINS as usize + 2] }
    }

    /// Takes the prices of the offers that have any size. False where there are too many.
    pub fn set(&mut self, keys: &[[i16; 3]], sums: &[i32x4]) -> bool {
        self.keys.drain(..).for_each(|key| self.places[key as usize / 2] = 0);
        self.keys.push(0);
        self.places[0] = 1;
        for (keys, ends) in keys.iter().zip(sums).map(|(keys, sum)| (keys, sum.to_array())) {
            for offer in (0..3).filter(|&offer| ends[offer] < ends[offer + 1]) {
                let place = &mut self.places[keys[offer] as usize / 2];
                if *place == 0 {
                    if self.keys.len() == MOST_RUNGS - 1 {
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

    /// Goes back through `steps`, and writes the energy to keep from each of their offers. They are of `kinds`.
    pub fn sweep(
        &self,
        ladder: &Ladder,
        keys: &[[i16; 3]],
        kinds: Range<usize>,
        steps: Range<usize>,
        kept: &mut [Ends],
    ) {
        // With a fixed number of blocks, the rungs stay in registers.
        let sweep = match self.keys.len().div_ceil(8) {
            0..=1 => Self::sweep_blocks::<1>,
            2 => Self::sweep_blocks::<2>,
            3..=4 => Self::sweep_blocks::<4>,
            5..=7 => Self::sweep_blocks::<7>,
            8..=10 => Self::sweep_blocks::<10>,
            _ => Self::sweep_blocks::<16>,
        };
        sweep(self, ladder, keys, kinds, steps, kept);
    }

    fn sweep_blocks<const BLOCKS: usize>(
        &self,
        ladder: &Ladder,
        keys: &[[i16; 3]],
        kinds: Range<usize>,
        steps: Range<usize>,
        kept: &mut [Ends],
    ) {
        let mut rung_keys = [i16x8::splat(FULL); BLOCKS];
        cast_slice_mut(&mut rung_keys)[..self.keys.len()].copy_from_slice(&self.keys);
        let row = |keys: &[i16; 3]| {
            let dearer = |block: i16x8| keys.map(|key| i16x8::splat(key).simd_gt(block) & 0x0202);
            let picks = rung_keys.map(|block| cast(dearer(block).into_iter().fold(i16x8::splat(0x0100), |a, b| a + b)));
            Row::<BLOCKS> { picks, rungs: keys.map(|key| self.of(key)) }
        };
        let rows: Vec<Row<BLOCKS>> = keys[kinds.clone()].iter().map(row).collect();

        // Energy that is left at the end is worth nothing, so only an offer of nothing or less is refused for it.
        let mut worth_more = rung_keys.map(|block| block.simd_eq(i16x8::ZERO) & FULL);
        let mut shown = [i16x8::ZERO; MOST_RUNGS / 8];
        let steps = ladder.ends[steps.clone()].iter().zip(&ladder.kinds[steps]).zip(kept);
        for ((&ends, &kind), kept) in steps.rev() {
            let row = &rows[usize::from(kind) - kinds.start];
            shown[..BLOCKS].copy_from_slice(&worth_more);
            let units: &[i16] = cast_slice(&shown);
            for offer in 0..3 {
                kept[1 + offer] = units[usize::from(row.rungs[offer]) % MOST_RUNGS];
            }
            let ends: u8x16 = cast(u64x2::splat(cast(ends)));
            for (units, picks) in worth_more.iter_mut().zip(row.picks) {
                *units = units.saturating_add(cast(ends.shuffle(picks))).max(i16x8::ZERO);
            }
        }
    }
}
