//! Solar and battery savings for homes and businesses.
//!
//! The engine is plain Rust, with no browser, clock, file or network in it. Give [`estimate()`] a [`Scenario`], which
//! needs only a place and an amount of use. Every default that it takes is listed in the result, with its source.
//!
//! ```
//! use sunledger::{Scenario, estimate};
//!
//! let mut scenario = Scenario::from_json(r#"{ "site": { "zip": "27601" }, "usage": { "monthlyBill": 180 } }"#)?;
//! scenario.finance.solar_cost_per_watt = Some(2.5);
//! let result = estimate(&scenario, &Default::default())?;
//! println!("{}: {:.1} kW, worth {:.0} today", result.answer.headline, result.solar.size_kw, result.finance.npv);
//! assert!(result.assumptions.iter().any(|default| default.field == "finance.discountRateFraction"));
//! # Ok::<(), sunledger::Error>(())
//! ```
//!
//! [`study`] answers the questions that take many estimates, and [`types`] has the parts of a scenario and a result.

// Each module imports only from those declared before it. The hidden ones are public because a release made them so,
// or because the page needs them. They keep working, but new code should go through the facade.

// Shared by every stage.
mod interface;
mod numeric;

#[doc(hidden)]
pub mod words;

mod decode;

#[doc(hidden)]
pub mod input;

pub mod report;

#[doc(hidden)]
pub mod calendar;

#[doc(hidden)]
pub mod place;

#[doc(hidden)]
pub mod catalogue;

#[doc(hidden)]
pub mod weather;

#[doc(hidden)]
pub mod parts;

#[doc(hidden)]
pub mod site;

#[doc(hidden)]
pub mod solar;

#[doc(hidden)]
pub mod load;

#[doc(hidden)]
pub mod tariff;

#[doc(hidden)]
pub mod battery;

#[doc(hidden)]
pub mod finance;

#[doc(hidden)]
pub mod scenario;

#[doc(hidden)]
pub mod estimate;

pub mod study;

#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub mod audit;

#[doc(hidden)]
pub mod own_facts;

#[cfg(feature = "import")]
#[doc(hidden)]
pub mod import;

mod facade;

#[doc(inline)]
pub use estimate::{Estimate, estimate};
pub use facade::*;
pub use interface::error::{Error, ErrorCode, Result};
#[doc(inline)]
pub use scenario::Scenario;

// These keep the paths that they had when they were released.
#[doc(hidden)]
pub use {
    decode::{table, text},
    interface::error,
    numeric::random,
    words::units,
};

#[doc(hidden)]
pub use interface::seldom::seldom;

pub(crate) use interface::wire::{choice, input_type, output_type};
pub(crate) use macro_rules_attribute::apply;
pub(crate) use numeric::{compare, line, sums};
