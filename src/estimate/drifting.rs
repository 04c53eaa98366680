//! Years whose export prices are set one by one. Their bills follow no curve, but their meter readings do. So readings
//! are interpolated between a few years, and each year's are billed at its own prices.

use std::ops::Range;

use super::interpolate::{over_run, weight};
use super::settings::{Bench, Trial};
use super::{Case, Detail, Lifetime, Operation, System};
use crate::battery::{Care, Outline};
use crate::tariff::Tariff;

/// Readings are smooth over years in which the panels keep this share of their output,
const LEAST_OUTPUT_LEFT_FRACTION: f64 = 0.75;
/// and the battery this share of its capacity.
const LEAST_CAPACITY_LEFT_FRACTION: f64 = 0.7;
/// With a shorter life than this, two ages of a battery are too close to show how it ages.
const LEAST_OLDEST_YEARS: usize = 6;
/// An outline that misses its own year's saving by more than this share does not fit the tariff.
const MOST_SHORTFALL_FRACTION: f64 = 0.01;

/// A year whose optimum is known in outline.
struct Anchor {
    year: usize,
    outline: Outline,
    /// What the full search saves beyond the outline, which is most where that is a mix or has dear exports.
    shortfall: f64,
    is_mixed: bool,
}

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
    /// one of each later one. None where outlines do not fit the tariff.
    pub(super) fn drifting_optimum_savings(
        &self,
        idle: &Lifetime,
        first_year: &Trial,
        replaced_every: usize,
    ) -> Option<Vec<f64>> {
        let (battery, first) = (&first_year.battery, first_year.optimum.outline.as_ref()?);
        let (system, oldest) = (&idle.system, replaced_every.min(self.terms.years) - 1);
        // Gauss's two points, at which a line fits a curve's mean best.
        let [early_year, late_year] = [0.211, 0.789].map(|share| (share * oldest as f64 + 0.5) as usize);
        let fades_gently = battery.aged(oldest as f64).usable_kwh >= LEAST_CAPACITY_LEFT_FRACTION * battery.usable_kwh;
        let suits = oldest >= LEAST_OLDEST_YEARS && fades_gently;
        if !suits || !self.has_smooth_readings(system, 0..self.terms.years) {
            return None;
        }
        let outlined = |year: usize, parts: &[(f64, &Anchor)]| {
            let outlines: Vec<_> = parts.iter().map(|&(weight, anchor)| (weight, &anchor.outline)).collect();
            let (bill, is_mixed) = Outline::lowest_bill(self.tariff(system, year), &outlines);
            (idle.years[year].bill_with - bill, is_mixed)
        };
        let anchor = |year: usize, outline: Outline, searched: &dyn Fn(f64, bool) -> f64| {
            let anchor = Anchor { year, outline, shortfall: 0.0, is_mixed: false };
            let (saving, is_mixed) = outlined(year, &[(1.0, &anchor)]);
            let shortfall = searched(saving, is_mixed) - saving;
            (shortfall.abs() <= MOST_SHORTFALL_FRACTION * saving).then_some(Anchor { shortfall, is_mixed, ..anchor })
        };
        // A plan at the mean prices of the years that it stands for loses least in them.
        let later = |year: usize, span: Range<usize>| {
            let (tariff, age_years) = (self.tariff(system, year), (year % replaced_every) as f64);
            let planned_under =
                tariff.with_mean_table(&span.map(|year| self.tariff(system, year)).collect::<Vec<_>>())?;
            let bench = Bench::new(self, system.solar_kw, year, tariff, Care::Quick);
            let searched =
                |saving, is_mixed| if is_mixed { bench.narrow(&mut vec![battery.clone()], age_years) } else { saving };
            anchor(year, bench.outline(&battery.aged(age_years), &planned_under)?, &searched)
        };
        let first = anchor(0, first.clone(), &|_, _| first_year.saving)?;
        let middle_year = (early_year + late_year).div_ceil(2);
        let (early, late) = (later(early_year, early_year..middle_year)?, later(late_year, middle_year..oldest + 1)?);
        let saving = |year: usize, parts: &[(f64, &Anchor)], nearest: &Anchor| {
            let (saving, is_mixed) = outlined(year, parts);
            saving + if is_mixed == nearest.is_mixed { nearest.shortfall } else { 0.0 }
        };
        let ageing = |from: &Anchor, year: usize| (year as f64 - from.year as f64) / (late_year - early_year) as f64;
        let carried = |from: &Anchor, year: usize| {
            saving(year, &[(1.0, from), (ageing(from, year), &late), (-ageing(from, year), &early)], from)
        };

        let mut savings = vec![first_year.saving];
        savings.extend((1..=oldest).map(|year| {
            let share = ageing(&early, year);
            let on_line =
                saving(year, &[(1.0 - share, &early), (share, &late)], if share < 0.5 { &early } else { &late });
            // Until prices have moved, the first year's plan suits them better.
            if year < early_year { on_line.max(carried(&first, year)) } else { on_line }
        }));
        for start in (replaced_every..self.terms.years).step_by(replaced_every) {
            let end = self.terms.years.min(start + replaced_every);
            // Early years weigh most.
            let own = later(start + (end - start) / 3, start..end)?;
            savings.extend((start..end).map(|year| carried(&own, year)));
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
