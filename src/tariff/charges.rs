//! A checked plan, laid out on the calendar.

use std::ops::Range;

use super::demand::Demand;
use super::schedule;
use super::{EnergyPeriod, LimitPer, Plan};
use crate::Result;
use crate::calendar::Calendar;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Charges {
    pub periods: Vec<EnergyPeriod>,
    pub period_by_hour: Vec<u8>,
    pub months: Vec<Month>,
    pub hourly_per_kwh: Option<Vec<f64>>,
    pub has_tiers_per_kw: bool,
    pub demand: Vec<Demand>,
    pub minimum_per_year: Option<f64>,
    pub tax_fraction: f64,
    pub steps_per_hour: usize,
}

/// What differs from month to month.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Month {
    pub steps: Range<usize>,
    pub days: f64,
    /// Those that occur in it, in order.
    pub periods: Vec<usize>,
    /// See [`schedule::heirs`].
    pub heirs: Vec<(usize, usize)>,
    pub adjustment_per_kwh: f64,
    pub fixed: f64,
    pub minimum: Option<f64>,
}

impl Charges {
    /// `plan` has been checked. `hourly_field` is the path of its hourly prices, for errors.
    pub fn new(plan: &Plan, calendar: &Calendar, hourly_field: &str) -> Result<Self> {
        let energy = &plan.energy;
        let day_kinds = schedule::day_kinds(plan, calendar);
        let period_by_hour = schedule::period_by_hour(energy.schedule.as_ref(), &day_kinds, calendar);
        let periods_in = |index: usize| {
            let (steps, per_hour) = (calendar.month_steps(index), calendar.steps_per_hour());
            match energy.schedule {
                Some(_) => schedule::periods_among(&period_by_hour[steps.start / per_hour..steps.end / per_hour]),
                None => vec![0],
            }
        };
        let periods: Vec<_> = (0..12).map(periods_in).collect();
        let months = (0..12).map(|index| {
            let days = calendar.month_days(index).len() as f64;
            let fixed = [(plan.fixed_per_day, days), (plan.fixed_per_month, 1.0), (plan.fixed_per_year, 1.0 / 12.0)];
            let minimums = [plan.minimum_per_day.map(|amount| amount * days), plan.minimum_per_month];
            Month {
                steps: calendar.month_steps(index),
                days,
                periods: periods[index].clone(),
                heirs: energy.schedule.as_ref().map(|grid| schedule::heirs(grid, &periods, index)).unwrap_or_default(),
                adjustment_per_kwh: energy.monthly_adjustment_per_kwh.as_ref().map_or(0.0, |prices| prices[index]),
                fixed: fixed.iter().map(|(amount, times)| amount.unwrap_or(0.0) * times).sum(),
                minimum: minimums.into_iter().flatten().filter(|&amount| amount > 0.0).reduce(f64::max),
            }
        });
        let mut tiers = energy.periods.iter().flat_map(|period| period.tiers.iter().rev().skip(1));
        Ok(Self {
            periods: if energy.periods.is_empty() {
                vec![EnergyPeriod::flat(None, 0.0)]
            } else {
                energy.periods.clone()
            },
            months: months.collect(),
            period_by_hour,
            hourly_per_kwh: energy
                .hourly_price_per_kwh
                .as_ref()
                .map(|kwh| kwh.on(calendar, hourly_field))
                .transpose()?,
            has_tiers_per_kw: tiers.any(|tier| tier.limit_per == Some(LimitPer::Kw)),
            demand: plan.demand.iter().map(|charge| Demand::new(charge, &day_kinds, calendar)).collect(),
            minimum_per_year: plan.minimum_per_year.filter(|&amount| amount > 0.0),
            tax_fraction: plan.tax_fraction.unwrap_or(0.0),
            steps_per_hour: calendar.steps_per_hour(),
        })
    }

    pub fn step_hours(&self) -> f64 {
        1.0 / self.steps_per_hour as f64
    }

    /// Whether the price changes within any month.
    pub fn is_time_of_use(&self) -> bool {
        self.hourly_per_kwh.is_some() || self.months.iter().any(|month| month.periods.len() > 1)
    }

    fn period_at(&self, step: usize) -> usize {
        self.period_by_hour[step / self.steps_per_hour].into()
    }

    /// For each period, the mean of a value over its steps.
    pub fn mean_by_period(&self, value_at: &dyn Fn(usize) -> f64) -> Vec<f64> {
        let mean = |period: usize| {
            let steps = (0..self.months[11].steps.end).filter(|&step| self.period_at(step) == period);
            steps.clone().map(value_at).sum::<f64>() / steps.count().max(1) as f64
        };
        (0..self.periods.len()).map(mean).collect()
    }

    /// The retail price in each step, in the first tier that has one.
    pub fn retail_per_kwh(&self) -> Vec<f64> {
        let first_price = |period: &EnergyPeriod| {
            period.tiers.iter().map(|tier| tier.price_per_kwh).find(|&price| price != 0.0).unwrap_or(0.0)
        };
        let (by_period, mut prices): (Vec<f64>, _) = (self.periods.iter().map(first_price).collect(), Vec::new());
        for month in &self.months {
            prices.extend(month.steps.clone().map(|step| by_period[self.period_at(step)] + month.adjustment_per_kwh));
        }
        prices.iter_mut().zip(self.hourly_per_kwh.iter().flatten()).for_each(|(price, hourly)| *price += hourly);
        prices
    }
}
