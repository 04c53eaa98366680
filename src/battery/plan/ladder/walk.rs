//! The pass forward through the year, which follows a sweep and adds up what it does in each cell.

use wide::i32x4;

use super::{Ends, FULL, Ladder, widened};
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
    held: i32,
    course: Course,
    /// For each kind, in units: the whole draw, the part that charges on imports, and the part that is exported.
    parts: Vec<i32x4>,
}

impl<'a> Walk<'a> {
    pub fn new(ladder: &'a Ladder) -> Self {
        let (draws, added) = (vec![0; ladder.ends.len()], vec![Energy::default(); ladder.sums.len() / 2]);
        let course = Course { draws, added, discharged_kwh: [0.0; 12], held_kwh: [0.0; 12] };
        Self { ladder, held: 0, course, parts: vec![i32x4::ZERO; ladder.sums.len()] }
    }

    /// Each offer would draw as far as its end, or as the energy to keep from it allows. The step draws the most of those.
    pub fn follow(&mut self, month: usize, kept: &[Ends]) {
        const BOUND: i32 = 1 << 20;
        let Ladder { ends, kinds, cells, .. } = self.ladder;
        let (steps, parts) = (cells.months[month].steps.clone(), &mut self.parts[..]);
        let (least, most) = (i32x4::from_array([-BOUND, -BOUND, 0, 0]), i32x4::from_array([BOUND, 0, BOUND, 0]));
        let mut held = i32x4::splat(self.held);
        let offers = ends[steps.clone()].iter().zip(kept).zip(&kinds[steps.clone()]);
        for (((&ends, &kept), &kind), draw) in offers.zip(&mut self.course.draws[steps]) {
            let ends = widened(ends);
            let left = (held - ends).max(widened(kept));
            let left = left.min(left.shuffle_consts::<2, 3, 0, 1>());
            let left = left.min(left.shuffle_consts::<1, 0, 3, 2>());
            let drawn = held - left;
            parts[usize::from(kind)] += (drawn - (ends & i32x4::from_array([0, -1, -1, 0]))).max(least).min(most);
            (*draw, held) = (drawn.to_array()[0] as i16, left);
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
                let [covered, stored] = [buying, selling].map(|[drawn, bought, sold, _]| drawn - bought - sold);
                let (bought, sold) = (buying[1] + selling[1], buying[2] + selling[2]);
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
