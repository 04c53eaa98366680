//! Years whose export prices are set one by one. Their bills follow no curve, but their meter readings do. So readings
//! are interpolated between a few years, and each year's are billed at its own prices.

use std::ops::Range;

use super::interpolate::{over_run, weight};
use super::{Case, Detail, Operation, System};
use crate::tariff::Tariff;

/// Readings are smooth over years in which the panels keep this share of their output.
const LEAST_OUTPUT_LEFT_FRACTION: f64 = 0.75;

impl Case {
    pub(super) fn has_smooth_readings(&self, system: &System, run: Range<usize>) -> bool {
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
