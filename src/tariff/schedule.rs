//! Lays a month × hour schedule out on the calendar.

use std::ops::Range;

use super::{Grid, Plan, Schedule};
use crate::calendar::{Calendar, ClockHour, Holiday, Holidays, Weekday};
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

/// The period of each hour of the year. With no schedule, every hour is in period 0.
pub(super) fn period_by_hour(schedule: Option<&Schedule>, day_kinds: &[usize], calendar: &Calendar) -> Vec<u8> {
    let (clocks, per_hour) = (calendar.clock_hours(), calendar.steps_per_hour());
    let Some(schedule) = schedule else { return vec![0; clocks.len()] };
    let mut periods = Vec::with_capacity(clocks.len());
    for month_index in 0..12 {
        let rows = schedule.grids().map(|grid| grid[month_index].as_slice());
        let of_month = &clocks[periods.len()..calendar.month_steps(month_index).end / per_hour];
        let period = |clock: &ClockHour| rows[day_kinds[usize::from(clock.day_index)]][usize::from(clock.hour)];
        periods.extend(of_month.iter().map(period));
    }
    periods
}

/// The periods that occur among some hours, in order.
pub(super) fn periods_among(hours: &[u8]) -> Vec<usize> {
    let mut occurs = [false; 256];
    hours.iter().for_each(|&period| occurs[usize::from(period)] = true);
    (0..occurs.len()).filter(|&period| occurs[period]).collect()
}

/// Each month's runs.
pub(super) fn lay_out(schedule: Option<&Schedule>, day_kinds: &[usize], calendar: &Calendar) -> Vec<MonthRuns> {
    let (by_hour, per_hour) = (period_by_hour(schedule, day_kinds, calendar), calendar.steps_per_hour());
    let month = |month_index: usize| {
        let steps = calendar.month_steps(month_index);
        let (hours, mut end) = (&by_hour[steps.start / per_hour..steps.end / per_hour], steps.start);
        let run = |hours: &[u8]| {
            end += hours.len() * per_hour;
            Run { steps: end - hours.len() * per_hour..end, period: hours[0].into() }
        };
        MonthRuns { runs: hours.chunk_by(|a, b| a == b).map(run).collect(), periods: periods_among(hours) }
    };
    (0..12).map(month).collect()
}

/// Where banked kWh go when the season changes on entering a month: pairs of a period that ends and the one that
/// takes over most of its hours. `months` has each month's periods.
pub(super) fn heirs(schedule: &Schedule, months: &[Vec<usize>], month_index: usize) -> Vec<(usize, usize)> {
    let (before, now) = ((month_index + 11) % 12, &months[month_index]);
    let shared_hours = |old: usize, new: usize| -> usize {
        let in_grid = |grid: &Grid| {
            let cells = grid[before].iter().zip(&grid[month_index]);
            cells.filter(|&(&was, &is)| (usize::from(was), usize::from(is)) == (old, new)).count()
        };
        schedule.grids().into_iter().zip([5, 1, 1, 0]).map(|(grid, days_a_week)| days_a_week * in_grid(grid)).sum()
    };
    let ended = months[before].iter().filter(|period| !now.contains(period));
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
