//! Each numeric input's label, unit, range and default, from `data/inputs/`.

use std::borrow::Cow;
use std::sync::LazyLock;

use super::Customer;
use crate::units::Unit;
use crate::{Error, ErrorCode, Result, say, table};

const TABLES: &[&str] = &[
    include_str!("../../data/inputs/scenario.tsv"),
    include_str!("../../data/inputs/site.tsv"),
    include_str!("../../data/inputs/tariff.tsv"),
    include_str!("../../data/inputs/battery.tsv"),
    include_str!("../../data/inputs/finance.tsv"),
    include_str!("../../data/inputs/studies.tsv"),
];

/// One row of the tables. Money is in US dollars.
pub(super) struct Spec {
    field: &'static str,
    customer: Option<Customer>,
    pub label: &'static str,
    pub unit: Unit,
    pub min: f64,
    pub max: f64,
    pub default: Option<f64>,
    pub source: &'static str,
    pub as_of: &'static str,
}

static SPECS: LazyLock<Vec<Spec>> = LazyLock::new(|| {
    let mut specs: Vec<Spec> = TABLES.iter().flat_map(|text| table::rows(text)).filter_map(parse).collect();
    specs.sort_unstable_by_key(|spec| spec.field);
    specs
});

fn parse([field, customer, label, unit, min, max, default, source, as_of]: [&'static str; 9]) -> Option<Spec> {
    Some(Spec {
        field,
        customer: if customer == "all" { None } else { Some(serde_json::from_value(customer.into()).ok()?) },
        label,
        unit: serde_json::from_value(unit.into()).ok()?,
        min: table::number(min)?,
        max: table::number(max)?,
        default: table::number(default),
        source,
        as_of,
    })
}

fn without_indices(field: &str) -> String {
    let mut in_brackets = false;
    let stays = |&letter: &char| {
        in_brackets = (in_brackets || letter == '[') && letter != ']';
        !(in_brackets && letter.is_ascii_digit())
    };
    field.chars().filter(stays).collect()
}

/// The row for `field`, in which `solar.arrays[1].tiltDeg` is listed as `solar.arrays[].tiltDeg`.
pub(super) fn find(field: &str, customer: Customer) -> Result<&'static Spec> {
    let key: Cow<str> = if field.contains('[') { without_indices(field).into() } else { field.into() };
    SPECS[SPECS.partition_point(|spec| spec.field < &*key)..]
        .iter()
        .take_while(|spec| spec.field == key)
        .find(|spec| spec.customer.is_none_or(|only| only == customer))
        .ok_or_else(|| {
            Error::new(ErrorCode::Internal, say!("The input {key} is not described.", key = key.to_string()))
                .at_field(field)
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_parses_and_every_default_is_in_range_and_has_a_dated_source() {
        for row in TABLES.iter().flat_map(|text| table::rows(text)) {
            let spec = parse(row).unwrap_or_else(|| panic!("{row:?} does not parse"));
            assert!(spec.min < spec.max, "{row:?}");
            if let Some(default) = spec.default {
                assert!((spec.min..=spec.max).contains(&default), "{row:?}");
                assert!(!spec.source.is_empty() && !spec.as_of.is_empty(), "{row:?}");
            }
        }
    }
}
