//! An installer's quote. It remembers the size that it was for, so that the engine can price other sizes from it.

use leptos::prelude::*;
use serde_json::Value;
use sunledger::Estimate;
use sunledger::estimate::scaled_quote_note;
use sunledger::units::Unit;

use crate::form::Field;
use crate::state::{of_estimate, state};
use crate::widgets::{block, button, sentence, when};

pub const SOLAR: &str = "finance.solarCost";
pub const BATTERY: &str = "finance.batteryCost";
pub const RENT: &str = "finance.lease.monthlyPayment";

/// One piece of equipment that a quote may cover.
pub struct Part {
    prices: [&'static str; 2],
    size: &'static str,
    quoted_size: &'static str,
    label: &'static str,
    unit: Unit,
    size_in: fn(&Estimate) -> f64,
}

pub const PANELS: Part = Part {
    prices: [SOLAR, RENT],
    size: "solar.sizeKw",
    quoted_size: "finance.quotedSizeKw",
    label: "Solar size in the quote",
    unit: Unit::Kw,
    size_in: |estimate| estimate.solar.size_kw,
};

pub const STORAGE: Part = Part {
    prices: [BATTERY, RENT],
    size: "battery.usableKwh",
    quoted_size: "finance.quotedBatteryKwh",
    label: "Battery capacity in the quote",
    unit: Unit::Kwh,
    size_in: |estimate| estimate.battery.as_ref().map_or(0.0, |battery| battery.operation.usable_kwh),
};

impl Part {
    fn is_quoted(&self) -> bool {
        self.prices.iter().any(|price| state().form.has(price))
    }

    fn own_size(&self) -> f64 {
        of_estimate(self.size_in)
    }

    /// Takes the quote to be for the system on show.
    fn tie(&self) {
        let (form, size) = (state().form, self.own_size());
        form.set(self.quoted_size, size.into());
        // A suggested size would move with the new price, away from what was quoted.
        if self.unit == Unit::Kw && of_estimate(|estimate| estimate.solar.is_suggested) {
            form.set(self.size, size.into());
        }
    }

    /// The size that the quote is for, which becomes the size on show too.
    pub fn size_field(&'static self) -> AnyView {
        let form = state().form;
        let on_set = move |size: Option<Value>| match size {
            Some(size) => [self.quoted_size, self.size].iter().for_each(|path| form.set(path, size.clone())),
            None => form.clear(self.quoted_size),
        };
        let field = move || form.field(self.quoted_size, self.label).without_reset().on_set(on_set).number(self.unit);
        when(move || self.is_quoted() && self.own_size() > 0.0, field)
    }

    /// Says so while the size on show is not the one quoted.
    pub fn reminder(&'static self) -> AnyView {
        let other_size = move || {
            let quoted = state().form.given(self.quoted_size)?.as_f64()?;
            (self.is_quoted() && quoted != self.own_size()).then_some(quoted)
        };
        let text = move || other_size().map(|size| scaled_quote_note(self.unit, size)).unwrap_or_default();
        let reminder = move || {
            let may_change = !state().portal.read().fixes(self.quoted_size);
            let correction = may_change.then(|| button("link", "The quote is for this size", || self.tie()));
            block("item", vec![sentence("hint", text), correction.into_any()])
        };
        when(move || other_size().is_some(), reminder)
    }
}

/// Call it before a size changes. A quote that came with no size was for the one on show.
pub fn keep_sizes() {
    for part in [PANELS, STORAGE] {
        if untrack(|| part.is_quoted() && !state().form.has(part.quoted_size)) {
            untrack(|| part.tie());
        }
    }
}

/// The field for one of [`SOLAR`], [`BATTERY`] and [`RENT`]. A price that is typed is for the system on show.
pub fn field(price: &'static str, label: &str) -> Field {
    let form = state().form;
    form.field(price, label).on_set(move |amount| {
        form.set_or_clear(price, amount);
        for part in [PANELS, STORAGE].iter().filter(|part| part.prices.contains(&price)) {
            match part.is_quoted() {
                true => part.tie(),
                false => form.clear(part.quoted_size),
            }
        }
    })
}
