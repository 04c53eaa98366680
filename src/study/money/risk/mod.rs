//! How sure is this? A tornado chart, three cases and a Monte Carlo simulation.

mod outlook;
mod surface;
mod tornado;

pub use outlook::Spread;
pub(super) use outlook::{Outlook, Uncertainty};
pub use tornado::{RiskCase, Sensitivity};

use super::what_if::{about, buying_case, same_plans, sold_at, with_exports};
use crate::estimate::Case;
use crate::input::Assumptions;
use crate::report::{Axis, Chart, Progress, Report, Table, TraceKind};
use crate::scenario::Scenario;
use crate::units::Unit;
use crate::{Result, apply, input_type, output_type};

const HISTOGRAM_BARS: usize = 24;

/// How uncertain the future is. Each spread is a standard deviation.
#[apply(input_type)]
#[derive(Default)]
pub struct RiskOptions {
    /// How many futures to draw.
    pub draws: Option<f64>,
    /// The same seed always gives the same futures.
    pub seed: Option<f64>,
    /// How far long-run solar output may lie from the estimate.
    pub output_spread_fraction: Option<f64>,
    /// How far one year's sunshine may lie from the long-run mean.
    pub weather_spread_fraction: Option<f64>,
    /// How far long-run use may lie from today's. One year strays from it by a third as much.
    pub use_spread_fraction: Option<f64>,
    /// How far the yearly rise in electricity prices may lie from the scenario's.
    pub price_growth_spread_fraction: Option<f64>,
    /// The chance, each year, that the export rule ends.
    pub rule_end_chance_fraction: Option<f64>,
    /// What exports earn once it has.
    pub fallback_price_per_kwh: Option<f64>,
}

/// How far the outcome may lie from the estimate.
#[apply(output_type)]
pub struct RiskResult {
    /// Net present value over the random futures.
    pub npv: Spread,
    /// Everything that can go wrong does so at once.
    pub pessimistic: RiskCase,
    /// The estimate itself.
    pub best: RiskCase,
    /// Everything that can go well does so at once.
    pub optimistic: RiskCase,
    /// One thing changed at a time, the greatest effect first.
    pub tornado: Vec<Sensitivity>,
    /// The same, ready to show.
    pub report: Report,
}

impl RiskOptions {
    /// The spreads of sunshine, use and prices.
    pub(super) fn uncertainty(&self, log: &mut Assumptions) -> Result<Uncertainty> {
        let lasting_use = log.number("risk.useSpreadFraction", self.use_spread_fraction)?;
        Ok(Uncertainty {
            lasting_sun: log.number("risk.outputSpreadFraction", self.output_spread_fraction)?,
            yearly_sun: log.number("risk.weatherSpreadFraction", self.weather_spread_fraction)?,
            lasting_use,
            yearly_use: lasting_use / 3.0,
            price_growth: log.number("risk.priceGrowthSpreadFraction", self.price_growth_spread_fraction)?,
            ..Uncertainty::default()
        })
    }
}

/// How far the scenario's value may lie from its estimate.
pub fn risk(scenario: &Scenario, options: &RiskOptions, progress: Progress) -> Result<RiskResult> {
    let case = buying_case(scenario)?;
    let mut log = case.assumptions.blank();
    let rule_end_chance = log.number("risk.ruleEndChanceFraction", options.rule_end_chance_fraction)?;
    let fallback_price = log.number("risk.fallbackPricePerKwh", options.fallback_price_per_kwh)?;
    let uncertainty = Uncertainty { rule_end_chance, ..options.uncertainty(&mut log)? };
    let (draws, seed) = (log.whole("risk.draws", options.draws)?, log.whole("risk.seed", options.seed)?);

    let after_rule =
        (rule_end_chance > 0.0).then(|| with_exports(&case, &same_plans(&case, scenario), sold_at(fallback_price)));
    let outlook = Outlook::new(&case, after_rule.transpose()?.as_ref(), &mut |done| progress(0.9 * done));
    let (tornado, [pessimistic, best, optimistic]) = tornado::tornado(&case, &outlook, &uncertainty);
    let values = outlook.draw(&uncertainty, draws, seed as u64);
    let report = Report { assumptions: log.list, ..Report::default() };
    let mut result = RiskResult { npv: Spread::of(&values), pessimistic, best, optimistic, tornado, report };
    result.describe(&case, &values);
    progress(1.0);
    Ok(result)
}

impl RiskResult {
    fn describe(&mut self, case: &Case, values: &[f64]) {
        let [low, middle, high] = [self.npv.p10, self.npv.p50, self.npv.p90].map(|npv| about(case, npv));
        let chance = (100.0 * self.npv.loss_chance_fraction).round();
        let loss = match chance {
            0.0 => "The chance of a loss is under 1%.".to_owned(),
            100.0 => "The chance of a loss is over 99%.".to_owned(),
            _ => format!("The chance of a loss is about {chance}%."),
        };
        let range = format!("In eight futures out of ten, the value today lies between {low} and {high}.");
        let centre = format!("The middle outcome is {middle}.");
        let mut sentences = vec![range, centre, loss];
        if self.best.npv - self.npv.p50 > 0.05 * self.npv.width().max(1.0) {
            let why =
                "That is below the estimate because some changes, such as the export rule ending, can only cost you.";
            sentences.insert(2, why.to_owned());
        }
        self.report.finding = sentences.join(" ");
        self.report.charts = self.tornado_chart().into_iter().chain([self.histogram(case, values)]).collect();
        self.report.tables = self.tables();
        self.report.notes = [
            "A loss means ending up behind what the money could have earned elsewhere, not always behind in cash.",
            "The random futures vary sunshine, use, electricity prices and the export rule, but not the price you pay.",
            "The pessimistic and optimistic cases put everything but the discount rate at one end of its range at \
             once, which is far less likely than any one change.",
            "The ranges are judgements. Roof repairs, new shade, a move and a new design of rate plan are not covered.",
        ]
        .map(str::to_owned)
        .to_vec();
    }

    fn tornado_chart(&self) -> Option<Chart> {
        let title = format!("What matters most: {}", self.tornado.first()?.name);
        let names = Axis::names("What changes", self.tornado.iter().map(|row| row.name.as_str()));
        let chart = Chart::new(title, names, Axis::measure("Change in value today", Unit::Money))
            .trace("Worse", TraceKind::Rows, self.tornado.iter().map(|row| row.worse_npv - self.best.npv))
            .trace("Better", TraceKind::Rows, self.tornado.iter().map(|row| row.better_npv - self.best.npv));
        Some(chart)
    }

    fn histogram(&self, case: &Case, sorted: &[f64]) -> Chart {
        let (least, most) = (sorted[0], sorted[sorted.len() - 1]);
        let width = ((most - least) / (HISTOGRAM_BARS - 1) as f64).max(1.0);
        // One edge lies at zero, so that no bar mixes gains and losses.
        let edge = |bar: usize| ((least / width).floor() + bar as f64) * width;
        let below = |bar: usize| sorted.partition_point(|&npv| npv < edge(bar)) as f64 / sorted.len() as f64;
        let bars = 0..=HISTOGRAM_BARS;
        let x = Axis::numbers("Value today", Unit::Money, bars.clone().map(|bar| edge(bar) + 0.5 * width));
        let title = format!("Half of the futures are worth more than {}", about(case, self.npv.p50));
        let chart = Chart::new(title, x, Axis::measure("Share of futures", Unit::Fraction))
            .trace("Futures", TraceKind::Bars, bars.map(|bar| below(bar + 1) - below(bar)))
            .marker("P10", self.npv.p10)
            .marker("P90", self.npv.p90);
        if least < 0.0 && most > 0.0 { chart.marker("Break-even", 0.0) } else { chart }
    }

    fn tables(&self) -> Vec<Table> {
        let cases = [self.pessimistic, self.best, self.optimistic];
        let shares = ["One in ten is worse (P10)", "The middle (P50)", "One in ten is better (P90)"];
        vec![
            Table::new("Three cases", Axis::names("Case", ["Pessimistic", "Best estimate", "Optimistic"]))
                .column("Value today", Unit::Money, cases.map(|case| case.npv))
                .column("Payback", Unit::Years, cases.map(|case| case.payback_years))
                .column("Total gain", Unit::Money, cases.map(|case| case.lifetime_savings)),
            Table::new("Random futures", Axis::names("Outcome", shares)).column(
                "Value today",
                Unit::Money,
                [self.npv.p10, self.npv.p50, self.npv.p90],
            ),
        ]
    }
}
