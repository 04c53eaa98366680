//! The local facts that a verdict rests on, and how far each could move it if it were wrong.

use std::rc::Rc;

use super::{Case, Detail, Lifetime, System};
use crate::catalogue::{LocalFact, Provenance, Sureness, Topic};
use crate::finance::{Equipment, Offer, Project, YearOutcome};
use crate::scenario::Scenario;
use crate::sums::in_lanes;
use crate::tariff::{ExportRule, ExportsInput, Flows, PriceBasis, Rates, TariffInput};
use crate::units::Unit;
use crate::{Result, say, tariff};

/// The least that a utility usually pays for exports, in dollars a kWh. Sunledger's assumption.
const AVOIDED_COST_USD_PER_KWH: f64 = 0.03;

/// How far the saving may be out, one time in ten each way, when the plan is known only so well. Sunledger's
/// assumptions; a state's average is over 12% from the utility's own for about three homes in ten.
fn price_doubt_fraction(basis: PriceBasis, sureness: Sureness) -> f64 {
    match (basis, sureness) {
        (_, Sureness::Given | Sureness::Verified) => 0.0,
        (PriceBasis::PresentPlan, _) => 0.04,
        (PriceBasis::ScaledPlan, _) => 0.08,
        (_, Sureness::Secondary) => 0.1,
        _ => 0.18,
    }
}

impl Case {
    /// The price, the export terms, the installed price and the incentives, as far as `lifetime` depends on them.
    pub(crate) fn local_facts(&self, lifetime: &Lifetime, offers: &[Offer]) -> Vec<LocalFact> {
        let project = lifetime.project();
        let mut facts = vec![self.price_fact(lifetime)];
        if project.solar_kw > 0.0 || self.load.summary.has_solar {
            facts.push(self.exports_fact(lifetime));
        }
        if !project.is_empty() {
            facts.push(self.terms.installed_price_fact(&project, &self.assumptions));
            facts.push(self.terms.incentives_fact(&project, offers, &self.assumptions.currency));
        }
        for fact in facts.iter_mut().filter(|fact| self.confirmed.contains(&fact.topic)) {
            *fact = Provenance::GIVEN.about(fact.topic, std::mem::take(&mut fact.text));
        }
        facts
    }

    /// Each built-in incentive that would pay something.
    pub(crate) fn offers(&self, lifetime: &Lifetime) -> Vec<Offer> {
        self.terms.offers(&lifetime.project(), &|events| self.event_kw(lifetime, events), &self.assumptions)
    }

    /// What the net present value gains if the first year's saving does by `change`, and later ones in proportion.
    fn npv_change(&self, lifetime: &Lifetime, change: f64) -> f64 {
        let changed = |(year, outcome): (usize, &YearOutcome)| YearOutcome {
            bill_with: outcome.bill_with - change * self.output_left_fraction(year),
            ..*outcome
        };
        let (years, project): (Vec<_>, _) =
            (lifetime.years.iter().enumerate().map(changed).collect(), lifetime.project());
        self.terms.npv(&Project { years: &years, ..project }) - self.terms.npv(&project)
    }

    fn price_fact(&self, lifetime: &Lifetime) -> LocalFact {
        let (Rates { summary, price_provenance, .. }, first) = (&*self.rates, lifetime.years[0]);
        let mut bill = first.bill_without;
        let bought_kw = in_lanes([&self.load.kw], |[kw]| kw.fast_max(0.0.into()));
        if self.load.summary.has_solar {
            // Credit for exports is no part of the price.
            bill = self.rates.before.total(&Flows::of_load(&bought_kw));
        }
        let price = self.assumptions.show(Unit::MoneyPerKwh, bill / self.calendar.kwh(&bought_kw));
        let text = match summary.price_basis {
            _ if self.rates.context.bill_factor.is_some() => say!("{price}, matched to your bill", price),
            PriceBasis::Given => say!("{price}, on the prices that you entered", price),
            PriceBasis::PresentPlan => say!("{price}, on your utility's present plan", price),
            PriceBasis::ScaledPlan => say!("{price}, on an older plan scaled to your utility's average", price),
            PriceBasis::UtilityAverage if summary.is_retail_market => say!("{price}, from the average retailer", price),
            PriceBasis::UtilityAverage => say!("{price}, from your utility's average", price),
            PriceBasis::AreaAverage if self.site.place.state.is_some() => {
                say!("{price}, from your state's average", price)
            }
            PriceBasis::AreaAverage => say!("{price}, from your country's average", price),
        };
        let doubt_fraction = price_doubt_fraction(summary.price_basis, price_provenance.sureness);
        let swing = self.npv_change(lifetime, doubt_fraction * (first.bill_without - first.bill_with)).abs();
        LocalFact {
            worse_npv_change: 0.0 - swing,
            better_npv_change: swing,
            ..price_provenance.about(Topic::Price, text)
        }
    }

    /// A guessed rule may really be anything from an avoided cost to net metering.
    fn exports_fact(&self, lifetime: &Lifetime) -> LocalFact {
        let Rates { summary, exports_provenance, after, .. } = &*self.rates;
        let mut fact = exports_provenance.about(Topic::Exports, summary.exports.in_brief(&self.assumptions));
        if fact.sureness != Sureness::Assumed || self.confirmed.contains(&Topic::Exports) {
            return fact;
        }
        let avoided_cost = ExportsInput::net_billing(AVOIDED_COST_USD_PER_KWH * self.assumptions.currency_per_usd);
        let (with, without) = (lifetime.first_year.flows(), Flows::of_load(&self.load.kw));
        let saving = |tariff: &tariff::Tariff| tariff.total(&without) - tariff.total(&with);
        for terms in [avoided_cost, ExportsInput::of(ExportRule::NetMetering)] {
            let terms = ExportsInput { limit_kw: after.export_limit_kw(), ..terms.with_fees_of(&summary.exports) };
            if let Ok(other) = after.under(terms, &self.calendar, &self.assumptions) {
                let change = self.npv_change(lifetime, saving(&other) - saving(after));
                fact.worse_npv_change = fact.worse_npv_change.min(change);
                fact.better_npv_change = fact.better_npv_change.max(change);
            }
        }
        fact
    }

    /// The tariffs of this customer under other plans or export terms.
    pub(crate) fn rates_of(
        &self,
        panels: tariff::Panels,
        plans: &TariffInput,
        exports: Option<&ExportsInput>,
    ) -> Result<Rates> {
        tariff::resolve_in(&self.rates.context, panels, plans, exports, &self.calendar, &mut self.assumptions.blank())
    }

    /// What the solar alone would gain in value under the export terms that the utility offers and the scenario did
    /// not take.
    pub(super) fn other_option_npv_change(&self, scenario: &Scenario) -> Option<f64> {
        let summary = &self.rates.summary;
        let system = System::solar(self.system.solar_kw);
        if summary.export_option.is_none() || system.solar_kw <= 0.0 {
            return None;
        }
        let limit_kw = self.rates.after.export_limit_kw();
        let exports = ExportsInput { take_option: Some(!summary.takes_export_option), limit_kw, ..Default::default() };
        let rates = Rc::new(self.rates_of(scenario.panels(), &scenario.tariff, Some(&exports)).ok()?);
        let mut other = Self { rates, ..self.clone() };
        let equipment = Equipment { has_solar: true, has_battery: self.system.battery.is_some() };
        other.terms = other.terms_of(&scenario.finance, equipment, &mut self.assumptions.blank()).ok()?;
        Some(other.npv(&system, Detail::Interpolated) - self.npv(&system, Detail::Interpolated))
    }
}
