//! The pipeline: scenario → site → tariff, load and sun → battery → bills → cash flow → estimate.

mod answer;
mod battery_advice;
mod battery_years;
mod bill_curve;
mod billing;
mod cache;
mod case;
mod clouds;
mod drifting;
mod events;
mod existing;
mod grounds;
mod interpolate;
mod lifetime;
mod limits;
mod outlined_years;
mod planned;
mod quote;
mod result;
mod roof;
mod roof_words;
mod settings;
mod shares;
mod size;
mod verdict;

pub use answer::{Answer, Question};
pub use cache::Cache;
pub use case::{Case, Operation, System};
pub use existing::ExistingSolarResult;
pub use lifetime::{Detail, Lifetime};
pub use planned::PlannedResult;
pub use quote::scaled_quote_note;
pub use result::{BatteryResult, Bills, Estimate, SeriesResult, SiteResult, SolarResult};
pub use roof::Roof;
pub use size::{SizeLimit, SizeSearch, Suggestion};

use crate::scenario::Scenario;
use crate::{Result, apply, input_type};

/// What an estimate includes.
#[apply(input_type)]
#[derive(Default)]
pub struct EstimateOptions {
    /// Adds the first year step by step.
    #[serde(default)]
    pub series: bool,
    /// Simulates every year, where the default interpolates between some. It is several times slower with a battery.
    #[serde(default)]
    pub every_year: bool,
}

/// What the scenario's system would cost and save.
///
/// ```
/// use sunledger::{Scenario, estimate};
/// let scenario = Scenario::from_json(r#"{ "site": { "zip": "27601" }, "usage": { "monthlyBill": 180 } }"#)?;
/// let result = estimate(&scenario, &Default::default())?;
/// assert!((result.bills.without.total - 12.0 * 180.0).abs() < 1.0);
/// assert!(result.bills.with.total < result.bills.without.total);
/// # Ok::<(), sunledger::Error>(())
/// ```
pub fn estimate(scenario: &Scenario, options: &EstimateOptions) -> Result<Estimate> {
    Cache::default().estimate(scenario, options)
}

impl Cache {
    /// Like [`estimate`], reusing the stages whose inputs have not changed since the last call.
    pub fn estimate(&mut self, scenario: &Scenario, options: &EstimateOptions) -> Result<Estimate> {
        let mut case = self.resolve_given(scenario)?;
        let known = case.suggest_size()?.filter(|_| !options.every_year);
        let detail = if options.every_year { Detail::EveryYear } else { Detail::Interpolated };
        let lifetime = known.unwrap_or_else(|| case.lifetime(&case.system, detail));
        Ok(Estimate::of(scenario, case, lifetime, options.series))
    }
}
