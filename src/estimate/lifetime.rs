//! Each year's bills, as panels degrade, the battery fades and is replaced, and export terms change.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

use super::interpolate::{Fading, over_run, weight};
use super::settings::{Bench, Chosen, Trial};
use super::{Case, Operation, System};
use crate::battery::{self, Battery, Care, Schedule, Strategy};
use crate::finance::{Project, YearOutcome};
use crate::seldom;
use crate::tariff::{Flows, Readings, Tariff};

/// A bill may stray from a straight line by this share of the saving before more years are simulated.
const STRAY_FRACTION: f64 = 1e-4;
/// The same for a battery's saving, as a share of the installed cost, since each year costs a dispatch.
const BATTERY_STRAY_FRACTION: f64 = 2e-4;
/// A later battery is taken to fade like the first, unless its saving differs by this many times that tolerance.
const LARGEST_SHIFT: f64 = 5.0;
/// It may also be lower by this share, which is about what the panels lose in a battery's life.
const USUAL_FALL_FRACTION: f64 = 0.08;
/// Meter readings follow a parabola over years in which the panels keep this share of their output.
const SMOOTH_LEFT_FRACTION: f64 = 0.75;
/// A battery is large if it could carry the peak load for this long.
const LARGE_BATTERY_HOURS: f64 = 3.0;

/// How many of the years are simulated. The first always is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// All of them.
    EveryYear,
    /// Enough to keep the net present value within 0.1% of the installed cost.
    Interpolated,
    /// Three for solar and two for the battery, for searches.
    Rough,
    /// Three for solar and one for the battery, for searches in short steps.
    Sketch,
}

impl Detail {
    fn is_for_search(self) -> bool {
        matches!(self, Self::Rough | Self::Sketch)
    }
}

/// `battery` with the capacity that stands for its whole life, early years weighing most, and with its strategy fixed.
fn in_middle_age(battery: &Battery) -> Battery {
    Battery { fade_fraction_per_year: 0.0, ..battery.aged(battery.calendar_life_years / 3.0).run_by(battery.strategy) }
}

/// A system's years of operation.
#[derive(Debug, Clone, PartialEq)]
pub struct Lifetime {
    /// The system.
    pub system: System,
    /// The first year's flows.
    pub first_year: Operation,
    /// Each year's output and bills, at first-year prices.
    pub years: Vec<YearOutcome>,
    /// The part of each year's saving that the battery brings.
    pub battery_savings: Vec<f64>,
    /// How long the battery lasts. Zero where there is none.
    pub battery_life_years: f64,
    /// The share of the battery's charge that comes from solar.
    pub battery_solar_fraction: f64,
    /// Whether the battery is left unused in the first year, since its controller would save nothing.
    pub battery_stands_by: bool,
    /// The mean power that the battery delivers in grid events when new.
    pub battery_event_kw: f64,
    /// The battery with the settings chosen for its first year.
    pub set_battery: Option<Battery>,
}

impl Lifetime {
    /// The working battery, with the settings of its first year in place of any that were left open.
    pub fn battery_as_set(&self) -> Option<&Battery> {
        self.set_battery.as_ref().or(self.system.working_battery())
    }

    /// What the cash flow needs.
    pub fn project(&self) -> Project<'_> {
        let battery = self.system.working_battery();
        Project {
            solar_kw: self.system.solar_kw,
            battery_kwh: battery.map_or(0.0, |battery| battery.usable_kwh),
            battery_kw: battery.map_or(0.0, |battery| battery.power_kw),
            battery_life_years: self.battery_life_years,
            battery_solar_fraction: self.battery_solar_fraction,
            battery_event_kw: self.battery_event_kw,
            battery_fade_fraction: battery.map_or(0.0, |battery| battery.fade_fraction_per_year),
            years: &self.years,
        }
    }
}

impl Case {
    /// The runs of years, counted from 0, in which neither the tariff nor the battery is replaced.
    fn runs(&self, replaced_every: usize) -> Vec<Range<usize>> {
        let change_year = self.rates.later.as_ref().map(|(year, _)| *year);
        let starts_run = |year: &usize| year.is_multiple_of(replaced_every) || Some(*year) == change_year;
        let edges: Vec<usize> = (0..self.terms.years).filter(starts_run).chain([self.terms.years]).collect();
        edges.windows(2).map(|edge| edge[0]..edge[1]).collect()
    }

    /// The net present value of `system`.
    pub fn npv(&self, system: &System, detail: Detail) -> f64 {
        self.terms.npv(&self.lifetime(system, detail).project())
    }

    /// Runs `system` through all the years.
    pub fn lifetime(&self, system: &System, detail: Detail) -> Lifetime {
        let mut lifetime = self.solar_lifetime(system, detail);
        if let Some(battery) = system.working_battery() {
            seldom();
            let curtailed_kwh =
                |lifetime: &Lifetime| self.tariff(system, 0).curtailed_kwh(&lifetime.first_year.flows());
            let curtailed_without_kwh = curtailed_kwh(&lifetime);
            self.add_battery_savings(&mut lifetime, battery, detail);
            self.add_events(&mut lifetime);
            // The battery keeps the same share of what would be curtailed in every year.
            let kept_fraction = 1.0 - curtailed_kwh(&lifetime) / curtailed_without_kwh;
            if kept_fraction > 0.0 {
                let made_kwh = self.calendar.kwh(&lifetime.first_year.solar_kw);
                for (year, outcome) in lifetime.years.iter_mut().enumerate() {
                    outcome.solar_kwh +=
                        kept_fraction * (made_kwh * self.output_left_fraction(year) - outcome.solar_kwh);
                }
            }
        }
        lifetime
    }

    /// The years under the system's tariffs, with its battery idle.
    pub(crate) fn solar_lifetime(&self, system: &System, detail: Detail) -> Lifetime {
        let first_year = self.operate_solar(system.solar_kw, 0);
        let first_year_kwh = self.calendar.kwh(&first_year.solar_kw);
        let known = vec![OnceCell::new(); self.terms.years];
        let simulate = |year: usize| {
            *known[year].get_or_init(|| self.solar_year(self.tariff(system, year), system.solar_kw, year))
        };
        let bill_alone = |year: usize| self.tariff(&System::default(), year).total(&Flows::of_load(&self.load.kw));
        let drifts = !self.rates.by_year.is_empty();
        let mut years = Vec::with_capacity(self.terms.years);
        for run in self.runs(usize::MAX) {
            let (first_without, first) = (bill_alone(run.start), simulate(run.start));
            let tolerance = match detail {
                Detail::Interpolated if !drifts => STRAY_FRACTION * (first_without - first.bill).abs().max(1e-3),
                Detail::Rough | Detail::Sketch => f64::INFINITY,
                // Prices that are set year by year follow no curve.
                _ => 0.0,
            };
            let is_steady = system.solar_kw == 0.0 && !(drifts && self.load.summary.has_solar);
            let in_year = |year| if is_steady { first } else { simulate(year) };
            let by_readings = (drifts && detail == Detail::Interpolated && !is_steady)
                .then(|| self.bills_from_few_readings(system, run.clone()));
            let bills =
                by_readings.flatten().unwrap_or_else(|| over_run(run.clone(), tolerance, &|year| in_year(year).bill));
            // What older panels would have had curtailed anyway is not the new ones' loss.
            let curtailed_anyway_kwh = self.tariff(system, run.start).curtailed_kwh(&Flows::of_load(&self.load.kw));
            let curtailed = match self.tariff(system, run.start).export_limit_kw() {
                Some(_) => {
                    over_run(run.clone(), f64::INFINITY, &|year| in_year(year).curtailed_kwh - curtailed_anyway_kwh)
                }
                None => vec![0.0; run.len()],
            };
            let bills_without = match drifts && self.load.summary.has_solar {
                true => over_run(run.clone(), tolerance, &bill_alone),
                false => vec![first_without; run.len()],
            };
            years.extend(run.enumerate().map(|(index, year)| YearOutcome {
                solar_kwh: (first_year_kwh * self.output_left_fraction(year) - curtailed[index]).max(0.0),
                bill_without: bills_without[index],
                bill_with: bills[index],
            }));
        }
        let battery_savings = vec![0.0; years.len()];
        let system = system.clone();
        Lifetime {
            system,
            first_year,
            years,
            battery_savings,
            battery_life_years: 0.0,
            battery_solar_fraction: 0.0,
            battery_stands_by: false,
            battery_event_kw: 0.0,
            set_battery: None,
        }
    }

    /// Prices that are set year by year follow no curve, but the meter's readings do. So each year's are read off a
    /// parabola through three years, and billed at its own prices. None where the readings may not be that smooth.
    fn bills_from_few_readings(&self, system: &System, run: Range<usize>) -> Option<Vec<f64>> {
        let first_tariff = self.tariff(system, run.start);
        let is_smooth = self.output_left_fraction(run.len()) >= SMOOTH_LEFT_FRACTION
            && first_tariff.whole_cells().is_some()
            && first_tariff.reads_as(self.tariff(system, run.end - 1));
        if run.len() < 4 || !is_smooth {
            return None;
        }
        let known = [run.start, (run.start + run.end) / 2, run.end - 1];
        let readings = known.map(|year| first_tariff.read_meter(&self.operate_solar(system.solar_kw, year).flows()));
        let bill = |year: usize| {
            let parts = [0, 1, 2].map(|at| (weight(known.into_iter(), known[at], year), &readings[at]));
            self.tariff(system, year).total_for(Readings::mixed(&parts))
        };
        Some(run.map(bill).collect())
    }

    /// What each year's own export prices would add to the saving of the first year's schedule. With that taken out,
    /// the battery's years follow a smooth curve again.
    fn battery_drift(&self, solar_only: &Operation, with: &Operation, system: &System, detail: Detail) -> Vec<f64> {
        if self.rates.by_year.is_empty() {
            return vec![0.0; self.terms.years];
        }
        let tolerance = if detail.is_for_search() { f64::INFINITY } else { 0.0 };
        let mut drift = Vec::with_capacity(self.terms.years);
        for run in self.runs(usize::MAX) {
            let first_tariff = self.tariff(system, run.start);
            let read = |tariff: &Tariff| [solar_only, with].map(|operation| tariff.read_meter(&operation.flows()));
            let first_readings = read(first_tariff);
            let saving = |year: usize| {
                let tariff = self.tariff(system, year);
                let [without, with] = if tariff.reads_as(first_tariff) { first_readings.clone() } else { read(tariff) };
                tariff.total_for(without) - tariff.total_for(with)
            };
            let savings = over_run(run, tolerance, &saving);
            drift.extend(savings.iter().map(|saving| saving - savings[0]));
        }
        drift
    }

    fn add_battery_savings(&self, lifetime: &mut Lifetime, battery: &Battery, detail: Detail) {
        let system = &lifetime.system;
        let first_tariff = self.tariff(system, 0);
        let bench = Bench::new(self, system.solar_kw, 0, first_tariff, Care::Full);
        let Chosen { best, contenders, all } = match detail {
            Detail::Sketch => bench.choose(&in_middle_age(battery), lifetime),
            _ => bench.choose(battery, lifetime),
        };
        let Trial { battery, saving: first_saving, operation: first_year, .. } = best;
        let battery = &battery;
        let later_care = if detail == Detail::EveryYear { Care::Full } else { Care::Quick };
        // In each year the owner takes whichever of the settings that were left open saves most.
        let run_year = |year: usize, age_years: usize, tariff: &Tariff, settings: &mut Vec<Battery>| {
            Bench::new(self, system.solar_kw, year, tariff, later_care).narrow(settings, age_years as f64)
        };
        let later_settings = RefCell::new(all);
        lifetime.battery_stands_by = first_year.is_none();
        let first_year = first_year.unwrap_or_else(|| {
            let schedule = Some(Schedule::standing_by(battery, self.calendar.steps()));
            Operation { schedule, ..lifetime.first_year.clone() }
        });
        let Some(schedule) = &first_year.schedule else { return };
        let life_years = battery::life_years(battery, schedule);
        let replaced_every = (life_years.ceil() as usize).max(1);
        let drift = self.battery_drift(&lifetime.first_year, &first_year, system, detail);
        let known = vec![OnceCell::new(); self.terms.years];
        let keeps_first_rule = |year: usize| self.rates.later.as_ref().is_none_or(|(from_year, _)| year < *from_year);
        let simulate = |year: usize| match year {
            0 => first_saving,
            _ => *known[year].get_or_init(|| {
                let (mut first, mut later) = (contenders.clone(), later_settings.borrow_mut());
                let settings = if keeps_first_rule(year) { &mut first } else { &mut *later };
                run_year(year, year % replaced_every, self.tariff(system, year), settings) - drift[year]
            }),
        };

        // A simple rule catches a month's peak or misses it by luck, so its years follow no curve. So does a forecast,
        // once the battery is large enough to cut deep into the load.
        let is_large = battery.usable_kwh > LARGE_BATTERY_HOURS * self.load.summary.peak_kw;
        let relies_on_luck = !battery.strategy.has_foresight() && (is_large || battery.strategy != Strategy::DayAhead);
        let is_erratic = first_tariff.has_demand_charges() && relies_on_luck;
        let detail = if is_erratic && detail == Detail::Interpolated { Detail::EveryYear } else { detail };
        let oldest = replaced_every.min(self.terms.years) - 1;
        let under_first_tariff = |age| match keeps_first_rule(age) {
            true => simulate(age),
            false => run_year(age, age, first_tariff, &mut contenders.clone()),
        };
        let fading = Fading::new(oldest, detail, &under_first_tariff);
        let shape = |year: usize| fading.at(year % replaced_every);
        let tolerance = match detail {
            Detail::EveryYear => 0.0,
            Detail::Interpolated => BATTERY_STRAY_FRACTION * self.terms.installed_cost(&lifetime.project()).total(),
            Detail::Rough | Detail::Sketch => f64::INFINITY,
        };
        let mut savings = Vec::with_capacity(self.terms.years);
        for run in self.runs(replaced_every) {
            let middle = (run.start + run.end - 1) / 2;
            let repeats = detail.is_for_search() || system.solar_kw == 0.0;
            let is_as_first = run.start == 0 || repeats && keeps_first_rule(middle);
            let shift = if is_as_first { 0.0 } else { simulate(middle) - shape(middle) };
            let is_usual =
                shift.abs() < LARGEST_SHIFT * tolerance || (0.0..USUAL_FALL_FRACTION * shape(middle)).contains(&-shift);
            if fading.bend() < tolerance && is_usual {
                savings.extend(run.map(|year| shape(year) + shift));
            } else {
                savings.extend(over_run(run, tolerance, &simulate));
            }
        }
        std::iter::zip(&mut savings, &drift).for_each(|(saving, drift)| *saving += drift);
        std::iter::zip(&mut lifetime.years, &savings).for_each(|(year, saving)| year.bill_with -= saving);
        lifetime.battery_solar_fraction = battery::solar_fraction(schedule, &self.load.kw, &first_year.solar_kw);
        (lifetime.battery_life_years, lifetime.battery_savings) = (life_years, savings);
        lifetime.first_year = first_year;
        lifetime.set_battery = Some(battery.clone());
    }
}
