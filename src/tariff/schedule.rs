//! Lays a month × hour schedule out on the calendar.

use std::ops::Range;

use super::{Grid, Plan, Schedule};
use crate::calendar::{Calendar, Holiday, Holidays, Weekday};
use crate::compare::{at_least, at_most};

/// Consecutive steps in one period.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Run {
    pub steps: Range<usize>,
    pub period: usize,
}

/// One month's runs, in order, and the periods that occur in them.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct MonthRuns {
    pub runs: Vec<Run>,
    pub periods: Vec<usize>,
}

/// Spans of 24 hours in one month that share their periods. A month's last span may be shorter.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct LikeDays {
    /// The period of each step.
    pub periods: Vec<u8>,
    pub first_steps: Vec<usize>,
}

impl MonthRuns {
    /// The month in a few groups, which can be summed down their columns. Its runs are too short for that to be quick.
    pub fn like_days(&self, steps_per_day: usize) -> Vec<LikeDays> {
        let (first_step, mut by_step) = (self.runs[0].steps.start, Vec::with_capacity(32 * steps_per_day));
        self.runs.iter().for_each(|run| by_step.resize(run.steps.end - first_step, run.period as u8));
        let mut groups: Vec<LikeDays> = Vec::new();
        for (periods, start) in by_step.chunks(steps_per_day).zip((first_step..).step_by(steps_per_day)) {
            match groups.iter_mut().find(|group| group.periods == periods) {
                Some(group) => group.first_steps.push(start),
                None => groups.push(LikeDays { periods: periods.to_vec(), first_steps: vec![start] }),
            }
        }
        groups
    }
}

impl Schedule {
    /// The grids for weekdays, Saturdays, Sundays and holidays.
    pub(super) fn grids(&self) -> [&Grid; 4] {
        let saturday = self.weekend.as_ref().unwrap_or(&self.weekday);
        let sunday = self.sunday.as_ref().unwrap_or(saturday);
        [&self.weekday, saturday, sunday, self.holiday.as_ref().unwrap_or(sunday)]
    }
}

/// For each day of the year, its index in [`Schedule::grids`].
pub(super) fn day_kinds(plan: &Plan, calendar: &Calendar) -> Vec<usize> {
    let holidays = Holidays::of(&plan.holidays);
    let mut kinds: Vec<usize> = calendar
        .days()
        .iter()
        .map(|day| match day.weekday {
            _ if holidays.includes(day.holiday) => 3,
            Weekday::Saturday => 1,
            Weekday::Sunday => 2,
            _ => 0,
        })
        .collect();
    if plan.holidays_stay_on_sunday == Some(true) {
        use Holiday::*;
        let fixed = [(NewYearsDay, 0, 0), (Juneteenth, 5, 18), (IndependenceDay, 6, 3), (VeteransDay, 10, 10)];
        for (holiday, month_index, day_of_month) in fixed.into_iter().chain([(Christmas, 11, 24)]) {
            let day = calendar.month_days(month_index).start + day_of_month;
            if kinds[day + 1] == 3 && calendar.days()[day + 1].holiday == Some(holiday) {
                (kinds[day], kinds[day + 1]) = (3, 0);
            }
        }
    }
    kinds
}

/// Each month's runs. With no schedule, every step is in period 0.
pub(super) fn lay_out(schedule: Option<&Schedule>, day_kinds: &[usize], calendar: &Calendar) -> Vec<MonthRuns> {
    let per_hour = calendar.steps_per_hour();
    let month = |month_index: usize| {
        let steps = calendar.month_steps(month_index);
        let Some(schedule) = schedule else {
            return MonthRuns { runs: vec![Run { steps, period: 0 }], periods: vec![0] };
        };
        let rows = schedule.grids().map(|grid| grid[month_index].as_slice());
        let hours = steps.start / per_hour..steps.end / per_hour;
        let mut runs: Vec<Run> = Vec::new();
        let mut periods = Vec::new();
        for (hour, clock) in hours.clone().zip(&calendar.clock_hours()[hours]) {
            let period = usize::from(rows[day_kinds[usize::from(clock.day_index)]][usize::from(clock.hour)]);
            match runs.last_mut() {
                Some(run) if run.period == period => run.steps.end += per_hour,
                _ => {
                    runs.push(Run { steps: hour * per_hour..(hour + 1) * per_hour, period });
                    if let Err(place) = periods.binary_search(&period) {
                        periods.insert(place, period);
                    }
                }
            }
        }
        MonthRuns { runs, periods }
    };
    (0..12).map(month).collect()
}

/// Where banked kWh go when the season changes on entering a month: pairs of a period that ends and the one that
/// takes over most of its hours.
pub(super) fn heirs(schedule: &Schedule, months: &[MonthRuns], month_index: usize) -> Vec<(usize, usize)> {
    let (before, now) = ((month_index + 11) % 12, &months[month_index].periods);
    let shared_hours = |old: usize, new: usize| -> usize {
        let in_grid = |grid: &Grid| {
            let cells = grid[before].iter().zip(&grid[month_index]);
            cells.filter(|&(&was, &is)| (usize::from(was), usize::from(is)) == (old, new)).count()
        };
        schedule.grids().into_iter().zip([5, 1, 1, 0]).map(|(grid, days_a_week)| days_a_week * in_grid(grid)).sum()
    };
    let ended = months[before].periods.iter().filter(|period| !now.contains(period));
    ended.filter_map(|&old| Some((old, *now.iter().max_by_key(|&&new| shared_hours(old, new))?))).collect()
}

/// Splits `quantity` among tiers, given each one's upper edge and price. Yields each tier's amount and price.
/// The last tier has no edge, and a tier that ends below an earlier one is empty.
pub(super) fn blocks(
    quantity: f64,
    tiers: impl ExactSizeIterator<Item = (Option<f64>, f64)>,
) -> impl Iterator<Item = (f64, f64)> {
    let count = tiers.len();
    tiers.enumerate().scan(0.0, move |filled: &mut f64, (index, (edge, price))| {
        let top = edge.filter(|_| index + 1 < count).map_or(quantity, |edge| at_most(edge, quantity));
        let top = at_least(top, *filled);
        Some((top - std::mem::replace(filled, top), price))
    })
}
