//! How much the building uses, and when.

use leptos::prelude::*;
use serde_json::Value;
use sunledger::load::{BuildingType, Heating};
use sunledger::units::Unit;

use super::files;
use crate::charts::shown;
use crate::form::{choices, labelled};
use crate::state::{of_estimate, state};
use crate::widgets::{block, button, fold, hint, keyed, sentence, when};

/// What shapes a typical profile, and differs between homes and businesses.
pub const PROFILE_INPUTS: [&str; 7] = [
    "usage.airConditioning",
    "usage.heating",
    "usage.electricCar",
    "usage.electricCarKwhPerYear",
    "usage.homeByDay",
    "usage.buildingType",
    "usage.monthlyPeakKw",
];

pub fn is_from_file() -> bool {
    state().form.has("usage.metered") || state().form.has("usage.kw")
}

/// Stands in place of the monthly bill while meter readings are in use.
pub fn file_in_use() -> AnyView {
    let form = state().form;
    let summary = || {
        let figures = of_estimate(|estimate| Some((estimate.usage.annual_kwh, estimate.bills.without.total / 12.0)));
        let Some((kwh, bill)) = figures else { return "Your meter readings are in use.".to_owned() };
        let (kwh, bill) = (shown(Unit::Kwh, Some(kwh)), shown(Unit::Money, Some(bill.round())));
        match of_estimate(|estimate| estimate.usage.has_solar) {
            true => format!("Your meter readings, less their exports, come to about {bill} a month."),
            false => format!("Your meter readings come to {kwh} a year, or about {bill} a month."),
        }
    };
    let remove = move || {
        // It may speak of the readings.
        state().notice.set(None);
        match untrack(|| form.value("usage.monthlyBill")) {
            Some(bill) => form.set("usage.monthlyBill", bill),
            None => form.clear("usage"),
        }
    };
    let remove =
        when(|| !state().portal.read().fixes("usage"), move || button("link", "Use a monthly bill instead", remove));
    block("item", vec![sentence("", summary), remove])
}

pub fn customer_field() -> AnyView {
    let form = state().form;
    let on_set = move |customer: Option<Value>| {
        form.clear_all(&PROFILE_INPUTS);
        form.clear_all(&["customer", "tariff.preset", "tariff.presetAfter", "battery.preset", "finance.owner"]);
        customer.filter(|customer| customer != "home").inspect(|customer| form.set("customer", customer.clone()));
    };
    let chosen = Signal::derive(|| if state().is_business() { "business" } else { "home" }.into());
    let options = Signal::stored(choices(&[("home", "A home"), ("business", "A business")]));
    let building = move || {
        form.field("usage.buildingType", "Kind of building")
            .select_from(labelled(BuildingType::ALL, BuildingType::label))
    };
    let field = form.field("customer", "This is for").without_reset().on_set(on_set).select_showing(options, chosen);
    (field, when(|| state().is_business() && !is_from_file(), building)).into_any()
}

fn home_fields() -> AnyView {
    let form = state().form;
    let car_use =
        move || form.field("usage.electricCarKwhPerYear", "The car's yearly charging at home").number(Unit::Kwh);
    let set_car = move |has_car: Option<Value>| {
        form.clear_all(&["usage.electricCar", "usage.electricCarKwhPerYear"]);
        has_car.inspect(|has_car| form.set("usage.electricCar", has_car.clone()));
    };
    vec![
        hint("These change when you use electricity, not how much."),
        form.field("usage.heating", "Heating").select_from(labelled(Heating::ALL, Heating::label)),
        form.field("usage.airConditioning", "Air conditioning").switch(),
        form.field("usage.homeByDay", "Someone is home on weekdays").switch(),
        form.field("usage.electricCar", "An electric car charges here").on_set(set_car).switch(),
        when(move || form.value("usage.electricCar") == Some(true.into()), car_use),
    ]
    .into_any()
}

/// Twelve fields under a fold, and a way to drop them all.
fn by_month(summary: &'static str, about: &'static str, field: &'static str, unit: Unit, clear: fn()) -> AnyView {
    let form = state().form;
    let clear = move || when(move || form.has(field), move || button("link", "Stop using these months", clear));
    fold("more", summary, move || (hint(about), form.months(field, unit), clear()).into_any())
}

fn typical_fields() -> AnyView {
    let form = state().form;
    let to_yearly = || {
        let annual_kwh = untrack(|| of_estimate(|estimate| estimate.usage.annual_kwh.round()));
        state().form.set("usage.annualKwh", annual_kwh.into());
    };
    let peaks = || {
        let about = "The highest demand on each month's bill. It makes demand charges and battery savings more exact.";
        by_month("Peak demand by month", about, "usage.monthlyPeakKw", Unit::Kw, || {
            state().form.clear("usage.monthlyPeakKw")
        })
    };
    vec![
        form.field("usage.annualKwh", "Yearly use")
            .hint("If you know it, this takes the place of the monthly bill.")
            .without_reset()
            .number(Unit::Kwh),
        by_month("Use by month", "The kWh on each month's bill.", "usage.monthlyKwh", Unit::Kwh, to_yearly),
        keyed(|| state().is_business().into(), move |business| if business == 1 { peaks() } else { home_fields() }),
    ]
    .into_any()
}

fn peak_sentence() -> String {
    of_estimate(|estimate| {
        let usage = &estimate.usage;
        let (peak, factor) =
            (shown(Unit::Kw, Some(usage.peak_kw)), shown(Unit::Fraction, usage.load_factor_fraction.into()));
        let hour = format!("{}:00", usage.peak_hour);
        format!(
            "Your use peaks at {peak}, most often around {hour}. The average is {factor} of the peak (the load factor)."
        )
    })
}

fn calendar_fields() -> AnyView {
    let form = state().form;
    let steps = [("".into(), "As fine as your data".to_owned())].into_iter();
    let steps = steps.chain([60, 30, 15, 5].map(|minutes: u8| (minutes.into(), format!("{minutes} min"))));
    vec![
        form.field("site.timeZone", "Time zone").text(),
        form.field("calendarYear", "Calendar year").hint("It sets the weekdays and holidays.").number(Unit::Year),
        form.field("stepMinutes", "Time step").select_from(steps.collect()),
    ]
    .into_any()
}

pub fn fields() -> Vec<AnyView> {
    vec![
        sentence("hint", peak_sentence),
        when(files::may_import, files::drop_zone),
        when(|| !is_from_file(), typical_fields),
        fold("more", "Time zone and calendar", calendar_fields),
    ]
}
