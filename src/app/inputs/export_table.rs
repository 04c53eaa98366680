//! The visitor's own export prices by month and hour.

use std::sync::Arc;

use leptos::prelude::*;
use serde_json::Value;
use sunledger::calendar::MONTH_NAMES;
use sunledger::report::{Axis, HeatMap};
use sunledger::units::Unit;

use super::plan_editor::outcome;
use super::span::{Covers, span_form};
use crate::charts::heat_map;
use crate::form::Form;
use crate::state::state;
use crate::widgets::{block, button, dialog, hint, picker, when};

const TABLE: &str = "exports.priceTable";
const DAYS: [(&str, &str); 2] = [("weekday", "Weekdays"), ("weekend", "Saturdays and Sundays")];

type Grid = [[f64; 24]; 12];

/// The prices on one kind of day. Weekends follow weekdays, and a new table starts from the one price in force.
fn grid(day: usize) -> Grid {
    let form = state().form;
    let rows = (0..=day).rev().find_map(|day| form.value(&format!("{TABLE}.{}", DAYS[day].0))).unwrap_or_default();
    let flat = form.value("exports.pricePerKwh").and_then(|price| price.as_f64()).unwrap_or(0.0);
    std::array::from_fn(|month| std::array::from_fn(|hour| rows[month][hour].as_f64().unwrap_or(flat)))
}

fn fill(day: usize, price_per_kwh: f64, covers: Covers) {
    let mut grids = [0, 1].map(grid);
    for (month, hour) in (0..288).map(|cell| (cell / 24, cell % 24)).filter(|&(month, hour)| covers(month, hour)) {
        grids[day][month][hour] = price_per_kwh;
    }
    for ((name, _), grid) in DAYS.iter().zip(grids) {
        let rows: Vec<Value> = grid.iter().map(|row| row.as_slice().into()).collect();
        state().form.set(&format!("{TABLE}.{name}"), rows.into());
    }
}

fn prices(day: usize) -> HeatMap {
    let grid = grid(day);
    HeatMap {
        title: DAYS[day].1.to_owned(),
        x: Axis::names("Time of day", (0..24).map(|hour| format!("{hour}:00"))),
        y: Axis::names("Month", MONTH_NAMES),
        measure: Axis::measure("Export price", Unit::MoneyPerKwh),
        values: grid.as_flattened().iter().copied().map(Some).collect(),
        marked: None,
    }
}

fn editor() -> AnyView {
    let (draft, day) = (Form::new(&[]), RwSignal::new(0));
    let on_fill = move |covers: Covers| match draft
        .given("price")
        .and_then(|price| price.as_f64())
        .filter(|_| draft.fault().is_none())
    {
        Some(price_per_kwh) => fill(day.get(), price_per_kwh, covers),
        None => draft.set_typo("price", Some("Enter a number, such as 12.5.")),
    };
    let choice = vec![
        picker("Days", DAYS.map(|(_, name)| name.to_owned()).into(), day),
        draft.field("price", "Price in these hours").without_reset().number(Unit::MoneyPerKwh),
    ];
    vec![
        outcome(),
        hint("Enter a price, choose when it applies, and fill those hours. Repeat for each price."),
        block("row", choice),
        span_form(Box::new(on_fill)),
        heat_map(Memo::new(move |_| prices(day.get()))),
    ]
    .into_any()
}

/// A button that opens the table, and one that drops it.
pub fn controls() -> AnyView {
    let (form, is_editing) = (state().form, RwSignal::new(false));
    let buttons = move || {
        vec![
            crate::widgets::sentence("error", move || form.fault_within(TABLE).unwrap_or_default()),
            button("quiet", "Or set prices by month and hour", move || is_editing.set(true)),
            form.reset_button(TABLE, "Stop using prices by month and hour"),
            dialog("Export prices by month and hour", is_editing, Arc::new(editor)),
        ]
        .into_any()
    };
    when(|| !["exports.pricePerKwh", TABLE].iter().any(|path| state().portal.read().fixes(path)), buttons)
}
