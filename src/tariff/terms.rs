//! Export terms, checked, completed and laid out on the calendar.

use std::ops::Range;
use std::sync::Arc;

use super::charges::Charges;
use super::check::Checker;
use super::{
    CreditOffsets, ExportRule, ExportsInput, LeftoverCredit, Netting, PriceTable, Rollover, california, drift,
};
use crate::calendar::{Calendar, Day, Holiday, Holidays, NumberOrSeries};
use crate::input::{Assumptions, Source};
use crate::{Result, phrase, say};

const MOST_YEARLY_PRICES: usize = 50;

/// How exports meet imports.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    NetByStep,
    NetByHour,
    NetByMonth,
    BankKwh,
    BankMoney,
    SellAll,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum ExportPrice {
    Flat(f64),
    ByStep(Arc<[f64]>),
    /// A table's prices, and each hour's place in it. Another year then needs only another table.
    ByTable {
        places: Arc<[u16]>,
        prices: Arc<[f64]>,
    },
}

impl ExportPrice {
    /// Empty unless there is a table.
    pub fn places(&self) -> &[u16] {
        if let Self::ByTable { places, .. } = self { places } else { &[] }
    }

    /// The price at a place in the table, if there is one. Prices by the step have no part in it.
    pub fn at_place(&self, place: u16) -> f64 {
        match self {
            Self::Flat(price) => *price,
            Self::ByStep(_) => 0.0,
            Self::ByTable { prices, .. } => prices[usize::from(place)],
        }
    }
}

/// What a customer pays for having solar.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(super) struct Fees {
    pub per_kw_month: f64,
    pub above_kw: f64,
    pub per_month: f64,
    pub generation_per_kwh: f64,
    pub minimum_per_month: f64,
}

impl Fees {
    pub fn times(self, factor: f64) -> Self {
        Self {
            per_kw_month: factor * self.per_kw_month,
            above_kw: self.above_kw,
            per_month: factor * self.per_month,
            generation_per_kwh: factor * self.generation_per_kwh,
            minimum_per_month: factor * self.minimum_per_month,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Terms {
    pub method: Method,
    pub price: ExportPrice,
    /// Multiplies the prices of exports and of a surplus.
    pub price_factor: f64,
    pub bonus_per_kwh: f64,
    /// For each of the plan's periods, or one for them all.
    pub surplus_per_kwh: Vec<f64>,
    pub leftover: LeftoverCredit,
    pub true_up_month_index: usize,
    pub start_month_index: usize,
    pub offsets: CreditOffsets,
    pub non_bypassable_per_kwh: f64,
    pub fees: Fees,
    pub limit_kw: Option<f64>,
    /// Panels that the site has already, on which the fees fall too.
    pub owned_kw: f64,
}

/// Exports earn nothing.
impl Default for Terms {
    fn default() -> Self {
        Self {
            method: Method::NetByStep,
            price: ExportPrice::Flat(0.0),
            price_factor: 1.0,
            bonus_per_kwh: 0.0,
            surplus_per_kwh: vec![0.0],
            leftover: LeftoverCredit::Lost,
            true_up_month_index: 11,
            start_month_index: 0,
            offsets: CreditOffsets::Energy,
            non_bypassable_per_kwh: 0.0,
            fees: Fees::default(),
            limit_kw: None,
            owned_kw: 0.0,
        }
    }
}

impl Terms {
    pub fn surplus_price_per_kwh(&self, period: usize) -> f64 {
        self.price_factor * self.surplus_per_kwh[period.min(self.surplus_per_kwh.len() - 1)]
    }
}

impl ExportsInput {
    pub(super) fn rule(&self) -> ExportRule {
        self.rule.unwrap_or(ExportRule::None)
    }

    pub(super) fn takes_price(&self) -> bool {
        !matches!(self.rule(), ExportRule::NetMetering | ExportRule::None)
    }

    /// Fills in the defaults that move a bill, and lists them.
    pub(super) fn complete(&mut self, path: &str, assumptions: &mut Assumptions) -> Result<()> {
        let typical = || Source::new(say!("A typical avoided cost; check with your utility"), "2026-12");
        let plain = || Source::new(say!("Sunledger's assumption"), "2026-12");
        let mut fill = |name: &str, default: f64, source: Source| -> Result<f64> {
            let default = default * if name == "trueUpMonth" { 1.0 } else { assumptions.currency_per_usd };
            match path {
                "exports" | "exports.changeTo" => {
                    assumptions.number_or(&format!("{path}.{name}"), None, default, source)
                }
                _ => Ok(default),
            }
        };
        if self.takes_price() && self.price_fields().next().is_none() {
            self.price_per_kwh = Some(NumberOrSeries::Number(fill("pricePerKwh", 0.04, typical())?));
        }
        if self.rule() == ExportRule::NetMetering && self.surplus_fields().next().is_none() {
            self.surplus_price_per_kwh = Some(fill("surplusPricePerKwh", 0.0, plain())?);
        }
        if self.has_true_up() && self.true_up_month.is_none() {
            self.true_up_month = Some(fill("trueUpMonth", 12.0, plain())?);
        }
        Ok(())
    }

    pub(super) fn has_true_up(&self) -> bool {
        matches!(self.leftover(), LeftoverCredit::Carried | LeftoverCredit::PaidAtTrueUp)
            && self.rule() != ExportRule::None
    }

    pub(super) fn leftover(&self) -> LeftoverCredit {
        let sells = self.rule() == ExportRule::BuyAllSellAll;
        self.leftover_credit.unwrap_or(if sells { LeftoverCredit::Paid } else { LeftoverCredit::Carried })
    }

    fn check_fields_belong(&self, checker: &Checker) -> Result<()> {
        let mut prices = self.price_fields();
        if let Some(name) = prices.next() {
            checker.require(self.takes_price(), name, phrase!("This export rule takes no export price."))?;
        }
        if let Some(name) = prices.next() {
            checker.require(false, name, phrase!("Give the export price in only one way."))?;
        }
        let (meters, bills) = (self.rule() == ExportRule::NetMetering, self.rule() == ExportRule::NetBilling);
        checker.require(bills || self.netting.is_none(), "netting", phrase!("This applies only to net billing."))?;
        let message = phrase!("This applies only to net metering.");
        checker.require(meters || self.rollover.is_none(), "rollover", message)?;
        let mut surplus_prices = self.surplus_fields();
        if let Some(name) = surplus_prices.next() {
            checker.require(meters, name, message)?;
        }
        let repeated = surplus_prices.next();
        repeated.map_or(Ok(()), |name| {
            checker.require(false, name, phrase!("Give the price of a surplus in only one way."))
        })
    }

    fn method(&self, hourly: bool, checker: &Checker) -> Result<Method> {
        let method = match (self.rule(), self.rollover, self.netting) {
            (ExportRule::BuyAllSellAll | ExportRule::ValueOfSolar, ..) => Method::SellAll,
            (ExportRule::NetMetering, Some(Rollover::Money), _) => Method::BankMoney,
            (ExportRule::NetMetering, None, _) if hourly => Method::BankMoney,
            (ExportRule::NetMetering, ..) => Method::BankKwh,
            (_, _, Some(Netting::Hour)) => Method::NetByHour,
            (_, _, Some(Netting::Month)) => Method::NetByMonth,
            _ => Method::NetByStep,
        };
        let message =
            phrase!("With hourly prices, kWh from different hours cannot cancel. Use net metering with money credit.");
        checker.require(!(hourly && method == Method::BankKwh), "rollover", message)?;
        checker.require(!(hourly && method == Method::NetByMonth), "netting", message)?;
        Ok(method)
    }

    fn price(&self, charges: &Charges, calendar: &Calendar, first_year: i32, checker: &Checker) -> Result<ExportPrice> {
        if let Some(fraction) = checker.number("retailFraction", self.retail_fraction)? {
            return Ok(ExportPrice::ByStep(charges.retail_per_kwh().iter().map(|price| fraction * price).collect()));
        }
        if let Some(table) = &self.price_table {
            return table.on(calendar, "priceTable", checker);
        }
        if let Some(preset) = self.price_preset {
            let in_dollars = checker.assumptions.currency == "USD";
            checker.require(in_dollars, "pricePreset", phrase!("The built-in export prices are in US dollars."))?;
            return Ok(drift::published(preset.years()?, first_year).map_or(ExportPrice::Flat(0.0), |known| {
                ExportPrice::ByTable { places: places(&california::HOLIDAYS, calendar), prices: known.per_kwh.clone() }
            }));
        }
        if let Some(prices) = &self.yearly_prices_per_kwh {
            let fits = (1..=MOST_YEARLY_PRICES).contains(&prices.len());
            checker.require(fits, "yearlyPricesPerKwh", phrase!("Give figures for between 1 and 50 years."))?;
            for (year, &price) in prices.iter().enumerate() {
                checker.number(&format!("yearlyPricesPerKwh[{year}]"), Some(price))?;
            }
            return Ok(ExportPrice::Flat(prices[0]));
        }
        Ok(match &self.price_per_kwh {
            Some(NumberOrSeries::Series(prices)) => {
                ExportPrice::ByStep(prices.on(calendar, &checker.field("pricePerKwh"))?.into())
            }
            Some(NumberOrSeries::Number(price)) => {
                checker.number("pricePerKwh", Some(*price))?;
                ExportPrice::Flat(*price)
            }
            None => ExportPrice::Flat(0.0),
        })
    }

    fn surplus_per_kwh(&self, charges: &Charges, calendar: &Calendar, checker: &Checker) -> Result<Vec<f64>> {
        if let Some(fraction) = checker.number("surplusRetailFraction", self.surplus_retail_fraction)? {
            let retail_per_kwh = charges.retail_per_kwh();
            return Ok(charges.mean_by_period(&|step| fraction * retail_per_kwh[step]));
        }
        if let Some(table) = &self.surplus_price_table {
            let price = table.on(calendar, "surplusPriceTable", checker)?;
            return Ok(charges.mean_by_period(&|step| price.at_place(price.places()[step / charges.steps_per_hour])));
        }
        Ok(vec![checker.number("surplusPricePerKwh", self.surplus_price_per_kwh)?.unwrap_or(0.0)])
    }

    /// Whether laying them out depends on the plan's prices or periods.
    pub(super) fn follows_plan(&self) -> bool {
        self.retail_fraction.is_some() || self.surplus_retail_fraction.is_some() || self.surplus_price_table.is_some()
    }

    /// The terms under one plan in their first year. `checker` knows where they were given.
    pub(super) fn lay_out(
        &self,
        charges: &Charges,
        calendar: &Calendar,
        first_year: i32,
        checker: &Checker,
    ) -> Result<Terms> {
        self.check_fields_belong(checker)?;
        let month_index = |name: &str, month: Option<f64>| -> Result<Option<usize>> {
            let month = checker.number(name, month)?;
            checker.require(
                month.is_none_or(|month| month.fract() == 0.0),
                name,
                phrase!("A month must be a whole number."),
            )?;
            Ok(month.map(|month| month as usize - 1))
        };
        let amount = |name: &str, value: Option<f64>| checker.number(name, value).map(|value| value.unwrap_or(0.0));
        let true_up_month_index = month_index("trueUpMonth", self.true_up_month)?.unwrap_or(11);
        let method = self.method(charges.hourly_per_kwh.is_some(), checker)?;
        let usual_offsets = if method == Method::SellAll { CreditOffsets::WholeBill } else { CreditOffsets::Energy };
        checker.years("priceFrozenYears", self.price_frozen_years)?;
        checker.years("bonusYears", self.bonus_years)?;
        checker.years("generationChargeYears", self.generation_charge_years)?;
        checker.number("connectionFee", self.connection_fee)?;
        checker.number("maxSizeKw", self.max_size_kw)?;
        checker.number("maxUseFraction", self.max_use_fraction)?;
        Ok(Terms {
            method,
            price: self.price(charges, calendar, first_year, checker)?,
            price_factor: 1.0,
            bonus_per_kwh: amount("bonusPerKwh", self.bonus_per_kwh)? * f64::from(self.takes_price()),
            surplus_per_kwh: self.surplus_per_kwh(charges, calendar, checker)?,
            leftover: self.leftover(),
            true_up_month_index,
            start_month_index: month_index("startMonth", self.start_month)?.unwrap_or((true_up_month_index + 1) % 12),
            offsets: self.credit_offsets.unwrap_or(usual_offsets),
            non_bypassable_per_kwh: amount("nonBypassablePerKwh", self.non_bypassable_per_kwh)?,
            fees: Fees {
                per_kw_month: amount("solarFeePerKwMonth", self.solar_fee_per_kw_month)?,
                above_kw: amount("solarFeeAboveKw", self.solar_fee_above_kw)?,
                per_month: amount("solarFeePerMonth", self.solar_fee_per_month)?,
                generation_per_kwh: amount("generationChargePerKwh", self.generation_charge_per_kwh)?,
                minimum_per_month: amount("minimumPerMonth", self.minimum_per_month)?,
            },
            limit_kw: checker.number("limitKw", self.limit_kw)?,
            owned_kw: 0.0,
        })
    }
}

/// A month's [`places`], for weekdays and for days off.
pub(super) fn table_rows(month_index: usize) -> [Range<usize>; 2] {
    [month_index, 12 + month_index].map(|row| 24 * row..24 * (row + 1))
}

/// Each hour's place in a table by kind of day, month and clock hour.
fn places(holidays: &[Holiday], calendar: &Calendar) -> Arc<[u16]> {
    let holidays = Holidays::of(holidays);
    let row_start = |day: &Day| {
        let is_off = day.weekday.is_weekend() || holidays.includes(day.holiday);
        (12 * u16::from(is_off) + u16::from(day.month_index)) * 24
    };
    let starts: Vec<u16> = calendar.days().iter().map(row_start).collect();
    calendar.clock_hours().iter().map(|clock| starts[usize::from(clock.day_index)] + u16::from(clock.hour)).collect()
}

impl PriceTable {
    /// `field` is its name within the export terms.
    fn on(&self, calendar: &Calendar, field: &str, checker: &Checker) -> Result<ExportPrice> {
        for (grid, days) in [(Some(&self.weekday), "weekday"), (self.weekend.as_ref(), "weekend")] {
            let Some(grid) = grid else { continue };
            let name = format!("{field}.{days}");
            checker.grid_shape(&name, grid)?;
            // Only the extremes can be out of range, and `total_cmp` sorts a NaN to one of the ends.
            let cells = || grid.iter().flatten().enumerate();
            let ends = [cells().min_by(|a, b| a.1.total_cmp(b.1)), cells().max_by(|a, b| a.1.total_cmp(b.1))];
            for (cell, &price) in ends.into_iter().flatten() {
                let field = checker.field(&format!("{name}[{}][{}]", cell / 24, cell % 24));
                checker.number("pricePerKwh", Some(price)).map_err(|error| error.at_field(&field))?;
            }
        }
        checker.require(
            self.holidays.len() <= 11,
            &format!("{field}.holidays"),
            phrase!("List each holiday only once."),
        )?;
        let rows = self.weekday.iter().chain(self.weekend.as_ref().unwrap_or(&self.weekday));
        Ok(ExportPrice::ByTable { places: places(&self.holidays, calendar), prices: rows.flatten().copied().collect() })
    }
}
