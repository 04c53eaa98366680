//! The studies on built-in data, against the ranges that the papers state. See `docs/papers.md`.
#![cfg(feature = "studies")]

#[path = "studies/money.rs"]
mod money;

// Comello and Reichelstein (2016), and with Sahoo (2017)
#[path = "studies/comello.rs"]
mod comello;

// Hagerman (2016)
#[path = "studies/business_solar.rs"]
mod business_solar;
#[path = "studies/parity.rs"]
mod parity;

// Forrester, Barbose and Miller (2022)
#[path = "studies/storage.rs"]
mod storage;

// Kildegaard and Wente (2015), and risk
#[path = "studies/risk.rs"]
mod risk;

// Quotes
#[path = "studies/quotes.rs"]
mod quotes;

// Tilt and direction
#[path = "studies/best_orientation.rs"]
mod best_orientation;
