//! What a year's schedule means for the battery's owner.

use super::backup::backup;
use super::device::Flow;
use super::{Backup, Battery, Schedule, Situation, Strategy};
use crate::compare::{at_least, at_most};
use crate::sums::{in_lanes, totals_by_sign};
use crate::{apply, output_type};

/// How a battery is used in its first year.
#[apply(output_type)]
pub struct BatteryUse {
    /// Its capacity when new, the reserve included.
    pub usable_kwh: f64,
    /// Its power on the AC side.
    pub power_kw: f64,
    /// How it is run.
    pub strategy: Strategy,
    /// Energy taken in, on the AC side.
    pub charged_kwh: f64,
    /// Energy delivered, on the AC side.
    pub discharged_kwh: f64,
    /// Energy drawn from the store, over the usable capacity.
    pub cycles_per_year: f64,
    /// Its calendar life, or the time that it takes to use up its cycles if that is shorter. At least one year.
    pub life_years: f64,
    /// The share of its charge that solar output at the time could cover. Zero if it never charges.
    pub solar_charged_fraction: f64,
    /// How long it carries the load in an outage.
    pub backup: Backup,
}

/// The energy drawn from the store in the year, over the usable capacity.
pub fn cycles_per_year(battery: &Battery, schedule: &Schedule) -> f64 {
    let stored_kwh = &schedule.stored_kwh;
    let falls_kwh = in_lanes([stored_kwh.get(1..).unwrap_or_default(), stored_kwh], |[after, before]| before - after);
    let [drawn_kwh, _] = totals_by_sign(&falls_kwh);
    if battery.usable_kwh > 0.0 { drawn_kwh / battery.usable_kwh } else { 0.0 }
}

fn life_at(battery: &Battery, cycles_per_year: f64) -> f64 {
    at_least(at_most(battery.calendar_life_years, battery.cycle_life / at_least(cycles_per_year, 1e-9)), 1.0)
}

/// The years until `battery` must be replaced, if every year is like that of `schedule`. At least one.
pub fn life_years(battery: &Battery, schedule: &Schedule) -> f64 {
    life_at(battery, cycles_per_year(battery, schedule))
}

/// Summed over the steps.
fn charged_kw(schedule: &Schedule) -> f64 {
    totals_by_sign(&schedule.battery_kw)[1]
}

/// The share of the battery's charge that solar output at the time could cover. Zero if it never charges.
pub fn solar_fraction(schedule: &Schedule, load_kw: &[f64], solar_kw: &[f64]) -> f64 {
    let from_solar =
        |((&kw, &load), &solar): ((&f64, &f64), &f64)| at_most(at_least(-kw, 0.0), Flow::new(load, solar).solar_kw);
    let from_solar_kw: Vec<f64> = schedule.battery_kw.iter().zip(load_kw).zip(solar_kw).map(from_solar).collect();
    let all_kw = charged_kw(schedule);
    if all_kw > 0.0 { totals_by_sign(&from_solar_kw)[0] / all_kw } else { 0.0 }
}

/// Sums up `schedule`, which `battery` ran in `situation`.
pub fn summarize(battery: &Battery, schedule: &Schedule, situation: &Situation) -> BatteryUse {
    let &Situation { calendar, load_kw, solar_kw, .. } = situation;
    let cycles_per_year = cycles_per_year(battery, schedule);
    BatteryUse {
        usable_kwh: battery.usable_kwh,
        power_kw: battery.power_kw,
        strategy: battery.strategy,
        charged_kwh: charged_kw(schedule) * calendar.step_hours(),
        discharged_kwh: schedule.discharged_kwh(calendar),
        cycles_per_year,
        life_years: life_at(battery, cycles_per_year),
        solar_charged_fraction: solar_fraction(schedule, load_kw, solar_kw),
        backup: backup(battery, schedule, situation),
    }
}
