//! The optimum in outline, as meter readings that can be carried to other years and prices.

use super::by_cell::{posted_prices, readings_with};
use crate::battery::plan::Ladder;
use crate::battery::strategy::Year;
use crate::battery::{Battery, Situation};
use crate::line::lowest_on_line;
use crate::tariff::{Readings, Tariff};

/// An outline has no exact sweep to be checked against, so it takes fewer dear exports than a first year's plan may.
const MOST_BENT_FRACTION: f64 = 0.015;

/// Under net billing the optimum exports at the posted prices until its credit would go unused, and otherwise stores
/// spare solar. So it lies between two years, each of which changes smoothly as the battery and the panels age.
#[derive(Clone)]
pub(crate) struct Outline {
    pub(super) planned: Readings,
    pub(super) storing: Readings,
}

impl Outline {
    /// `tariff` read `idle` without the battery. None where the tariff or the battery does not suit.
    pub fn new(battery: &Battery, situation: &Situation, tariff: &Tariff, idle: &Readings) -> Option<Self> {
        let year = Year::new(battery, situation);
        let ladder = Ladder::new(&year.device, tariff.whole_cells()?, &year.flows)?;
        let posted = posted_prices(tariff, idle);
        (ladder.suits(&posted) && ladder.bent_fraction(&posted) <= MOST_BENT_FRACTION).then(|| {
            let [planned, storing] =
                [ladder.plan(&posted), ladder.follow_load()].map(|it| readings_with(tariff, idle, &it));
            Self { planned, storing }
        })
    }

    /// The lowest bill under `tariff` in a year that is the weighted sum of `parts`, and whether the plan alone is not
    /// the best there.
    pub fn lowest_bill(tariff: &Tariff, parts: &[(f64, &Self)]) -> (f64, bool) {
        const SLACK: f64 = 0.01;
        let mixed = |side: fn(&Self) -> &Readings| {
            tariff.mixed(&parts.iter().map(|&(weight, outline)| (weight, side(outline))).collect::<Vec<_>>())
        };
        let (planned, storing) = (mixed(|it| &it.planned), mixed(|it| &it.storing));
        let (bill, mut between) = (tariff.total_of(&planned), planned.clone());
        let (share, change) = lowest_on_line(SLACK, &mut |share| {
            (0..12)
                .for_each(|month| between.mix_month(month, [(1.0 - share, &planned), (share, &storing)].into_iter()));
            tariff.total_of(&between) - bill
        });
        (bill + change, share > 0.0)
    }
}
