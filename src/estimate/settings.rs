//! The battery settings that a scenario leaves open, chosen as a good installer would: by trying them on the real bill.

use super::{Case, Lifetime, Operation};
use crate::battery::{
    self, Battery, Care, ChargeFrom, DischargeTo, OpenSettings, Optimum, Outline, Schedule, Strategy,
};
use crate::compare::{at_least, at_most};
use crate::finance::{Project, YearOutcome};
use crate::scenario::Scenario;
use crate::seldom;
use crate::sums::{total, totals_by_sign};
use crate::tariff::{Flows, Readings, Tariff};

/// A yearly saving below this is rounding error.
const LEAST_SAVING: f64 = 1e-6;
/// A setting is tried again in later years if it saves this share of what the best one does in the first.
const CONTENDING_FRACTION: f64 = 0.9;
/// Exports are taken to earn what they promise if the bill falls by this share of it.
const KEPT_PROMISE_FRACTION: f64 = 0.95;
/// How many costs of wear are tried at most, each a year of dispatch.
const WEAR_TRIALS: usize = 3;

/// One year under one setting.
#[derive(Clone)]
pub(super) struct Trial {
    pub battery: Battery,
    pub saving: f64,
    /// None where the owner leaves the battery idle.
    pub operation: Option<Operation>,
    pub optimum: Optimum,
    pub life_years: f64,
}

impl Trial {
    fn schedule(&self) -> Option<&Schedule> {
        self.operation.as_ref()?.schedule.as_ref()
    }
}

/// A year's flows and bill without the battery, on which to try settings.
pub(super) struct Bench<'a> {
    case: &'a Case,
    tariff: &'a Tariff,
    solar_only: Operation,
    readings: Readings,
    bill: f64,
    care: Care,
}

/// The outcome of trying settings in the first year.
pub(super) struct Chosen {
    pub best: Trial,
    /// The settings that could be the best in a later year under the same tariff.
    pub contenders: Vec<Battery>,
    /// Those for a year under another tariff.
    pub all: Vec<Battery>,
}

impl<'a> Bench<'a> {
    pub fn new(case: &'a Case, solar_kw: f64, year: usize, tariff: &'a Tariff, care: Care) -> Self {
        let solar_only = case.operate_solar(solar_kw, year);
        let readings = tariff.read_meter(&solar_only.flows());
        Self { case, tariff, bill: tariff.total_of(&readings), readings, solar_only, care }
    }

    fn run(&self, battery: Battery) -> Trial {
        let metered = (self.tariff, &self.readings);
        let (operation, optimum) = self.case.add_battery_to(self.solar_only.clone(), &battery, metered, self.care);
        let saving = self.bill - self.tariff.total(&operation.flows());
        // The day-ahead controller cannot tell that credit will expire unused. Its owner can, and then stops it.
        let operation = Some(operation).filter(|_| battery.strategy != Strategy::DayAhead || saving >= LEAST_SAVING);
        let schedule = operation.as_ref().and_then(|it| it.schedule.as_ref());
        let life_years =
            schedule.map_or(at_least(battery.calendar_life_years, 1.0), |it| battery::life_years(&battery, it));
        Trial { battery, saving: if operation.is_some() { saving } else { 0.0 }, operation, optimum, life_years }
    }

    /// The year in outline, if it were planned under a tariff that [`Tariff::reads_as`] its own.
    pub fn outline(&self, battery: &Battery, tariff: &Tariff) -> Option<Outline> {
        self.case.situation(&self.solar_only, self.tariff, |it| Outline::new(battery, it, tariff, &self.readings))
    }

    /// The most that any of `settings` saves at an age. Those far behind are dropped, apart from the first.
    pub fn narrow(&self, settings: &mut Vec<Battery>, age_years: f64) -> f64 {
        let mut savings: Vec<f64> = settings.iter().map(|battery| self.run(battery.aged(age_years)).saving).collect();
        let most = savings.iter().copied().fold(f64::NEG_INFINITY, at_least);
        savings[0] = f64::INFINITY;
        let mut contends = savings.into_iter().map(|saving| saving >= most - (1.0 - CONTENDING_FRACTION) * most.abs());
        settings.retain(|_| contends.next().unwrap_or(true));
        most
    }

    /// Tries the settings that `battery` leaves open. `idle` has the system's years without it.
    pub fn choose(&self, battery: &Battery, idle: &Lifetime) -> Chosen {
        let value = |trial: &Trial| self.value(idle, trial.saving, trial.life_years);
        let own = self.sparing_wear(battery, idle);
        let may_hold_back = battery.open.discharge_to && battery.discharge_to == DischargeTo::Grid;
        let held_back = |battery: &Battery| Battery { discharge_to: DischargeTo::Load, ..battery.clone() };
        let mut rivals = Vec::new();
        let is_planned = matches!(battery.strategy, Strategy::DayAhead | Strategy::Optimal);
        if may_hold_back && !(is_planned && self.exports_pay(&own)) {
            rivals.push(held_back(&own.battery));
        }
        if battery.open.strategy {
            // With no peak to pay for, cutting peaks can only match a plan that saves nothing.
            let peaks_may_pay = self.tariff.has_demand_charges() || own.operation.is_none();
            let shaving = peaks_may_pay.then_some(Strategy::BasicPeakShaving);
            for rule in [Strategy::SelfConsumption, Strategy::TimeOfUse].into_iter().chain(shaving) {
                let ruled = battery.run_by(rule);
                rivals.extend(may_hold_back.then(|| held_back(&ruled)));
                rivals.extend((!may_hold_back || rule != Strategy::SelfConsumption).then_some(ruled));
            }
        }
        let mut all = vec![own.battery.clone()];
        let (mut savings, mut best_value, mut best) = (vec![f64::INFINITY], value(&own), own);
        for rival in rivals {
            let trial = self.run(rival.clone());
            let rival_value = value(&trial);
            // A setting that would wear the battery out sooner cannot take over later for nothing.
            if rival_value > best_value || trial.life_years >= best.life_years {
                all.push(rival);
                savings.push(trial.saving);
            }
            // Of two that are as good, one that needs no permit to export is the simpler.
            let is_simpler = trial.battery.discharge_to != best.battery.discharge_to
                && trial.battery.discharge_to == DischargeTo::Load
                && trial.battery.strategy == best.battery.strategy;
            if rival_value > best_value + if is_simpler { -1e-3 } else { 1e-3 } {
                (best, best_value) = (trial, rival_value);
            }
        }
        let least_saving = at_least(CONTENDING_FRACTION * best.saving, LEAST_SAVING);
        let contends = |&(battery, saving): &(&Battery, f64)| saving > least_saving || *battery == best.battery;
        let contenders = all.iter().zip(savings).filter(contends).map(|(battery, _)| battery.clone()).collect();
        Chosen { best, contenders, all }
    }

    /// The system's net present value, if the battery saved `saving` every year and lasted `life_years`.
    fn value(&self, idle: &Lifetime, saving: f64, life_years: f64) -> f64 {
        let with_saving = |year: &YearOutcome| YearOutcome { bill_with: year.bill_with - saving, ..*year };
        let years: Vec<YearOutcome> = idle.years.iter().map(with_saving).collect();
        self.case.terms.npv(&Project { years: &years, battery_life_years: life_years, ..idle.project() })
    }

    /// Cycles are free until they end the battery's life before old age does. Beyond that, each brings its replacement
    /// nearer. So the best cost of wear lies between nothing and what those cycles cost, and is sought by halving.
    fn sparing_wear(&self, battery: &Battery, idle: &Lifetime) -> Trial {
        let mut best = self.run(battery.clone());
        let (life_years, full_years) = (best.life_years, battery.calendar_life_years);
        let is_planned = battery.open.wear && battery.strategy == Strategy::DayAhead;
        let Some(schedule) = best.schedule().filter(|_| is_planned && life_years < full_years) else { return best };
        let value = |saving, life_years| self.value(idle, saving, life_years);
        let yearly_cost =
            (value(0.0, full_years) - value(0.0, life_years)) / (value(1.0, full_years) - value(0.0, full_years));
        let excess_kwh = schedule.discharged_kwh(&self.case.calendar) * (1.0 - life_years / full_years);
        let (mut low, mut high) = (0.0, yearly_cost / excess_kwh);
        if !(high > 0.0 && high.is_finite()) {
            return best;
        }
        let mut wear_cost_per_kwh = high;
        for _ in 0..WEAR_TRIALS {
            let trial = self.run(Battery { wear_cost_per_kwh, ..battery.clone() });
            *(if trial.life_years < full_years { &mut low } else { &mut high }) = wear_cost_per_kwh;
            if value(trial.saving, trial.life_years) > value(best.saving, best.life_years) {
                best = trial;
            }
            if low == high {
                break;
            }
            wear_cost_per_kwh = 0.5 * (low + high);
        }
        best
    }

    /// Whether the battery exports, and the bill falls by what the posted prices promise or is the lowest. Then
    /// the same plan without exports cannot do better, and need not be run.
    fn exports_pay(&self, trial: &Trial) -> bool {
        let Some(with) = &trial.operation else { return false };
        let prices = self.tariff.signal(&Flows::of_load(&self.case.load.kw));
        let steps = self.solar_only.grid_kw.iter().zip(&with.grid_kw);
        let sold = |((&before_kw, &after_kw), price)| price * (at_most(before_kw, 0.0) - at_most(after_kw, 0.0));
        let bought = |((&before_kw, &after_kw), price)| price * (at_least(before_kw, 0.0) - at_least(after_kw, 0.0));
        let sold: Vec<f64> = steps.clone().zip(&prices.export_per_kwh).map(sold).collect();
        let unbought: Vec<f64> = steps.zip(&prices.import_per_kwh).map(bought).collect();
        let [from_exports, forgone] = totals_by_sign(&sold);
        let promised = from_exports - forgone + total(&unbought);
        let hours = self.case.calendar.step_hours();
        let is_unbeaten = match trial.battery.strategy {
            Strategy::Optimal => trial.optimum.is_reached && trial.life_years >= trial.battery.calendar_life_years,
            _ => trial.saving > KEPT_PROMISE_FRACTION * promised * hours,
        };
        is_unbeaten && from_exports * hours > (1.0 - KEPT_PROMISE_FRACTION) * trial.saving
    }
}

impl Case {
    /// Lets the scenario's battery export, if that is left open, allowed, and could pay.
    pub(super) fn allow_battery_exports(&mut self, scenario: &Scenario) {
        if let Some(battery) = &self.system.battery {
            self.system.battery = Some(self.exporting_if_allowed(battery.clone(), scenario));
        }
    }

    /// Export terms are for solar energy, so a battery that charges from the grid stays behind the meter. So does one
    /// whose strategy and export terms are both the scenario's own.
    pub(crate) fn exporting_if_allowed(&self, battery: Battery, scenario: &Scenario) -> Battery {
        seldom();
        let is_allowed = battery.open.discharge_to
            && battery.charge_from != ChargeFrom::Grid
            && (battery.open.strategy || scenario.exports.is_none())
            && self.rates.summary.exports.battery_may_export != Some(false);
        // Solar that is stored and sold again must gain more than it loses on the way.
        let could_pay = |year: usize| {
            let prices = self.rates.in_year(year).signal(&Flows::of_load(&self.load.kw)).export_per_kwh;
            prices.chunks(self.calendar.steps_per_day()).any(|day| {
                let (lowest, highest) = battery::extremes(day);
                highest * battery.round_trip_fraction > at_least(lowest, 0.0)
            })
        };
        let mut first_years = std::iter::once(0).chain(self.rates.later.as_ref().map(|(year, _)| *year));
        match is_allowed && first_years.any(could_pay) {
            true => Battery { discharge_to: DischargeTo::Grid, ..battery },
            false => battery,
        }
    }

    /// The scenario's battery with the settings of its first year.
    pub(crate) fn battery_as_set(&self) -> Option<Battery> {
        match self.system.working_battery() {
            Some(battery) if battery.open != OpenSettings::default() => {
                let bench = Bench::new(self, self.system.solar_kw, 0, self.tariff(&self.system, 0), Care::Full);
                Some(bench.choose(battery, &self.solar_lifetime(&self.system, super::Detail::Rough)).best.battery)
            }
            _ => self.system.battery.clone(),
        }
    }
}
