//! Whether the store can hold the caps for the rest of a day, given how the day has gone so far.

use super::Day;
use super::forecast::Forecast;
use crate::battery::device::{Device, Flow};
use crate::battery::plan::Limit;
use crate::compare::{at_least, at_most, hoisted};

// The forecast's error is averaged over the memory, and is expected to die away over the life. These were chosen on
// modelled buildings in Atlanta, Baltimore, Denver and St. Louis.
const LOAD_MEMORY_HOURS: f64 = 1.0;
const LOAD_LIFE_HOURS: f64 = 6.0;
const SHADE_MEMORY_HOURS: f64 = 0.75;
const SHADE_LIFE_HOURS: f64 = 4.0;

/// The rest of today as the controller now sees it.
#[derive(Default)]
pub(super) struct Guard {
    /// For each of the day's steps.
    expected: Vec<Flow>,
    /// The recent error of the forecast: more load, and less sun.
    load_surprise_kw: f64,
    shade_surprise_kw: f64,
    /// From the next step on.
    ahead: Vec<Ahead>,
}

/// A step to come.
struct Ahead {
    /// How far the load would pass the cap.
    over_kw: f64,
    /// The fastest charge, which is zero or less.
    lowest_kw: f64,
}

impl Guard {
    pub fn prepare(&mut self, forecast: &Forecast, day: &Day) {
        forecast.expect_day(day, 0.0, &mut self.expected);
        (self.load_surprise_kw, self.shade_surprise_kw) = (0.0, 0.0);
    }

    /// Takes in the real flow of the day's step `index`.
    #[inline]
    pub fn observe(&mut self, device: &Device, index: usize, flow: Flow) {
        let expected = self.expected[index];
        let shade_kw = expected.solar_kw - flow.solar_kw;
        let load_kw = flow.net_kw - expected.net_kw - shade_kw;
        let weight = |memory_hours: f64| at_most(device.step_hours / memory_hours, 1.0);
        self.load_surprise_kw += (load_kw - self.load_surprise_kw) * weight(LOAD_MEMORY_HOURS);
        self.shade_surprise_kw += (shade_kw - self.shade_surprise_kw) * weight(SHADE_MEMORY_HOURS);
    }

    /// Forecasts the steps after `index`, as far as the last that passes its cap.
    fn look_ahead(&mut self, device: &Device, limits: &[Option<Limit>], index: usize) {
        let kept = |life_hours: f64| at_least(1.0 - device.step_hours / life_hours, 0.0);
        let (load_kept, shade_kept) = hoisted((kept(LOAD_LIFE_HOURS), kept(SHADE_LIFE_HOURS)));
        let (mut load_kw, mut shade_kw) = (self.load_surprise_kw, self.shade_surprise_kw);
        let mut length = 0;
        self.ahead.clear();
        for (flow, limit) in self.expected.iter().zip(limits).skip(index + 1) {
            (load_kw, shade_kw) = (load_kw * load_kept, shade_kw * shade_kept);
            let lost_kw = at_least(at_most(shade_kw, flow.solar_kw), -flow.solar_kw);
            let over_kw = limit.map_or(f64::NEG_INFINITY, |limit| flow.net_kw + load_kw + lost_kw - limit.cap_kw);
            self.ahead.push(Ahead { over_kw, lowest_kw: device.range_kw(*flow).0 });
            if over_kw > 0.0 {
                length = self.ahead.len();
            }
        }
        self.ahead.truncate(length);
    }

    /// Whether `held_kwh` lasts through the steps ahead, with the caps raised by `rise_kw`.
    fn lasts(&self, device: &Device, mut held_kwh: f64, rise_kw: f64) -> bool {
        for step in &self.ahead {
            if held_kwh < 0.0 {
                break;
            }
            let kw = at_most(at_least(step.over_kw - rise_kw, step.lowest_kw), device.power_kw);
            held_kwh = at_most(held_kwh - device.drawn_kwh(kw), device.capacity_kwh);
        }
        held_kwh >= 0.0
    }

    /// The least rise in the caps that lets `held_kwh` last the day, where this step needs `needed_kw` to meet its own.
    pub fn retreat_kw(
        &mut self,
        device: &Device,
        limits: &[Option<Limit>],
        index: usize,
        needed_kw: f64,
        held_kwh: f64,
    ) -> f64 {
        self.look_ahead(device, limits, index);
        let lasts = |rise_kw: f64| {
            let drawn_kwh = device.drawn_kwh(at_most(needed_kw - rise_kw, device.power_kw));
            self.lasts(device, held_kwh - drawn_kwh, rise_kw)
        };
        if lasts(0.0) {
            return 0.0;
        }
        let (mut low_kw, mut high_kw) = (0.0, needed_kw);
        for _ in 0..8 {
            let rise_kw = 0.5 * (low_kw + high_kw);
            if lasts(rise_kw) { high_kw = rise_kw } else { low_kw = rise_kw }
        }
        high_kw
    }
}
