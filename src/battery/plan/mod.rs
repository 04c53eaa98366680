//! The cheapest schedule for known flows and prices, by dynamic programming on piecewise-linear functions.
//!
//! What a step earns is piecewise linear in the energy that it draws from the store ([`Offers`]). So is what the
//! energy held after it is worth ([`Worth`]). A sweep back through time combines the two exactly, with no grid of
//! storage levels, and a pass forward follows the result. Demand charges become caps on import, which
//! [`caps`] finds by cutting planes.

mod caps;
mod demand;
mod envelope;
mod ladder;
mod levels;
mod offers;
mod policy;
mod simplex;
mod worth;

pub(super) use caps::best_caps;
pub(super) use demand::{Limit, Month, peak_charge};
pub(super) use ladder::{Course, Ladder};
pub(super) use levels::Levels;
pub(super) use offers::{Cap, Offers, Step};
pub(super) use simplex::Program;
pub(super) use worth::{Worth, best_draw_kwh};

use super::Schedule;
use super::device::{Device, Flow, Run};
use crate::calendar::Calendar;
use crate::tariff::PriceSignal;
use policy::{Policy, Shape};

/// The search for caps stops within this share of the best saving.
const GAP_FRACTION: f64 = 1e-5;

/// Part of a piecewise-linear function of energy. It starts where the piece before it ends.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Piece {
    /// The slope, for each kWh in the store.
    price: f64,
    to_kwh: f64,
}

/// Whether prices never rise from one piece to the next.
fn is_concave(pieces: &[Piece]) -> bool {
    pieces.windows(2).all(|pair| pair[0].price >= pair[1].price)
}

/// Flows and prices over a run of steps.
#[derive(Clone, Copy)]
pub(super) struct Outlook<'a> {
    pub flows: &'a [Flow],
    pub import_per_kwh: &'a [f64],
    pub export_per_kwh: &'a [f64],
}

impl<'a> Outlook<'a> {
    pub fn new(flows: &'a [Flow], signal: &'a PriceSignal) -> Self {
        Self { flows, import_per_kwh: &signal.import_per_kwh, export_per_kwh: &signal.export_per_kwh }
    }

    #[inline]
    pub fn at(&self, step: usize) -> Step {
        Step {
            flow: self.flows[step],
            import_per_kwh: self.import_per_kwh[step],
            export_per_kwh: self.export_per_kwh[step],
        }
    }
}

/// The schedule that costs least at the prices of `signal`.
pub(super) fn cheapest(device: &Device, flows: &[Flow], signal: &PriceSignal, calendar: &Calendar) -> Schedule {
    let device = &device.behind(signal.export_limit_kw);
    let outlook = Outlook::new(flows, signal);
    let months = Month::each(calendar, signal, flows);
    let caps::Caps { kw: caps_kw, is_proven } = best_caps(device, outlook, &months, 0.0, GAP_FRACTION);

    let mut worth = Worth::nothing(device.capacity_kwh);
    let mut policies = vec![Policy::default(); months.len()];
    for ((month, caps_kw), policy) in months.iter().zip(&caps_kw).zip(&mut policies).rev() {
        policy.plan(device, outlook, month, caps_kw, &mut worth, Shape::Exact);
    }
    let mut run = Run::new(device, flows.len());
    for ((month, caps_kw), policy) in months.iter().zip(&caps_kw).zip(&policies) {
        policy.follow(device, outlook, month, caps_kw, &mut run);
    }
    Schedule { may_fall_short: !is_proven, ..run.schedule }
}
