//! From a scenario's `tariff` and `exports` to the tariffs before and after solar.

use std::sync::Arc;

use super::charges::Charges;
use super::check::Checker;
use super::choose::{Chosen, Market};
use super::demand::USUAL_WINDOW_MINUTES;
use super::drift::Years;
use super::layers::{self, InForce};
use super::local_terms::LocalTerms;
use super::older::{OlderTerms, Owned};
use super::terms::Terms;
use super::{ExportsInput, KnownBill, Plan, Preset, PriceBasis, Size, Tariff};
use crate::calendar::{Calendar, NumberOrSeries, Series};
use crate::catalogue::{Locality, Provenance, USUAL_DATE, UtilityKind, UtilityName};
use crate::input::{Assumptions, Customer};
use crate::place::Place;
use crate::{Error, Result, apply, input_type, output_type, say};

/// What the customer pays for electricity. Give at most one of `pricePerKwh`, `preset` and `plan`. With none, the
/// customer gets the best that is known for the utility, and the result's `tariff.priceBasis` says what that was.
#[apply(input_type)]
#[derive(Default)]
pub struct TariffInput {
    /// The utility's EIA number, in place of the ZIP code's likeliest. Beside any plan or price, it still selects the
    /// export terms, fees and incentives.
    pub utility_id: Option<u32>,
    /// A real bill, to which the prices for energy and demand are scaled.
    pub bill: Option<KnownBill>,
    /// One price, or one for each step, with no other charge but `fixedPerMonth`.
    pub price_per_kwh: Option<NumberOrSeries>,
    /// A fixed charge beside `pricePerKwh`. Alone, it goes with the place's average price.
    pub fixed_per_month: Option<f64>,
    /// The id of a built-in plan.
    pub preset: Option<String>,
    /// A plan in full, such as `readTariff` gives.
    pub plan: Option<Plan>,
    /// The id of the built-in plan that applies once the system is installed. By default the plan stays the same,
    /// except where the utility requires another of solar customers.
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
    /// The tariff with the system in each year, where prices or fees do not keep pace with the plan's. Or else empty.
    pub(crate) by_year: Vec<Tariff>,
    /// What they were resolved in, with the customer's own utility.
    pub(crate) context: Context,
    pub(crate) price_provenance: Provenance,
    pub(crate) exports_provenance: Provenance,
    /// Whether a customer of another size could get another plan.
    pub(crate) depends_on_size: bool,
    /// The export terms that the site's own panels keep, if those are the ones in force.
    pub(crate) older: Option<OlderTerms>,
    /// The tariffs once too much solar has been added to keep them.
    pub(crate) once_outgrown: Option<Box<Rates>>,
}

/// What the tariffs depend on, besides their own sections of the scenario.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Context {
    pub locality: Locality,
    pub size: Size,
    /// What brings the plan's prices to the customer's own bill.
    pub bill_factor: Option<f64>,
    pub price_growth_fraction: f64,
    pub years: usize,
    pub owned: Option<Owned>,
}

impl Context {
    /// `price_growth_fraction` and `years` are those of the scenario's `finance`, if it gives them.
    pub fn new(
        locality: Locality,
        price_growth_fraction: Option<f64>,
        years: Option<f64>,
        log: &Assumptions,
    ) -> Result<Self> {
        let unlisted = &mut log.blank();
        Ok(Self {
            locality,
            size: Size::default(),
            bill_factor: None,
            owned: None,
            price_growth_fraction: unlisted.number("finance.priceGrowthFraction", price_growth_fraction)?,
            years: unlisted.whole("finance.years", years)?,
        })
    }
}

impl Rates {
    /// The tariffs that hold once `added_kw` of solar has been bought.
    pub(crate) fn with_added(&self, added_kw: f64) -> &Self {
        let outgrows = self.older.as_ref().and_then(|older| older.most_added_kw).is_some_and(|kw| added_kw > kw + 1e-9);
        self.once_outgrown.as_deref().filter(|_| outgrows).unwrap_or(self)
    }

    /// The tariff with the system in a year counted from 0.
    pub fn in_year(&self, year: usize) -> &Tariff {
        match &self.later {
            _ if !self.by_year.is_empty() => &self.by_year[year.min(self.by_year.len() - 1)],
            Some((from_year, later)) if year >= *from_year => later,
            _ => &self.after,
        }
    }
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
    /// The utility whose plans and terms were used. Null where none is known.
    pub utility: Option<UtilityName>,
    /// Each utility that serves the place, the likeliest first.
    pub utilities: Vec<UtilityName>,
    /// Whether it only delivers, so that the price and the export terms are those of the customer's own retailer.
    pub is_retail_market: bool,
    /// How well the present plan's prices are known.
    pub price_basis: PriceBasis,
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
    /// The name of other export terms that the utility offers, which `exports.takeOption` takes.
    pub export_option: Option<String>,
    /// Whether those are the terms in use.
    pub takes_export_option: bool,
    /// Whether an imported plan's own export terms gave way to the place's. `exports.usePlanTerms` keeps them.
    pub overrules_plan_exports: bool,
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
    let context = Context::new(Locality::at(place, assumptions.customer, USUAL_DATE)?, None, None, assumptions)?;
    resolve_in(&context, panels, input, exports, calendar, assumptions)
}

/// [`resolve_for`] a customer of whom more is known.
pub(crate) fn resolve_in(
    context: &Context,
    panels: Panels,
    input: &TariffInput,
    exports: Option<&ExportsInput>,
    calendar: &Calendar,
    log: &mut Assumptions,
) -> Result<Rates> {
    let market = Market::new(input, context, calendar, log)?;
    note_utility(&market.locality, &context.locality, input, log);
    let has_local_rule = exports.is_none_or(|exports| exports.rule.is_none());
    let owned = context.owned.filter(|_| has_local_rule);
    let older = owned.map(|owned| OlderTerms::at(&market.locality, owned, log)).transpose()?.flatten();
    let before = market.before(panels == Panels::Owned && has_local_rule && older.is_none(), log)?;
    let asked = match (&input.preset_after, &input.plan_after) {
        (None, None) => None,
        (Some(id), None) => Some(market.preset(id, "tariff.presetAfter", log)?),
        (None, Some(plan)) => Some(market.given(plan, "tariff.planAfter", log)?),
        _ => return Err(Error::invalid("tariff.planAfter", say!("Give only one plan for after solar."))),
    };
    // The plan that a utility requires goes with its own export rule.
    let keeps_rule = has_local_rule || exports.is_some_and(|exports| exports.price_preset.is_some());
    let must_check = keeps_rule && asked.is_none() && panels != Panels::Owned;
    let required = if must_check { required_plan(panels, &before, &market, log)? } else { None };
    let switch_required = required.is_some();
    let after = asked.or(required);
    let charges_before = lay_out(&before, calendar, log)?;
    let charges_after =
        after.as_ref().map_or_else(|| Ok(charges_before.clone()), |after| lay_out(after, calendar, log))?;

    let with_solar = after.as_ref().unwrap_or(&before);
    let locality = Locality { plan: with_solar.listing.map(|listed| listed.id), ..market.locality };
    let wants_option = exports.is_some_and(|exports| exports.take_option == Some(true));
    let mut local = LocalTerms::at(&locality, wants_option, log)?;
    let present_terms = local.terms.clone();
    let mut charges_later = charges_after.clone();
    if let Some(older) = &older {
        local = older.then(local, locality.date.year);
        // The plan that new solar customers must take comes with their terms.
        let may_stay = with_solar.listing.is_none_or(|listed| listed.is_open_to_solar());
        if let Some(listing) = market.solar_plan().filter(|_| !may_stay) {
            let unlisted = &mut log.blank();
            charges_later = lay_out(&market.listed(listing, "tariff.presetAfter", unlisted)?, calendar, unlisted)?;
        }
    }
    [&charges_after, &charges_before].iter().for_each(|charges| layers::fit_to_plan(&mut local.terms, charges));
    let owner = after.iter().chain([&before]).find(|chosen| chosen.plan.exports.is_some());
    let in_force = layers::in_force(exports, owner, &local, log)?;
    let later_terms = layers::later(&in_force, present_terms, log)?;

    let InForce { terms, path, .. } = &in_force;
    let under = |terms: &ExportsInput, path: &str, charges: &Arc<Charges>| -> Result<Tariff> {
        let checker = Checker { path, listed_as: "exports", assumptions: log };
        let owned_kw = context.owned.map_or(0.0, |owned| owned.size_kw);
        let terms = Terms { owned_kw, ..terms.lay_out(charges, calendar, locality.date.year, &checker)? };
        Ok(Tariff::new(charges.clone(), Arc::new(terms)))
    };
    let tariff_after = under(terms, path, &charges_after)?;
    let follows_plan = terms.follows_plan() || charges_before.hourly_per_kwh.is_some();
    let tariff_before = match Arc::ptr_eq(&charges_before, &charges_after) {
        true => tariff_after.clone(),
        false if follows_plan => under(terms, path, &charges_before)?,
        false => Tariff::new(charges_before, tariff_after.terms.clone()),
    };
    let mut eras = vec![Era { start_year: 0, terms, tariff: tariff_after.clone() }];
    if let Some((start_year, later)) = &later_terms {
        let tariff = under(later, &format!("{path}.changeTo"), &charges_later)?;
        eras.push(Era { start_year: *start_year, terms: later, tariff });
    }

    let knows_true_up = [Some(&local.terms), exports].into_iter().flatten().any(|terms| terms.true_up_month.is_some());
    let is_local = in_force.provenance != Provenance::GIVEN;
    let regions = before.baseline_regions();
    let mut once_outgrown = None;
    if let Some(owned) = owned.filter(|_| older.as_ref().is_some_and(|older| older.most_added_kw.is_some())) {
        let as_new = Context { owned: Some(Owned { has_older_terms: Some(false), ..owned }), ..*context };
        once_outgrown = Some(Box::new(resolve_in(&as_new, Panels::New, input, None, calendar, &mut log.blank())?));
    }
    Ok(Rates {
        older,
        once_outgrown,
        before: tariff_before,
        after: tariff_after,
        later: eras.get(1).map(|era| (era.start_year, era.tariff.clone())),
        by_year: by_year(&eras, context)?,
        context: Context { locality: market.locality, ..*context },
        price_provenance: if context.bill_factor.is_some() { Provenance::GIVEN } else { before.provenance },
        exports_provenance: in_force.provenance,
        depends_on_size: market.depends_on_size(),
        summary: RatesSummary {
            utility: locality.utility.map(|utility| utility.named()),
            utilities: context.locality.utilities().iter().map(|utility| utility.named()).collect(),
            is_retail_market: locality.utility.is_some_and(|utility| utility.kind == UtilityKind::Wires),
            price_basis: before.basis,
            baseline_regions: if regions.is_empty() { with_solar.baseline_regions() } else { regions },
            presets: market.presets(),
            switch_required,
            export_rule_name: terms.rule_name(),
            export_sentences: terms.sentences(knows_true_up || !has_local_rule, log),
            export_option: local.option.filter(|_| is_local).map(crate::words::of_table),
            takes_export_option: local.takes_option && has_local_rule,
            overrules_plan_exports: in_force.overrules_plan,
            exports: without_series(terms.clone()),
            before: summarize(before),
            after: after.map(summarize),
        },
    })
}

/// The years under one export rule.
struct Era<'a> {
    start_year: usize,
    terms: &'a ExportsInput,
    tariff: Tariff,
}

fn by_year(eras: &[Era], context: &Context) -> Result<Vec<Tariff>> {
    let price_growth_fraction = context.price_growth_fraction;
    if !eras.iter().any(|era| era.terms.drifts(price_growth_fraction)) {
        return Ok(Vec::new());
    }
    let in_year = |year: usize| {
        let era = eras.iter().rfind(|era| era.start_year <= year).unwrap_or(&eras[0]);
        let years = Years { first: context.locality.date.year, price_growth_fraction, terms_start: era.start_year };
        Ok(Tariff { terms: Arc::new(era.terms.in_year(&era.tariff.terms, year, years)?), ..era.tariff.clone() })
    };
    (0..context.years).map(in_year).collect()
}

fn note_utility(own: &Locality, at_place: &Locality, input: &TariffInput, log: &mut Assumptions) {
    let Some(name) = own.utility.map(|utility| utility.name) else { return };
    if input.utility_id.is_some() && own.state != at_place.state {
        log.add_caution("utilityElsewhere", say!("{name} is not known to serve this state. Check the utility.", name));
    } else if input.utility_id.is_none() && own.utility == at_place.utility && at_place.utilities().len() > 1 {
        let note =
            say!("More than one utility serves this ZIP code. This estimate is for the likeliest, {name}.", name);
        log.add_note("sharedZipCode", note);
    }
}

fn lay_out(chosen: &Chosen, calendar: &Calendar, assumptions: &mut Assumptions) -> Result<Arc<Charges>> {
    let too_coarse = |window: Option<u32>| window.unwrap_or(USUAL_WINDOW_MINUTES) < calendar.step_minutes();
    if chosen.plan.demand.iter().any(|charge| charge.coincident_hours.is_none() && too_coarse(charge.window_minutes)) {
        match calendar.step_minutes() {
            60 => assumptions.add_note("hourlyUseHidesPeaks", crate::words::of_table(crate::calendar::HOURLY_WARNING)),
            _ => assumptions.add_note(
                "coarseDemand",
                say!("The plan measures demand over a shorter time than the steps of this estimate, so real peaks are higher and savings on them are less sure."),
            ),
        }
    }
    let hourly_field = match chosen.path {
        "tariff.pricePerKwh" => chosen.path.to_owned(),
        path => format!("{path}.energy.hourlyPricePerKwh"),
    };
    Charges::new(&chosen.plan, calendar, &hourly_field).map(Arc::new)
}

/// Moves a customer from one of the utility's plans to the one that it requires with solar. Any other plan is the
/// customer's own choice.
fn required_plan(panels: Panels, before: &Chosen, market: &Market, log: &mut Assumptions) -> Result<Option<Chosen>> {
    let may_stay = before.listing.is_some_and(|listed| listed.is_open_to_solar());
    let Some(listing) = market.solar_plan().filter(|_| !may_stay) else { return Ok(None) };
    let mut own_log = log.blank();
    let after = market.listed(listing, "tariff.presetAfter", &mut own_log)?;
    let title = after.title();
    if panels == Panels::None {
        if log.customer == Customer::Home && market.locality.fact("exports").is_some_and(is_priced_by_hour) {
            let hint = say!(
                "A battery may let you move to {title}, on which it could save far more. See the plans under “Bills”.",
                title
            );
            log.add_caution("batteryPlan", hint);
        }
        return Ok(None);
    }
    if before.basis == PriceBasis::Given {
        let note = say!("New solar homes here must move to {title}. This estimate keeps your present prices.", title);
        log.add_note("requiredPlanLeftOut", note);
        return Ok(None);
    }
    log.merge(&own_log);
    let note = say!("New solar homes here must move to {title}, and the savings include that change.", title);
    log.add_note("requiredPlan", note);
    log.chose("tariff.presetAfter", &say!("Rate plan with solar"), listing.id, title, after.source());
    Ok(Some(after))
}

/// Only under California's net billing is the solar plan known to be open to a home with a battery alone.
fn is_priced_by_hour(fact: crate::catalogue::Fact) -> bool {
    super::local_terms::read_exports(&fact, 1.0).is_ok_and(|terms| terms.price_preset.is_some())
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
