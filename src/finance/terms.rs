//! The financial terms of a scenario, and the project that they are applied to.

use super::{
    Benefit, Contract, Costs, FinanceInput, Incentive, IncentiveInput, InstalledCost, Owner, Payment, Tax,
    incentive_input, own_assumption, state_incentives,
};
use crate::input::{Assumptions, Customer};
use crate::place::Place;
use crate::units::{Unit, significant};
use crate::{Result, table};

const GRID_CO2: &str = include_str!("../../data/finance/grid_co2.tsv");

/// What is being bought. It decides only which defaults are listed: the terms price both parts either way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Equipment {
    /// New solar panels. Those that the customer already owns do not count.
    pub has_solar: bool,
    /// A battery.
    pub has_battery: bool,
}

/// One year of operation, at first-year prices.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct YearOutcome {
    /// What the new solar panels make.
    pub solar_kwh: f64,
    /// The year's bills without the project.
    pub bill_without: f64,
    /// The year's bills with it.
    pub bill_with: f64,
}

/// One size of system, and what it does to the bills.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Project<'a> {
    /// The solar power being bought (DC).
    pub solar_kw: f64,
    /// The battery's usable capacity.
    pub battery_kwh: f64,
    /// The battery's power.
    pub battery_kw: f64,
    /// How long the battery lasts. With 0 it is never replaced.
    pub battery_life_years: f64,
    /// The share of the battery's charge that comes from solar.
    pub battery_solar_fraction: f64,
    /// Each year from the first. There should be [`Terms::years`] of them.
    pub years: &'a [YearOutcome],
}

impl Project<'_> {
    /// Whether nothing is bought.
    pub fn is_empty(&self) -> bool {
        self.solar_kw <= 0.0 && self.battery_kwh <= 0.0
    }

    /// What the solar being bought makes in `year`, counted from 1.
    pub(super) fn solar_kwh(&self, year: usize) -> f64 {
        if self.solar_kw > 0.0 { self.years[year - 1].solar_kwh } else { 0.0 }
    }
}

/// The system in a lease or PPA.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Contracted {
    pub installed_cost: f64,
    pub battery_kwh: f64,
    pub battery_kw: f64,
}

/// Everything about money that holds at any size of system.
#[derive(Debug, Clone, PartialEq)]
pub struct Terms {
    /// How many years are counted.
    pub years: usize,
    /// What money could earn elsewhere each year.
    pub discount_rate_fraction: f64,
    /// The yearly rise in bills, from the second year on.
    pub price_growth_fraction: f64,
    /// Prices.
    pub costs: Costs,
    /// The way of paying.
    pub payment: Payment,
    /// The customer's taxes.
    pub tax: Tax,
    /// State and utility incentives.
    pub incentives: Vec<Incentive>,
    /// What the grid emits for each kWh. None outside the United States.
    pub grid_co2_kg_per_kwh: Option<f64>,
    /// The system for which a contract's price was given, once [`Self::scale_contract_from`] has been called.
    pub(super) contracted: Option<Contracted>,
    pub(super) incentive_inputs: Vec<IncentiveInput>,
    in_us: bool,
}

/// Checks `input` and fills in what it leaves out.
pub fn resolve(
    input: &FinanceInput,
    place: &Place,
    equipment: Equipment,
    assumptions: &mut Assumptions,
) -> Result<Terms> {
    let in_us = place.state.is_some();
    let years = assumptions.whole("finance.years", input.years)?;
    let discount_rate_fraction = assumptions.number("finance.discountRateFraction", input.discount_rate_fraction)?;
    let price_growth_fraction = assumptions.number("finance.priceGrowthFraction", input.price_growth_fraction)?;
    let payment = Payment::resolve(input, in_us, equipment, assumptions)?;
    let owner = input.owner.unwrap_or_else(|| {
        let owner = if assumptions.customer == Customer::Home { Owner::Household } else { Owner::Business };
        assumptions.chose("finance.owner", "Taxed as", owner, owner.label(), own_assumption("Sunledger's assumption"));
        owner
    });

    // Under a contract at a given price, what the equipment costs is the provider's business.
    let mut hidden = assumptions.blank();
    let is_priced_contract = matches!(payment, Payment::Contract(Contract { price: Some(_), .. }));
    let costs = Costs::resolve(input, equipment, if is_priced_contract { &mut hidden } else { assumptions })?;
    let is_bought = !matches!(payment, Payment::Contract(_));
    let bought =
        Equipment { has_solar: is_bought && equipment.has_solar, has_battery: is_bought && equipment.has_battery };
    let mut tax = Tax::resolve(input, owner, in_us, bought, assumptions)?;

    let incentive_inputs = input.incentives.clone().unwrap_or_else(|| {
        let built_in = place.state.filter(|_| owner == Owner::Household).map(state_incentives).unwrap_or_default();
        if bought.has_solar {
            incentive_input::note_built_in(&built_in, place.state, assumptions);
        }
        built_in
    });
    let incentives = incentive_input::resolve(&incentive_inputs, years, assumptions)?;
    let has_deduction = incentives.iter().any(|incentive| matches!(incentive.benefit, Benefit::Deduction { .. }));
    if owner == Owner::Household && has_deduction {
        tax.state_fraction = assumptions.number("finance.stateTaxFraction", input.state_tax_fraction)?;
    }
    let grid_co2_kg_per_kwh = place.state.and_then(grid_co2_kg_per_kwh);
    Ok(Terms {
        years,
        discount_rate_fraction,
        price_growth_fraction,
        costs,
        payment,
        tax,
        incentives,
        grid_co2_kg_per_kwh,
        contracted: None,
        incentive_inputs,
        in_us,
    })
}

fn grid_co2_kg_per_kwh(state: &str) -> Option<f64> {
    table::number(table::rows::<2>(GRID_CO2).find(|row| row[0] == state)?[1])
}

impl Terms {
    /// The project's price, with sales tax and before incentives.
    pub fn installed_cost(&self, project: &Project) -> InstalledCost {
        self.costs.installed(project.solar_kw, project.battery_kwh, project.battery_kw)
    }

    /// Whether a total or a contract's price was given, which is true of one system only.
    /// A search over sizes must first call [`Self::scale_quotes_from`].
    pub fn has_quote(&self) -> bool {
        self.costs.solar_quote.is_some() || self.costs.battery_quote.is_some() || self.priced_contract().is_some()
    }

    /// The lease or PPA, if its price was given.
    pub(crate) fn priced_contract(&self) -> Option<&Contract> {
        match &self.payment {
            Payment::Contract(contract) if contract.price.is_some() => Some(contract),
            _ => None,
        }
    }

    /// Takes every quote to be for this system, so that others cost more or less. Only the first call counts.
    pub fn scale_quotes_from(&mut self, solar_kw: f64, battery_kwh: f64, battery_kw: f64) {
        self.scale_totals_from(solar_kw, battery_kwh);
        self.scale_contract_from(solar_kw, battery_kwh, battery_kw);
    }

    /// Solar follows the shape of the built-in prices, since a small system has most of a large one's overheads.
    pub(crate) fn scale_totals_from(&mut self, solar_kw: f64, battery_kwh: f64) {
        let costs = &mut self.costs;
        if let Some(total) = costs.solar_quote.take_if(|_| solar_kw > 0.0) {
            costs.solar = costs.solar.through(solar_kw, total);
        }
        if let Some(total) = costs.battery_quote.take_if(|_| battery_kwh > 0.0) {
            (costs.battery_per_kwh, costs.battery_per_kw, costs.battery_fixed) = (total / battery_kwh, 0.0, 0.0);
        }
    }

    /// Call it after [`Self::scale_totals_from`].
    pub(crate) fn scale_contract_from(&mut self, solar_kw: f64, battery_kwh: f64, battery_kw: f64) {
        let installed_cost = self.costs.installed(solar_kw, battery_kwh, battery_kw).total();
        let contracted = (installed_cost > 0.0).then_some(Contracted { installed_cost, battery_kwh, battery_kw });
        self.contracted = self.contracted.or(contracted);
    }

    /// Signs a lease or PPA at the price that it has for `project`, so that the price no longer follows the weather.
    pub fn fix_contract_price(&mut self, project: &Project) {
        let price = self.contract_price(project);
        if let Payment::Contract(contract) = &mut self.payment {
            (contract.price, self.contracted) = (price, None);
        }
    }

    /// Lists the defaults and warnings that depend on the size that was chosen.
    pub fn note_costs(&self, project: &Project, assumptions: &mut Assumptions) {
        if !project.is_empty() {
            // It fails only for a field with no row in the table of inputs, which the tests rule out.
            self.try_note_costs(project, assumptions).ok();
        }
    }

    fn try_note_costs(&self, project: &Project, assumptions: &mut Assumptions) -> Result<()> {
        if let Payment::Contract(contract) = &self.payment {
            assumptions.note(
                "The provider owns the system, looks after it and keeps any credits and incentives. \
                 If you move, the buyer must take over the contract or you must buy it out.",
            );
            if contract.years < self.years {
                assumptions.note("Savings stop when the contract ends, as if the system were then taken away.");
            }
            if let (None, Some(price)) = (contract.price, self.contract_price(project)) {
                let source = own_assumption("Sunledger's assumption: what earns a provider 10% a year; use your offer");
                assumptions.number_or(Contract::price_field(contract.per_kwh), None, price, source)?;
                self.costs.note(project, assumptions)?;
            }
            return Ok(());
        }
        self.costs.note(project, assumptions)?;
        self.note_replacement(project, assumptions);
        if self.in_us {
            self.tax.note(project, assumptions);
        } else {
            assumptions
                .note("Built-in costs are US prices, and no local tax or incentive is included. Enter your own.");
        }
        if matches!(self.payment, Payment::Loan(_)) {
            assumptions.note("With a loan, payback is when your savings so far would clear what you still owe.");
        }
        self.note_incentives(project, assumptions);
        Ok(())
    }

    fn note_replacement(&self, project: &Project, assumptions: &mut Assumptions) {
        let price = self.installed_cost(project).battery * self.costs.battery_replacement_fraction;
        let lives = self.years as f64 / project.battery_life_years;
        if price <= 0.0 || lives <= 1.0 {
            return;
        }
        let life = assumptions.show(Unit::Years, project.battery_life_years.round());
        let price = assumptions.show(Unit::Money, significant(price, 3).round());
        let in_part = match lives.fract() > 0.0 {
            true => "The life that is left in it is credited in the last year.",
            false => "",
        };
        assumptions
            .note([&format!("The battery is replaced after {life}, for about {price}."), in_part].join(" ").trim());
    }

    /// Whether the solar system's price is a built-in US one, at a site abroad.
    pub fn borrows_us_prices(&self) -> bool {
        !self.in_us && self.costs.solar_is_default && self.priced_contract().is_none()
    }

    fn note_incentives(&self, project: &Project, assumptions: &mut Assumptions) {
        let is_household = self.tax.owner == Owner::Household;
        for incentive in &self.incentives {
            match &incentive.benefit {
                Benefit::Loan { .. } if self.payment == Payment::Cash => {
                    assumptions.note("A subsidized loan counts only when you pay by loan.");
                }
                Benefit::TaxCredit { award, .. }
                    if is_household && award.value(project, self.installed_cost(project)) > 0.0 =>
                {
                    assumptions
                        .note("A state tax credit is counted in full, which needs you to owe that much state tax.");
                }
                Benefit::Production { replaces_savings, .. } if project.solar_kw > 0.0 => {
                    if *replaces_savings {
                        assumptions
                            .note("While a feed-in tariff lasts, all solar energy is sold and the bill does not fall.");
                    }
                    if is_household {
                        assumptions.note("Payments for solar energy are shown before any income tax on them.");
                    }
                }
                _ => {}
            }
        }
    }
}
