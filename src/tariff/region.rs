//! What is usual at a place: its utility, its average price and its export terms.

use std::sync::LazyLock;

use super::{ExportPrices, ExportRule, ExportsInput, LeftoverCredit, Netting, PriceTable};
use crate::calendar::{Holiday, NumberOrSeries};
use crate::input::{Customer, Source};
use crate::place::Place;
use crate::table;

const STATES: &str = include_str!("../../data/tariffs/states.tsv");
const UTILITIES: &str = include_str!("../../data/tariffs/utilities.tsv");
const EXPORT_RULES: &str = include_str!("../../data/tariffs/export_rules.tsv");
static UTILITY_ZIPS: LazyLock<Vec<[&str; 2]>> =
    LazyLock::new(|| table::rows(include_str!("../../data/tariffs/utility_zips.tsv")).collect());
/// Each row's utility and kind of day, and one month's hourly prices in dollars.
static CALIFORNIA_EXPORTS: LazyLock<Vec<([&str; 2], [f64; 24])>> = LazyLock::new(|| {
    let dollars = |prices| table::numbers(prices).map(|price| price / 1e4);
    let rows = table::rows(include_str!("../../data/tariffs/california_exports.tsv"));
    rows.map(|[utility, days, _, prices]| ([utility, days], dollars(prices))).collect()
});

/// Sunledger's assumptions, in dollars a month.
const BUSINESS_FIXED: f64 = 30.0;
const PUBLIC_UTILITY_FIXED: f64 = 12.0;
/// PG&E's public purpose, decommissioning, competition transition and wildfire fund charges in E-ELEC of 2026-03-01.
const CALIFORNIA_NON_BYPASSABLE_PER_KWH: f64 = 0.0123;
/// Credit is lowest in spring, which is when utilities that fix a date mostly settle it.
const TRUE_UP_MONTH: f64 = 3.0;
/// Abroad, where nothing is known. Sunledger's assumption.
const UNKNOWN_RETAIL_FRACTION: f64 = 0.3;

pub(super) fn unverified() -> Source {
    Source::new("Typical; check with your utility", "2026-12")
}

/// A row of `data/tariffs/utilities.tsv`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Utility {
    pub key: &'static str,
    pub eia_number: &'static str,
    pub state: &'static str,
    pub name: &'static str,
    pub standard_plan: Option<&'static str>,
    /// The plan that a home must move to under California's net billing.
    pub solar_plan: Option<&'static str>,
    /// Whether a solar home must move to a plan that is not built in.
    pub has_unlisted_solar_plans: bool,
    /// For homes and businesses, where they are far from the state's.
    average_per_kwh: Option<(f64, f64)>,
}

pub(super) fn utilities() -> impl Iterator<Item = Utility> {
    table::rows(UTILITIES).map(|[key, eia_number, state, name, standard, solar, home, business]| Utility {
        key,
        eia_number,
        state,
        name,
        standard_plan: Some(standard).filter(|id| !id.is_empty()),
        solar_plan: Some(solar).filter(|id| !["", "unlisted"].contains(id)),
        has_unlisted_solar_plans: solar == "unlisted",
        average_per_kwh: table::number(home).zip(table::number(business)),
    })
}

/// The key of each utility in a place's ZIP code, with its baseline region there.
fn listed_at(place: &Place) -> impl Iterator<Item = (&'static str, &'static str)> {
    let entries = place.zip.and_then(|zip| {
        let [_, runs] = UTILITY_ZIPS.iter().find(|[prefix, _]| prefix.parse() == Ok(zip / 100))?;
        let mut runs = runs.rsplit(' ').filter_map(|run| run.split_once(':'));
        Some(runs.find(|(start, _)| start.parse().is_ok_and(|start: u32| start <= zip % 100))?.1)
    });
    entries.unwrap_or("").split(',').map(|entry| entry.split_once('/').unwrap_or((entry, "")))
}

/// The utilities of a place's ZIP code, the likeliest first. One that is not in the table is `None`.
pub(super) fn serving(place: &Place) -> Vec<Option<Utility>> {
    let find = |(key, _)| utilities().find(|utility| utility.key == key && Some(utility.state) == place.state);
    listed_at(place).map(find).collect()
}

pub(super) fn baseline_region(place: &Place, utility: Utility) -> Option<&'static str> {
    listed_at(place).find(|(key, _)| *key == utility.key).map(|(_, region)| region)
}

/// An average bill, split into the part that solar can avoid and the part that it cannot.
pub(super) struct AveragePrice {
    pub per_kwh: f64,
    pub fixed_per_month: f64,
    pub source: &'static str,
    pub as_of: &'static str,
    /// The utility that it is for, where it is not the state's.
    pub utility: Option<&'static str>,
}

pub(super) fn average_price(state: &str, utility: Option<Utility>, customer: Customer) -> Option<AveragePrice> {
    let [_, home, home_kwh, business, business_kwh, fixed, basis] = table::rows(STATES).find(|row| row[0] == state)?;
    let is_home = customer == Customer::Home;
    let own = utility.and_then(|utility| utility.average_per_kwh).map(|both| if is_home { both.0 } else { both.1 });
    let (price, monthly_kwh) = if is_home { (home, home_kwh) } else { (business, business_kwh) };
    let fixed_per_month = match own {
        _ if !is_home => BUSINESS_FIXED,
        Some(_) => PUBLIC_UTILITY_FIXED,
        None => table::number(fixed)?,
    };
    let (source, as_of) = match own {
        Some(_) => ("The utility's average (NREL, from EIA data), less a typical fixed charge", "2024"),
        None if basis != "eia" => ("Typical; check with your utility", "2026-12"),
        None if is_home => (
            "State average from Average Electric Bill (averageelectricbill.com), from U.S. Energy Information \
             Administration data, less a typical fixed charge",
            "2026-08",
        ),
        None => ("State average for businesses (EIA-861M), less a typical fixed charge", "2024"),
    };
    let per_kwh = own.or(table::number(price))? - fixed_per_month / table::number(monthly_kwh)?;
    let utility = own.and(utility).map(|utility| utility.name);
    Some(AveragePrice { per_kwh: (1e4 * per_kwh).round() / 1e4, fixed_per_month, source, as_of, utility })
}

/// The terms that a new customer usually gets.
pub(super) fn export_terms(state: Option<&str>, utility: Option<Utility>) -> ExportsInput {
    let public = utility.and_then(|utility| utility.average_per_kwh).map(|_| "public");
    let row_of = |key| table::rows::<4>(EXPORT_RULES).find(|[places, ..]| places.split(' ').any(|place| place == key));
    let row = [utility.map(|utility| utility.key), public, state].into_iter().flatten().find_map(row_of);
    let billing = ExportsInput { true_up_month: Some(TRUE_UP_MONTH), ..ExportsInput::of(ExportRule::NetBilling) };
    let paid = ExportsInput { leftover_credit: Some(LeftoverCredit::Paid), ..ExportsInput::of(ExportRule::NetBilling) };
    let Some([_, rule, price, fraction]) = row else {
        return ExportsInput { retail_fraction: Some(UNKNOWN_RETAIL_FRACTION), ..paid };
    };
    let (price, retail_fraction) = (table::number(price), table::number(fraction));
    let priced = ExportsInput { price_per_kwh: price.map(NumberOrSeries::Number), retail_fraction, ..billing.clone() };
    match rule {
        "netMetering" => ExportsInput { rule: Some(ExportRule::NetMetering), surplus_price_per_kwh: price, ..billing },
        "monthly" => ExportsInput { netting: Some(Netting::Month), ..priced },
        "netBilling" => priced,
        _ => ExportsInput {
            price_preset: ExportPrices::ALL.into_iter().find(|preset| preset.key() == rule),
            non_bypassable_per_kwh: Some(CALIFORNIA_NON_BYPASSABLE_PER_KWH),
            ..billing
        },
    }
}

impl ExportPrices {
    const ALL: [Self; 3] = [Self::Pge, Self::Sce, Self::Sdge];

    fn key(self) -> &'static str {
        ["pge", "sce", "sdge"][self as usize]
    }

    /// Whose prices these are, and where they come from.
    pub(super) fn source(self) -> (&'static str, Source) {
        let (name, source) = match self {
            Self::Pge => ("PG&E's hourly prices", "PG&E's Solar Billing Plan export rates, by way of tariffkit"),
            Self::Sdge => ("SDG&E's hourly prices", "SDG&E's Solar Billing Plan export prices"),
            Self::Sce => (
                "An approximation of SCE's hourly prices",
                "Worked out from the 2022 Avoided Cost Calculator by a third party (RyanCMann/ACC_to_NBT_ECR)",
            ),
        };
        (name, Source::new(source, "2026"))
    }

    /// The prices in 2026, in dollars.
    pub fn table(self) -> PriceTable {
        use Holiday::*;
        let grid = |days: &str| {
            let rows = CALIFORNIA_EXPORTS.iter().filter(|(key, _)| *key == [self.key(), days]);
            rows.map(|(_, prices)| prices.to_vec()).collect()
        };
        let holidays = vec![
            NewYearsDay,
            PresidentsDay,
            MemorialDay,
            IndependenceDay,
            LaborDay,
            VeteransDay,
            Thanksgiving,
            Christmas,
        ];
        PriceTable { weekday: grid("weekday"), weekend: Some(grid("weekend")), holidays }
    }
}
