//! The year's bill against working solar power.
//!
//! Panels that have degraded give the bill of a smaller new array. So one curve, sampled at a few sizes, values
//! every size in every year, and a search needs about twenty bills in place of hundreds.

use std::ops::Range;
use std::rc::Rc;

use super::case::SolarYear;
use super::{Case, System};
use crate::battery::{Battery, storing_spare_solar};
use crate::finance::{Project, YearOutcome};
use crate::seldom;
use crate::tariff::Flows;

/// Near the peak, samples are added until they lie within this share of its size.
const FINEST_FRACTION: f64 = 0.04;
const MOST_ROUNDS: usize = 4;
/// Reading the curve is cheap: even steps find the highest of several peaks, and golden sections then refine it.
const PEAK_STEPS: (usize, usize) = (12, 8);
const GOLDEN_FRACTION: f64 = 0.381_966;

pub(super) struct BillCurve<'a> {
    case: &'a Case,
    /// A battery that stores spare solar, where that lowers the bill. Its cost is the same at every size, and is left out.
    battery: Option<Battery>,
    kwh_per_kw: f64,
    /// The year from which later export terms apply.
    change_year: usize,
    /// Under the first terms and the later ones, here and below: the year whose prices stand for them all.
    typical_years: [usize; 2],
    bills_without: [f64; 2],
    /// By rising working power.
    samples: Vec<(f64, [SolarYear; 2])>,
}

/// The mean year of `run`, each weighed by what its money is worth today.
fn centre_of_value(case: &Case, run: Range<usize>) -> usize {
    let ratio = (1.0 + case.terms.price_growth_fraction) / (1.0 + case.terms.discount_rate_fraction);
    let weights = run.clone().map(|year| ratio.powi(year as i32));
    let centre =
        run.zip(weights.clone()).map(|(year, weight)| year as f64 * weight).sum::<f64>() / weights.sum::<f64>();
    centre.round() as usize
}

impl<'a> BillCurve<'a> {
    pub fn new(case: &'a Case, battery: Option<Battery>) -> Self {
        let change_year = case.rates.later.as_ref().map_or(usize::MAX, |(year, _)| *year);
        let (kwh_per_kw, samples) = (case.kwh_per_kw(), Vec::new());
        let first_years = change_year.min(case.terms.years);
        let typical_years = [0..first_years, first_years..case.terms.years].map(|run| centre_of_value(case, run));
        let mut curve =
            Self { case, battery, kwh_per_kw, change_year, typical_years, bills_without: [0.0; 2], samples };
        curve.bills_without =
            curve.under_both(|year| case.tariff(&System::default(), year).total(&Flows::of_load(&case.load.kw)));
        curve
    }

    fn under_both<T: Clone>(&self, in_year: impl Fn(usize) -> T) -> [T; 2] {
        let [first_year, later_year] = self.typical_years;
        let first = in_year(first_year);
        [first.clone(), if self.change_year < self.case.terms.years { in_year(later_year) } else { first }]
    }

    fn sample(&mut self, all_kw: &[f64]) {
        for working_kw in all_kw.chunks(4) {
            // Even the smallest system pays the fees on having solar.
            let sizes_kw: Vec<f64> = working_kw.iter().map(|kw| kw.max(1e-9)).collect();
            let [first, later] = self.under_both(|year| {
                let in_turn = || sizes_kw.iter().map(|&size_kw| self.year_of(size_kw, year)).collect();
                self.years_at_once(&sizes_kw, year).unwrap_or_else(in_turn)
            });
            for (index, &kw) in working_kw.iter().enumerate() {
                self.samples
                    .insert(self.samples.partition_point(|(other, _)| *other < kw), (kw, [first[index], later[index]]));
            }
        }
    }

    fn year_of(&self, size_kw: f64, year: usize) -> SolarYear {
        let tariff = self.case.tariff(&System::solar(size_kw), year);
        let mut outcome = self.case.solar_year(tariff, size_kw, 0);
        if let Some(battery) = &self.battery {
            let operation = self.case.add_battery(self.case.operate_solar(size_kw, 0), battery, tariff);
            outcome.bill = outcome.bill.min(tariff.total(&operation.flows()));
        }
        outcome
    }

    /// [`Self::year_of`] up to four sizes, where there is a battery and the sizes differ in nothing else.
    fn years_at_once(&self, sizes_kw: &[f64], year: usize) -> Option<Vec<SolarYear>> {
        let (case, battery) = (self.case, self.battery.as_ref()?);
        seldom();
        let tariff_at = |size_kw: f64| case.tariff(&System::solar(size_kw), year);
        let tariff = tariff_at(sizes_kw[0]);
        let is_alike = |&size_kw: &f64| {
            std::ptr::eq(tariff_at(size_kw), tariff) && Rc::ptr_eq(&case.kw_per_kw_at(size_kw), &case.kw_per_kw)
        };
        let cells =
            tariff.whole_cells().filter(|_| !case.bill_needs_solar_kw(tariff) && sizes_kw.iter().all(is_alike))?;
        let four_kw = std::array::from_fn(|lane| sizes_kw.get(lane).copied().unwrap_or(0.0));
        let flows = [&case.load.kw[..], &case.kw_per_kw];
        let years = storing_spare_solar(battery, (cells, case.calendar.step_hours()), flows, four_kw)?;
        let year_of = |(&size_kw, both): (&f64, [_; 2])| {
            let [without, with] = both.map(|cells| tariff.total_of_cells(cells, size_kw));
            SolarYear { bill: with.min(without), curtailed_kwh: 0.0 }
        };
        Some(sizes_kw.iter().zip(years).map(year_of).collect())
    }

    /// The net present value of `size_kw`, with bills read off the curve.
    pub fn npv(&self, size_kw: f64) -> f64 {
        let (kept, mut working_kw, mut above) = (self.case.output_left_fraction(1), size_kw, self.samples.len() - 1);
        let outcome = |year: usize| {
            while above > 1 && self.samples[above - 1].0 >= working_kw {
                above -= 1;
            }
            let ((low_kw, low), (high_kw, high)) = (self.samples[above - 1], self.samples[above]);
            let (terms, share) = (usize::from(year >= self.change_year), (working_kw - low_kw) / (high_kw - low_kw));
            let between =
                |part: fn(SolarYear) -> f64| part(low[terms]) + share * (part(high[terms]) - part(low[terms]));
            let solar_kwh = working_kw * self.kwh_per_kw - between(|year| year.curtailed_kwh);
            let bill_with = between(|year| year.bill);
            working_kw *= kept;
            YearOutcome { solar_kwh, bill_without: self.bills_without[terms], bill_with }
        };
        let years: Vec<YearOutcome> = (0..self.case.terms.years).map(outcome).collect();
        self.case.terms.npv(&Project { solar_kw: size_kw, years: &years, ..Project::default() })
    }

    /// The size in `range_kw`, above its start, with the highest value on the curve as it stands, and that value.
    pub fn peak(&self, range_kw: Range<f64>) -> (f64, f64) {
        let tried = |size_kw: f64| (size_kw, self.npv(size_kw));
        let better = |a: (f64, f64), b: (f64, f64)| if b.1 > a.1 { b } else { a };
        let step_kw = (range_kw.end - range_kw.start) / PEAK_STEPS.0 as f64;
        let after_steps = |steps: usize| tried(range_kw.start + step_kw * steps as f64);
        let mut best = (2..=PEAK_STEPS.0).map(after_steps).fold(after_steps(1), better);

        let (mut low, mut high) = (best.0 - step_kw, (best.0 + step_kw).min(range_kw.end));
        for _ in 0..PEAK_STEPS.1 {
            let edge = if best.0 - low > high - best.0 { low } else { high };
            let probe = tried(best.0 + GOLDEN_FRACTION * (edge - best.0));
            let worse_kw = if probe.1 > best.1 { best.0 } else { probe.0 };
            best = better(best, probe);
            *(if worse_kw < best.0 { &mut low } else { &mut high }) = worse_kw;
        }
        best
    }

    /// Samples `range_kw` in `even_steps`, then more finely wherever the best size works during its life.
    pub fn refine_peak(&mut self, range_kw: Range<f64>, even_steps: usize) -> (f64, f64) {
        let left_fraction = self.case.output_left_fraction(self.case.terms.years - 1);
        let (first_kw, last_kw) = (range_kw.start * left_fraction, range_kw.end);
        let even_kw = |step: usize| first_kw + (last_kw - first_kw) * step as f64 / even_steps as f64;
        self.sample(&(0..=even_steps).map(even_kw).collect::<Vec<_>>());
        let mut peak = self.peak(range_kw.clone());
        // Straight lines between samples pull the peak towards a sample, so the true one may be a gap away.
        let mut margin_kw = (last_kw - first_kw) / even_steps as f64;
        for _ in 0..MOST_ROUNDS {
            margin_kw /= 2.0;
            let finest_kw = FINEST_FRACTION * peak.0;
            let (from_kw, to_kw) = (peak.0 * left_fraction - margin_kw, peak.0 + margin_kw);
            let gaps = self.samples.windows(2).map(|pair| (pair[0].0, pair[1].0));
            let coarse = gaps.filter(|&(low, high)| high - low > finest_kw && high > from_kw && low < to_kw);
            let middles: Vec<f64> = coarse.map(|(low, high)| (low + high) / 2.0).collect();
            if middles.is_empty() {
                break;
            }
            self.sample(&middles);
            peak = self.peak(range_kw.clone());
        }
        peak
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::input::from_json;

    #[test]
    fn sizes_tried_at_once_have_the_bills_of_sizes_tried_in_turn() {
        for (zip, step_minutes, charge_from) in
            [("94110", 60, "solar"), ("27601", 15, "grid"), ("84101", 30, "surplus")]
        {
            let battery =
                json!({ "strategy": "selfConsumption", "chargeFrom": charge_from, "powerKw": 2, "usableKwh": 9 });
            let scenario = json!({
                "site": { "zip": zip }, "usage": { "monthlyBill": 200 }, "stepMinutes": step_minutes, "battery": battery,
            });
            let case = Case::new(&from_json(&scenario).unwrap()).unwrap();
            let (curve, sizes_kw) = (BillCurve::new(&case, case.system.battery.clone()), [1.0, 5.0, 14.0]);
            for (at_once, size_kw) in curve.years_at_once(&sizes_kw, 3).unwrap().into_iter().zip(sizes_kw) {
                assert!((at_once.bill - curve.year_of(size_kw, 3).bill).abs() < 0.02, "{size_kw} kW in {zip}");
            }
        }
    }
}
