//! How should the battery be run? Every strategy on the same year, with the optimum as the ceiling.

use crate::battery::{self, BatteryInput, Strategy};
use crate::estimate::{Case, Detail, System};
use crate::report::{Axis, Chart, Progress, Report, Table, TraceKind};
use crate::scenario::Scenario;
use crate::units::Unit;
use crate::{Result, apply, input_type, output_type};

/// The comparison has no options yet.
#[apply(input_type)]
#[derive(Default)]
pub struct CompareStrategiesOptions {}

/// What one strategy achieves. Savings are those of the first year, against the same system without a battery.
#[apply(output_type)]
pub struct StrategyOutcome {
    /// The strategy.
    pub strategy: Strategy,
    /// Whether it needs knowledge of the future, which no real battery has.
    pub has_foresight: bool,
    /// The fall in the year's bills.
    pub savings: f64,
    /// The part of that from demand charges.
    pub demand_savings: f64,
    /// The rest, from energy charges and export credit.
    pub energy_savings: f64,
    /// `savings` over those of the optimum. Null where the optimum saves nothing.
    pub optimum_fraction: Option<f64>,
    /// Equivalent full cycles.
    pub cycles_per_year: f64,
    /// How long the battery lasts.
    pub life_years: f64,
    /// What the battery adds to the system's net present value.
    pub npv: f64,
}

/// The strategies side by side.
#[apply(output_type)]
pub struct CompareStrategiesResult {
    /// One for each strategy, with the optimum last.
    pub strategies: Vec<StrategyOutcome>,
    /// The one that saves most among those that a real battery can follow.
    pub best_achievable: Strategy,
    /// The same, ready to show.
    pub report: Report,
}

/// `scenario`, with a typical battery if it has none.
pub(super) fn with_battery(scenario: &Scenario) -> Scenario {
    Scenario { battery: scenario.battery.clone().or_else(|| Some(BatteryInput::default())), ..scenario.clone() }
}

/// Runs the scenario's battery, or a typical one if it has none, by each strategy in turn.
pub fn compare_strategies(
    scenario: &Scenario,
    _options: &CompareStrategiesOptions,
    progress: Progress,
) -> Result<CompareStrategiesResult> {
    let case = Case::new(&with_battery(scenario))?.for_any_size();
    let solar_kw = case.system.solar_kw;
    let tariff = case.tariff(&case.system, 0);
    let bill_without = tariff.bill(&case.operate_solar(solar_kw, 0).flows());

    let mut strategies = Vec::new();
    for strategy in Strategy::ALL {
        let system = System { solar_kw, battery: case.system.battery.as_ref().map(|it| it.run_by(strategy)) };
        let lifetime = case.lifetime(&system, Detail::Interpolated);
        let bill = tariff.bill(&lifetime.first_year.flows());
        let savings = bill_without.total - bill.total;
        let demand_savings = bill_without.demand_charges - bill.demand_charges;
        let used = system.battery.as_ref().zip(lifetime.first_year.schedule.as_ref());
        strategies.push(StrategyOutcome {
            strategy,
            has_foresight: strategy.has_foresight(),
            savings,
            demand_savings,
            energy_savings: savings - demand_savings,
            optimum_fraction: None,
            cycles_per_year: used.map_or(0.0, |(battery, schedule)| battery::cycles_per_year(battery, schedule)),
            life_years: lifetime.battery_life_years,
            npv: case.battery_gain(&lifetime).npv,
        });
        progress(strategies.len() as f64 / Strategy::ALL.len() as f64);
    }
    let ceiling = strategies.last().map_or(0.0, |optimum| optimum.savings);
    for outcome in &mut strategies {
        outcome.optimum_fraction = (ceiling >= 0.01).then(|| outcome.savings / ceiling);
    }
    let achievable = strategies.iter().filter(|outcome| !outcome.has_foresight);
    let best = achievable.fold(&strategies[0], |best, next| if next.savings > best.savings { next } else { best });
    let mut report = report(&case, &strategies, best, ceiling);
    if scenario.battery.is_none() {
        report.notes.push("Your system has no battery, so this compares ways to run a typical one.".to_owned());
    }
    Ok(CompareStrategiesResult { best_achievable: best.strategy, strategies, report })
}

fn report(case: &Case, outcomes: &[StrategyOutcome], best: &StrategyOutcome, ceiling: f64) -> Report {
    let money = |amount| case.assumptions.show(Unit::Money, amount);
    let (name, saved, most) = (best.strategy.label(), money(best.savings), money(ceiling));
    let (finding, title) = if best.optimum_fraction.is_none() {
        (
            "On this rate plan the battery cannot lower your bill, however it is run. It is only for backup."
                .to_owned(),
            "No way of running the battery lowers the bill".to_owned(),
        )
    } else if best.savings < 0.01 {
        (
            format!(
                "No setting that a real battery can follow lowers your bill. Perfect foresight would save {most} a year."
            ),
            format!("Even perfect foresight saves only {most} a year"),
        )
    } else {
        (
            format!(
                "The best setting that a real battery can follow is “{name}”, which saves {saved} a year. With perfect foresight the most it could save is {most}."
            ),
            format!("A real battery can save {saved} a year, and perfect foresight {most}"),
        )
    };
    let names = || Axis::names("How it is run", outcomes.iter().map(|outcome| outcome.strategy.label()));
    let column = |figure: fn(&StrategyOutcome) -> f64| outcomes.iter().map(figure);
    let chart = Chart::new(title, names(), Axis::measure("First-year saving", Unit::Money));
    let mut table = Table::new("Each way to run the battery", names());
    table = table.column("First-year saving", Unit::Money, column(|it| it.savings));
    if outcomes.iter().any(|outcome| outcome.demand_savings != 0.0) {
        table = table.column("From energy", Unit::Money, column(|it| it.energy_savings));
        table = table.column("From demand", Unit::Money, column(|it| it.demand_savings));
    }
    table = table
        .column(
            "Share of the ceiling",
            Unit::Fraction,
            outcomes.iter().map(|it| it.optimum_fraction.filter(|&share| share >= 0.0)),
        )
        .column("Cycles a year", Unit::Plain, column(|it| it.cycles_per_year.round()))
        .column("Life", Unit::Years, column(|it| it.life_years))
        .column("Value today", Unit::Money, column(|it| it.npv));
    let foresight = "“Perfect foresight” and “Cut peaks, knowing the day” need to know the future, so no real battery matches them.";
    Report {
        finding,
        charts: vec![chart.trace("First-year saving", TraceKind::Rows, column(|it| it.savings))],
        tables: vec![table],
        notes: vec![foresight.to_owned()],
        ..Report::default()
    }
}
