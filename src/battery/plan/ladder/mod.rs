//! A year's plan in about a tenth of the exact sweep's time, where prices are few and the battery is plain.
//!
//! For each price in a month, a rung holds the energy that is worth more than that price. One step back adds to every
//! rung what the step would draw at its price, and cuts the sum to the store's range. Energy is counted in 32,767ths of
//! the capacity, so eight rungs take one shuffle, one addition and one comparison, and nothing branches.

mod rungs;
mod walk;

use std::ops::Range;

use wide::bytemuck::cast;
use wide::{i16x8, i32x4, u64x2};

use crate::battery::device::{Device, Flow};
use crate::compare::{at_least, at_most, hoisted};
use crate::tariff::{Cells, Prices};
use rungs::{MOST_GRAINS, Rungs};
pub use walk::Course;
use walk::Walk;

/// The capacity, in units.
const FULL: i16 = i16::MAX;
/// Rounding would show if a usual step's flows were fewer units than this.
const LEAST_UNITS: f64 = 100.0;
/// Prices are told apart to this share of the dearest import, unless that gives too many rungs.
const PRICE_GRAIN_FRACTION: f64 = 1.0 / 512.0;
/// See [`Ladder::bent_fraction`].
const MOST_BENT_FRACTION: f64 = 0.06;
/// A month's sweep starts this far into the next, or this many times the time that the store takes to fill or empty.
const LOOK_AHEAD_HOURS: f64 = 48.0;
const LOOK_AHEAD_TURNS: f64 = 4.0;

/// A step makes three offers: to charge on imports, to follow the site's own flow, and to discharge into exports. These
/// are the draws from the store, in units, at which the first starts and at which each ends, in 16 bits each.
type Ends = u64;
/// Zero, and then the units to keep from each offer.
type Kept = [i16; 4];

/// What the battery can do in each step of a year.
pub struct Ladder<'a> {
    device: &'a Device,
    cells: &'a Cells,
    ends: Vec<Ends>,
    /// Twice each step's cell, and one more where the site exports. Steps of a kind make offers at the same prices.
    kinds: Vec<u16>,
    /// For each kind, the sum of its steps' ends.
    sums: Vec<i32x4>,
    /// The kinds that have any steps, in order.
    used: Vec<usize>,
    /// How long the store usually takes to fill, or to empty into the load if that is longer.
    turn_steps: f64,
}

/// The last 16 bits of the nearest whole number. Adding 1.5 × 2⁵² leaves them in a float's own, which vectorizes.
#[inline(always)]
fn rounded(value: f64) -> u64 {
    (value + 6_755_399_441_055_744.0).to_bits() & 0xffff
}

/// `ends` in each half of a vector.
#[inline(always)]
fn twice(ends: Ends) -> i16x8 {
    cast(u64x2::splat(ends))
}

impl<'a> Ladder<'a> {
    /// None where the battery has a Ragone curve, or is far too large for its power or its site.
    pub fn new(device: &'a Device, cells: &'a Cells, flows: &[Flow]) -> Option<Self> {
        let [charging, discharging] = device.bands[..] else { return None };
        let units_per_kwh = f64::from(FULL) / device.capacity_kwh;
        let [per_kw_in, per_kw_out] = [charging, discharging].map(|band| band.drawn_kwh(units_per_kwh));
        let in_units = |units: f64| rounded(at_most(at_least(units, -f64::from(FULL)), f64::from(FULL)));
        let packed = |&flow: &Flow| {
            let (lowest_kw, highest_kw) = device.range_kw(flow);
            let surplus_kw = at_least(at_most(flow.net_kw, 0.0), lowest_kw);
            let bought_kw = at_most(at_least(flow.net_kw, 0.0), highest_kw);
            in_units(lowest_kw * per_kw_in)
                | in_units(surplus_kw * per_kw_in) << 16
                | in_units(bought_kw * per_kw_out) << 32
                | in_units(highest_kw * per_kw_out) << 48
        };
        let ends: Vec<u64> = flows.iter().map(packed).collect();

        let mut kinds = cells.by_step(|cell| 2 * cell as u16);
        kinds.iter_mut().zip(flows).for_each(|(kind, flow)| *kind += u16::from(flow.net_kw < 0.0));
        let (mut sums, each_once) =
            (vec![i32x4::ZERO; 2 * cells.count()], hoisted(i16x8::from_array([1, 0, 1, 0, 0, 1, 0, 1])));
        kinds.iter().zip(&ends).for_each(|(&kind, &ends)| sums[usize::from(kind)] += twice(ends).dot(each_once));
        sums.iter_mut().for_each(|sum| *sum = sum.shuffle_consts::<0, 2, 1, 3>());
        let used: Vec<usize> = (0..sums.len()).filter(|&kind| sums[kind] != i32x4::ZERO).collect();
        let mean_units = |units: fn([i32; 4]) -> i32| {
            used.iter().map(|&kind| f64::from(units(sums[kind].to_array()))).sum::<f64>() / flows.len() as f64
        };
        let (charging, covering) = (mean_units(|ends| -ends[0]), mean_units(|ends| ends[2]));
        let turn_steps = f64::from(FULL) / at_least(at_most(charging, covering), 1e-3);
        let is_fine = mean_units(|ends| ends[2] - ends[1]) > LEAST_UNITS;
        is_fine.then_some(Self { device, cells, ends, kinds, sums, used, turn_steps })
    }

    /// Those of some cells.
    fn used_kinds(&self, cells: Range<usize>) -> &[usize] {
        let [from, to] = [cells.start, cells.end].map(|cell| self.used.partition_point(|&kind| kind < 2 * cell));
        &self.used[from..to]
    }

    /// The most that a plan could lose by taking a straight line across the offers of steps with dear exports, as a share
    /// of what the site's own flows are worth. At California's prices it loses under a fifth of that.
    pub fn bent_fraction(&self, prices: &[Prices]) -> f64 {
        let (mut bent, mut all) = (0.0, 0.0);
        for &kind in &self.used {
            let Prices { import_per_kwh, export_per_kwh } = prices[kind / 2];
            let [from, charged, covered, to] = self.sums[kind].to_array().map(f64::from);
            all += import_per_kwh * (covered - charged);
            if export_per_kwh > import_per_kwh {
                let corner = if kind % 2 == 1 { charged } else { covered };
                bent += (export_per_kwh - import_per_kwh) * (corner - from) * (to - corner) / (to - from);
            }
        }
        bent / at_least(all, f64::MIN_POSITIVE)
    }

    /// Whether a plan at `prices` would be close to the best.
    pub fn suits(&self, prices: &[Prices]) -> bool {
        self.bent_fraction(prices) <= MOST_BENT_FRACTION
            && prices.iter().all(|it| it.import_per_kwh >= 0.0 && it.export_per_kwh >= 0.0)
    }

    /// What a kind's three offers pay for a stored kWh. Dear exports are spread over the offers before them, as if a
    /// step could be split between two ways of running.
    fn offers(&self, kind: usize, prices: Prices) -> [f64; 3] {
        let [charging, discharging] = [0, 1].map(|band| self.device.bands[band]);
        let charge = |price: f64| price * charging.ac_per_stored;
        let discharge = |price: f64| (price - discharging.wear_per_kwh) * discharging.ac_per_stored;
        let own = if kind % 2 == 1 { charge(prices.export_per_kwh) } else { discharge(prices.import_per_kwh) };
        let mut offers = [charge(prices.import_per_kwh), own, discharge(prices.export_per_kwh)];
        if offers[0] < offers[1] || offers[1] < offers[2] {
            let ends = self.sums[kind].to_array().map(f64::from);
            for joined in [1..3, 0..2, 0..3] {
                let (first, last) = (joined.start, joined.end - 1);
                if offers[first] < offers[first + 1] || offers[last - 1] < offers[last] {
                    let units = |offer: usize| ends[offer + 1] - ends[offer] + 1e-9;
                    let paid: f64 = joined.clone().map(|offer| offers[offer] * units(offer)).sum();
                    offers[joined.clone()].fill(paid / joined.map(units).sum::<f64>());
                }
            }
        }
        offers
    }

    /// The course that costs least at each cell's `prices`.
    pub fn plan(&self, prices: &[Prices]) -> Course {
        let offers: Vec<[f64; 3]> = self.used.iter().map(|&kind| self.offers(kind, prices[kind / 2])).collect();
        let dearest_import = prices.iter().map(|it| it.import_per_kwh).fold(1e-12, at_least);
        let dearest = offers.iter().map(|offers| offers[0]).fold(0.0, at_least);
        let grain = at_least(PRICE_GRAIN_FRACTION * dearest_import, dearest / MOST_GRAINS);

        let look_ahead =
            at_least(LOOK_AHEAD_HOURS / self.device.step_hours, LOOK_AHEAD_TURNS * self.turn_steps) as usize;
        let (mut walk, mut kept, mut rungs) = (Walk::new(self), Vec::new(), Rungs::new(self, &offers, grain));
        for (index, month) in self.cells.months.iter().enumerate() {
            rungs.set(month.cells.clone());
            let next = &self.cells.months[11.min(index + 1)];
            let (cells, steps) = (
                month.cells.start..next.cells.end,
                month.steps.start..next.steps.end.min(month.steps.end.saturating_add(look_ahead)),
            );
            kept.resize(steps.len(), [0; 4]);
            rungs.sweep(cells, steps, &mut kept);
            walk.follow(index, &kept);
        }
        walk.finish()
    }

    /// The course that stores what the site would export, and covers what it would import.
    pub fn follow_load(&self) -> Course {
        let (mut walk, mut kept) = (Walk::new(self), Vec::new());
        for (index, month) in self.cells.months.iter().enumerate() {
            kept.clear();
            kept.extend(self.kinds[month.steps.clone()].iter().map(|kind| [0, 0, FULL * (kind % 2) as i16, FULL]));
            walk.follow(index, &kept);
        }
        walk.finish()
    }

    /// The power in each step of a mix of courses. `parts` gives a month's, each with its weight.
    pub fn power_kw<'c, Parts>(&self, flows: &[Flow], parts: impl Fn(usize) -> Parts) -> Vec<f64>
    where
        Parts: Iterator<Item = (f64, &'c Course)>,
    {
        let unit_kwh = self.device.capacity_kwh / f64::from(FULL);
        let mut kw = vec![0.0; flows.len()];
        for (index, month) in self.cells.months.iter().enumerate() {
            for (weight, course) in parts(index).filter(|(weight, _)| *weight > 0.0) {
                let share_kwh = weight * unit_kwh;
                let steps = kw[month.steps.clone()].iter_mut().zip(&course.draws[month.steps.clone()]);
                steps.for_each(|(kwh, &units)| *kwh += share_kwh * f64::from(i32::from(units)));
            }
        }
        let [kw_in, kw_out] = [0, 1].map(|band| 1.0 / self.device.bands[band].drawn_kwh(1.0));
        let rounding_kw = unit_kwh * kw_in;
        for (kw, flow) in kw.iter_mut().zip(flows) {
            let planned_kw = at_most(*kw * kw_in, *kw * kw_out);
            *kw = if (planned_kw - flow.net_kw).abs() < rounding_kw { flow.net_kw } else { planned_kw };
        }
        kw
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::battery::Schedule;
    use crate::battery::plan::cheapest;
    use crate::estimate::Case;
    use crate::input::from_json;
    use crate::tariff::{Books, Flows};

    #[test]
    fn a_plan_saves_what_the_exact_sweep_does_and_its_sums_are_those_of_its_steps() {
        for round in 0..12 {
            let battery = json!({
                "usableKwh": 5 + 2 * round, "powerKw": 2 + round % 5, "wearCostPerKwh": 0.02 * f64::from(round % 5 == 0),
                "chargeFrom": (["surplus", "solar", "grid"][round % 3]), "dischargeTo": (["load", "grid"][round % 2]),
            });
            let scenario = json!({
                "site": { "zip": (["94110", "85004"][round / 6]) }, "stepMinutes": ([60, 30, 60, 15][round % 4]),
                "usage": { "monthlyBill": 250 }, "solar": { "sizeKw": 6 }, "battery": battery,
            });
            let case = Case::new(&from_json(&scenario).unwrap()).unwrap();
            // By then California has few hours with dear exports.
            let (tariff, idle) = (case.tariff(&case.system, 10), case.operate_solar(6.0, 0));
            let (battery, load) = (case.system.battery.as_ref().unwrap(), Flows::of_load(&case.load.kw));
            let device = Device::new(battery, case.calendar.step_hours());
            let flows = case.situation(&idle, tariff, Flow::each_step);
            let (prices, signal) = (Books::new(tariff, tariff.read_meter(&load)).cell_prices(), tariff.signal(&load));
            let cost = |import_kwh: f64, export_kwh: f64, at: &Prices| {
                import_kwh * at.import_per_kwh - export_kwh * at.export_per_kwh
            };
            let cost_of = |grid_kw: &[f64]| -> f64 {
                let cells = tariff.read_meter(&Flows::of_load(grid_kw)).cells;
                cells.iter().zip(&prices).map(|(it, at)| cost(it.import_kwh, it.export_kwh, at)).sum()
            };
            let saving = |schedule: &Schedule| {
                cost_of(&idle.grid_kw) - cost_of(&schedule.grid_kw(&case.load.kw, &idle.solar_kw))
            };
            let wear = |schedule: &Schedule| battery.wear_cost_per_kwh * schedule.discharged_kwh(&case.calendar);

            let ladder = Ladder::new(&device, tariff.whole_cells().unwrap(), &flows).unwrap();
            let course = ladder.plan(&prices);
            let quick = device.follow(&flows, ladder.power_kw(&flows, |_| [(1.0, &course)].into_iter()));
            let exact = cheapest(&device, &flows, &signal, &case.calendar);
            let share = (saving(&quick) - wear(&quick)) / (saving(&exact) - wear(&exact));
            assert!((0.999..1.0 + 1e-9).contains(&share), "{share} in {scenario}");
            let added: f64 =
                course.added.iter().zip(&prices).map(|(it, at)| cost(it.import_kwh, it.export_kwh, at)).sum();
            assert!((added / saving(&quick) + 1.0).abs() < 1e-3, "{added} in {scenario}");
        }
    }
}
