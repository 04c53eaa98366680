//! The battery: its optimum against HiGHS and against exhaustive search, the laws that every strategy obeys, and its
//! results against worked examples.

#[path = "battery/backup.rs"]
mod backup;
#[path = "battery/bill_corners.rs"]
mod bill_corners;
#[path = "battery/business.rs"]
mod business;
#[path = "battery/common.rs"]
mod common;
#[path = "battery/defaults.rs"]
mod defaults;
#[path = "battery/optimum.rs"]
mod optimum;
#[path = "battery/properties.rs"]
mod properties;
#[path = "battery/results.rs"]
mod results;
#[path = "battery/rules.rs"]
mod rules;
#[path = "battery/tiers_and_ratchets.rs"]
mod tiers_and_ratchets;
