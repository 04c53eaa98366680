//! The year's steps in cells. All the steps of a cell have one month, one period and one export price, so a bill needs
//! only each cell's sums.

use std::ops::Range;

use wide::bytemuck::{Pod, cast_slice};

use super::charges::Charges;
use super::meter::Energy;
use super::terms::ExportPrice;
use crate::sums::{column_sums_by_sign, sums_by_sign};

/// What sets the prices in a cell.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Cell {
    pub period: u8,
    /// Its place in the table of export prices, if there is one.
    pub place: u16,
}

/// Spans of 24 hours in one month that share their cells. A month's last span may be shorter.
#[derive(Debug, Clone, PartialEq)]
struct LikeDays {
    /// The cell of each step.
    cells: Vec<u16>,
    first_steps: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MonthCells {
    pub steps: Range<usize>,
    pub cells: Range<usize>,
    /// A few groups, which can be summed down their columns. Runs of one cell are too short for that to be quick.
    like_days: Vec<LikeDays>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Cells {
    pub(super) list: Vec<Cell>,
    pub months: Vec<MonthCells>,
}

/// `a == b`, which in WebAssembly would call a function that compares byte by byte.
#[inline]
fn same<T: Pod>(a: &[T], b: &[T]) -> bool {
    let [(a, a_rest), (b, b_rest)] = [a, b].map(|list| cast_slice::<T, u8>(list).as_chunks::<8>());
    a.len() == b.len()
        && a.iter().zip(b).all(|(a, b)| u64::from_ne_bytes(*a) == u64::from_ne_bytes(*b))
        && a_rest.iter().eq(b_rest)
}

impl Cells {
    pub(super) fn new(charges: &Charges, price: &ExportPrice) -> Self {
        let (per_hour, mut list, mut months) = (charges.steps_per_hour, Vec::new(), Vec::with_capacity(12));
        for month in &charges.months {
            let (first_cell, end_hour) = (list.len(), month.steps.end / per_hour);
            let mut like_days: Vec<LikeDays> = Vec::new();
            let mut known: Vec<(&[u8], &[u16])> = Vec::new();
            for hour in (month.steps.start / per_hour..end_hour).step_by(24) {
                let hours = hour..end_hour.min(hour + 24);
                let day = (&charges.period_by_hour[hours.clone()], price.places().get(hours).unwrap_or_default());
                if let Some(group) = known.iter().position(|other| same(other.1, day.1) && same(other.0, day.0)) {
                    like_days[group].first_steps.push(hour * per_hour);
                    continue;
                }
                let mut cells = Vec::with_capacity(24 * per_hour);
                for (index, &period) in day.0.iter().enumerate() {
                    let cell = Cell { period, place: day.1.get(index).copied().unwrap_or(0) };
                    // Each hour of a table has its own place, so only periods alone are worth looking up.
                    let mut earlier = (first_cell..list.len()).take(month.periods.len());
                    let found = earlier.find(|&at| list[at] == cell).unwrap_or_else(|| {
                        list.push(cell);
                        list.len() - 1
                    });
                    (0..per_hour).for_each(|_| cells.push(found as u16));
                }
                known.push(day);
                like_days.push(LikeDays { cells, first_steps: vec![hour * per_hour] });
            }
            months.push(MonthCells { steps: month.steps.clone(), cells: first_cell..list.len(), like_days });
        }
        Self { list, months }
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    /// Each cell's imports through one meter and exports through another, in steps of `hours`.
    pub(super) fn sums(&self, [bought, sold]: [&[f64]; 2], limit_kw: f64, hours: f64) -> Vec<Energy> {
        let mut sums = vec![Energy::default(); self.list.len()];
        let mut add = |cell: usize, [import_kw, export_kw]: [f64; 2]| {
            sums[cell].import_kwh += hours * import_kw;
            sums[cell].export_kwh += hours * export_kw;
        };
        for MonthCells { steps, cells, like_days } in &self.months {
            if cells.len() == 1 {
                add(cells.start, sums_by_sign(&bought[steps.clone()], &sold[steps.clone()], limit_kw));
                continue;
            }
            for LikeDays { cells, first_steps } in like_days {
                let rows = (&first_steps[..], cells.len());
                column_sums_by_sign(bought, sold, limit_kw, rows, |step, sums| add(cells[step].into(), sums));
            }
        }
        sums
    }

    /// A value for each step, given one for each cell.
    pub fn by_step<T: Copy + Default>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        let (mut values, mut day) = (vec![T::default(); self.months[11].steps.end], Vec::new());
        for LikeDays { cells, first_steps } in self.months.iter().flat_map(|month| &month.like_days) {
            day.clear();
            day.extend(cells.iter().map(|&cell| value(cell.into())));
            first_steps.iter().for_each(|&first| values[first..][..day.len()].copy_from_slice(&day));
        }
        values
    }
}
