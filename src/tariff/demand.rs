//! Demand charges: measuring peaks, and the floors that ratchets put under them.

use std::ops::Range;

use super::schedule::{self, MonthRuns};
use super::{DemandCharge, DemandPeriod, PeakHour};
use crate::calendar::Calendar;
use crate::compare::at_least;
use crate::sums::{highest, sum_of};

/// The interval that most US utilities measure demand over.
pub(super) const USUAL_WINDOW_MINUTES: u32 = 15;

/// A demand charge laid out on the calendar.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Demand {
    pub charge: DemandCharge,
    pub months: Vec<MonthRuns>,
    pub window_steps: usize,
    steps_per_day: usize,
    /// For a coincident-peak charge, the hours that set each month's demand.
    pub coincident: Option<Vec<Vec<Range<usize>>>>,
}

/// One charge's peaks over a year.
#[derive(Debug, Clone)]
pub(super) struct Peaks {
    /// By month, then period.
    kw: Vec<f64>,
    /// The least that each month bills.
    pub floor_kw: [f64; 12],
    /// The month whose peak sets each floor, where a ratchet does.
    pub set_by: [Option<usize>; 12],
}

impl Peaks {
    pub fn measured_kw(&self, month: usize, period: usize) -> f64 {
        self.kw[month * (self.kw.len() / 12) + period]
    }

    pub fn billed_kw(&self, month: usize, period: usize) -> f64 {
        self.measured_kw(month, period).max(self.floor_kw[month])
    }
}

/// The most steps that fit in a window and divide the hour.
pub(super) fn window_steps(window_minutes: u32, steps_per_hour: usize) -> usize {
    let most = steps_per_hour * window_minutes as usize / 60;
    (1..=most).rev().find(|steps| steps_per_hour.is_multiple_of(*steps)).unwrap_or(1)
}

/// The highest mean over consecutive blocks of `window` steps, or zero.
pub(super) fn peak_kw(kw: &[f64], window: usize) -> f64 {
    if window > 1 {
        return kw.chunks_exact(window).map(|block| sum_of(block, |kw| at_least(kw, 0.0))).fold(0.0, at_least)
            / window as f64;
    }
    at_least(highest(kw), 0.0)
}

fn steps_of(peak: PeakHour, calendar: &Calendar) -> Range<usize> {
    let day = calendar.month_days(usize::from(peak.month) - 1).start + usize::from(peak.day) - 1;
    let hours = calendar.clock_hours();
    let hour = hours.partition_point(|clock| (usize::from(clock.day_index), clock.hour) < (day, peak.hour));
    let start = hour.min(hours.len() - 1) * calendar.steps_per_hour();
    start..start + calendar.steps_per_hour()
}

impl Demand {
    pub fn new(charge: &DemandCharge, day_kinds: &[usize], calendar: &Calendar) -> Self {
        let all_year = charge.coincident_all_year == Some(true);
        let coincident = charge.coincident_hours.as_ref().map(|hours| {
            let setting = |month| hours.iter().filter(move |peak| all_year || peak.month == month);
            (1..=12).map(|month| setting(month).map(|&peak| steps_of(peak, calendar)).collect()).collect()
        });
        Self {
            charge: DemandCharge { schedule: None, ..charge.clone() },
            months: schedule::lay_out(charge.schedule.as_ref(), day_kinds, calendar),
            window_steps: window_steps(
                charge.window_minutes.unwrap_or(USUAL_WINDOW_MINUTES),
                calendar.steps_per_hour(),
            ),
            steps_per_day: calendar.steps_per_day(),
            coincident,
        }
    }

    /// Whether the charge falls on the highest import of the whole month.
    pub fn spans(&self, month: usize) -> bool {
        self.coincident.is_none() && self.months[month].periods.len() == 1
    }

    /// The periods of a month that have a price.
    pub fn priced(&self, month: usize) -> impl Iterator<Item = (usize, &DemandPeriod)> {
        let periods = self.months[month].periods.iter().map(|&index| (index, &self.charge.periods[index]));
        periods.filter(|(_, period)| period.is_priced())
    }

    /// What turns the plan's prices into prices for a month of `days`.
    pub fn times(&self, days: f64) -> f64 {
        if self.charge.priced_per_day == Some(true) { days } else { 1.0 }
    }

    pub fn measure(&self, import_kw: &[f64]) -> Peaks {
        let count = self.charge.periods.len();
        let mut kw = vec![0.0; 12 * count];
        for (index, (month, peaks)) in self.months.iter().zip(kw.chunks_exact_mut(count)).enumerate() {
            if let Some(hours) = self.coincident.as_ref().map(|months| &months[index]) {
                let mean = |hour: &Range<usize>| sum_of(&import_kw[hour.clone()], |kw| kw.max(0.0)) / hour.len() as f64;
                peaks.fill(hours.iter().map(mean).sum::<f64>() / hours.len().max(1) as f64);
                continue;
            }
            if self.charge.daily_peaks == Some(true) {
                for (period, _) in self.priced(index) {
                    peaks[period] = self.mean_daily_peak_kw(month, period, import_kw);
                }
                continue;
            }
            for run in &month.runs {
                if month.periods.len() == 1 || self.charge.periods[run.period].is_priced() {
                    let peak = peak_kw(&import_kw[run.steps.clone()], self.window_steps);
                    peaks[run.period] = at_least(peak, peaks[run.period]);
                }
            }
        }
        let mut peaks = Peaks { kw, floor_kw: [self.charge.floor_kw.unwrap_or(0.0); 12], set_by: [None; 12] };
        self.apply_ratchet(&mut peaks);
        peaks
    }

    /// The mean of each day's highest import in `period`, over the days that have it.
    fn mean_daily_peak_kw(&self, month: &MonthRuns, period: usize, import_kw: &[f64]) -> f64 {
        let (mut last_day, mut daily_kw) = (None, Vec::with_capacity(31));
        for Range { start, end } in month.runs.iter().filter(|run| run.period == period).map(|run| run.steps.clone()) {
            for day in start / self.steps_per_day..end.div_ceil(self.steps_per_day) {
                let steps = start.max(day * self.steps_per_day)..end.min((day + 1) * self.steps_per_day);
                let kw = peak_kw(&import_kw[steps], self.window_steps);
                match daily_kw.last_mut() {
                    Some(earlier_kw) if last_day == Some(day) => *earlier_kw = at_least(kw, *earlier_kw),
                    _ => daily_kw.push(kw),
                }
                last_day = Some(day);
            }
        }
        daily_kw.iter().sum::<f64>() / daily_kw.len().max(1) as f64
    }

    fn apply_ratchet(&self, peaks: &mut Peaks) {
        let Some(ratchet) = &self.charge.ratchet else { return };
        let counts = |month: usize| ratchet.months.as_ref().is_none_or(|months| months.contains(&(month as u8 + 1)));
        let lookback = ratchet.lookback_months.unwrap_or(11).min(12) as usize;
        for (earlier, kw) in peaks.kw.chunks_exact(self.charge.periods.len()).enumerate() {
            let floor_kw = ratchet.fraction * kw.iter().copied().fold(0.0, at_least);
            for month in (1..=lookback).map(|ahead| (earlier + ahead) % 12) {
                if counts(earlier) && floor_kw > peaks.floor_kw[month] {
                    (peaks.floor_kw[month], peaks.set_by[month]) = (floor_kw, Some(earlier));
                }
            }
        }
    }
}

impl DemandPeriod {
    /// Each tier's kW and price, for a billed demand.
    pub(super) fn blocks(&self, kw: f64) -> impl Iterator<Item = (f64, f64)> {
        schedule::blocks(kw, self.tiers.iter().map(|tier| (tier.up_to_kw, tier.price_per_kw)))
    }

    /// The price of the last kW of a billed demand.
    pub(super) fn marginal_per_kw(&self, kw: f64) -> f64 {
        self.blocks(kw.max(1e-9)).filter(|&(kw, _)| kw > 0.0).last().map_or(0.0, |(_, price)| price)
    }
}
