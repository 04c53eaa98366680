//! From a scenario's `tariff` and `exports` to the tariffs before and after solar.

use std::sync::Arc;

use super::charges::Charges;
use super::check::Checker;
use super::choose::{Chosen, Market};
use super::demand::USUAL_WINDOW_MINUTES;
use super::region::Utility;
use super::{ExportRule, ExportsInput, Plan, Preset, Rollover, Tariff, region};
use crate::calendar::{Calendar, NumberOrSeries, Series};
use crate::input::{Assumptions, Source};
use crate::place::Place;
use crate::{Error, Result, apply, input_type, output_type};

/// What the customer pays for electricity. Give at most one of `pricePerKwh`, `preset` and `plan`. With none, a home
/// gets its utility's standard plan or else the state's average price, and a business an illustrative plan.
#[apply(input_type)]
#[derive(Default)]
pub struct TariffInput {
    /// One price, or one for each step, with no other charge but `fixedPerMonth`.
    pub price_per_kwh: Option<NumberOrSeries>,
    /// A fixed charge beside `pricePerKwh`. Alone, it goes with the place's average price.
    pub fixed_per_month: Option<f64>,
    /// The id of a built-in plan.
    pub preset: Option<String>,
    /// A plan in full, such as `readTariff` gives.
    pub plan: Option<Plan>,
    /// The id of the built-in plan that applies once the system is installed. By default the plan stays the same,
    /// except where California's net billing requires another.
    pub preset_after: Option<String>,
    /// The same, as a plan in full.
    pub plan_after: Option<Plan>,
    /// For California's built-in plans with a baseline allowance: one of the result's `tariff.baselineRegions`.
    /// By default, or if it is another utility's, it is estimated from the place.
    pub baseline_region: Option<String>,
    /// Whether the home gets the baseline allowance for electric heating. The default is the basic one.
    pub all_electric: Option<bool>,
}

impl TariffInput {
    /// The series that it holds.
    pub fn series(&self) -> impl Iterator<Item = &Series> {
        let plans = self.plan.iter().chain(&self.plan_after).flat_map(Plan::series);
        self.price_per_kwh.iter().filter_map(NumberOrSeries::series).chain(plans)
    }
}

/// The tariffs of one scenario.
#[derive(Debug, Clone, PartialEq)]
pub struct Rates {
    /// The present plan. It has the export terms too, for a site that already has solar.
    pub before: Tariff,
    /// The plan with the system. See [`RatesSummary::switch_required`].
    pub after: Tariff,
    /// What replaces `after` once that many years have passed.
    pub later: Option<(usize, Tariff)>,
    /// What was chosen.
    pub summary: RatesSummary,
}

/// One plan that a scenario uses.
#[apply(output_type)]
pub struct PlanSummary {
    /// Its name with its utility's, for a heading.
    pub title: String,
    /// Its id, if it is built in.
    pub preset: Option<String>,
    /// The plan with its name, source and date, ready to edit and give as `tariff.plan`. Series are left out.
    pub plan: Plan,
}

/// The plans and export terms that a scenario resolved to.
#[apply(output_type)]
pub struct RatesSummary {
    /// The present plan.
    pub before: PlanSummary,
    /// The plan with the system, where it is another one.
    pub after: Option<PlanSummary>,
    /// Whether `after` was not asked for, but is what the utility requires of solar customers. A site with no solar
    /// then stays on `before`.
    pub switch_required: bool,
    /// The export terms, ready to edit and give as `exports`. Series are left out.
    pub exports: ExportsInput,
    /// The export rule's name for a customer.
    pub export_rule_name: String,
    /// The export terms in words, one sentence each.
    pub export_sentences: Vec<String>,
    /// The built-in plans for this place and customer, those of the present or likeliest utility first.
    pub presets: Vec<Preset>,
    /// The choices for `tariff.baselineRegion`. Empty unless a built-in plan in use has a baseline allowance.
    pub baseline_regions: Vec<String>,
}

/// Whether a site has solar panels, which decides the plan that a utility may require.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Panels {
    /// It is buying its first.
    New,
    /// It has some already, so its present plan allows for them.
    Owned,
    /// It has none, and is buying none.
    None,
}

/// [`resolve_for`] a site that is buying its first panels.
pub fn resolve(
    input: &TariffInput,
    exports: Option<&ExportsInput>,
    place: &Place,
    calendar: &Calendar,
    assumptions: &mut Assumptions,
) -> Result<Rates> {
    resolve_for(Panels::New, input, exports, place, calendar, assumptions)
}

/// Checks a scenario's plans and export terms, fills in the place's defaults, and lays them out on the calendar.
pub fn resolve_for(
    panels: Panels,
    input: &TariffInput,
    exports: Option<&ExportsInput>,
    place: &Place,
    calendar: &Calendar,
    assumptions: &mut Assumptions,
) -> Result<Rates> {
    let market = Market::new(input, place, calendar.year());
    let has_local_rule = exports.is_none_or(|exports| exports.rule.is_none());
    let before = market.before(panels == Panels::Owned && has_local_rule, assumptions)?;
    let asked = match (&input.preset_after, &input.plan_after) {
        (None, None) => None,
        (Some(id), None) => Some(market.preset(id, "tariff.presetAfter", assumptions)?),
        (None, Some(plan)) => Some(market.given(plan, "tariff.planAfter", assumptions)?),
        _ => return Err(Error::invalid("tariff.planAfter", "Give only one plan for after solar.")),
    };
    let charges_before = lay_out(&before, calendar, assumptions)?;
    let charges_asked = asked.as_ref().map(|after| lay_out(after, calendar, assumptions)).transpose()?;

    let utility = asked.as_ref().and_then(|after| after.utility).or(before.utility).or(market.utility());
    let owner = asked.iter().chain([&before]).find(|chosen| chosen.plan.exports.is_some());
    let mut local = region::export_terms(utility.map(|utility| utility.state).or(place.state), utility);
    charges_asked.iter().chain([&charges_before]).for_each(|charges| suit(&mut local, charges));
    if assumptions.currency != "USD" && place.state.is_some() {
        local = region::export_terms(None, None);
    }
    let (terms, path) = export_terms(exports, owner, &local, assumptions)?;

    let offered_by = asked.as_ref().unwrap_or(&before).utility.filter(|_| panels != Panels::None);
    if let Some(Utility { name, has_unlisted_solar_plans: true, .. }) = offered_by {
        assumptions.caution(format!(
            "{name} moves solar homes to plans that are not built in, and that may save less. Enter yours under “Rate plan with solar”."
        ));
    }
    let solar_plan = utility.and_then(|utility| utility.solar_plan).filter(|_| terms.price_preset.is_some());
    let solar_plan = solar_plan.filter(|_| asked.is_none() && panels != Panels::Owned);
    let required = required_plan(solar_plan, panels, &before, &market, assumptions)?;
    let charges_required = required.as_ref().map(|after| lay_out(after, calendar, assumptions)).transpose()?;
    let charges_after = charges_asked.or(charges_required).unwrap_or_else(|| charges_before.clone());

    let under =
        |terms: &ExportsInput, path: &str, charges: &Arc<Charges>, assumptions: &Assumptions| -> Result<Tariff> {
            let terms = terms.lay_out(charges, calendar, &Checker { path, listed_as: "exports", assumptions })?;
            Ok(Tariff { charges: charges.clone(), terms: Arc::new(terms) })
        };
    let after = under(&terms, &path, &charges_after, assumptions)?;
    let follows_plan = terms.retail_fraction.is_some() || charges_before.hourly_per_kwh.is_some();
    let tariff_before = match Arc::ptr_eq(&charges_before, &charges_after) || !follows_plan {
        true => Tariff { charges: charges_before, terms: after.terms.clone() },
        false => under(&terms, &path, &charges_before, assumptions)?,
    };
    let later = match later_terms(&terms, &path, assumptions)? {
        Some((years, later)) => Some((years, under(&later, &format!("{path}.changeTo"), &charges_after, assumptions)?)),
        None => None,
    };

    let with_baseline = asked.as_ref().filter(|_| before.baseline_regions.is_empty()).unwrap_or(&before);
    let summary = RatesSummary {
        baseline_regions: with_baseline.baseline_regions.clone(),
        presets: market.presets(before.utility, assumptions.customer),
        before: summarize(before),
        switch_required: required.is_some(),
        after: asked.or(required).map(summarize),
        export_rule_name: terms.rule_name().to_owned(),
        export_sentences: terms.sentences(assumptions),
        exports: without_series(terms),
    };
    Ok(Rates { before: tariff_before, after, later, summary })
}

fn lay_out(chosen: &Chosen, calendar: &Calendar, assumptions: &mut Assumptions) -> Result<Arc<Charges>> {
    let too_coarse = |window: Option<u32>| window.unwrap_or(USUAL_WINDOW_MINUTES) < calendar.step_minutes();
    if chosen.plan.demand.iter().any(|charge| charge.coincident_hours.is_none() && too_coarse(charge.window_minutes)) {
        assumptions.note(match calendar.step_minutes() {
            60 => crate::calendar::HOURLY_WARNING,
            _ => {
                "The plan measures demand over a shorter time than the steps of this estimate, so real peaks are \
                 higher and savings on them are less sure."
            }
        });
    }
    let hourly_field = match chosen.path {
        "tariff.pricePerKwh" => chosen.path.to_owned(),
        path => format!("{path}.energy.hourlyPricePerKwh"),
    };
    Charges::new(&chosen.plan, calendar, &hourly_field).map(Arc::new)
}

/// Fits a place's usual terms to a plan whose price changes through the day.
fn suit(terms: &mut ExportsInput, charges: &Charges) {
    if terms.rule == Some(ExportRule::NetMetering) && charges.is_time_of_use() {
        terms.rollover = Some(Rollover::Money);
    }
    if charges.hourly_per_kwh.is_some() {
        terms.netting = None;
    }
}

/// The terms in force, and the path that errors in them belong to.
fn export_terms(
    given: Option<&ExportsInput>,
    owner: Option<&Chosen>,
    local: &ExportsInput,
    assumptions: &mut Assumptions,
) -> Result<(ExportsInput, String)> {
    let own = owner.and_then(|chosen| chosen.plan.exports.as_ref());
    let layers = || own.into_iter().chain(given);
    let mut terms = layers().fold(local.clone(), |base, layer| layer.over(&base));
    let path = match owner {
        Some(chosen) if given.is_none() => format!("{}.exports", chosen.path),
        _ => "exports".to_owned(),
    };
    if layers().all(|layer| layer.rule.is_none()) {
        let stated = layers().fold(ExportsInput::default(), |base, layer| layer.over(&base));
        list_local_terms(local, &stated, assumptions)?;
    }
    terms.complete(&path, assumptions)?;
    if terms.price_preset.is_some() {
        assumptions.note(
            "California's export prices for 2026 are used for every year. The small bonus for early applicants is \
             left out, and generation and delivery credits are pooled, though the utility keeps them apart.",
        );
    }
    Ok((terms, path))
}

/// Lists those of the place's terms that `stated` does not amend.
fn list_local_terms(local: &ExportsInput, stated: &ExportsInput, assumptions: &mut Assumptions) -> Result<()> {
    assumptions.chose("exports.rule", "Export rule", local.rule, local.rule_name(), region::unverified());
    let keeps_price = stated.price_fields().next().is_none();
    if let Some(preset) = local.price_preset.filter(|_| keeps_price) {
        let (name, source) = preset.source();
        assumptions.chose("exports.pricePreset", "Export price", preset, name, source);
    }
    let price = match local.price_per_kwh {
        Some(NumberOrSeries::Number(price)) => Some(price),
        _ => None,
    };
    for (field, value, kept) in [
        ("exports.pricePerKwh", price, keeps_price),
        ("exports.retailFraction", local.retail_fraction, keeps_price),
        ("exports.surplusPricePerKwh", local.surplus_price_per_kwh, stated.surplus_price_per_kwh.is_none()),
        ("exports.nonBypassablePerKwh", local.non_bypassable_per_kwh, stated.non_bypassable_per_kwh.is_none()),
        ("exports.trueUpMonth", local.true_up_month, stated.true_up_month.is_none()),
    ] {
        if let Some(value) = value.filter(|_| kept) {
            assumptions.number_or(field, None, value, region::unverified())?;
        }
    }
    Ok(())
}

/// Moves a home from one of its utility's plans to `solar_plan`. Any other plan is the customer's own choice.
fn required_plan(
    solar_plan: Option<&str>,
    panels: Panels,
    before: &Chosen,
    market: &Market,
    assumptions: &mut Assumptions,
) -> Result<Option<Chosen>> {
    let is_home = assumptions.customer == crate::input::Customer::Home;
    let Some(id) = solar_plan.filter(|&id| is_home && before.preset.as_deref() != Some(id)) else { return Ok(None) };
    let after = market.preset(id, "tariff.presetAfter", assumptions)?;
    let title = after.title();
    if panels == Panels::None {
        assumptions.caution(format!(
            "A battery may let you move to {title}, on which it could save far more. See the plans under “Bills”."
        ));
        return Ok(None);
    }
    if before.utility.is_none() {
        assumptions
            .note(format!("New solar homes here must move to {title}. This estimate keeps your present prices."));
        return Ok(None);
    }
    assumptions.note(format!("New solar homes here must move to {title}, and the savings include that change."));
    let source = Source::new("California's net billing tariff", "2026-12");
    assumptions.chose("tariff.presetAfter", "Rate plan with solar", id, title, source);
    Ok(Some(after))
}

fn later_terms(
    terms: &ExportsInput,
    path: &str,
    assumptions: &mut Assumptions,
) -> Result<Option<(usize, ExportsInput)>> {
    let checker = Checker { path, listed_as: "exports", assumptions };
    let (years, change) = match (checker.number("changeAfterYears", terms.change_after_years)?, &terms.change_to) {
        (None, None) => return Ok(None),
        (Some(years), Some(change)) => (years, change),
        (None, _) => {
            return Err(Error::missing(&checker.field("changeAfterYears"), "Say when the export terms change."));
        }
        (_, None) => return Err(Error::missing(&checker.field("changeTo"), "Say what the export terms change to.")),
    };
    checker.require(years.fract() == 0.0, "changeAfterYears", "The years must be a whole number.")?;
    let is_last = change.change_to.is_none() && change.change_after_years.is_none();
    checker.require(is_last, "changeTo.changeTo", "The export terms can change only once.")?;
    let mut later = change.over(terms);
    // The limit belongs to the connection, and outlasts any rule.
    later.limit_kw = later.limit_kw.or(terms.limit_kw);
    later.complete(&format!("{path}.changeTo"), assumptions)?;
    Ok(Some((years as usize, later)))
}

fn without_series(mut terms: ExportsInput) -> ExportsInput {
    terms.price_per_kwh.take_if(|price| price.series().is_some());
    terms.change_to = terms.change_to.map(|later| Box::new(without_series(*later)));
    terms
}

fn summarize(chosen: Chosen) -> PlanSummary {
    let (title, mut plan) = (chosen.title(), chosen.plan);
    plan.energy.hourly_price_per_kwh = None;
    plan.exports = plan.exports.map(without_series);
    PlanSummary { title, preset: chosen.preset, plan }
}
