//! The lowest bill, with perfect foresight.
//!
//! The plan is exact where the tariff's marginal prices describe its bill. With tiers, ratchets, minimum bills or
//! credit that expires they hold only near the flows that they were taken at. Then the prices are taken again, and the
//! real bill chooses among those plans, the other strategies and doing nothing. Most homes' bills allow a quicker and
//! closer search, in [`by_cell`].

mod blend;
mod by_cell;
mod outline;

pub(crate) use outline::Outline;

use self::by_cell::Found;
use super::{Strategy, Year};
use crate::battery::Schedule;
use crate::battery::plan::{self, Outlook, peak_charge};
use crate::compare::at_least;
use crate::tariff::{DemandPrice, PriceSignal, Readings, Tariff};

/// How many more plans are made where the marginal prices prove inexact.
const MOST_REPLANS: usize = 3;
/// Savings that differ by this share are as good as each other.
const QUICK_SLACK_FRACTION: f64 = 4e-4;

/// Whether a bill fell by what its marginal prices promised.
fn keeps_promise(idle_bill: f64, bill: f64, promised: f64) -> bool {
    (idle_bill - bill - promised).abs() <= 1e-5 * promised.abs() + 1e-10 * idle_bill.abs()
}

/// How near a search must come to the optimum.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Care {
    /// It is proven where it can be.
    Full,
    /// A few cents do not matter, as in a year that only shows how the saving fades.
    Quick,
}

/// What a dispatch has shown of the optimum.
#[derive(Clone, Default)]
pub(crate) struct Optimum {
    /// Whether its schedule is that, or near it.
    pub is_reached: bool,
    /// Whether [`Care::Quick`] would have done as well.
    pub is_quickly_found: bool,
    pub outline: Option<Outline>,
}

/// [`run`], where the year's prices and bill are those of `tariff`, which read `idle` without the battery.
pub(super) fn run_under(year: &Year, tariff: &Tariff, idle: &Readings, care: Care) -> (Schedule, Optimum) {
    let Some(Found { schedule, outline, plain_bill }) = by_cell::run(year, tariff, idle) else {
        let schedule = run(year);
        let is_reached = !schedule.may_fall_short;
        return (schedule, Optimum { is_reached, ..Optimum::default() });
    };
    let mut schedule = Schedule { may_fall_short: true, ..schedule };
    let mut optimum = Optimum { is_reached: true, is_quickly_found: true, outline };
    if care == Care::Full {
        let idle_bill = tariff.total_of(idle);
        let mut best = Best { year, schedule: None, cost: idle_bill };
        let grid_kw = best.grid_kw(&schedule);
        let bill = best.consider(schedule, &grid_kw);
        // Where mixing gained nothing, the bill may be straight or a rule perfect. The exact sweep and the rules tell.
        let (quick_cost, slack) = (best.cost, QUICK_SLACK_FRACTION * (idle_bill - bill).abs());
        if bill >= plain_bill - slack {
            let exact = run(year);
            let grid_kw = best.grid_kw(&exact);
            // Of two that are as good, a proven one is kept.
            best.cost += if exact.may_fall_short { 0.0 } else { slack + 1e-9 * idle_bill.abs() + f64::MIN_POSITIVE };
            best.consider(exact, &grid_kw);
            optimum.is_quickly_found = quick_cost <= best.cost + slack;
        }
        let may_fall_short = best.schedule.as_ref().is_none_or(|it| it.may_fall_short);
        schedule = Schedule { may_fall_short, ..best.schedule() };
    }
    (schedule, optimum)
}

pub(super) fn run(year: &Year) -> Schedule {
    let Year { device, flows, situation, .. } = year;
    let net_kw: Vec<f64> = situation.load_kw.iter().zip(situation.solar_kw).map(|(load, solar)| load - solar).collect();
    let mut signal = (situation.signal)(&net_kw);
    let idle_bill = (situation.bill)(&net_kw);
    let mut best = Best { year, schedule: None, cost: idle_bill };

    let first = plan::cheapest(device, flows, &signal, situation.calendar);
    let mut grid_kw = best.grid_kw(&first);
    let promised = promised_saving(year, &signal, &first, [&net_kw, &grid_kw]);
    let is_proven = !first.may_fall_short;
    let bill = best.consider(first, &grid_kw);
    // A ratchet's floor falls with the peak that sets it, which opens savings that the plan was never promised.
    let floors_hold = || {
        signal.demand.iter().all(|price| price.floor_kw == 0.0) || (situation.signal)(&grid_kw).demand == signal.demand
    };
    let is_exact = keeps_promise(idle_bill, bill, promised) && floors_hold();

    if !is_exact {
        for _ in 0..MOST_REPLANS {
            let there = (situation.signal)(&grid_kw);
            if there == signal {
                break;
            }
            signal = halfway(&signal, there);
            let next = plan::cheapest(device, flows, &signal, situation.calendar);
            grid_kw = best.grid_kw(&next);
            let before = best.cost;
            best.consider_with_blend(next, &grid_kw);
            if before - best.cost <= 1e-3 * (idle_bill - best.cost) && best.schedule.is_some() {
                break;
            }
        }
    }
    // The search for caps stops just short of the best, where a rule that happens to be perfect could pass it.
    let rivals: &[Strategy] = match (is_exact, signal.demand.is_empty()) {
        (true, true) => &[],
        (true, false) => &Strategy::ALL[..4],
        (false, _) => &Strategy::ALL[..5],
    };
    for &rival in rivals {
        let schedule = year.run(rival);
        let grid_kw = best.grid_kw(&schedule);
        best.consider(schedule, &grid_kw);
    }
    Schedule { may_fall_short: !(is_exact && is_proven), ..best.schedule() }
}

/// The schedule with the lowest bill and wear so far. With none, that is to do nothing.
struct Best<'a> {
    year: &'a Year<'a>,
    schedule: Option<Schedule>,
    cost: f64,
}

impl Best<'_> {
    fn schedule(self) -> Schedule {
        self.schedule.unwrap_or_else(|| self.year.device.run(&self.year.flows, |_, _| 0.0))
    }

    fn grid_kw(&self, schedule: &Schedule) -> Vec<f64> {
        schedule.grid_kw(self.year.situation.load_kw, self.year.situation.solar_kw)
    }

    /// Keeps `schedule` if it is better, and returns its bill.
    fn consider(&mut self, schedule: Schedule, grid_kw: &[f64]) -> f64 {
        let Year { battery, situation, .. } = self.year;
        let bill = (situation.bill)(grid_kw);
        let cost = bill + battery.wear_cost_per_kwh * schedule.discharged_kwh(situation.calendar);
        if cost < self.cost {
            (self.schedule, self.cost) = (Some(schedule), cost);
        }
        bill
    }

    /// Also tries the mean of `schedule` and the best so far, since the optimum often lies at a tier's edge between.
    fn consider_with_blend(&mut self, schedule: Schedule, grid_kw: &[f64]) {
        let Year { device, flows, .. } = self.year;
        let blend = device.run(flows, |step, held_kwh| {
            let other_kwh = self.schedule.as_ref().map_or(device.reserve_kwh, |best| best.stored_kwh[step]);
            device.kw_drawing(held_kwh + device.reserve_kwh - 0.5 * (schedule.stored_kwh[step] + other_kwh))
        });
        self.consider(schedule, grid_kw);
        let grid_kw = self.grid_kw(&blend);
        self.consider(blend, &grid_kw);
    }
}

/// The mean of two signals' energy prices, with the later one's demand charges. Whole moves would swing to and fro.
fn halfway(earlier: &PriceSignal, mut later: PriceSignal) -> PriceSignal {
    let mean = |own: &mut [f64], other: &[f64]| own.iter_mut().zip(other).for_each(|(a, b)| *a = 0.5 * (*a + b));
    mean(&mut later.import_per_kwh, &earlier.import_per_kwh);
    mean(&mut later.export_per_kwh, &earlier.export_per_kwh);
    later
}

/// What `schedule` saves at the prices of `signal`, given the power from the grid without and with it.
fn promised_saving(year: &Year, signal: &PriceSignal, schedule: &Schedule, [without, with]: [&[f64]; 2]) -> f64 {
    let (device, outlook) = (year.device.behind(signal.export_limit_kw), Outlook::new(&year.flows, signal));
    let energy_per_hour = |(step, &kw): (usize, &f64)| {
        let at = outlook.at(step);
        at.cost_per_hour(&device, 0.0) - at.cost_per_hour(&device, kw)
    };
    let demand = |price| demand_charge(price, without) - demand_charge(price, with);
    schedule.battery_kw.iter().enumerate().map(energy_per_hour).sum::<f64>() * device.step_hours
        + signal.demand.iter().map(demand).sum::<f64>()
}

fn demand_charge(price: &DemandPrice, grid_kw: &[f64]) -> f64 {
    let windows = price.steps.iter().flat_map(|steps| grid_kw[steps.clone()].chunks(price.window_steps.max(1)));
    peak_charge(price, windows.map(|window| window.iter().sum::<f64>() / window.len() as f64).fold(0.0, at_least))
}
