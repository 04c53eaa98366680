//! California's baseline allowance: the daily use, by region and season, that is sold at a lower price.

use super::TariffInput;
use super::region::{self, Utility};
use crate::input::{Assumptions, Source};
use crate::place::Place;
use crate::{Error, Result, table};

const BASELINES: &str = include_str!("../../data/tariffs/baselines.tsv");

/// One home's allowance, in kWh a day.
#[derive(Clone, Copy, Default)]
pub(super) struct Allowance {
    pub summer_kwh: f64,
    pub winter_kwh: f64,
}

fn rows_of(utility: Utility) -> impl Iterator<Item = [&'static str; 7]> {
    table::rows(BASELINES).filter(move |row| row[0] == utility.key)
}

/// The names of a utility's regions.
pub(super) fn regions(utility: Utility) -> Vec<String> {
    rows_of(utility).map(|row| row[1].to_owned()).collect()
}

/// A region of another utility is no error, since it may be left from another plan.
pub(super) fn check(input: &TariffInput) -> Result<()> {
    match &input.baseline_region {
        Some(name) if !table::rows::<2>(BASELINES).any(|row| row[1] == name) => {
            Err(Error::invalid("tariff.baselineRegion", "There is no baseline region of that name."))
        }
        _ => Ok(()),
    }
}

/// The allowance in the region that `input` names, or else in the likeliest one.
pub(super) fn allowance(utility: Utility, input: &TariffInput, place: &Place, log: &mut Assumptions) -> Allowance {
    let named = |name: Option<&str>| rows_of(utility).find(|row| Some(row[1]) == name);
    let row = named(input.baseline_region.as_deref()).or_else(|| {
        let usual = || rows_of(utility).find(|[.., usual]| !usual.is_empty());
        let row = named(region::baseline_region(place, utility)).or_else(usual)?;
        let source = Source::new("Estimated from your ZIP code; your bill names it", "2026-12");
        log.chose("tariff.baselineRegion", "Baseline region", row[1], row[1], source);
        Some(row)
    });
    let first = if input.all_electric == Some(true) { 4 } else { 2 };
    let kwh = |column: usize| row.and_then(|row| table::number(row[column])).unwrap_or(0.0);
    Allowance { summer_kwh: kwh(first), winter_kwh: kwh(first + 1) }
}
