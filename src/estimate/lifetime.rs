//! Each year's bills, as panels degrade, the battery fades and is replaced, and export terms change.

use std::cell::OnceCell;
use std::ops::Range;

use super::interpolate::over_run;
use super::{Case, Operation, System};
use crate::battery::Battery;
use crate::finance::{Project, YearOutcome};
use crate::seldom;
use crate::tariff::Flows;

/// A bill may stray from a straight line by this share of the saving before more years are simulated.
const STRAY_FRACTION: f64 = 1e-4;

/// How many of the years are simulated. The first always is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// All of them.
    EveryYear,
    /// Enough to keep the net present value within about 0.1% of the installed cost.
    Interpolated,
    /// Three for solar and two for the battery, for searches.
    Rough,
    /// Three for solar and one for the battery, for searches in short steps.
    Sketch,
}

impl Detail {
    pub(super) fn is_for_search(self) -> bool {
        matches!(self, Self::Rough | Self::Sketch)
    }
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
    pub(super) fn runs(&self, replaced_every: usize) -> Vec<Range<usize>> {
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
                .then(|| self.drifting_solar_bills(system, run.clone()));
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
}
