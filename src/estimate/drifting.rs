//! Years whose export prices are set one by one. Their bills follow no curve, but their meter readings do. So readings
//! are interpolated between a few years, and each year's are billed at its own prices.

use std::ops::Range;

use super::interpolate::{over_run, weight};
use super::settings::Trial;
use super::{Case, Detail, Lifetime, Operation, System};
use crate::battery::Outline;
use crate::tariff::Tariff;

/// Readings are smooth over years in which the panels keep this share of their output,
const LEAST_OUTPUT_LEFT_FRACTION: f64 = 0.75;
/// and the battery this share of its capacity.
const LEAST_CAPACITY_LEFT_FRACTION: f64 = 0.7;
/// With a shorter life than this, two ages of a battery are too close to show how it ages.
const LEAST_OLDEST_YEARS: usize = 6;

impl Case {
    fn has_smooth_readings(&self, system: &System, run: Range<usize>) -> bool {
        let first_tariff = self.tariff(system, run.start);
        self.output_left_fraction(run.len()) >= LEAST_OUTPUT_LEFT_FRACTION
            && first_tariff.whole_cells().is_some()
            && first_tariff.reads_as(self.tariff(system, run.end - 1))
    }

    /// The bills with solar alone, from a parabola through three years. None where the readings may not be that smooth.
    pub(super) fn drifting_solar_bills(&self, system: &System, run: Range<usize>) -> Option<Vec<f64>> {
        if run.len() < 4 || !self.has_smooth_readings(system, run.clone()) {
            return None;
        }
        let (known, first_tariff) =
            ([run.start, (run.start + run.end) / 2, run.end - 1], self.tariff(system, run.start));
        let readings = known.map(|year| first_tariff.read_meter(&self.operate_solar(system.solar_kw, year).flows()));
        let bill = |year: usize| {
            let parts = [0, 1, 2].map(|at| (weight(known.into_iter(), known[at], year), &readings[at]));
            let tariff = self.tariff(system, year);
            tariff.total_of(&tariff.mixed(&parts))
        };
        Some(run.map(bill).collect())
    }

    /// What the optimum saves in each year against `idle`, from its outline at three ages of the first battery and at
    /// one of each later one. None unless the first year's comes within `tolerance` of its saving.
    pub(super) fn drifting_optimum_savings(
        &self,
        idle: &Lifetime,
        first_year: &Trial,
        replaced_every: usize,
        tolerance: f64,
    ) -> Option<Vec<f64>> {
        let (battery, first) = (&first_year.battery, first_year.optimum.outline.as_ref()?);
        let (system, oldest) = (&idle.system, replaced_every.min(self.terms.years) - 1);
        // Gauss's two points, at which a line fits a curve's mean best.
        let [early_year, late_year] = [0.211, 0.789].map(|share| (share * oldest as f64 + 0.5) as usize);
        let fades_gently = battery.aged(oldest as f64).usable_kwh >= LEAST_CAPACITY_LEFT_FRACTION * battery.usable_kwh;
        let suits = oldest >= LEAST_OLDEST_YEARS && fades_gently && self.tariff(system, 0).has_export_table();
        if !suits || !self.has_smooth_readings(system, 0..self.terms.years) {
            return None;
        }
        let outline = |year: usize| {
            let (solar_only, tariff) = (self.operate_solar(system.solar_kw, year), self.tariff(system, year));
            let (aged, idle) = (battery.aged((year % replaced_every) as f64), tariff.read_meter(&solar_only.flows()));
            self.situation(&solar_only, tariff, |it| Outline::new(&aged, it, tariff, &idle))
        };
        let (first_bill, was_mixed) = Outline::lowest_bill(self.tariff(system, 0), &[(1.0, first)]);
        // A mix of two years falls a little short of the full search.
        let shortfall = first_year.saving - (idle.years[0].bill_with - first_bill);
        if shortfall.abs() > if was_mixed { tolerance } else { 0.1 * tolerance } {
            return None;
        }
        let saving = |year: usize, parts: &[(f64, &Outline)]| {
            let (bill, is_mixed) = Outline::lowest_bill(self.tariff(system, year), parts);
            idle.years[year].bill_with - bill + if is_mixed { shortfall } else { 0.0 }
        };
        let (early, late) = (outline(early_year)?, outline(late_year)?);
        let carried = |(from_year, from): (usize, &Outline), year: usize| {
            let ageing = (year as f64 - from_year as f64) / (late_year - early_year) as f64;
            saving(year, &[(1.0, from), (ageing, &late), (-ageing, &early)])
        };

        let mut savings = vec![first_year.saving];
        savings.extend((1..=oldest).map(|year| {
            let share = (year as f64 - early_year as f64) / (late_year - early_year) as f64;
            let on_line = saving(year, &[(1.0 - share, &early), (share, &late)]);
            // Until prices have moved, the first year's plan suits them better.
            if year < early_year { on_line.max(carried((0, first), year)) } else { on_line }
        }));
        for start in (replaced_every..self.terms.years).step_by(replaced_every) {
            let end = self.terms.years.min(start + replaced_every);
            // Early years weigh most.
            let own_year = start + (end - start) / 3;
            let own = outline(own_year)?;
            savings.extend((start..end).map(|year| carried((own_year, &own), year)));
        }
        Some(savings)
    }

    /// What each year's own export prices would add to the saving of the first year's schedule. With that taken out,
    /// the battery's years follow a smooth curve again.
    pub(super) fn battery_drift(
        &self,
        solar_only: &Operation,
        with: &Operation,
        system: &System,
        detail: Detail,
    ) -> Vec<f64> {
        if self.rates.by_year.is_empty() {
            return vec![0.0; self.terms.years];
        }
        let tolerance = if detail.is_for_search() { f64::INFINITY } else { 0.0 };
        let mut drift = Vec::with_capacity(self.terms.years);
        for run in self.runs(usize::MAX) {
            let first_tariff = self.tariff(system, run.start);
            let read = |tariff: &Tariff| [solar_only, with].map(|operation| tariff.read_meter(&operation.flows()));
            let first_readings = read(first_tariff);
            let saving = |year: usize| {
                let tariff = self.tariff(system, year);
                let [without, with] = match tariff.reads_as(first_tariff) {
                    true => first_readings.each_ref().map(|readings| tariff.repriced(readings)),
                    false => read(tariff),
                };
                tariff.total_of(&without) - tariff.total_of(&with)
            };
            let savings = over_run(run, tolerance, &saving);
            drift.extend(savings.iter().map(|saving| saving - savings[0]));
        }
        drift
    }
}
