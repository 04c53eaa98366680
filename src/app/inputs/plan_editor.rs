//! A rate plan as a form that can be filled in from a paper bill.

use leptos::prelude::*;
use serde_json::{Value, json};
use sunledger::units::Unit;

use super::schedule;
use crate::charts::shown;
use crate::form::Field;
use crate::host::t;
use crate::state::{of_estimate, state};
use crate::widgets::{block, fieldset, fold, hint, sentence, when};

/// The paths of the plan before the system is installed, and of the one after.
pub const PRESENT: &str = "tariff.plan";
pub const WITH_SOLAR: &str = "tariff.planAfter";

const MAJOR_HOLIDAYS: [&str; 6] =
    ["newYearsDay", "memorialDay", "independenceDay", "laborDay", "thanksgiving", "christmas"];

fn field(parent: &str, name: &str, label: &str) -> Field {
    state().form.field(format!("{parent}.{name}"), label).without_reset()
}

/// How the tiers of energy and of demand differ.
#[derive(Clone, Copy)]
struct Tiers {
    price: (&'static str, Unit),
    limit: (&'static str, Unit),
}

const ENERGY: Tiers = Tiers { price: ("pricePerKwh", Unit::MoneyPerKwh), limit: ("upToKwh", Unit::Kwh) };
const DEMAND: Tiers = Tiers { price: ("pricePerKw", Unit::MoneyPerKw), limit: ("upToKw", Unit::Kw) };

fn tiers(period: &str, kind: Tiers) -> AnyView {
    let (form, list) = (state().form, format!("{period}.tiers"));
    let limits_per = [("month", "Each month"), ("day", "Each day"), ("kw", "Each kW of demand")];
    form.list(&list.clone(), ["Add a tier", "Remove this tier"], json!({ kind.price.0: 0 }), move |tier, index| {
        let mut fields = vec![field(tier, kind.price.0, "Price").number(kind.price.1)];
        if index + 1 < form.count(&list) {
            fields.push(field(tier, kind.limit.0, "Up to").number(kind.limit.1));
            fields.extend(
                (kind.limit.1 == Unit::Kwh).then(|| field(tier, "limitPer", "The limit is for").select(&limits_per)),
            );
        }
        vec![block("row", fields)]
    })
}

/// A charge's periods, each with its tiers, and the grid that says when each applies.
fn periods(charge: &str, kind: Tiers) -> AnyView {
    let (form, charge) = (state().form, StoredValue::new(charge.to_owned()));
    let list = format!("{}.periods", charge.read_value());
    let period = move |period: &str, index: usize| {
        vec![
            field(period, "name", &format!("Name of period {}", index + 1)).placeholder("Peak, Summer…").text(),
            tiers(period, kind),
        ]
    };
    let labels = ["Add a season or time of use", "Remove this period"];
    let after = move |removed| schedule::follow_periods(&charge.read_value(), removed);
    let editor = form.list_then(
        &list,
        labels,
        json!({ "tiers": [{ kind.price.0: 0 }] }),
        Box::new(period),
        std::sync::Arc::new(after),
    );
    (block("periods", vec![editor]), when(move || form.count(&list) > 1, move || schedule::editor(charge.get_value())))
        .into_any()
}

fn ratchet_terms(ratchet: &str) -> AnyView {
    let form = state().form;
    let labels = ["Count only the peaks of some months", "Remove this month"];
    let months = form.list(&format!("{ratchet}.months"), labels, 7.into(), move |month, _| {
        vec![form.field(month, "A month whose peak counts").without_reset().month()]
    });
    (
        field(ratchet, "lookbackMonths", "Months that the ratchet looks back").placeholder("11").number(Unit::Plain),
        months,
    )
        .into_any()
}

fn demand_rules(charge: &str) -> AnyView {
    let (form, path) = (state().form, StoredValue::new(charge.to_owned()));
    let part = move |name: &str| format!("{}.{name}", path.read_value());
    let windows = [5, 10, 15, 20, 30, 60].map(|minutes: u8| (minutes.into(), format!("{minutes} min")));
    let window = Signal::derive(move || form.value(&part("windowMinutes")).unwrap_or(15.into()));
    let set_ratchet = move |share: Option<Value>| match share {
        Some(share) => form.set(&part("ratchet.fraction"), share),
        None => form.clear(&part("ratchet")),
    };
    let rules = vec![
        field(charge, "windowMinutes", "Averaged over").select_showing(Signal::stored(windows.into()), window),
        field(charge, "floorKw", "Least billed demand").placeholder("None").number(Unit::Kw),
        field(charge, "ratchet.fraction", "Ratchet").placeholder("None").on_set(set_ratchet).number(Unit::Fraction),
    ];
    let grid_peak = json!({ "month": 7, "day": 15, "hour": 17 });
    let hours = form.list(
        &format!("{charge}.coincidentHours"),
        ["Add an hour of grid peak", "Remove this hour"],
        grid_peak,
        |hour, _| {
            let parts = vec![
                field(hour, "month", "Month").month(),
                field(hour, "day", "Day").number(Unit::Plain),
                field(hour, "hour", "Hour, 0 to 23").number(Unit::Plain),
            ];
            vec![block("row", parts)]
        },
    );
    let about = "A ratchet bills at least that share of the past year's peak. With hours of grid peak, only those hours count (coincident peak).";
    let all_year = move || field(&path.read_value(), "coincidentAllYear", "Their average is billed all year").switch();
    let has_peak_hours =
        move || form.count(&part("coincidentHours")) > 0 || form.value(&part("coincidentAllYear")) == Some(true.into());
    vec![
        field(charge, "pricedPerDay", "The prices are for each day").switch(),
        block("row", rules),
        hint(about),
        when(move || form.value(&part("ratchet")).is_some(), move || ratchet_terms(&part("ratchet"))),
        hours,
        when(has_peak_hours, all_year),
    ]
    .into_any()
}

fn other_charges(plan: &'static str) -> AnyView {
    let form = state().form;
    let money = |name, label| field(plan, name, label).placeholder("0").number(Unit::Money);
    let set_holidays = move |on: Option<Value>| {
        let holidays = if on == Some(true.into()) { MAJOR_HOLIDAYS.as_slice() } else { &[] };
        form.set(&format!("{plan}.holidays"), holidays.into());
    };
    let has_holidays = Signal::derive(move || form.count(&format!("{plan}.holidays")) > 0);
    let fuel = format!("{plan}.energy.monthlyAdjustmentPerKwh");
    vec![
        block(
            "row",
            vec![
                money("fixedPerMonth", "Fixed charge a month"),
                money("fixedPerDay", "Fixed charge a day"),
                money("fixedPerYear", "Fixed charge a year"),
                money("minimumPerMonth", "Minimum bill a month"),
                money("minimumPerDay", "Minimum bill a day"),
                money("minimumPerYear", "Minimum bill a year"),
                field(plan, "taxFraction", "Tax on the bill").placeholder("0").number(Unit::Fraction),
            ],
        ),
        field(plan, "holidays", "Holidays have their own hours").on_set(set_holidays).switch_showing(has_holidays),
        when(
            move || has_holidays.get(),
            move || field(plan, "holidaysStayOnSunday", "A holiday on a Sunday is not moved to Monday").switch(),
        ),
        fold("more", "Fuel adjustment by month", move || form.months(&fuel, Unit::MoneyPerKwh)),
    ]
    .into_any()
}

/// The dialog hides the results, so the bills are repeated inside it.
pub fn outcome() -> AnyView {
    let bills = || {
        of_estimate(|estimate| {
            let [before, after] = [&estimate.bills.without, &estimate.bills.with]
                .map(|bill| shown(Unit::Money, Some((bill.total / 12.0).round())));
            let kwh = shown(Unit::Kwh, Some((estimate.usage.annual_kwh / 12.0).round()));
            format!("At these prices, {kwh} a month costs {before} before and {after} after.")
        })
    };
    let fault = || state().form.fault().map(|fault| fault.message).unwrap_or_default();
    block("pinned", vec![sentence("finding", bills), sentence("stale-note", fault)])
}

/// Once edited, a built-in plan is the visitor's own. It loses its name and source, and the engine no longer moves it to the
/// plan that the utility requires with solar, so that move is written down.
fn adopt_on_first_edit(plan: &'static str) {
    let form = state().form;
    let required = of_estimate(|it| it.tariff.after.as_ref().filter(|_| it.tariff.switch_required)?.preset.clone());
    let name = format!("{plan}.name");
    let built_in_name = untrack(|| form.name(&name));
    let is_edited = Memo::new(move |_| form.has(plan));
    let adopt = move |_: &bool, _: Option<&bool>, _| {
        form.set(&format!("{plan}.source"), "Edited by you".into());
        form.clear(&format!("{plan}.asOf"));
        if untrack(|| form.name(&name)) == built_in_name {
            form.set(&name, t("Your own plan").into());
        }
        if let Some(preset) = required.as_deref().filter(|_| plan == PRESENT) {
            form.set("tariff.presetAfter", preset.into());
        }
    };
    Effect::watch(move || is_edited.get(), adopt, false);
}

pub fn editor(plan: &'static str) -> AnyView {
    adopt_on_first_edit(plan);
    let form = state().form;
    let demand = json!({ "periods": [{ "tiers": [{ "pricePerKw": 0 }] }] });
    let charge = |charge: &str, _| vec![periods(charge, DEMAND), demand_rules(charge)];
    vec![
        outcome(),
        field(plan, "name", "Name of the plan").text(),
        fieldset(
            "Energy",
            vec![
                hint("Add up all that your bill charges for each kWh: supply, delivery and surcharges."),
                periods(&format!("{plan}.energy"), ENERGY),
            ],
        ),
        fieldset("Fixed charges and tax", vec![other_charges(plan)]),
        fieldset(
            "Demand",
            vec![
                hint("Charges on your highest power in the month, in kW. Most homes have none."),
                form.list(
                    &format!("{plan}.demand"),
                    ["Add a demand charge", "Remove this demand charge"],
                    demand,
                    charge,
                ),
            ],
        ),
    ]
    .into_any()
}
