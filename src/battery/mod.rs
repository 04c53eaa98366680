//! Storage, and the ways to run it.

mod backup;
mod device;
mod economics;
mod essentials;
mod events;
mod input;
mod plan;
mod storing;
mod strategy;
mod summary;

pub use backup::{Backup, LONGEST_OUTAGE_HOURS, SeasonBackup};
pub use economics::{BatteryValue, Investment};
pub use essentials::BackupLoad;
pub use events::EventTimes;
pub(crate) use events::with_events;
pub use input::{Battery, BatteryInput, BatteryPreset, ChargeFrom, DischargeTo, OpenSettings, RagonePoint, resolve};
pub(crate) use storing::storing_spare_solar;
pub(crate) use strategy::{Care, Optimum, Outline, dispatch_under};
pub use strategy::{Strategy, dispatch};
pub use summary::{BatteryUse, cycles_per_year, life_years, solar_fraction, summarize};

use crate::calendar::Calendar;
use crate::sums::totals_by_sign;
use crate::tariff::PriceSignal;
use crate::weather::Weather;

/// The year that a battery has to work in.
#[derive(Clone, Copy)]
pub struct Situation<'a> {
    /// The steps of the year.
    pub calendar: &'a Calendar,
    /// Use in each step. It is negative where solar that is already there exports.
    pub load_kw: &'a [f64],
    /// Solar output in each step.
    pub solar_kw: &'a [f64],
    /// The weather behind the load and the sun, if it is known. A controller sees only a forecast of it.
    pub weather: Option<&'a Weather>,
    /// Whether all solar output is sold through a meter of its own, so that the whole load is bought.
    pub solar_is_sold: bool,
    /// The tariff's marginal prices, given the power from the grid in each step.
    pub signal: &'a dyn Fn(&[f64]) -> PriceSignal,
    /// The same for a customer who has no solar, given the load. It reveals nothing of this site's year.
    pub signal_without_solar: &'a dyn Fn(&[f64]) -> PriceSignal,
    /// The year's bill, given the power from the grid in each step.
    pub bill: &'a dyn Fn(&[f64]) -> f64,
}

/// What a battery does in each step of a year.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Schedule {
    /// Power on the AC side. Discharge is positive.
    pub battery_kw: Vec<f64>,
    /// Energy held at the step's end, the reserve included.
    pub stored_kwh: Vec<f64>,
    /// Whether it was meant to be the optimum, and the search stopped without proving that it is.
    pub may_fall_short: bool,
}

impl Schedule {
    /// A year without use: full if `battery` keeps any reserve for outages, and otherwise empty.
    pub fn standing_by(battery: &Battery, steps: usize) -> Self {
        let stored_kwh = battery.usable_kwh * battery.reserve_fraction.ceil();
        Self { battery_kw: vec![0.0; steps], stored_kwh: vec![stored_kwh; steps], may_fall_short: false }
    }

    /// The power from the grid in each step, before any curtailment.
    pub fn grid_kw(&self, load_kw: &[f64], solar_kw: &[f64]) -> Vec<f64> {
        load_kw.iter().zip(solar_kw).zip(&self.battery_kw).map(|((load, solar), kw)| load - solar - kw).collect()
    }

    /// The energy delivered in the year.
    pub fn discharged_kwh(&self, calendar: &Calendar) -> f64 {
        totals_by_sign(&self.battery_kw)[0] * calendar.step_hours()
    }
}

/// The lowest and the highest of some values.
pub(crate) fn extremes(values: &[f64]) -> (f64, f64) {
    (crate::sums::lowest(values), crate::sums::highest(values))
}
