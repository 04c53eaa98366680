//! A scenario with its defaults filled in and its slow stages run, ready to try any system on.

use std::borrow::Cow;
use std::rc::Rc;

use super::billing::{Billing, Inputs};
use super::cache::Same;
use super::clouds::Clouds;
use super::planned::Planned;
use super::{Cache, ExistingSolarResult, Roof, Suggestion};
use crate::Result;
use crate::battery::{self, Battery, Care, Optimum, Schedule, Situation};
use crate::calendar::Calendar;
use crate::catalogue::{Locality, Topic};
use crate::finance::{self, Equipment, Setting, Terms};
use crate::input::{Assumptions, Customer, Source};
use crate::load::{Load, Present};
use crate::say;
use crate::scenario::Scenario;
use crate::seldom;
use crate::site::{self, Site};
use crate::solar::{self, Solar};
use crate::sums::in_lanes;
use crate::tariff::{Context, Flows, Rates, Readings, Tariff};

/// The time over which most demand meters average.
const DEMAND_STEP_MINUTES: u32 = 15;

/// The equipment being bought.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct System {
    /// The array's DC size. Zero is none.
    pub solar_kw: f64,
    /// The battery when new.
    pub battery: Option<Battery>,
}

impl System {
    /// Solar with no battery.
    pub fn solar(solar_kw: f64) -> Self {
        Self { solar_kw, battery: None }
    }

    /// The battery, unless it is too small to do anything.
    pub fn working_battery(&self) -> Option<&Battery> {
        self.battery.as_ref().filter(|battery| battery.usable_kwh > 0.0 && battery.power_kw > 0.0)
    }
}

/// One year of power flows.
#[derive(Debug, Clone, PartialEq)]
pub struct Operation {
    /// The array's DC size.
    pub solar_size_kw: f64,
    /// Solar output in each step.
    pub solar_kw: Vec<f64>,
    /// What the battery does, if there is one.
    pub schedule: Option<Schedule>,
    /// Import in each step. Export is negative.
    pub grid_kw: Vec<f64>,
}

impl Operation {
    /// What the meters see.
    pub fn flows(&self) -> Flows<'_> {
        self.flows_with(&self.grid_kw)
    }

    fn flows_with<'a>(&'a self, grid_kw: &'a [f64]) -> Flows<'a> {
        Flows { grid_kw, solar_kw: &self.solar_kw, solar_size_kw: self.solar_size_kw }
    }
}

/// One year with solar and no battery.
#[derive(Debug, Clone, Copy)]
pub(super) struct SolarYear {
    pub bill: f64,
    pub curtailed_kwh: f64,
}

/// A resolved scenario. A study clones it, which is cheap, and replaces the fields that it varies.
#[derive(Clone)]
pub struct Case {
    /// The defaults used and the warnings so far.
    pub assumptions: Assumptions,
    /// The place and its weather.
    pub site: Rc<Site>,
    /// The year and its steps.
    pub calendar: Rc<Calendar>,
    /// The tariffs before and after.
    pub rates: Rc<Rates>,
    /// What the building uses.
    pub load: Rc<Load>,
    /// The array's design and limits, where the scenario has solar.
    pub solar: Option<Solar>,
    /// First-year output for each kW of solar, in each step. All zero where the scenario has no solar.
    pub kw_per_kw: Rc<Vec<f64>>,
    /// Each face's output, and the order in which the faces are filled.
    pub roof: Roof,
    /// Prices, payment and taxes.
    pub terms: Terms,
    /// The scenario's own system, with the suggested solar size if it gave none.
    pub system: System,
    /// How that size was suggested.
    pub suggestion: Option<Suggestion>,
    /// The local facts that the customer has checked.
    pub(crate) confirmed: Vec<Topic>,
    /// The passing clouds in `kw_per_kw`, if it has any.
    pub(crate) clouds: Option<Rc<Clouds>>,
    /// The panels that are there already.
    pub(crate) existing_solar: Option<ExistingSolarResult>,
    /// The car or heat pump that `load` includes.
    pub(crate) planned: Option<Rc<Planned>>,
}

/// The tariffs and the use, with what the building has already and what it plans.
struct Household {
    billing: Billing,
    existing_solar: Option<ExistingSolarResult>,
    planned: Option<Rc<Planned>>,
}

impl Cache {
    /// Like [`Case::new`], reusing the stages whose inputs have not changed.
    pub fn resolve(&mut self, scenario: &Scenario) -> Result<Case> {
        let mut case = self.resolve_given(scenario)?;
        case.suggest_size()?;
        Ok(case)
    }

    /// The case before any solar size is suggested.
    pub(super) fn resolve_given(&mut self, scenario: &Scenario) -> Result<Case> {
        let mut assumptions = scenario.assumptions()?;
        let log = &mut assumptions;
        let site = self.site.get(scenario.site.clone(), log, |log| {
            let site;
            (site, self.sun_path) = site::resolve_with_sun(&scenario.site, log)?;
            Ok(site)
        })?;
        let locality = Locality::at(&site.place, log.customer, scenario.facts_date(log)?)?;
        scenario.adopt_local_currency(&locality, log)?;
        let (year, step_minutes) = scenario.year_and_step(log)?;
        let mut calendar = self.calendar.get((Same(site.clone()), year, step_minutes), log, |_| {
            Calendar::new(year, step_minutes, site.place.time_zone.clone())
        })?;
        let context = Context::new(locality, scenario.finance.price_growth_fraction, scenario.finance.years, log)?;
        let mut household_log = log.blank();
        let mut household = self.household(scenario, &site, &calendar, context, &mut household_log)?;
        let Rates { before, after, .. } = &*household.billing.rates;
        let pays_for_peaks =
            log.customer == Customer::Business && (before.has_demand_charges() || after.has_demand_charges());
        if pays_for_peaks && scenario.leaves_step_open() {
            seldom();
            let fine = self.fine.get_or_insert_default();
            calendar = fine.calendar.get((Same(site.clone()), year, DEMAND_STEP_MINUTES), log, |_| {
                Calendar::new(year, DEMAND_STEP_MINUTES, site.place.time_zone.clone())
            })?;
            household_log = log.blank();
            household = fine.household(scenario, &site, &calendar, context, &mut household_log)?;
        }
        log.merge(&household_log);
        let Household { billing: Billing { rates, load }, existing_solar, planned } = household;

        if load.summary.has_solar && scenario.exports.is_none() && existing_solar.is_none() {
            log.add_caution(
                "newCustomerTermsAssumed",
                say!(
                    "Export terms for a new customer are assumed. Older panels often keep better ones, so check yours."
                ),
            );
        }
        // A building that already has panels is not offered more unless the scenario asks.
        let wanted = scenario.solar.as_ref().filter(|input| !load.summary.has_solar || **input != Default::default());
        let solar = wanted.map(|input| solar::resolve(input, &site, log)).transpose()?;
        let is_smoothed = solar.as_ref().is_some_and(|solar| solar.design.layout().is_some())
            && site.weather.step_minutes == 60
            && calendar.step_minutes() < 60;
        let clouds = match is_smoothed && scenario.passing_clouds.unwrap_or(pays_for_peaks) {
            true => Some(self.clouds.get(Same(calendar.clone()), log, |_| Ok(Clouds::new(&site.weather, &calendar)))?),
            false => None,
        };
        if clouds.is_some() && scenario.passing_clouds.is_none() {
            let (label, source) = (say!("Passing clouds"), Source::new("Skartveit & Olseth", "1992"));
            log.chose("passingClouds", &label, true, say!("Simulated within each hour"), source);
        }
        let output = match &solar {
            Some(Solar { design, .. }) => {
                self.sun.get((Same(calendar.clone()), design.clone(), clouds.is_some()), log, |_| {
                    let mut output = design.output_under(self.sun_path.take(), &site, &calendar)?;
                    if let Some(clouds) = &clouds {
                        output.kw_per_kw = Rc::new(clouds.over(output.kw_per_kw.to_vec()));
                    }
                    Ok(output)
                })?
            }
            None => Rc::new(solar::Output { kw_per_kw: Rc::new(vec![0.0; calendar.steps()]), faces: None }),
        };
        let (kw_per_kw, roof) = (output.kw_per_kw.clone(), Roof::new(output));
        let has_solar = solar.as_ref().is_some_and(|solar| solar.size_kw != Some(0.0));
        let any_solar = has_solar || load.summary.has_solar;
        let battery = scenario.battery.as_ref();
        let battery = battery.map(|input| battery::resolve(input, any_solar, load.summary.peak_kw, log)).transpose()?;
        let equipment = Equipment { has_solar, has_battery: battery.is_some() };
        let terms = finance::resolve_in(&setting(&site, &rates, &load), &scenario.finance, equipment, log)?;

        let system = System { solar_kw: solar.as_ref().and_then(|solar| solar.size_kw).unwrap_or(0.0), battery };
        let confirmed = scenario.confirmed.clone().unwrap_or_default();
        let mut case = Case {
            confirmed,
            existing_solar,
            planned,
            clouds,
            assumptions,
            site,
            calendar,
            rates,
            load,
            solar,
            kw_per_kw,
            roof,
            terms,
            system,
            suggestion: None,
        };
        case.apply_utility_limits(scenario)?;
        case.allow_battery_exports(scenario);
        case.place_quotes(&scenario.finance)?;
        case.plan_roof();
        Ok(case)
    }

    fn household(
        &mut self,
        scenario: &Scenario,
        site: &Site,
        calendar: &Rc<Calendar>,
        mut context: Context,
        log: &mut Assumptions,
    ) -> Result<Household> {
        let (year, mut owned_kw) = (context.locality.date.year, None);
        if let Some(panels) = &scenario.existing_solar {
            seldom();
            let owned = *context.owned.insert(panels.owned(year, log)?);
            if !scenario.usage.is_metered() {
                let key = (Same(calendar.clone()), year, panels.clone());
                owned_kw = Some(self.owned.get(key, log, |log| panels.output_kw(owned, year, site, calendar, log))?);
            }
        }
        let plans = scenario.planned.clone().unwrap_or_default();
        let usage = &plans.present_usage(&scenario.usage, log)?;
        let inputs = Inputs { scenario, site, calendar, usage, owned_kw: owned_kw.as_ref() };
        let mut billing = self.billing.resolve(&inputs, context, log)?;
        let Billing { rates, load } = &billing;
        let output_kwh = owned_kw.as_ref().map(|kw| calendar.kwh(kw));
        let existing_solar = context.owned.map(|_| ExistingSolarResult::of(output_kwh, load, rates, log));
        let mut planned = None;
        if plans != Default::default() {
            seldom();
            let solar_kw = owned_kw.as_ref().filter(|_| !rates.before.sells_all_solar()).map_or(&[][..], |kw| kw);
            let present = Present { usage, site, calendar, load, solar_kw };
            let key = (Same(load.clone()), plans.clone());
            let found = self.planned.get(key, log, |log| Planned::new(&plans, &present, rates, log))?;
            billing.load = found.load.clone();
            planned = Some(found);
        }
        Ok(Household { billing, existing_solar, planned })
    }
}

/// What the terms of finance depend on. Incentives follow the building's state, whatever utility is named.
pub(super) fn setting(site: &Site, rates: &Rates, load: &Load) -> Setting {
    let (own, place) = (rates.context.locality, &site.place);
    let utility = own.utility.filter(|utility| Some(utility.state) == place.state);
    Setting {
        locality: Locality { country: place.country, state: place.state, utility, ..own },
        owns_solar: load.summary.has_solar,
        takes_export_option: rates.summary.takes_export_option,
        connection_fee: rates.summary.exports.connection_fee.unwrap_or(0.0),
    }
}

impl Case {
    /// Checks `scenario`, fills in its defaults and runs the stages that do not depend on the system's size.
    pub fn new(scenario: &Scenario) -> Result<Self> {
        Cache::default().resolve(scenario)
    }

    /// The tariff that applies with `system` in a year counted from 0.
    pub fn tariff(&self, system: &System, year: usize) -> &Tariff {
        let Rates { before, summary, .. } = &*self.rates;
        let with_battery = system.working_battery().is_some();
        let changes_plan = match self.load.summary.has_solar {
            // Its panels have already moved it to any plan that solar requires.
            true => summary.switch_required || summary.after.is_none() || system.solar_kw > 0.0 || with_battery,
            false => system.solar_kw > 0.0 || with_battery && !summary.switch_required,
        };
        if changes_plan { self.rates.with_added(system.solar_kw).in_year(year) } else { before }
    }

    /// Solar output in the weather's steps, brought to the calendar's, under the case's passing clouds.
    pub(crate) fn sun_on_calendar(&self, kw_per_kw: &[f64]) -> Vec<f64> {
        let smooth = self.site.weather.on_calendar(kw_per_kw, &self.calendar);
        match &self.clouds {
            Some(clouds) => clouds.over(smooth),
            None => smooth,
        }
    }

    /// First-year output for each kW of solar.
    pub fn kwh_per_kw(&self) -> f64 {
        self.calendar.kwh(&self.kw_per_kw)
    }

    /// The share of its first-year output that solar still makes in a year counted from 0.
    pub fn output_left_fraction(&self, year: usize) -> f64 {
        (1.0 - self.solar.as_ref().map_or(0.0, |solar| solar.degradation_fraction_per_year)).powi(year as i32)
    }

    /// The use in each step beside `solar_kw` of new output, which a planned car may follow.
    pub(super) fn load_beside(&self, solar_kw: &[f64]) -> Cow<'_, [f64]> {
        match &self.planned {
            Some(planned) => planned.beside(&self.load.kw, solar_kw, self.calendar.steps_per_day()),
            None => Cow::Borrowed(&self.load.kw),
        }
    }

    /// The flows with `solar_size_kw` of solar and no battery, in a year counted from 0.
    pub fn operate_solar(&self, solar_size_kw: f64, year: usize) -> Operation {
        let working_kw = solar_size_kw * self.output_left_fraction(year);
        let solar_kw = in_lanes([&self.kw_per_kw_at(solar_size_kw)], |[output]| output * working_kw);
        let grid_kw = in_lanes([&self.load_beside(&solar_kw), &solar_kw], |[load, solar]| load - solar);
        Operation { solar_size_kw, solar_kw, schedule: None, grid_kw }
    }

    /// Whether solar does more to the bill than come off the use in each step.
    pub(super) fn bill_needs_solar_kw(&self, tariff: &Tariff) -> bool {
        tariff.meters_solar() || self.planned.as_ref().is_some_and(|planned| planned.follows_sun())
    }

    /// The bill for [`Self::operate_solar`] and what is curtailed, without the cost of keeping its flows.
    pub(super) fn solar_year(&self, tariff: &Tariff, solar_size_kw: f64, year: usize) -> SolarYear {
        let outcome =
            |flows: &Flows| SolarYear { bill: tariff.total(flows), curtailed_kwh: tariff.curtailed_kwh(flows) };
        if self.bill_needs_solar_kw(tariff) {
            return outcome(&self.operate_solar(solar_size_kw, year).flows());
        }
        let working_kw = solar_size_kw * self.output_left_fraction(year);
        let kw_per_kw = self.kw_per_kw_at(solar_size_kw);
        let grid_kw = in_lanes([&self.load.kw, &kw_per_kw], |[load, output]| load - output * working_kw);
        outcome(&Flows { grid_kw: &grid_kw, solar_kw: &[], solar_size_kw })
    }

    /// Calls `work` with what a battery would face, given the flows without it.
    pub fn situation<T>(&self, solar_only: &Operation, tariff: &Tariff, work: impl FnOnce(&Situation) -> T) -> T {
        seldom();
        work(&Situation {
            calendar: &self.calendar,
            load_kw: &self.load_beside(&solar_only.solar_kw),
            solar_kw: &solar_only.solar_kw,
            weather: Some(&self.site.weather),
            solar_is_sold: tariff.sells_all_solar(),
            signal: &|grid_kw| tariff.signal(&solar_only.flows_with(grid_kw)),
            signal_without_solar: &|load_kw| tariff.signal(&Flows::of_load(load_kw)),
            bill: &|grid_kw| tariff.total(&solar_only.flows_with(grid_kw)),
        })
    }

    /// The flows once `battery` runs against `tariff`.
    pub fn add_battery(&self, operation: Operation, battery: &Battery, tariff: &Tariff) -> Operation {
        let idle = tariff.read_meter(&operation.flows());
        self.add_battery_to(operation, battery, (tariff, &idle), Care::Full).0
    }

    /// The same, given the tariff's readings of `operation`. Also tells what is known of the optimum.
    pub(super) fn add_battery_to(
        &self,
        operation: Operation,
        battery: &Battery,
        metered: (&Tariff, &Readings),
        care: Care,
    ) -> (Operation, Optimum) {
        let (schedule, optimum) = self
            .situation(&operation, metered.0, |situation| battery::dispatch_under(battery, situation, metered, care));
        let grid_kw = in_lanes([&operation.grid_kw, &schedule.battery_kw], |[grid, battery]| grid - battery);
        (Operation { schedule: Some(schedule), grid_kw, ..operation }, optimum)
    }

    /// The first year's flows with `system`.
    pub fn operate(&self, system: &System) -> Operation {
        let solar_only = self.operate_solar(system.solar_kw, 0);
        match system.working_battery() {
            Some(battery) => self.add_battery(solar_only, battery, self.tariff(system, 0)),
            None => solar_only,
        }
    }
}
