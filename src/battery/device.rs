//! A battery's physics and permissions, which every strategy obeys.

use wide::f64x2;

use super::input::MOST_RAGONE_POINTS;
use super::{Battery, ChargeFrom, DischargeTo, Schedule, Situation};
use crate::compare::{at_least, at_most};
use crate::sums::in_lanes;

/// The site in one step, before the battery acts.
#[derive(Debug, Clone, Copy, Default)]
pub struct Flow {
    /// What the site buys: load less solar, unless that is all sold.
    pub net_kw: f64,
    /// Solar output, as far as it is known.
    pub solar_kw: f64,
}

impl Flow {
    pub fn new(load_kw: f64, solar_kw: f64) -> Self {
        // Negative load is the export of solar that the meter does not show apart.
        Self { net_kw: load_kw - solar_kw, solar_kw: at_least(solar_kw - at_most(load_kw, 0.0), 0.0) }
    }

    pub fn each_step(situation: &Situation) -> Vec<Self> {
        let sold_share = f64::from(situation.solar_is_sold);
        let flow = |(&load_kw, &solar_kw)| {
            let flow = Self::new(load_kw, solar_kw);
            Self { net_kw: flow.net_kw + sold_share * flow.solar_kw, ..flow }
        };
        situation.load_kw.iter().zip(situation.solar_kw).map(flow).collect()
    }
}

/// A range of AC power over which the energy drawn from the store in a step is linear.
#[derive(Debug, Clone, Copy)]
pub struct Band {
    /// It runs from the previous band's end to here.
    pub to_kw: f64,
    base_kwh: f64,
    kwh_per_kw: f64,
    /// AC energy for each kWh of change in the store: above one while charging, below while discharging.
    pub ac_per_stored: f64,
    /// The cost of wear for each AC kWh.
    pub wear_per_kwh: f64,
}

impl Band {
    #[inline]
    pub fn drawn_kwh(&self, kw: f64) -> f64 {
        self.base_kwh + kw * self.kwh_per_kw
    }
}

/// A battery at one step length. Its energy is counted from the reserve up.
#[derive(Debug, Clone)]
pub struct Device {
    pub capacity_kwh: f64,
    pub reserve_kwh: f64,
    pub power_kw: f64,
    pub step_hours: f64,
    /// Charging, then discharging from slow to fast. The last has no end.
    pub bands: Vec<Band>,
    /// Exports beyond this earn nothing.
    pub curtailed_beyond_kw: f64,
    /// What it may charge with: shares of the site's surplus and of its solar output, and power from the grid.
    surplus_share: f64,
    solar_share: f64,
    from_grid_kw: f64,
    /// Discharge stops where the site exports this much.
    export_cap_kw: f64,
    /// One where all solar output is sold, and otherwise zero.
    sold_share: f64,
}

impl Device {
    pub fn new(battery: &Battery, step_hours: f64) -> Self {
        let reserve_kwh = battery.usable_kwh * battery.reserve_fraction;
        Self {
            capacity_kwh: battery.usable_kwh - reserve_kwh,
            reserve_kwh,
            power_kw: battery.power_kw,
            step_hours,
            bands: bands(battery, step_hours),
            curtailed_beyond_kw: f64::INFINITY,
            sold_share: 0.0,
            surplus_share: f64::from(battery.charge_from == ChargeFrom::Surplus),
            solar_share: f64::from(battery.charge_from == ChargeFrom::Solar),
            from_grid_kw: f64::from(battery.charge_from == ChargeFrom::Grid) * battery.power_kw,
            export_cap_kw: match battery.discharge_to {
                DischargeTo::Load => 0.0,
                DischargeTo::Grid => battery.export_limit_kw.unwrap_or(f64::INFINITY),
            },
        }
    }

    /// The device where all solar output is sold, if it is. Nothing that it exported there would be paid for.
    pub fn selling_solar(self, is_sold: bool) -> Self {
        if is_sold { Self { sold_share: 1.0, export_cap_kw: 0.0, ..self } } else { self }
    }

    /// The device behind the utility's export limit, if there is one.
    pub fn behind(&self, export_limit_kw: Option<f64>) -> Self {
        let limit_kw = export_limit_kw.unwrap_or(f64::INFINITY);
        Self { curtailed_beyond_kw: limit_kw, export_cap_kw: at_most(self.export_cap_kw, limit_kw), ..self.clone() }
    }

    /// Whether it is too small to do anything: under a milliwatt or a milliwatt-hour.
    pub fn is_inert(&self) -> bool {
        self.capacity_kwh < 1e-6 || self.power_kw < 1e-6
    }

    /// The lowest (charging) and highest power allowed in a step, whatever is stored.
    #[inline]
    pub fn range_kw(&self, flow: Flow) -> (f64, f64) {
        let net_kw = flow.net_kw - self.sold_share * flow.solar_kw;
        let source_kw =
            self.surplus_share * at_least(-net_kw, 0.0) + self.solar_share * flow.solar_kw + self.from_grid_kw;
        (-at_most(self.power_kw, source_kw), at_most(self.power_kw, at_least(net_kw + self.export_cap_kw, 0.0)))
    }

    /// Whether it can neither charge nor discharge in a step, with `held_kwh` stored.
    #[inline]
    pub fn is_stuck(&self, flow: Flow, held_kwh: f64) -> bool {
        held_kwh == 0.0 && self.range_kw(flow).0 == 0.0 || held_kwh == self.capacity_kwh && self.range_kw(flow).1 == 0.0
    }

    #[inline]
    fn band_where(&self, holds: impl Fn(&Band) -> bool) -> &Band {
        let last = self.bands.len() - 1;
        self.bands[..last].iter().find(|band| holds(band)).unwrap_or(&self.bands[last])
    }

    /// The most that a stored kWh can earn by discharging where the grid pays `price_per_kwh`, or nothing.
    #[inline]
    pub fn best_offer_per_kwh(&self, price_per_kwh: f64) -> f64 {
        self.bands[1..].iter().map(|band| (price_per_kwh - band.wear_per_kwh) * band.ac_per_stored).fold(0.0, at_least)
    }

    /// The band just below `kw`.
    #[inline]
    pub fn band_at(&self, kw: f64) -> &Band {
        self.band_where(|band| kw <= band.to_kw)
    }

    /// The energy that leaves the store in a step at `kw`. Both are negative while charging.
    #[inline]
    pub fn drawn_kwh(&self, kw: f64) -> f64 {
        self.band_at(kw).drawn_kwh(kw)
    }

    /// [`Self::drawn_kwh`] for many steps.
    pub fn each_drawn_kwh(&self, kw: &[f64]) -> Vec<f64> {
        match self.bands[..] {
            [charging, discharging] => {
                in_lanes([kw], |[kw]| (kw * charging.kwh_per_kw).fast_max(kw * discharging.kwh_per_kw))
            }
            _ => kw.iter().map(|&kw| self.drawn_kwh(kw)).collect(),
        }
    }

    /// The inverse of [`Self::drawn_kwh`].
    #[inline]
    pub fn kw_drawing(&self, kwh: f64) -> f64 {
        let band = self.band_where(|band| kwh <= band.drawn_kwh(band.to_kw));
        (kwh - band.base_kwh) / band.kwh_per_kw
    }

    /// Comes as near to `wanted_kw` as the limits allow, updates `held_kwh` and returns the power.
    #[inline(always)]
    pub fn step(&self, held_kwh: &mut f64, flow: Flow, wanted_kw: f64) -> f64 {
        if wanted_kw >= 0.0 && *held_kwh == 0.0 || wanted_kw <= 0.0 && *held_kwh == self.capacity_kwh {
            return 0.0;
        }
        let (lowest_kw, highest_kw) = self.range_kw(flow);
        let kw = at_most(at_least(wanted_kw, lowest_kw), highest_kw);
        let before_kwh = *held_kwh;
        let unbounded_kwh = before_kwh - self.drawn_kwh(kw);
        *held_kwh = at_most(at_least(unbounded_kwh, 0.0), self.capacity_kwh);
        // Adding zero turns a negative zero into a plain one.
        0.0 + if *held_kwh == unbounded_kwh { kw } else { self.kw_drawing(before_kwh - *held_kwh) }
    }

    /// Stores what the site would export, and covers what it would import.
    pub fn follow_load(&self, flows: &[Flow]) -> Schedule {
        self.follow(flows, flows.iter().map(|flow| flow.net_kw).collect())
    }

    /// The same as a [`Self::run`] that asks for `wanted_kw`. A search makes many such years, so a plain battery gets
    /// passes that have no branch to mispredict, and of which only the shortest waits for the step before.
    pub fn follow(&self, flows: &[Flow], wanted_kw: Vec<f64>) -> Schedule {
        let [charging, discharging] = self.bands[..] else { return self.run(flows, |step, _| wanted_kw[step]) };
        let mut battery_kw = wanted_kw;
        let drawn_kwh = |(kw, &flow): (&mut f64, &Flow)| {
            let (lowest_kw, highest_kw) = self.range_kw(flow);
            *kw = at_most(at_least(*kw, lowest_kw), highest_kw);
            at_least(*kw * charging.kwh_per_kw, *kw * discharging.kwh_per_kw)
        };
        let mut stored_kwh: Vec<f64> = battery_kw.iter_mut().zip(flows).map(drawn_kwh).collect();

        // In lanes, since a comparison of plain floats becomes a branch in WebAssembly.
        let (mut held_kwh, capacity_kwh) = (f64x2::ZERO, f64x2::splat(self.capacity_kwh));
        for kwh in &mut stored_kwh {
            let before_kwh = held_kwh;
            held_kwh = (held_kwh - *kwh).fast_max(f64x2::ZERO).fast_min(capacity_kwh);
            *kwh = before_kwh.to_array()[0];
        }
        let [charging_kw, discharging_kw] = [charging, discharging].map(|band| 1.0 / band.kwh_per_kw);
        for (kw, kwh) in battery_kw.iter_mut().zip(&mut stored_kwh) {
            let drawn_kwh = at_least(*kw * charging.kwh_per_kw, *kw * discharging.kwh_per_kw);
            *kw = 0.0 + at_least(at_most(*kw, *kwh * discharging_kw), (*kwh - self.capacity_kwh) * charging_kw);
            *kwh = self.reserve_kwh + at_most(at_least(*kwh - drawn_kwh, 0.0), self.capacity_kwh);
        }
        Schedule { stored_kwh, battery_kw, may_fall_short: false }
    }

    /// Runs from empty through `flows`, asking `wanted_kw` for each step, given its index and the energy held.
    pub fn run(&self, flows: &[Flow], mut wanted_kw: impl FnMut(usize, f64) -> f64) -> Schedule {
        let mut run = Run::new(self, flows.len());
        for (step, &flow) in flows.iter().enumerate() {
            run.step(flow, wanted_kw(step, run.held_kwh));
        }
        run.schedule
    }
}

/// Between the points of a Ragone curve, the power drawn from the store is interpolated linearly.
fn bands(battery: &Battery, step_hours: f64) -> Vec<Band> {
    /// Too small to change a bill, but enough to stop cycles that gain nothing.
    const LEAST_WEAR_PER_KWH: f64 = 1e-9;
    let one_way = battery.round_trip_fraction.sqrt();
    let wear_per_kwh = battery.wear_cost_per_kwh + LEAST_WEAR_PER_KWH;
    let band = |to_kw, base_kwh, kwh_per_kw: f64, wear_per_kwh| Band {
        to_kw,
        base_kwh,
        kwh_per_kw,
        ac_per_stored: step_hours / kwh_per_kw,
        wear_per_kwh,
    };
    let mut bands = vec![band(0.0, 0.0, step_hours * one_way, 0.0)];
    let (mut from_kw, mut from_kwh) = (0.0, 0.0);
    for point in battery.ragone.iter().take(MOST_RAGONE_POINTS) {
        let to_kw = point.rate_per_hour * battery.usable_kwh;
        let to_kwh = step_hours * to_kw / point.energy_fraction;
        if to_kw > from_kw && to_kwh > from_kwh {
            let kwh_per_kw = (to_kwh - from_kwh) / (to_kw - from_kw);
            bands.push(band(to_kw, from_kwh - from_kw * kwh_per_kw, kwh_per_kw, wear_per_kwh));
            (from_kw, from_kwh) = (to_kw, to_kwh);
        }
    }
    match &mut bands[..] {
        [_, .., fastest] => fastest.to_kw = f64::INFINITY,
        _ => bands.push(band(f64::INFINITY, 0.0, step_hours / one_way, wear_per_kwh)),
    }
    bands
}

/// A schedule in the making.
pub struct Run<'a> {
    device: &'a Device,
    pub held_kwh: f64,
    pub schedule: Schedule,
}

impl<'a> Run<'a> {
    pub fn new(device: &'a Device, steps: usize) -> Self {
        let [battery_kw, stored_kwh] = [(); 2].map(|()| Vec::with_capacity(steps));
        let schedule = Schedule { battery_kw, stored_kwh, may_fall_short: false };
        Self { device, held_kwh: 0.0, schedule }
    }

    /// Adds a step as near to `wanted_kw` as the limits allow, and returns its power.
    #[inline]
    pub fn step(&mut self, flow: Flow, wanted_kw: f64) -> f64 {
        let kw = self.device.step(&mut self.held_kwh, flow, wanted_kw);
        self.record(kw);
        kw
    }

    /// Adds a step that a plan has already fitted to the limits, so that only its rounding errors need trimming.
    /// The next step then need not wait for this one's power.
    #[inline(always)]
    pub fn draw(&mut self, flow: Flow, drawn_kwh: f64) {
        if drawn_kwh == 0.0 {
            return self.record(0.0);
        }
        let (lowest_kw, highest_kw) = self.device.range_kw(flow);
        self.held_kwh = at_most(at_least(self.held_kwh - drawn_kwh, 0.0), self.device.capacity_kwh);
        self.record(0.0 + at_most(at_least(self.device.kw_drawing(drawn_kwh), lowest_kw), highest_kw));
    }

    /// Adds steps in which nothing happens.
    pub fn rest(&mut self, steps: usize) {
        (0..steps).for_each(|_| self.record(0.0));
    }

    #[inline]
    fn record(&mut self, kw: f64) {
        self.schedule.battery_kw.push(kw);
        self.schedule.stored_kwh.push(self.device.reserve_kwh + self.held_kwh);
    }
}
