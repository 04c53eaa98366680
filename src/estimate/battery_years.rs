//! What a battery saves in each year, as it fades and is replaced.

use std::cell::{OnceCell, RefCell};

use super::interpolate::{Fading, over_run};
use super::settings::{Bench, Chosen, Trial};
use super::{Case, Detail, Lifetime, Operation};
use crate::battery::{self, Battery, Care, Schedule, Strategy};
use crate::tariff::Tariff;

/// A saving may stray from its curve by this share of the installed cost before more years are simulated.
const BATTERY_STRAY_FRACTION: f64 = 2e-4;
/// A later battery is taken to fade like the first, unless its saving differs by this many times that tolerance.
const LARGEST_SHIFT: f64 = 5.0;
/// It may also be lower by this share, which is about what the panels lose in a battery's life.
const USUAL_FALL_FRACTION: f64 = 0.08;
/// A battery is large if it could carry the peak load for this long.
const LARGE_BATTERY_HOURS: f64 = 3.0;

/// `battery` with the capacity that stands for its whole life, early years weighing most, and with its strategy fixed.
fn in_middle_age(battery: &Battery) -> Battery {
    Battery { fade_fraction_per_year: 0.0, ..battery.aged(battery.calendar_life_years / 3.0).run_by(battery.strategy) }
}

impl Case {
    pub(super) fn add_battery_savings(&self, lifetime: &mut Lifetime, battery: &Battery, detail: Detail) {
        let bench = Bench::new(self, lifetime.system.solar_kw, 0, self.tariff(&lifetime.system, 0), Care::Full);
        let chosen = match detail {
            Detail::Sketch => bench.choose(&in_middle_age(battery), lifetime),
            _ => bench.choose(battery, lifetime),
        };
        let replaced_every = (chosen.best.life_years.ceil() as usize).max(1);
        let has_outline =
            chosen.contenders.len() == 1 && detail == Detail::Interpolated && !self.rates.by_year.is_empty();
        let outlined = has_outline.then(|| self.outlined_savings(lifetime, &chosen.best, replaced_every));
        let savings =
            outlined.flatten().unwrap_or_else(|| self.simulated_savings(lifetime, &chosen, replaced_every, detail));

        let Trial { battery, operation, life_years, .. } = chosen.best;
        lifetime.battery_stands_by = operation.is_none();
        let first_year = operation.unwrap_or_else(|| {
            let schedule = Some(Schedule::standing_by(&battery, self.calendar.steps()));
            Operation { schedule, ..lifetime.first_year.clone() }
        });
        let Some(schedule) = &first_year.schedule else { return };
        std::iter::zip(&mut lifetime.years, &savings).for_each(|(year, saving)| year.bill_with -= saving);
        lifetime.battery_solar_fraction = battery::solar_fraction(schedule, &self.load.kw, &first_year.solar_kw);
        (lifetime.battery_life_years, lifetime.battery_savings) = (life_years, savings);
        lifetime.first_year = first_year;
        lifetime.set_battery = Some(battery);
    }

    /// Each year's saving against `idle`, from a curve through some years, or from more where they stray from it.
    fn simulated_savings(&self, idle: &Lifetime, chosen: &Chosen, replaced_every: usize, detail: Detail) -> Vec<f64> {
        let (system, first_tariff) = (&idle.system, self.tariff(&idle.system, 0));
        let Chosen { best: Trial { battery, saving: first_saving, operation, optimum, .. }, contenders, all } = chosen;
        let later_care = if optimum.is_quickly_found && detail != Detail::EveryYear { Care::Quick } else { Care::Full };
        // In each year the owner takes whichever of the settings that were left open saves most.
        let run_year = |year: usize, age_years: usize, tariff: &Tariff, settings: &mut Vec<Battery>| {
            Bench::new(self, system.solar_kw, year, tariff, later_care).narrow(settings, age_years as f64)
        };
        let later_settings = RefCell::new(all.clone());
        let drift =
            self.battery_drift(&idle.first_year, operation.as_ref().unwrap_or(&idle.first_year), system, detail);
        let known = vec![OnceCell::new(); self.terms.years];
        let keeps_first_rule = |year: usize| self.rates.later.as_ref().is_none_or(|(from_year, _)| year < *from_year);
        let simulate = |year: usize| match year {
            0 => *first_saving,
            _ => *known[year].get_or_init(|| {
                let (mut first, mut later) = (contenders.clone(), later_settings.borrow_mut());
                let settings = if keeps_first_rule(year) { &mut first } else { &mut *later };
                run_year(year, year % replaced_every, self.tariff(system, year), settings) - drift[year]
            }),
        };

        // A simple rule catches a month's peak or misses it by luck, so its years follow no curve. So does a forecast,
        // once the battery is large enough to cut deep into the load.
        let is_large = battery.usable_kwh > LARGE_BATTERY_HOURS * self.load.summary.peak_kw;
        let relies_on_luck = !battery.strategy.has_foresight() && (is_large || battery.strategy != Strategy::DayAhead);
        let is_erratic = first_tariff.has_demand_charges() && relies_on_luck;
        let detail = if is_erratic && detail == Detail::Interpolated { Detail::EveryYear } else { detail };
        let oldest = replaced_every.min(self.terms.years) - 1;
        let under_first_tariff = |age| match keeps_first_rule(age) {
            true => simulate(age),
            false => run_year(age, age, first_tariff, &mut contenders.clone()),
        };
        let fading = Fading::new(oldest, detail, &under_first_tariff);
        let shape = |year: usize| fading.at(year % replaced_every);
        let tolerance = match detail {
            Detail::EveryYear => 0.0,
            Detail::Interpolated => BATTERY_STRAY_FRACTION * self.terms.installed_cost(&idle.project()).total(),
            Detail::Rough | Detail::Sketch => f64::INFINITY,
        };
        let mut savings = Vec::with_capacity(self.terms.years);
        for run in self.runs(replaced_every) {
            let middle = (run.start + run.end - 1) / 2;
            let repeats = detail.is_for_search() || system.solar_kw == 0.0;
            let is_as_first = run.start == 0 || repeats && keeps_first_rule(middle);
            let shift = if is_as_first { 0.0 } else { simulate(middle) - shape(middle) };
            let is_usual =
                shift.abs() < LARGEST_SHIFT * tolerance || (0.0..USUAL_FALL_FRACTION * shape(middle)).contains(&-shift);
            if fading.bend() < tolerance && is_usual {
                savings.extend(run.map(|year| shape(year) + shift));
            } else {
                savings.extend(over_run(run, tolerance, &simulate));
            }
        }
        std::iter::zip(&mut savings, &drift).for_each(|(saving, drift)| *saving += drift);
        savings
    }
}
