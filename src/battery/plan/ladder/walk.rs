//! The pass forward through the year, which follows a sweep and adds up what it does in each cell.

use wide::bytemuck::cast;
use wide::{i16x8, i32x4, u8x16, u32x4};

use super::{FULL, Kept, Ladder, twice};
use crate::compare::hoisted;
use crate::tariff::Energy;

/// What a battery does in a year.
pub struct Course {
    /// From the store in each step, in units.
    pub(super) draws: Vec<i16>,
    /// What it adds to each cell's imports and exports.
    pub added: Vec<Energy>,
    /// On the AC side, in each month.
    pub discharged_kwh: [f64; 12],
    /// At the end of each month.
    pub held_kwh: [f64; 12],
}

pub(super) struct Walk<'a> {
    ladder: &'a Ladder<'a>,
    held: i16,
    course: Course,
    /// For each kind, in units: the whole draw, the part that is exported, and the part that charges on imports.
    parts: Vec<i32x4>,
}

impl<'a> Walk<'a> {
    pub fn new(ladder: &'a Ladder) -> Self {
        let (draws, added) = (vec![0; ladder.ends.len()], vec![Energy::default(); ladder.sums.len() / 2]);
        let course = Course { draws, added, discharged_kwh: [0.0; 12], held_kwh: [0.0; 12] };
        Self { ladder, held: 0, course, parts: vec![i32x4::ZERO; ladder.sums.len()] }
    }

    /// Each offer would draw as far as its end, or as the energy to keep from it allows. The step draws the most of those.
    pub fn follow(&mut self, month: usize, kept: &[Kept]) {
        let Ladder { ends, kinds, cells, .. } = self.ladder;
        let (steps, parts) = (cells.months[month].steps.clone(), &mut self.parts[..]);
        let (low, high) = (i16::MIN, i16::MAX);
        let [is_inner, least, most, neighbours] = hoisted(
            [[0, -1, -1, 0], [low, low, 0, 0], [high, 0, high, 0], [0x0302, 0x0100, 0x0706, 0x0504]]
                .map(|four: [i16; 4]| twice(cast(four))),
        );
        let first_three = hoisted(i16x8::from_array([1, 0, 1, 0, 0, 1, 0, 0]));
        let mut held = i16x8::splat(self.held);
        let offers = ends[steps.clone()].iter().zip(kept).zip(&kinds[steps.clone()]);
        for (((&ends, &kept), &kind), draw) in offers.zip(&mut self.course.draws[steps]) {
            let left = held.saturating_sub(twice(ends)).max(twice(cast(kept)));
            let left = left.min(cast(cast::<_, u32x4>(left).shuffle_consts::<1, 0, 3, 2>()));
            let left = left.min(cast(cast::<_, u8x16>(left).shuffle(cast(neighbours))));
            let drawn = std::mem::replace(&mut held, left) - left;
            parts[usize::from(kind)] +=
                drawn.saturating_sub(twice(ends) & is_inner).max(least).min(most).dot(first_three);
            *draw = drawn.to_array()[0];
        }
        self.held = held.to_array()[0];
        self.course.held_kwh[month] = f64::from(self.held) / f64::from(FULL) * self.ladder.device.capacity_kwh;
    }

    pub fn finish(mut self) -> Course {
        let Ladder { device, cells, .. } = self.ladder;
        let unit_kwh = device.capacity_kwh / f64::from(FULL);
        let [kwh_in, kwh_out] = [0, 1].map(|band| unit_kwh * device.bands[band].ac_per_stored);
        for (index, month) in cells.months.iter().enumerate() {
            for cell in month.cells.clone() {
                let [buying, selling] = [0, 1].map(|side| self.parts[2 * cell + side].to_array().map(f64::from));
                let [covered, stored] = [buying, selling].map(|[drawn, sold, bought, _]| drawn - bought - sold);
                let (sold, bought) = (buying[1] + selling[1], buying[2] + selling[2]);
                self.course.added[cell] = Energy {
                    import_kwh: -bought * kwh_in - covered * kwh_out,
                    export_kwh: stored * kwh_in + sold * kwh_out,
                };
                self.course.discharged_kwh[index] += (covered + sold) * kwh_out;
            }
        }
        self.course
    }
}
