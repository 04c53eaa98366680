//! Rate plans, export rules, and the bill with its credit ledger.
//!
//! `resolve` turns a scenario's `tariff` and `exports` into [`Tariff`]s laid out on the calendar. A bill then takes
//! two stages: `meter` reduces a year of flows to a few sums for each month, and `settle` prices those sums.

#[cfg_attr(target_arch = "wasm32", expect(dead_code, reason = "a site checks only its owner's rows"))]
pub(crate) mod audit;
mod average;
mod baseline;
mod bill;
mod books;
mod california;
mod cells;
mod charges;
mod check;
mod choose;
mod demand;
mod drift;
mod exports;
mod layers;
mod listing;
mod local_terms;
mod marginal;
mod meter;
mod older;
mod plan;
mod preset;
mod price_text;
mod resolve;
mod scale;
mod schedule;
mod settle;
mod signal;
mod terms;
mod terms_words;

use std::sync::Arc;

use crate::Result;
use crate::calendar::Calendar;
use crate::input::Assumptions;

#[cfg(feature = "studies")]
pub(crate) use average::state_home_price_per_kwh;
pub use bill::{Bill, Ledger, Line, LineKind, MonthBill};
pub(crate) use books::Books;
pub(crate) use cells::Cells;
pub use choose::PriceBasis;
pub use exports::{
    CreditOffsets, ExportPrices, ExportRule, ExportsInput, LeftoverCredit, Netting, PriceTable, Rollover,
};
#[cfg(feature = "import")]
pub(crate) use layers::URDB_SOURCE;
pub(crate) use listing::Size;
pub(crate) use marginal::Prices;
pub(crate) use meter::{Energy, Readings};
pub(crate) use older::Owned;
pub use plan::{
    DemandCharge, DemandPeriod, DemandTier, EnergyCharge, EnergyPeriod, EnergyTier, Grid, LimitPer, PeakHour, Plan,
    Ratchet, Schedule,
};
pub use preset::{Preset, presets};
pub(crate) use resolve::{Context, resolve_in};
pub use resolve::{Panels, PlanSummary, Rates, RatesSummary, TariffInput, resolve, resolve_for};
pub use scale::KnownBill;
pub use signal::{DemandPrice, PriceSignal};

/// A year of power at the site, with one value for each step of the tariff's calendar.
#[derive(Debug, Clone, Copy)]
pub struct Flows<'a> {
    /// Load less solar less battery discharge, before any curtailment. Import is positive.
    pub grid_kw: &'a [f64],
    /// Solar output. Empty where there is none.
    pub solar_kw: &'a [f64],
    /// The array's DC size, for fees per kW of solar.
    pub solar_size_kw: f64,
}

impl<'a> Flows<'a> {
    /// The flows of a site with no solar.
    pub fn of_load(load_kw: &'a [f64]) -> Self {
        Self { grid_kw: load_kw, solar_kw: &[], solar_size_kw: 0.0 }
    }
}

/// A plan and its export terms, laid out on a calendar. It is cheap to clone.
#[derive(Debug, Clone, PartialEq)]
pub struct Tariff {
    charges: Arc<charges::Charges>,
    terms: Arc<terms::Terms>,
    cells: Arc<Cells>,
}

impl Tariff {
    fn new(charges: Arc<charges::Charges>, terms: Arc<terms::Terms>) -> Self {
        Self { cells: Arc::new(Cells::new(&charges, &terms.price)), charges, terms }
    }

    /// The same plan under other export terms, which have a rule.
    pub(crate) fn under(&self, mut terms: ExportsInput, calendar: &Calendar, log: &Assumptions) -> Result<Self> {
        layers::fit_to_plan(&mut terms, &self.charges);
        let checker = check::Checker { path: "exports", listed_as: "exports", assumptions: log };
        let terms = terms.lay_out(&self.charges, calendar, calendar.year(), &checker)?;
        Ok(Self::new(self.charges.clone(), Arc::new(terms::Terms { owned_kw: self.terms.owned_kw, ..terms })))
    }

    /// The year's bills, line by line.
    pub fn bill(&self, flows: &Flows) -> Bill {
        let mut months = vec![MonthBill::default(); 12];
        let readings = self.read_meter(flows);
        let total = self.settle(&readings, Some(&mut months));
        Bill::new(total, months, self.curtailed_kwh(flows))
    }

    /// The same as `bill(flows).total`, without the cost of writing the lines.
    pub fn total(&self, flows: &Flows) -> f64 {
        self.settle(&self.read_meter(flows), None)
    }

    /// The cells of the year, if their imports and exports are all that a battery can change in the bill.
    pub(crate) fn whole_cells(&self) -> Option<&Cells> {
        let (charges, terms) = (&*self.charges, &*self.terms);
        let is_by_step = charges.hourly_per_kwh.is_some() || matches!(terms.price, terms::ExportPrice::ByStep(_));
        let nets_steps = terms.method == terms::Method::NetByHour && charges.steps_per_hour > 1;
        let meters_more = self.has_demand_charges() || self.sells_all_solar() || terms.limit_kw.is_some();
        (!is_by_step && !nets_steps && !meters_more).then_some(&*self.cells)
    }

    /// The most that the utility takes. More than this is curtailed.
    pub fn export_limit_kw(&self) -> Option<f64> {
        self.terms.limit_kw
    }

    /// Whether solar output is sold through its own meter, so that it lowers neither imports nor demand.
    pub fn sells_all_solar(&self) -> bool {
        self.terms.method == terms::Method::SellAll
    }

    /// Whether a bill depends on [`Flows::solar_kw`], and not on the grid's flow alone.
    pub(crate) fn meters_solar(&self) -> bool {
        self.sells_all_solar() || self.terms.fees.generation_per_kwh != 0.0
    }

    /// Whether any charge depends on peak power.
    pub fn has_demand_charges(&self) -> bool {
        !self.charges.demand.is_empty() || self.charges.has_tiers_per_kw
    }
}
