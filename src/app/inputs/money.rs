//! Prices, the way of paying, incentives and tax.

use std::sync::Arc;

use leptos::prelude::*;
use serde_json::{Value, json};
use sunledger::finance::{Depreciation, IncentiveKind, Owner, PaymentKind};
use sunledger::units::Unit;

use super::quote::{self, BATTERY, PPA_PRICE, RENT, SOLAR};
use crate::form::{Field, labelled};
use crate::state::{of_estimate, state};
use crate::widgets::{block, fieldset, fold, hint, keyed, when};

const CURVE: &str = "finance.solarCostCurve";

fn field(name: &str, label: &str) -> Field {
    state().form.field(format!("finance.{name}"), label)
}

fn has_battery() -> bool {
    of_estimate(|estimate| estimate.battery.is_some())
}

/// An installer's prices at several sizes, which the search for the best size then follows.
fn prices_by_size() -> AnyView {
    let form = state().form;
    let point = move |point: &str, _| {
        let field = |name: &str, label| form.field(format!("{point}.{name}"), label).without_reset();
        let size = field("sizeKw", "System size").number(Unit::Kw);
        vec![block("row", vec![size, field("costPerWatt", "Price for each watt").number(Unit::MoneyPerWatt)])]
    };
    // Each new size must be larger than the last, so it starts from twice that.
    let start_new = move |removed: Option<usize>| {
        let count = form.count(CURVE);
        let last = count.checked_sub(2).and_then(|index| form.given(&format!("{CURVE}[{index}]")));
        if let Some(mut next) = last.filter(|_| removed.is_none()) {
            next["sizeKw"] = next["sizeKw"].as_f64().map(|size_kw| 2.0 * size_kw).into();
            form.set(&format!("{CURVE}[{}]", count - 1), next);
        }
    };
    let (size_kw, per_watt) = of_estimate(|it| (it.solar.size_kw.max(1.0), it.finance.cost_per_watt.unwrap_or(0.0)));
    let first = json!({ "sizeKw": size_kw, "costPerWatt": (100.0 * per_watt).round() / 100.0 });
    let list = form.list_then(CURVE, ["Add a size", "Remove this size"], first, Box::new(point), Arc::new(start_new));
    (hint("With prices for several sizes, the best size allows for larger systems costing less for each watt."), list)
        .into_any()
}

fn solar_price() -> AnyView {
    vec![
        quote::fields(SOLAR, "Quoted price of the solar system", |field| {
            field
                .placeholder("No quote yet")
                .hint("The cash price, before incentives and any loan fee.")
                .number(Unit::Money)
        }),
        field("solarCostPerWatt", "Or the price for each watt").number(Unit::MoneyPerWatt),
        fold("more", "Or prices for several sizes", prices_by_size),
    ]
    .into_any()
}

fn battery_price() -> AnyView {
    let parts = || {
        vec![
            field("batteryCostPerKwh", "Battery price for each kWh of capacity").number(Unit::MoneyPerKwhOfCapacity),
            field("batteryCostPerKw", "Further battery price for each kW of power").number(Unit::MoneyPerKw),
            field("batteryFixedCost", "Further battery price at any size").number(Unit::Money),
            field("batteryUpkeepFraction", "Yearly battery upkeep, as a share of its price").number(Unit::Fraction),
            field("batteryReplacementFraction", "Price of a replacement battery, as a share of today's")
                .number(Unit::Fraction),
        ]
        .into_any()
    };
    let quoted =
        quote::fields(BATTERY, "Quoted price of the battery", |it| it.placeholder("No quote yet").number(Unit::Money));
    (quoted, fold("more", "Battery costs in detail", parts)).into_any()
}

fn contract_fields(contract: &str, price: AnyView) -> Vec<AnyView> {
    let field = |name: &str, label| field(&format!("{contract}.{name}"), label);
    vec![
        price,
        field("escalatorFraction", "Yearly rise in the payment").number(Unit::Fraction),
        field("years", "Contract term").number(Unit::Years),
        field("downPayment", "Paid on signing").number(Unit::Money),
    ]
}

fn payment_fields(kind: PaymentKind) -> AnyView {
    let fields = match kind {
        PaymentKind::Cash => return ().into_any(),
        PaymentKind::Loan => vec![
            field("loan.rateFraction", "Loan interest rate").number(Unit::Fraction),
            field("loan.years", "Loan term").number(Unit::Years),
            field("loan.downPaymentFraction", "Down payment").number(Unit::Fraction),
            field("loan.dealerFeeFraction", "Dealer fee")
                .hint("The share of the loan that the lender keeps. Low rates often hide one, so ask the installer for the cash price too.")
                .number(Unit::Fraction),
            field("loan.paymentsPerYear", "Payments in a year").placeholder("12").number(Unit::Plain),
        ],
        PaymentKind::Lease => {
            contract_fields("lease", quote::fields(RENT, "Monthly lease payment", |it| it.number(Unit::Money)))
        }
        PaymentKind::Ppa => {
            contract_fields("ppa", quote::fields(PPA_PRICE, "Price paid for solar energy", |it| it.number(Unit::MoneyPerKwh)))
        }
    };
    block("item", fields)
}

fn running_costs() -> AnyView {
    vec![
        field("upkeepPerKw", "Yearly solar upkeep").number(Unit::MoneyPerKw),
        field("upkeepPerKwh", "Cost for each solar kWh")
            .placeholder("0")
            .hint("Such as rent for the roof.")
            .number(Unit::MoneyPerKwh),
        field("inverterCostPerWatt", "Price of a new inverter").number(Unit::MoneyPerWatt),
        field("inverterLifeYears", "Inverter life").number(Unit::Years),
        field("insuranceFraction", "Yearly insurance, as a share of the price").number(Unit::Fraction),
        field("propertyTaxFraction", "Yearly property tax, as a share of the price").number(Unit::Fraction),
        field("salesTaxFraction", "Sales tax to add").number(Unit::Fraction),
        field("inflationFraction", "Yearly rise in upkeep costs").number(Unit::Fraction),
    ]
    .into_any()
}

pub fn fields() -> Vec<AnyView> {
    let form = state().form;
    let kinds = labelled(PaymentKind::ALL, PaymentKind::label);
    let kind =
        move || kinds.iter().position(|(kind, _)| Some(kind) == form.value("finance.payment").as_ref()).unwrap_or(0);
    let future = vec![
        field("priceGrowthFraction", "Yearly rise in electricity prices").number(Unit::Fraction),
        field("discountRateFraction", "Return on money elsewhere (discount rate)")
            .hint("Solar pays only if it beats this.")
            .number(Unit::Fraction),
        field("years", "Years counted").number(Unit::Years),
    ];
    vec![
        when(super::has_new_solar, solar_price),
        when(has_battery, battery_price),
        field("payment", "How you pay").without_reset().select_from(labelled(PaymentKind::ALL, PaymentKind::label)),
        keyed(kind, |kind| payment_fields(PaymentKind::ALL[kind])),
        fold("more", "Running costs", running_costs),
        fieldset("The future", future),
    ]
}

/// A list of figures, one for each year of an incentive.
fn by_year(path: &str, unit: Unit) -> AnyView {
    let form = state().form;
    form.list(path, ["Add a year of a schedule", "Remove this year"], 0.into(), move |year, index| {
        vec![form.field(year, format!("Year {}", index + 1)).without_reset().number(unit)]
    })
}

fn incentive_figure(incentive: &str, name: &str) -> AnyView {
    let path = format!("{incentive}.{name}");
    let field = |label| state().form.field(path.clone(), label).without_reset();
    match name {
        "appliesTo" => field("It is for").select(&[
            ("", "Automatic"),
            ("solar", "Solar"),
            ("battery", "Battery"),
            ("both", "Both"),
        ]),
        "amount" => field("Amount").number(Unit::Money),
        "perWatt" => field("Amount for each watt").number(Unit::MoneyPerWatt),
        "perKwhOfCapacity" => field("Amount for each kWh of battery").number(Unit::MoneyPerKwhOfCapacity),
        "costFraction" => field("Share of the cost").number(Unit::Fraction),
        "maximum" => field("Most in all").number(Unit::Money),
        "yearlyMaximum" => field("Most in one year").number(Unit::Money),
        "years" => field("Years it lasts").number(Unit::Years),
        "pricePerKwh" => field("Payment for each kWh").number(Unit::MoneyPerKwh),
        "rateFraction" => field("Interest rate").number(Unit::Fraction),
        "rateCutFraction" => field("Cut in the interest rate").number(Unit::Fraction),
        "yearlyFractions" => by_year(&path, Unit::Fraction),
        "yearlyPricesPerKwh" => by_year(&path, Unit::MoneyPerKwh),
        _ => ().into_any(),
    }
}

fn incentive(path: &str) -> Vec<AnyView> {
    let (form, path) = (state().form, StoredValue::new(path.to_owned()));
    let part = move |name: &str| format!("{}.{name}", path.read_value());
    let kinds = labelled(IncentiveKind::ALL, IncentiveKind::label);
    // Each kind has its own figures, and refuses the others'.
    let set_kind = move |kind: Option<Value>| form.set(&path.read_value(), json!({ "kind": kind }));
    let select = form.field(part("kind"), "Kind").without_reset().on_set(set_kind).select_from(kinds.clone());
    let kind = move || kinds.iter().position(|(kind, _)| Some(kind) == form.value(&part("kind")).as_ref()).unwrap_or(0);
    let figures = move |kind: usize| {
        block(
            "row",
            IncentiveKind::ALL[kind].fields().iter().map(|name| incentive_figure(&path.read_value(), name)).collect(),
        )
    };
    vec![select, form.field(part("name"), "Name").without_reset().text(), keyed(kind, figures)]
}

fn business_tax() -> AnyView {
    use Depreciation::{DecliningBalance20, Macrs5, Macrs7, StraightLine20};
    let methods =
        labelled([Macrs5, Macrs7, DecliningBalance20, StraightLine20, Depreciation::None], Depreciation::label);
    vec![
        field("federalTaxFraction", "Federal income tax rate").number(Unit::Fraction),
        field("savingsAreTaxed", "Lower bills raise taxable income").switch(),
        field("depreciation", "Depreciation").select_from(methods),
        field("bonusDepreciationFraction", "Bonus depreciation").number(Unit::Fraction),
        field("taxBasisRatio", "Appraised value divided by cost").placeholder("1").number(Unit::Plain),
        field("meetsWageRules", "Prevailing-wage rules are met").hint("This matters from 1 MW up.").switch(),
        field("startedByJuly2026", "Construction began by 4 July 2026").switch(),
    ]
    .into_any()
}

pub fn incentive_fields() -> Vec<AnyView> {
    let form = state().form;
    let federal = vec![
        field("owner", "Taxed as")
            .select_from(labelled([Owner::Household, Owner::Business, Owner::TaxExempt], Owner::label)),
        field("inServiceYear", "Year the system starts running").number(Unit::Year),
        when(super::has_new_solar, || {
            field("solarCreditFraction", "Federal tax credit on solar").number(Unit::Fraction)
        }),
        when(has_battery, || {
            field("batteryCreditFraction", "Federal tax credit on the battery").number(Unit::Fraction)
        }),
        field("federalCreditYears", "Years over which the federal credit arrives")
            .placeholder("1")
            .hint("More than one if you owe too little tax to use it at once.")
            .number(Unit::Years),
        field("stateTaxFraction", "State income tax rate").placeholder("If it applies").number(Unit::Fraction),
        when(move || form.name("finance.owner") == "business", business_tax),
    ];
    let new_rebate = json!({ "kind": "rebate", "amount": 0 });
    vec![
        hint("Check what your state, town and utility offer, and add it here."),
        form.list("finance.incentives", ["Add an incentive", "Remove this incentive"], new_rebate, |path, _| {
            incentive(path)
        }),
        form.reset_button("finance.incentives", "Go back to the built-in incentives"),
        fieldset("Tax", federal),
    ]
}
