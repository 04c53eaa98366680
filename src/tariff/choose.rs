//! Picks the plan that a scenario names, or the one that its place suggests.

use super::region::{self, Utility};
use super::{EnergyCharge, Plan, Preset, TariffInput, baseline, preset};
use crate::calendar::NumberOrSeries;
use crate::input::{Assumptions, Customer, Source};
use crate::place::Place;
use crate::{Error, Result};

/// A plan, and how it was arrived at.
#[derive(Clone)]
pub(super) struct Chosen {
    pub plan: Plan,
    pub preset: Option<String>,
    /// The utility of a built-in plan.
    pub utility: Option<Utility>,
    /// The regions that its tiers depend on.
    pub baseline_regions: Vec<String>,
    /// Where the scenario gave it.
    pub path: &'static str,
}

impl Chosen {
    fn own(plan: Plan, path: &'static str) -> Self {
        Self { plan, preset: None, utility: None, baseline_regions: Vec::new(), path }
    }

    pub fn source(&self) -> Source {
        Source::new(self.plan.source.clone().unwrap_or_default(), self.plan.as_of.clone().unwrap_or_default())
    }

    /// The plan's name, with its utility's.
    pub fn title(&self) -> String {
        let name = self.plan.name.as_deref().unwrap_or("Your plan");
        self.plan.utility.as_ref().map_or_else(|| name.to_owned(), |utility| format!("{utility}: {name}"))
    }
}

/// The plans that can be had at one place.
pub(super) struct Market<'a> {
    input: &'a TariffInput,
    place: &'a Place,
    year: i32,
    utilities: Vec<Option<Utility>>,
}

fn price_needed() -> Error {
    Error::missing("tariff.pricePerKwh", "There are no built-in prices for this place. Enter what you pay for a kWh.")
}

impl<'a> Market<'a> {
    pub fn new(input: &'a TariffInput, place: &'a Place, year: i32) -> Self {
        Self { input, place, year, utilities: region::serving(place) }
    }

    /// The likeliest utility, if it is in the table.
    pub fn utility(&self) -> Option<Utility> {
        self.utilities.first().copied().flatten()
    }

    /// The plans of `first` and of the place's utilities, and then those scaled to its average price.
    pub fn presets(&self, first: Option<Utility>, customer: Customer) -> Vec<Preset> {
        let others = self.utilities.iter().flatten().copied().filter(|&utility| Some(utility) != first);
        let real = first.into_iter().chain(others).flat_map(preset::offered_by);
        let scaled = preset::scaled_for(customer).filter(|_| self.place.state.is_some());
        real.filter(|plan| plan.customer == customer && !plan.withdrawn).chain(scaled).collect()
    }

    pub fn preset(&self, id: &str, path: &'static str, assumptions: &mut Assumptions) -> Result<Chosen> {
        let preset = Some(id.to_owned());
        if preset::is_scaled(id) {
            let customer = if id == preset::AVERAGE { assumptions.customer } else { Customer::Business };
            let average = self.place.state.and_then(|state| region::average_price(state, self.utility(), customer));
            let mut average = average.ok_or_else(price_needed)?;
            average.per_kwh *= assumptions.currency_per_usd;
            average.fixed_per_month *= assumptions.currency_per_usd;
            if id != preset::AVERAGE {
                assumptions.note(
                    "This business plan is an illustration, scaled to the local average price. Demand charges decide \
                     what solar and batteries save, so enter your real plan.",
                );
            }
            return Ok(Chosen { preset, ..Chosen::own(preset::scaled(id, &average), path) });
        }
        let mut baseline_regions = Vec::new();
        let allowance = |utility| {
            baseline_regions = baseline::regions(utility);
            baseline::allowance(utility, self.input, self.place, assumptions)
        };
        let (plan, utility, withdrawn) = preset::of_utility(id, allowance)
            .ok_or_else(|| Error::invalid(path, "There is no built-in plan with that id."))?;
        if assumptions.currency != "USD" {
            return Err(Error::invalid(path, "The built-in plans are in US dollars."));
        }
        if withdrawn {
            assumptions.note("The utility has withdrawn this plan, and its prices are out of date.");
        }
        Ok(Chosen { plan, preset, utility: Some(utility), baseline_regions, path })
    }

    pub fn given(&self, plan: &Plan, path: &'static str, assumptions: &Assumptions) -> Result<Chosen> {
        plan.check(path, self.year, assumptions)?;
        Ok(Chosen::own(plan.clone(), path))
    }

    /// The customer's present plan. A site that `has_solar` on the local terms is on any plan that those require.
    pub fn before(&self, has_solar: bool, assumptions: &mut Assumptions) -> Result<Chosen> {
        let input = self.input;
        baseline::check(input)?;
        let fixed = assumptions.optional("tariff.fixedPerMonth", input.fixed_per_month)?;
        match (&input.price_per_kwh, &input.preset, &input.plan) {
            (Some(price), None, None) => own_price(price, fixed, assumptions),
            (None, None, None) if fixed.is_some() => self.average(fixed, assumptions),
            (None, None, None) => self.suggested(has_solar, assumptions),
            (None, Some(id), None) if id == preset::AVERAGE => self.average(fixed, assumptions),
            (None, Some(_), None) | (None, None, Some(_)) if fixed.is_some() => {
                Err(Error::invalid("tariff.fixedPerMonth", "A plan has its own fixed charge. Change it in the plan."))
            }
            (None, Some(id), None) => self.preset(id, "tariff.preset", assumptions),
            (None, None, Some(plan)) => self.given(plan, "tariff.plan", assumptions),
            (_, _, plan) => {
                let field = if plan.is_some() { "tariff.plan" } else { "tariff.preset" };
                Err(Error::invalid(field, "Give only one of a price, a built-in plan and a plan of your own."))
            }
        }
    }

    fn average(&self, fixed_per_month: Option<f64>, assumptions: &mut Assumptions) -> Result<Chosen> {
        let mut chosen = self.preset(preset::AVERAGE, "tariff.preset", assumptions)?;
        let (price, usual) = (chosen.plan.energy.periods[0].tiers[0].price_per_kwh, chosen.plan.fixed_per_month);
        assumptions.number_or("tariff.pricePerKwh", None, price, chosen.source())?;
        let fixed =
            assumptions.number_or("tariff.fixedPerMonth", fixed_per_month, usual.unwrap_or(0.0), region::unverified());
        chosen.plan.fixed_per_month = Some(fixed?);
        Ok(chosen)
    }

    fn suggested(&self, has_solar: bool, assumptions: &mut Assumptions) -> Result<Chosen> {
        let usual = |utility: Utility| utility.solar_plan.filter(|_| has_solar).or(utility.standard_plan);
        let standard = self.utility().and_then(usual).filter(|_| assumptions.currency == "USD");
        let chosen = match (assumptions.customer, standard) {
            (Customer::Business, _) => self.preset(preset::BUSINESS_DEMAND, "tariff.preset", assumptions)?,
            (Customer::Home, Some(id)) => self.preset(id, "tariff.preset", assumptions)?,
            (Customer::Home, None) => {
                let chosen = self.average(None, assumptions)?;
                assumptions.note(match &chosen.plan.utility {
                    Some(name) => format!("No plan is built in for {name}, so its average price is used."),
                    None => "No plan is built in for your utility, so your state's average price is used.".to_owned(),
                });
                chosen
            }
        };
        if self.utilities.len() > 1 && assumptions.customer == Customer::Home {
            assumptions.note("More than one utility serves this ZIP code. If the one on your bill is among the rate plans, choose it.");
        }
        assumptions.chose("tariff.preset", "Rate plan", &chosen.preset, chosen.title(), chosen.source());
        Ok(chosen)
    }
}

fn own_price(price: &NumberOrSeries, fixed_per_month: Option<f64>, assumptions: &mut Assumptions) -> Result<Chosen> {
    let (name, energy) = match price {
        NumberOrSeries::Number(price) => {
            ("Your price", Plan::flat(assumptions.check("tariff.pricePerKwh", *price)?).energy)
        }
        NumberOrSeries::Series(prices) => (
            "Your hourly prices",
            EnergyCharge { hourly_price_per_kwh: Some(prices.clone()), ..EnergyCharge::default() },
        ),
    };
    let none = Source::new("With a price of your own, there is no other charge unless you give one", "2026-12");
    let fixed_per_month = Some(assumptions.number_or("tariff.fixedPerMonth", fixed_per_month, 0.0, none)?);
    let plan = Plan { name: Some(name.to_owned()), energy, fixed_per_month, ..Plan::default() };
    Ok(Chosen::own(plan, "tariff.pricePerKwh"))
}
