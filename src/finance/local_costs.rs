//! The installed prices that the catalogue gives a place.

use super::SizeCurve;
use crate::catalogue::{Fact, Locality, Provenance};
use crate::input::{Assumptions, Customer};
use crate::table;

/// A home's price follows its overhead and a price for each kW up to here, and then runs to a business's.
const LARGEST_HOME_KW: f64 = 25.0;
const BUSINESS_FROM_KW: f64 = 100.0;
const TINY_KW: f64 = 0.1;
/// Where a place's overhead is not known, it is this share of the price at the usual size, as in the United States.
const USUAL_OVERHEAD_FRACTION: f64 = 0.17;

/// A row of `costs.tsv`, in the scenario's money.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct CostRow {
    pub size: f64,
    pub typical: f64,
    /// The ends of a fair range, as multiples of `typical`.
    pub low_ratio: f64,
    pub high_ratio: f64,
    pub provenance: Provenance,
}

/// The rows of `costs.tsv` that apply to a customer, the most specific first.
struct Costs {
    facts: Vec<Fact>,
    locality: Locality,
    /// None where the rows' money cannot be changed into the scenario's.
    money_factor: Option<f64>,
}

impl Costs {
    fn at(locality: Locality, log: &Assumptions) -> Self {
        Self { facts: locality.facts("costs"), locality, money_factor: locality.money_factor(log) }
    }
}

/// The rows for one item, by rising size.
fn rows(item: &str, costs: &Costs) -> Vec<CostRow> {
    let Some(money_factor) = costs.money_factor else { return Vec::new() };
    let mut found: Vec<CostRow> = Vec::new();
    for fact in costs.facts.iter().filter(|fact| fact.key() == item) {
        let row = read(fact, money_factor);
        // A more specific row for the same size came first.
        if found.iter().all(|other| other.size != row.size) {
            found.insert(found.partition_point(|other| other.size < row.size), row);
        }
    }
    found
}

fn read(fact: &Fact, money_factor: f64) -> CostRow {
    let [_, size, typical, low, high] = fact.cells().map(table::number);
    let ratio = |end: Option<f64>| end.zip(typical).map_or(1.0, |(end, typical)| end / typical);
    CostRow {
        size: size.unwrap_or(0.0),
        typical: money_factor * typical.unwrap_or(0.0),
        low_ratio: ratio(low),
        high_ratio: ratio(high),
        provenance: fact.provenance,
    }
}

/// What equipment usually costs at a place.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct LocalCosts {
    pub solar: SizeCurve,
    solar_rows: Vec<CostRow>,
    /// Whether those are US prices, at a place abroad that has none of its own.
    pub solar_is_borrowed: bool,
    pub upkeep: SizeCurve,
    pub upkeep_provenance: Option<Provenance>,
    /// For each kWh.
    pub battery: Option<CostRow>,
    /// The least solar that installers sell.
    pub smallest_kw: Option<f64>,
}

impl LocalCosts {
    pub fn at(locality: &Locality, log: &Assumptions) -> Self {
        let [own, in_us] = [*locality, Locality::of_us(locality.customer, locality.date)].map(|it| Costs::at(it, log));
        let own_rows = rows("solar", &own);
        let solar_is_borrowed = own_rows.is_empty();
        let priced_at = if solar_is_borrowed { &in_us } else { &own };
        let solar_rows = if solar_is_borrowed { rows("solar", &in_us) } else { own_rows };
        let solar = match solar_rows[..] {
            [only] => home_curve(only, priced_at, log),
            _ => SizeCurve(solar_rows.iter().map(|row| (row.size, 1000.0 * row.typical)).collect()),
        };

        // Where upkeep is not known, it is the same share of the installed price as in the United States.
        let own_upkeep = rows("upkeep", &own);
        let us_price = rows("solar", &in_us).first().map(|row| row.typical);
        let price_ratio = solar_rows.first().zip(us_price).map_or(1.0, |(own, us)| (own.typical / us).min(1.0));
        let (upkeep_rows, upkeep_factor) =
            if own_upkeep.is_empty() { (rows("upkeep", &in_us), price_ratio) } else { (own_upkeep, 1.0) };
        let upkeep_provenance = upkeep_rows.first().map(|row| row.provenance);
        Self {
            solar,
            solar_rows,
            solar_is_borrowed,
            upkeep: SizeCurve(upkeep_rows.iter().map(|row| (row.size, upkeep_factor * row.typical)).collect()),
            upkeep_provenance: if upkeep_factor == 1.0 { upkeep_provenance } else { Some(Provenance::GUESSED) },
            battery: rows("battery", &own).first().copied(),
            smallest_kw: rows("smallest", &own).first().map(|row| row.size),
        }
    }

    /// The row for the size nearest to `size_kw`.
    pub fn solar_row(&self, size_kw: f64) -> Option<CostRow> {
        let distance = |row: &&CostRow| (row.size / size_kw).max(size_kw / row.size);
        self.solar_rows.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).copied()
    }
}

/// An overhead and a price for each kW that together give `usual`.
fn home_curve(usual: CostRow, costs: &Costs, log: &Assumptions) -> SizeCurve {
    let total = 1000.0 * usual.typical * usual.size;
    let overhead = rows("overhead", costs).first().map_or(USUAL_OVERHEAD_FRACTION * total, |row| row.typical);
    let at = |size_kw: f64| (size_kw, (total - overhead) / usual.size + overhead / size_kw);
    let mut points = vec![at(TINY_KW), at(LARGEST_HOME_KW)];
    let business_rows = rows("solar", &Costs::at(Locality { customer: Customer::Business, ..costs.locality }, log));
    let business = SizeCurve(business_rows.iter().map(|row| (row.size, 1000.0 * row.typical)).collect());
    let (_, home_per_kw) = at(BUSINESS_FROM_KW);
    let business_per_kw = Some(business.total(BUSINESS_FROM_KW) / BUSINESS_FROM_KW).filter(|&price| price > 0.0);
    points.push((BUSINESS_FROM_KW, business_per_kw.map_or(home_per_kw, |price| price.min(home_per_kw))));
    SizeCurve(points)
}
