//! An installer's quotes. Each remembers the size that it was for, so that the engine can price other sizes from it.

use leptos::prelude::*;
use serde_json::Value;
use sunledger::estimate::scaled_quote_note;
use sunledger::finance::PaymentKind;
use sunledger::units::Unit;

use crate::form::Field;
use crate::state::{of_estimate, state};
use crate::widgets::{block, button, sentence, when};

pub const SOLAR: &str = "finance.solarCost";
pub const BATTERY: &str = "finance.batteryCost";
pub const RENT: &str = "finance.lease.monthlyPayment";
pub const PPA_PRICE: &str = "finance.ppa.pricePerKwh";

/// The panels or the battery.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Panels,
    Storage,
}

/// Each price, a part that it covers, and the field that says for which size of that part it is.
static TIES: [Tie; 5] = [
    Tie(SOLAR, Part::Panels, "finance.quotedSizeKw", "Solar size in the quote"),
    Tie(BATTERY, Part::Storage, "finance.quotedBatteryKwh", "Battery capacity in the quote"),
    Tie(RENT, Part::Panels, "finance.lease.sizeKw", "Solar size in the lease"),
    Tie(RENT, Part::Storage, "finance.lease.batteryKwh", "Battery capacity in the offer"),
    Tie(PPA_PRICE, Part::Storage, "finance.ppa.batteryKwh", "Battery capacity in the offer"),
];

struct Tie(&'static str, Part, &'static str, &'static str);

impl Part {
    /// The path and unit of its size.
    fn size(self) -> (&'static str, Unit) {
        [("solar.sizeKw", Unit::Kw), ("battery.usableKwh", Unit::Kwh)][self as usize]
    }

    fn own_size(self) -> f64 {
        of_estimate(|estimate| match self {
            Self::Panels => estimate.solar.size_kw,
            Self::Storage => estimate.battery.as_ref().map_or(0.0, |battery| battery.operation.usable_kwh),
        })
    }

    /// The quote that prices it under the way of paying in force, and that quote's size, if it is not the one on show.
    fn quoted_otherwise(self) -> Option<(&'static Tie, f64)> {
        let contract = match state().estimate.read().as_ref()?.finance.payment {
            PaymentKind::Lease => Some(RENT),
            PaymentKind::Ppa => Some(PPA_PRICE),
            PaymentKind::Cash | PaymentKind::Loan => None,
        };
        let price = contract.filter(|price| state().form.has(price)).unwrap_or([SOLAR, BATTERY][self as usize]);
        let tie = TIES.iter().find(|tie| (tie.0, tie.1) == (price, self) && state().form.has(price))?;
        tie.quoted_size().filter(|&size| size != self.own_size()).map(|size| (tie, size))
    }

    /// Says so while the size on show is not the one quoted.
    pub fn reminder(self) -> AnyView {
        let text = move || {
            let note = |(_, size)| scaled_quote_note(self.size().1, size, self.own_size() > 0.0);
            self.quoted_otherwise().map(note).unwrap_or_default()
        };
        let correct = move || _ = self.quoted_otherwise().map(|(tie, _)| tie.to_size_on_show());
        let may_correct = move || self.quoted_otherwise().is_some_and(|(tie, _)| !state().portal.read().fixes(tie.2));
        let correction = move || when(may_correct, move || button("link", "The quote is for this size", correct));
        when(
            move || self.quoted_otherwise().is_some(),
            move || block("item", vec![sentence("hint", text), correction()]),
        )
    }
}

impl Tie {
    /// A contract with no size of its own takes that of the cash quote, as in the engine.
    fn quoted_size(&self) -> Option<f64> {
        let form = state().form;
        form.given(self.2).or_else(|| form.given(TIES[self.1 as usize].2))?.as_f64()
    }

    fn to_size_on_show(&self) {
        let (form, Tie(_, part, quoted_size, _)) = (state().form, self);
        let size = part.own_size();
        form.set(quoted_size, size.into());
        // A suggested size would move with the new price, away from what was quoted.
        if *part == Part::Panels && of_estimate(|estimate| estimate.solar.is_suggested) {
            form.set(part.size().0, size.into());
        }
    }

    /// The size that the quote is for, which becomes the size on show too.
    fn size_field(&'static self) -> AnyView {
        let (form, &Tie(price, part, quoted_size, label)) = (state().form, self);
        let on_set = move |size: Option<Value>| {
            keep_sizes();
            if let Some(size) = &size {
                form.set(part.size().0, size.clone());
            }
            form.set_or_clear(quoted_size, size);
        };
        let field = move || form.field(quoted_size, label).without_reset().on_set(on_set).number(part.size().1);
        when(move || form.has(price) && part.own_size() > 0.0, field)
    }
}

/// Call it before a size changes. A quote that came with no size of its own is given the one that it has had so far.
pub fn keep_sizes() {
    let form = state().form;
    untrack(|| {
        for tie in TIES.iter().filter(|tie| form.has(tie.0) && !form.has(tie.2)) {
            // A contract can be without a part, but the price of that part alone cannot.
            let size = Some(tie.1.own_size()).filter(|&size| size > 0.0 || ![SOLAR, BATTERY].contains(&tie.0));
            form.set_or_clear(tie.2, tie.quoted_size().or(size).map(Into::into));
        }
    });
}

/// The field for one of the prices, and those for its sizes. A price that is typed is for the system on show.
pub fn fields(price: &'static str, label: &str, view: fn(Field) -> AnyView) -> AnyView {
    let (form, ties) = (state().form, move || TIES.iter().filter(move |tie| tie.0 == price));
    let field = form.field(price, label).on_set(move |amount| {
        keep_sizes();
        form.set_or_clear(price, amount);
        ties().for_each(|tie| if form.has(price) { tie.to_size_on_show() } else { form.clear(tie.2) });
    });
    (view(field), ties().map(Tie::size_field).collect::<Vec<_>>()).into_any()
}
