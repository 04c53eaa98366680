//! How far hourly data misjudges what solar saves in demand charges (Hagerman 2016, Figure 21).

use std::rc::Rc;

use super::what_if::{about, solar_only_case, with_load};
use crate::calendar::resample;
use crate::estimate::{Case, Detail};
use crate::report::{Axis, Chart, Progress, Report, Table, TraceKind};
use crate::scenario::Scenario;
use crate::tariff::Flows;
use crate::units::Unit;
use crate::{Result, apply, input_type, output_type};

const FINE_MINUTES: u32 = 15;
/// Each combination's name, and whether its load and its solar output are averaged over the hour.
const COMBINATIONS: [(&str, bool, bool); 4] = [
    ("Both in full detail", false, false),
    ("Hourly solar", false, true),
    ("Hourly use", true, false),
    ("Both hourly", true, true),
];

/// There are none.
#[apply(input_type)]
#[derive(Default)]
pub struct DataResolutionOptions {}

/// The savings as one resolution of data shows them.
#[apply(output_type)]
pub struct ResolutionOutcome {
    /// Its name for a customer.
    pub name: String,
    /// The step of the load.
    pub load_minutes: u32,
    /// The step of the solar output.
    pub solar_minutes: u32,
    /// The first year's demand charges without solar.
    pub demand_charges: f64,
    /// The first year's fall in demand charges.
    pub demand_savings: f64,
    /// How far that lies from the figure in full detail. Null where that is zero.
    pub demand_error_fraction: Option<f64>,
    /// The first year's fall in energy charges.
    pub energy_savings: f64,
    /// Net present value.
    pub npv: f64,
}

/// The savings at each resolution.
#[apply(output_type)]
pub struct DataResolutionResult {
    /// Both in full detail, hourly solar, hourly load, and both hourly.
    pub outcomes: Vec<ResolutionOutcome>,
    /// The same, ready to show.
    pub report: Report,
}

/// Simulates the scenario in steps of 15 minutes or less, and again with the load, the sun or both averaged by hour.
pub fn data_resolution(
    scenario: &Scenario,
    _options: &DataResolutionOptions,
    progress: Progress,
) -> Result<DataResolutionResult> {
    let (_, step_minutes) = scenario.year_and_step(&mut scenario.assumptions()?)?;
    let step_minutes = if step_minutes % FINE_MINUTES == 0 { FINE_MINUTES } else { step_minutes.min(10) };
    let (mut case, mut notes) = solar_only_case(&Scenario { step_minutes: Some(step_minutes), ..scenario.clone() })?;
    // At a finer step another size might be suggested.
    if case.suggestion.is_some() {
        case.system.solar_kw = Case::new(scenario)?.system.solar_kw;
    }
    let hourly = |kw: &[f64]| resample(&resample(kw, step_minutes, 60), 60, step_minutes);
    let mut outcomes: Vec<ResolutionOutcome> = Vec::new();
    for (name, hourly_load, hourly_solar) in COMBINATIONS {
        let mut seen = if hourly_load { with_load(&case, hourly(&case.load.kw)) } else { case.clone() };
        if hourly_solar {
            seen.kw_per_kw = Rc::new(hourly(&case.kw_per_kw));
        }
        let lifetime = seen.lifetime(&seen.system, Detail::Interpolated);
        let before = seen.rates.before.bill(&Flows::of_load(&seen.load.kw));
        let after = seen.tariff(&seen.system, 0).bill(&lifetime.first_year.flows());
        let demand_savings = before.demand_charges - after.demand_charges;
        let in_full = outcomes.first().map_or(demand_savings, |first| first.demand_savings);
        outcomes.push(ResolutionOutcome {
            name: name.to_owned(),
            load_minutes: if hourly_load { 60 } else { step_minutes },
            solar_minutes: if hourly_solar { 60 } else { step_minutes },
            demand_charges: before.demand_charges,
            demand_savings,
            demand_error_fraction: (in_full.abs() >= 0.01).then(|| demand_savings / in_full - 1.0),
            energy_savings: before.energy_charges - after.energy_charges,
            npv: seen.terms.npv(&lifetime.project()),
        });
        progress(outcomes.len() as f64 / COMBINATIONS.len() as f64);
    }
    notes.extend(limits(scenario).map(str::to_owned));
    let report = Report { notes, ..describe(&case, &outcomes) };
    Ok(DataResolutionResult { outcomes, report })
}

fn limits(scenario: &Scenario) -> impl Iterator<Item = &'static str> {
    let load = match &scenario.usage.kw {
        None => {
            Some("Your use within each hour is modelled. A meter file with 15-minute readings gives your own answer.")
        }
        Some(kw) if kw.step_minutes == 60 => Some("Your readings are hourly, so they hold no short peaks to compare."),
        Some(_) => None,
    };
    let is_measured = scenario.solar.iter().flat_map(|solar| solar.series()).any(|kw| kw.step_minutes < 60);
    let solar = "Unless your weather or solar file has short steps, passing clouds are left out, and they lower demand savings.";
    load.into_iter().chain((!is_measured).then_some(solar))
}

fn describe(case: &Case, outcomes: &[ResolutionOutcome]) -> Report {
    let (fine, coarse) = (&outcomes[0], &outcomes[3]);
    let each = || outcomes.iter();
    let names = || Axis::names("Data", each().map(|outcome| outcome.name.as_str()));
    let has_demand = case.rates.after.has_demand_charges();
    let figure = |outcome: &ResolutionOutcome| if has_demand { outcome.demand_savings } else { outcome.energy_savings };
    let [truly, seemingly] = [fine, coarse].map(|outcome| about(case, figure(outcome)));
    let error = about(case, coarse.npv - fine.npv);
    let finding = match has_demand {
        true => format!(
            "Solar saves {truly} a year in demand charges. Hourly data would put that at {seemingly}, and change the \
             value today by {error}."
        ),
        false => format!(
            "This plan has no demand charges. Solar saves {truly} a year in energy charges, and hourly data would put \
             that at {seemingly}."
        ),
    };
    let title = match figure(coarse) - figure(fine) {
        excess if excess.abs() <= 0.005 * figure(fine).abs() => "Hourly data gives nearly the same savings",
        excess if excess > 0.0 => "Hourly data overstates the savings",
        _ => "Hourly data understates the savings",
    };
    let label = if has_demand { "Yearly demand savings" } else { "Yearly energy savings" };
    let chart = Chart::new(title, names(), Axis::measure(label, Unit::Money));
    let table = Table::new("What each resolution shows", names())
        .column("Demand charges without solar", Unit::Money, each().map(|outcome| outcome.demand_charges))
        .column("Yearly demand savings", Unit::Money, each().map(|outcome| outcome.demand_savings))
        .column("Error in them", Unit::Fraction, each().map(|outcome| outcome.demand_error_fraction))
        .column("Yearly energy savings", Unit::Money, each().map(|outcome| outcome.energy_savings))
        .column("Value today", Unit::Money, each().map(|outcome| outcome.npv));
    let charts = vec![chart.trace(label, TraceKind::Rows, each().map(figure))];
    Report { finding, charts, tables: vec![table], ..Report::default() }
}
