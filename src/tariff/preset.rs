//! Built-in plans: utilities' home plans, and plans made from a place's average price.

use std::sync::LazyLock;

use super::baseline::Allowance;
use super::region::{self, AveragePrice, Utility};
use super::{DemandCharge, DemandPeriod, EnergyCharge, EnergyPeriod, EnergyTier, Grid, LimitPer, Plan, Schedule};
use crate::calendar::Holiday;
use crate::input::Customer;
use crate::units::significant;
use crate::{apply, output_type, table};

static PLANS: LazyLock<Vec<[&str; 14]>> =
    LazyLock::new(|| table::rows(include_str!("../../data/tariffs/plans.tsv")).collect());
/// Ends a tier's limit that is a multiple of the baseline allowance.
const OF_BASELINE: &str = "*baseline";

pub(super) const AVERAGE: &str = "average-price";
pub(super) const BUSINESS_DEMAND: &str = "business-demand";
const BUSINESS_ENERGY: &str = "business-energy";
const BUSINESS_TIME_OF_USE: &str = "business-time-of-use";

/// The plans that are scaled to a place's average price.
const SCALED: [(&str, &str, Customer); 4] = [
    (AVERAGE, "Average price", Customer::Home),
    (BUSINESS_ENERGY, "Illustrative: energy only", Customer::Business),
    (BUSINESS_DEMAND, "Illustrative: with a demand charge", Customer::Business),
    (BUSINESS_TIME_OF_USE, "Illustrative: time of use with demand charges", Customer::Business),
];

// The business that pays the average price on each illustrative plan. These are Sunledger's assumptions.
const LOAD_FACTOR: f64 = 0.5;
const DEMAND_SHARE_OF_BILL: f64 = 0.3;
const PEAK_SHARE_OF_KWH: f64 = 0.22;
const PEAK_PRICE_RATIO: f64 = 1.6;
const PEAK_HOURS: std::ops::Range<u8> = 14..20;
const HOURS_A_MONTH: f64 = 730.0;

/// A built-in plan.
#[apply(output_type)]
pub struct Preset {
    /// The value for `tariff.preset`.
    pub id: String,
    /// Its name for a customer.
    pub name: String,
    /// Who offers it. None for plans that are scaled to the place's average price.
    pub utility: Option<String>,
    /// The utility's state.
    pub state: Option<String>,
    /// Whom it is for.
    pub customer: Customer,
    /// The date from which its prices applied.
    pub as_of: Option<String>,
    /// Whether the utility has withdrawn it.
    pub withdrawn: bool,
}

/// Every built-in plan.
pub fn presets() -> Vec<Preset> {
    let real = region::utilities().flat_map(offered_by);
    real.chain([Customer::Home, Customer::Business].into_iter().flat_map(scaled_for)).collect()
}

pub(super) fn offered_by(utility: Utility) -> impl Iterator<Item = Preset> {
    PLANS.iter().filter(move |row| row[1] == utility.eia_number).map(move |&[id, _, name, from, until, ..]| Preset {
        id: id.to_owned(),
        name: name.to_owned(),
        utility: Some(utility.name.to_owned()),
        state: Some(utility.state.to_owned()),
        customer: Customer::Home,
        as_of: Some(from.to_owned()),
        withdrawn: !until.is_empty(),
    })
}

pub(super) fn scaled_for(customer: Customer) -> impl Iterator<Item = Preset> {
    SCALED.into_iter().filter(move |plan| plan.2 == customer).map(|(id, name, customer)| Preset {
        id: id.to_owned(),
        name: name.to_owned(),
        utility: None,
        state: None,
        customer,
        as_of: None,
        withdrawn: false,
    })
}

pub(super) fn is_scaled(id: &str) -> bool {
    SCALED.iter().any(|plan| plan.0 == id)
}

fn parse_tier(text: &str, baseline_kwh: f64) -> Option<EnergyTier> {
    let (price, limit) = text.split_once('<').unwrap_or((text, ""));
    let (up_to_kwh, is_daily) = match (limit.strip_suffix(OF_BASELINE), limit.strip_suffix("/day")) {
        (Some(share), _) => (table::number(share).map(|share| significant(share * baseline_kwh, 6)), true),
        (_, daily) => (table::number(daily.unwrap_or(limit)), daily.is_some()),
    };
    Some(EnergyTier { price_per_kwh: table::number(price)?, up_to_kwh, limit_per: is_daily.then_some(LimitPer::Day) })
}

fn parse_grid(text: &str) -> Option<Grid> {
    let rows = text.split(' ').scan("", |last, row| {
        *last = if row == "-" { last } else { row };
        Some(last.bytes().map(|digit| digit - b'0').collect())
    });
    (!text.is_empty()).then(|| rows.collect())
}

/// A utility's own plan, and whether it is withdrawn. `allowance` is called if its tiers follow a baseline.
pub(super) fn of_utility(id: &str, allowance: impl FnOnce(Utility) -> Allowance) -> Option<(Plan, Utility, bool)> {
    let [
        _,
        eia_number,
        name,
        from,
        until,
        via,
        per_day,
        per_month,
        minimum,
        periods,
        holidays,
        sunday,
        weekday,
        weekend,
    ] = *PLANS.iter().find(|row| row[0] == id)?;
    let utility = region::utilities().find(|utility| utility.eia_number == eia_number)?;
    let allowance = if periods.contains(OF_BASELINE) { allowance(utility) } else { Allowance::default() };
    let periods = periods.split(';').filter_map(|period| period.split_once('=')).map(|(name, tiers)| {
        let baseline_kwh = if name.starts_with("Summer") { allowance.summer_kwh } else { allowance.winter_kwh };
        let tiers = tiers.split(' ').filter_map(|tier| parse_tier(tier, baseline_kwh)).collect();
        EnergyPeriod { name: Some(name.to_owned()), tiers }
    });
    let schedule =
        parse_grid(weekday).map(|weekday| Schedule { weekday, weekend: parse_grid(weekend), ..Schedule::default() });
    let source = match via {
        "tariffkit" => "PG&E's rate sheet, by way of tariffkit",
        _ => "The utility's rate sheet, by way of the ratebook project",
    };
    let plan = Plan {
        name: Some(name.to_owned()),
        utility: Some(utility.name.to_owned()),
        source: Some(source.to_owned()),
        as_of: Some(from.to_owned()),
        energy: EnergyCharge { periods: periods.collect(), schedule, ..EnergyCharge::default() },
        fixed_per_day: table::number(per_day),
        fixed_per_month: table::number(per_month),
        minimum_per_month: table::number(minimum),
        holidays: holidays.split_whitespace().filter_map(|name| serde_json::from_value(name.into()).ok()).collect(),
        holidays_stay_on_sunday: (sunday == "stay").then_some(true),
        ..Plan::default()
    };
    Some((plan, utility, !until.is_empty()))
}

/// One of the plans for which [`is_scaled`] holds.
pub(super) fn scaled(id: &str, average: &AveragePrice) -> Plan {
    use Holiday::*;
    let flat = Plan {
        name: SCALED.iter().find(|plan| plan.0 == id).map(|plan| plan.1.to_owned()),
        utility: average.utility.filter(|_| id == AVERAGE).map(Into::into),
        source: Some(average.source.to_owned()),
        as_of: Some(average.as_of.to_owned()),
        fixed_per_month: Some(average.fixed_per_month),
        ..Plan::flat(average.per_kwh)
    };
    let rounded = |price: f64, parts: f64| (price * parts).round() / parts;
    let per_kwh = (1.0 - DEMAND_SHARE_OF_BILL) * average.per_kwh;
    let per_kw = DEMAND_SHARE_OF_BILL * average.per_kwh * HOURS_A_MONTH * LOAD_FACTOR;
    let monthly = |price: f64| DemandCharge {
        periods: vec![DemandPeriod::flat(Some("Demand"), rounded(price, 100.0))],
        ..DemandCharge::default()
    };
    match id {
        BUSINESS_DEMAND => {
            Plan { energy: Plan::flat(rounded(per_kwh, 1e4)).energy, demand: vec![monthly(per_kw)], ..flat }
        }
        BUSINESS_TIME_OF_USE => {
            let weekday = vec![(0..24).map(|hour| u8::from(PEAK_HOURS.contains(&hour))).collect(); 12];
            let schedule = Some(Schedule { weekday, weekend: Some(vec![vec![0; 24]; 12]), ..Schedule::default() });
            let off_peak = per_kwh / (1.0 + PEAK_SHARE_OF_KWH * (PEAK_PRICE_RATIO - 1.0));
            let prices = [("Off-peak", off_peak), ("Peak", PEAK_PRICE_RATIO * off_peak)];
            let periods = prices.map(|(name, price)| EnergyPeriod::flat(Some(name), rounded(price, 1e4))).into();
            let prices = [("Off-peak demand", 0.0), ("Peak demand", rounded(per_kw / 2.0, 100.0))];
            let on_peak = DemandCharge {
                periods: prices.map(|(name, price)| DemandPeriod::flat(Some(name), price)).into(),
                schedule: schedule.clone(),
                ..DemandCharge::default()
            };
            Plan {
                energy: EnergyCharge { periods, schedule, ..EnergyCharge::default() },
                demand: vec![monthly(per_kw / 2.0), on_peak],
                holidays: vec![NewYearsDay, MemorialDay, IndependenceDay, LaborDay, Thanksgiving, Christmas],
                ..flat
            }
        }
        _ => flat,
    }
}
