//! The optimum where a bill depends only on each cell's imports and exports, but need not follow them in a straight line.
//!
//! Monthly netting, tiers, minimum bills and credit that expires all put corners in the bill, and the optimum often lies
//! on one. A plan at either side's prices overshoots it. So prices are sought between the two, and the plans are mixed.

use super::blend::{MOST_COURSES, Tried, best_mix};
use super::{Outline, keeps_promise};
use crate::battery::Schedule;
use crate::battery::plan::{Course, Ladder};
use crate::battery::strategy::Year;
use crate::compare::positive;
use crate::tariff::{Books, Energy, Prices, Readings, Tariff};

/// How far a price moves towards the marginal one that its plan led to, after the first plan and after the second. If
/// half way was not enough, the price sought is usually near the far end.
const MOVE_FRACTIONS: [f64; MOST_COURSES - 3] = [0.5, 0.85];
/// Prices closer than this are the same.
const LEAST_MOVE_PER_KWH: f64 = 1e-6;

pub(super) struct Found {
    pub schedule: Schedule,
    /// None where storing spare solar already takes the bill past a corner.
    pub outline: Option<Outline>,
    /// The lowest bill of storing spare solar, or of a plan that ignores the bill's corners.
    pub plain_bill: f64,
}

/// None where the tariff or the battery is not of that kind.
pub(super) fn run(year: &Year, tariff: &Tariff, idle: &Readings) -> Option<Found> {
    let cells = tariff.whole_cells()?;
    let ladder = Ladder::new(&year.device, cells, &year.flows)?;
    let mut books = Books::new(tariff, idle.clone());
    let idle_bill = books.total();
    // Storing spare solar needs no plan, and leads to better first prices than doing nothing does.
    let mut tried = vec![settled(&mut books, idle, ladder.follow_load())];
    let first_prices = books.cell_prices();
    let posted = posted_prices(tariff, idle);
    if !ladder.suits(&first_prices) || !ladder.suits(&posted) {
        return None;
    }

    tried.push(settled(&mut books, idle, ladder.plan(&posted)));
    let (mut prices, mut before) = (first_prices.clone(), first_prices.clone());
    let is_posted = |(own, posted): (&Prices, &Prices)| {
        (own.import_per_kwh - posted.import_per_kwh).abs() + (own.export_per_kwh - posted.export_per_kwh).abs()
            < LEAST_MOVE_PER_KWH
    };
    let outline = prices
        .iter()
        .zip(&posted)
        .all(is_posted)
        .then(|| Outline { storing: tried[0].readings.clone(), planned: tried[1].readings.clone() });
    if outline.is_none() {
        tried.push(settled(&mut books, idle, ladder.plan(&prices)));
    }
    let plain_bill = tried.iter().map(|it| it.bill).fold(idle_bill, f64::min);
    let is_straight = keeps_promise(idle_bill, books.total(), promised_saving(&prices, idle, &books.readings));
    for move_fraction in MOVE_FRACTIONS.into_iter().filter(|_| !is_straight) {
        let next: Vec<Prices> = (books.cell_prices().iter().zip(&prices).zip(&before))
            .map(|((there, now), before)| Prices {
                import_per_kwh: moved([before, now, there].map(|it| it.import_per_kwh), move_fraction),
                export_per_kwh: moved([before, now, there].map(|it| it.export_per_kwh), move_fraction),
            })
            .collect();
        if next == prices {
            break;
        }
        before = std::mem::replace(&mut prices, next);
        tried.push(settled(&mut books, idle, ladder.plan(&prices)));
    }

    let mean_import_per_kwh = std::array::from_fn(|month| {
        let own = &posted[cells.months[month].cells.clone()];
        own.iter().map(|it| it.import_per_kwh).sum::<f64>() / own.len() as f64
    });
    let weights = best_mix(&mut books, &tried, year.device.bands[1].wear_per_kwh, mean_import_per_kwh);
    let parts = |month: usize| std::iter::zip(weights[month], tried.iter().map(|it| &it.course));
    Some(Found { schedule: year.device.follow(&year.flows, ladder.power_kw(&year.flows, parts)), outline, plain_bill })
}

/// The marginal prices of a customer who buys so much that no credit goes unused and no minimum applies.
pub(super) fn posted_prices(tariff: &Tariff, idle: &Readings) -> Vec<Prices> {
    let mut readings = idle.clone();
    for cell in &mut readings.cells {
        *cell = Energy { import_kwh: 10.0 * (cell.import_kwh + cell.export_kwh), export_kwh: 0.0 };
    }
    Books::new(tariff, tariff.priced(readings)).cell_prices()
}

/// What `course` makes of `idle`.
pub(super) fn readings_with(tariff: &Tariff, idle: &Readings, course: &Course) -> Readings {
    let mut readings = idle.clone();
    for (cell, added) in readings.cells.iter_mut().zip(&course.added) {
        let (import_kwh, export_kwh) = (cell.import_kwh + added.import_kwh, cell.export_kwh + added.export_kwh);
        *cell = Energy { import_kwh: positive(import_kwh), export_kwh: positive(export_kwh) };
    }
    tariff.priced(readings)
}

/// Leaves `books` with the year of `course`.
fn settled(books: &mut Books, idle: &Readings, course: Course) -> Tried {
    books.readings = readings_with(books.tariff(), idle, &course);
    books.settle();
    Tried { course, readings: books.readings.clone(), bill: books.total() }
}

fn promised_saving(prices: &[Prices], without: &Readings, with: &Readings) -> f64 {
    let saving = |((prices, without), with): ((&Prices, &Energy), &Energy)| {
        prices.import_per_kwh * (without.import_kwh - with.import_kwh)
            + prices.export_per_kwh * (with.export_kwh - without.export_kwh)
    };
    prices.iter().zip(&without.cells).zip(&with.cells).map(saving).sum()
}

/// The next price to plan with, given the last two and the marginal price that the last one led to.
fn moved([before, now, there]: [f64; 3], move_fraction: f64) -> f64 {
    if (there - now).abs() < LEAST_MOVE_PER_KWH {
        now
    } else if (there - now) * (now - before) < 0.0 {
        // The last move went too far.
        0.5 * (before + now)
    } else {
        now + move_fraction * (there - now)
    }
}
