//! The optimum's years under a table of export prices that changes every year. A few years are planned in outline, and
//! their meter readings are carried to the others and billed at those years' own prices.

use std::ops::Range;

use super::settings::{Bench, Trial};
use super::{Case, Lifetime};
use crate::battery::{Battery, Care, Outline};

/// Readings are smooth over ages at which the battery keeps this share of its capacity.
const LEAST_CAPACITY_LEFT_FRACTION: f64 = 0.7;
/// With a shorter life than this, two ages of a battery are too close to show how it ages.
const LEAST_OLDEST_YEARS: usize = 6;
/// An outline that misses its own year's saving by more than this share does not fit the tariff.
const MOST_SHORTFALL_FRACTION: f64 = 0.01;
/// Gauss's two points in a span, at which a line fits a curve's mean best.
const AGE_FRACTIONS: [f64; 2] = [0.211, 0.789];

/// A year whose optimum is known in outline.
struct Anchor {
    year: usize,
    outline: Outline,
    is_mixed: bool,
    /// What the full search saves beyond the outline, which is most where that is a mix or has dear exports.
    shortfall: f64,
}

struct Years<'a> {
    case: &'a Case,
    /// Without the battery.
    idle: &'a Lifetime,
    battery: &'a Battery,
    replaced_every: usize,
}

impl Years<'_> {
    /// The saving in `year` of a weighted sum of outlines, and whether it is that of a mix.
    fn outlined(&self, year: usize, parts: &[(f64, &Outline)]) -> (f64, bool) {
        let (bill, is_mixed) = Outline::lowest_bill(self.case.tariff(&self.idle.system, year), parts);
        (self.idle.years[year].bill_with - bill, is_mixed)
    }

    /// The same, with the shortfall of the `nearest` year if that is of the same kind.
    fn saving(&self, year: usize, parts: &[(f64, &Outline)], nearest: &Anchor) -> f64 {
        let (saving, is_mixed) = self.outlined(year, parts);
        saving + if is_mixed == nearest.is_mixed { nearest.shortfall } else { 0.0 }
    }

    /// `searched` is told whether the outline is a mix, and may give the year's saving by the full search.
    fn anchor(&self, year: usize, outline: Outline, searched: impl Fn(bool) -> Option<f64>) -> Option<Anchor> {
        let (saving, is_mixed) = self.outlined(year, &[(1.0, &outline)]);
        let shortfall = searched(is_mixed).map_or(0.0, |searched| searched - saving);
        (shortfall.abs() <= MOST_SHORTFALL_FRACTION * saving).then_some(Anchor { year, outline, is_mixed, shortfall })
    }

    /// `year`, planned at the mean prices of the `span` that it stands for, since that plan loses least in those years.
    fn planned(&self, year: usize, span: Range<usize>) -> Option<Anchor> {
        let Self { case, idle, battery, .. } = *self;
        let (tariff, age_years) = (case.tariff(&idle.system, year), (year % self.replaced_every) as f64);
        let mean = tariff.with_mean_table(&span.map(|year| case.tariff(&idle.system, year)).collect::<Vec<_>>())?;
        let bench = Bench::new(case, idle.system.solar_kw, year, tariff, Care::Quick);
        let searched = |is_mixed: bool| is_mixed.then(|| bench.narrow(&mut vec![battery.clone()], age_years));
        self.anchor(year, bench.outline(&battery.aged(age_years), &mean)?, searched)
    }
}

impl Case {
    /// What the optimum saves in each year against `idle`, from its outline at three ages of the first battery and at
    /// one of each later one. None where outlines do not fit the tariff.
    pub(super) fn outlined_savings(
        &self,
        idle: &Lifetime,
        first_year: &Trial,
        replaced_every: usize,
    ) -> Option<Vec<f64>> {
        let (battery, outline) = (&first_year.battery, first_year.optimum.outline.as_ref()?);
        let oldest = replaced_every.min(self.terms.years) - 1;
        let fades_gently = battery.aged(oldest as f64).usable_kwh >= LEAST_CAPACITY_LEFT_FRACTION * battery.usable_kwh;
        if oldest < LEAST_OLDEST_YEARS || !fades_gently || !self.has_smooth_readings(&idle.system, 0..self.terms.years)
        {
            return None;
        }
        let years = Years { case: self, idle, battery, replaced_every };
        let [early_year, late_year] = AGE_FRACTIONS.map(|share| (share * oldest as f64 + 0.5) as usize);
        let middle_year = (early_year + late_year).div_ceil(2);
        let first = years.anchor(0, outline.clone(), |_| Some(first_year.saving))?;
        let early = years.planned(early_year, early_year..middle_year)?;
        let late = years.planned(late_year, middle_year..oldest + 1)?;

        // From any anchor, the readings change with age as they do from the early one to the late.
        let ageing = |from: &Anchor, year: usize| (year as f64 - from.year as f64) / (late_year - early_year) as f64;
        let carried = |from: &Anchor, year: usize| {
            let share = ageing(from, year);
            years.saving(year, &[(1.0, &from.outline), (share, &late.outline), (-share, &early.outline)], from)
        };
        let mut savings = vec![first_year.saving];
        savings.extend((1..=oldest).map(|year| {
            let share = ageing(&early, year);
            let nearest = if share < 0.5 { &early } else { &late };
            let on_line = years.saving(year, &[(1.0 - share, &early.outline), (share, &late.outline)], nearest);
            // Until prices have moved, the first year's plan suits them better.
            if year < early_year { on_line.max(carried(&first, year)) } else { on_line }
        }));
        for start in (replaced_every..self.terms.years).step_by(replaced_every) {
            let end = self.terms.years.min(start + replaced_every);
            // Early years weigh most.
            let own = years.planned(start + (end - start) / 3, start..end)?;
            savings.extend((start..end).map(|year| carried(&own, year)));
        }
        Some(savings)
    }
}
