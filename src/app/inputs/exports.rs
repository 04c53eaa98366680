//! What the utility gives for solar that the building does not use.

use leptos::prelude::*;
use serde_json::{Value, json};
use sunledger::units::Unit;

use super::export_table;
use crate::form::{Field, choices};
use crate::host::t;
use crate::state::{of_estimate, state};
use crate::widgets::{fold, hint, keyed, sentence, when};

const RULES: [(&str, &str); 5] = [
    ("netMetering", "Net metering: exports cancel imports"),
    ("netBilling", "Net billing: exports have their own price"),
    ("buyAllSellAll", "Buy all, sell all"),
    ("valueOfSolar", "Value of solar: all output earns credit"),
    ("none", "Exports earn nothing"),
];
const CALIFORNIA: [(&str, &str); 4] = [
    ("", "Not used"),
    ("pge", "Pacific Gas and Electric"),
    ("sce", "Southern California Edison (approximate)"),
    ("sdge", "San Diego Gas and Electric"),
];
const LEFTOVERS: [(&str, &str); 5] = [
    ("", "As usual for this rule"),
    ("carried", "Carried to the true-up, then lost"),
    ("paidAtTrueUp", "Carried to the true-up, then paid"),
    ("paid", "Paid that month"),
    ("lost", "Lost that month"),
];
const OFFSETS: [(&str, &str); 4] = [
    ("", "As usual for this rule"),
    ("energy", "Energy charges"),
    ("energyAndDemand", "Energy and demand charges"),
    ("wholeBill", "The whole bill"),
];

fn field(name: &str, label: &str) -> Field {
    state().form.field(format!("exports.{name}"), label)
}

fn rule() -> String {
    state().form.name("exports.rule")
}

fn is_priced(rule: &str) -> bool {
    !["netMetering", "none", ""].contains(&rule)
}

fn net_metering() -> AnyView {
    let rollovers = [("", "As usual for this rule"), ("kwh", "kWh, within each time of use"), ("money", "Money")];
    vec![
        field("surplusPricePerKwh", "Price of the year's surplus").placeholder("0").number(Unit::MoneyPerKwh),
        field("rollover", "Credit is carried as").select(&rollovers),
    ]
    .into_any()
}

fn priced() -> AnyView {
    let in_california = || of_estimate(|estimate| estimate.site.state.as_deref() == Some("CA"));
    let netting = || {
        field("netting", "Imports and exports cancel within").select(&[
            ("step", "Each reading"),
            ("hour", "Each hour"),
            ("month", "Each month"),
        ])
    };
    vec![
        when(
            || state().form.has("exports.pricePerKwh.values"),
            || hint("Prices come from your file of hourly prices."),
        ),
        field("pricePerKwh", "Export price").placeholder("Not used").number(Unit::MoneyPerKwh),
        field("retailFraction", "Or a share of the retail price").placeholder("Not used").number(Unit::Fraction),
        when(in_california, || field("pricePreset", "Or California's hourly export prices").select(&CALIFORNIA)),
        export_table::controls(),
        when(|| rule() == "netBilling", netting),
    ]
    .into_any()
}

fn credit_and_fees() -> AnyView {
    vec![
        field("trueUpMonth", "True-up month").hint("When the year's credit is settled.").month(),
        field("startMonth", "Month in which credit starts from zero").month_or("After the true-up"),
        field("leftoverCredit", "Credit that a bill cannot use").select(&LEFTOVERS),
        field("creditOffsets", "Credit may pay").select(&OFFSETS),
        field("nonBypassablePerKwh", "Non-bypassable charges")
            .hint("The part of the price that is due on every kWh you buy, whatever you export.")
            .placeholder("0")
            .number(Unit::MoneyPerKwh),
        field("solarFeePerKwMonth", "Monthly fee on solar").placeholder("0").number(Unit::MoneyPerKw),
        field("limitKw", "Export limit").placeholder("No limit").number(Unit::Kw),
    ]
    .into_any()
}

fn later_change() -> AnyView {
    let form = state().form;
    let set_years = move |years: Option<Value>| {
        let Some(years) = years else { return form.clear_all(&["exports.changeAfterYears", "exports.changeTo"]) };
        if untrack(|| form.value("exports.changeTo")).is_none() {
            form.set("exports.changeTo", json!({ "rule": "netBilling", "pricePerKwh": 0 }));
        }
        form.set("exports.changeAfterYears", years);
    };
    let prices = || {
        vec![
            field("changeTo.pricePerKwh", "Later export price").placeholder("Not used").number(Unit::MoneyPerKwh),
            field("changeTo.retailFraction", "Or a later share of the retail price")
                .placeholder("Not used")
                .number(Unit::Fraction),
        ]
        .into_any()
    };
    let later_rule = move || Some(form.name("exports.changeTo.rule")).filter(|it| !it.is_empty()).unwrap_or_else(rule);
    let set_rule = move |rule: Option<Value>| form.set("exports.changeTo", json!({ "rule": rule }));
    let terms = move || {
        let field = field("changeTo.rule", "Later export rule").without_reset().on_set(set_rule);
        let select = field.select_showing(Signal::stored(choices(&RULES)), Signal::derive(move || later_rule().into()));
        (select, when(move || is_priced(&later_rule()), prices)).into_any()
    };
    vec![
        field("changeAfterYears", "Years until the export terms change")
            .placeholder("Never")
            .on_set(set_years)
            .number(Unit::Years),
        when(move || form.value("exports.changeAfterYears").is_some(), terms),
    ]
    .into_any()
}

pub fn fields() -> Vec<AnyView> {
    let form = state().form;
    // Each rule has its own terms, and refuses the others'. Those that were typed come back with their rule.
    let typed = StoredValue::new(Vec::<Value>::new());
    let set_rule = move |rule: Option<Value>| {
        typed.write_value().extend(form.given("exports").filter(|terms| terms.get("rule").is_some()));
        let earlier = |rule: &Value| typed.read_value().iter().rfind(|terms| terms["rule"] == *rule).cloned();
        form.set_or_clear("exports", rule.map(|rule| earlier(&rule).unwrap_or_else(|| json!({ "rule": rule }))));
    };
    let terms = || if is_priced(&rule()) { 2 } else { usize::from(rule() == "netMetering") };
    let in_words = || of_estimate(|it| it.tariff.export_sentences.iter().map(|it| t(it)).collect::<Vec<_>>().join(" "));
    vec![
        field("rule", "Export rule").on_set(set_rule).select(&RULES),
        sentence("hint", in_words),
        keyed(terms, |terms| [|| ().into_any(), net_metering, priced][terms]()),
        fold("more", "Credit, fees and limits", credit_and_fees),
        fold("more", "If the rule changes later", later_change),
    ]
}
