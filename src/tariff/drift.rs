//! Export prices and fees that do not rise with the price of electricity.
//!
//! Every year is billed at first-year prices, and the cash flow then raises the whole bill. So a sum that is fixed in
//! money is billed at less each year: `sum ÷ (1 + growth)^year`.

use std::sync::Arc;

use super::california::YearPrices;
use super::terms::{ExportPrice, Terms};
use super::{ExportsInput, Tariff};
use crate::Result;
use crate::sums::in_lanes;

/// The years of a system's life, counted from 0.
#[derive(Clone, Copy)]
pub(super) struct Years {
    /// The calendar year that is year 0.
    pub first: i32,
    pub price_growth_fraction: f64,
    /// The year in which these terms begin.
    pub terms_start: usize,
}

impl Years {
    fn deflator(self, years: usize) -> f64 {
        (1.0 + self.price_growth_fraction).powi(-(years as i32))
    }
}

/// The prices of the last published year that is not after `year`.
pub(super) fn published(known: &[YearPrices], year: i32) -> Option<&YearPrices> {
    known.iter().rfind(|prices| prices.year <= year).or(known.first())
}

impl ExportsInput {
    /// Whether any year's terms differ from the first's, at first-year prices.
    pub(super) fn drifts(&self, price_growth_fraction: f64) -> bool {
        let is_fixed = self.price_frozen_years.is_some() || self.fees_are_frozen == Some(true);
        let has_schedule = self.price_preset.is_some() || self.yearly_prices_per_kwh.is_some();
        has_schedule
            || self.bonus_per_kwh.is_some()
            || self.generation_charge_years.is_some()
            || is_fixed && price_growth_fraction != 0.0
    }

    /// `first`, which these terms were laid out as, in a later `year`.
    pub(super) fn in_year(&self, first: &Terms, year: usize, years: Years) -> Result<Terms> {
        let mut terms = first.clone();
        let has_ended = |lasts_years: Option<f64>| lasts_years.is_some_and(|lasts| year as f64 >= lasts);
        if let Some(prices) = &self.yearly_prices_per_kwh {
            let index = year.min(prices.len() - 1);
            terms.price = ExportPrice::Flat(prices[index]);
            terms.price_factor = years.deflator(index);
        } else if let (Some(preset), ExportPrice::ByTable { prices, .. }) = (self.price_preset, &mut terms.price) {
            if let Some(known) = published(preset.years()?, years.first + year as i32) {
                *prices = Arc::clone(&known.per_kwh);
                terms.price_factor = years.deflator(usize::try_from(known.year - years.first).unwrap_or(0).min(year));
            }
        } else if let Some(frozen_years) = self.price_frozen_years {
            terms.price_factor = years.deflator((year - years.terms_start).min(frozen_years as usize - 1));
        }
        terms.bonus_per_kwh *= if has_ended(self.bonus_years) { 0.0 } else { years.deflator(year) };
        if self.fees_are_frozen == Some(true) {
            terms.fees = terms.fees.times(years.deflator(year));
        }
        if has_ended(self.generation_charge_years) {
            terms.fees.generation_per_kwh = 0.0;
        }
        Ok(terms)
    }
}

impl Tariff {
    /// These terms with the mean export prices of `years`, each of which [`Self::reads_as`] them. None without a table.
    pub(crate) fn with_mean_table(&self, years: &[&Self]) -> Option<Self> {
        let ExportPrice::ByTable { places, prices } = &self.terms.price else { return None };
        let mut mean = vec![0.0; prices.len()];
        for Terms { price, price_factor, bonus_per_kwh, .. } in years.iter().map(|year| &*year.terms) {
            let ExportPrice::ByTable { prices, .. } = price else { return None };
            let share = 1.0 / years.len() as f64;
            mean = in_lanes([&mean, prices], |[sum, price]| sum + share * (price * *price_factor + *bonus_per_kwh));
        }
        let price = ExportPrice::ByTable { places: places.clone(), prices: mean.into() };
        let terms = Terms { price, price_factor: 1.0, bonus_per_kwh: 0.0, ..Terms::clone(&self.terms) };
        Some(Self { terms: Arc::new(terms), ..self.clone() })
    }
}
