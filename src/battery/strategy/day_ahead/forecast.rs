//! Load and sun for each time of day by the clock, learned from the days gone by.

use crate::battery::device::Flow;
use crate::compare::at_least;

/// The weight of the latest day in each running mean.
const LATEST_WEIGHT: f64 = 0.2;

/// For each time of day, a running mean and the mean distance from it.
#[derive(Clone)]
struct Profile {
    mean_kw: Vec<f64>,
    spread_kw: Vec<f64>,
    days_seen: u32,
}

impl Profile {
    fn steady(steps: usize, kw: f64) -> Self {
        Self { mean_kw: vec![kw; steps], spread_kw: vec![0.0; steps], days_seen: 0 }
    }

    #[inline]
    fn learn(&mut self, day_kw: impl Iterator<Item = f64>) {
        self.days_seen += 1;
        // The first days count as in a plain mean. One day alone says nothing of the spread.
        let weight = at_least(1.0 / f64::from(self.days_seen), LATEST_WEIGHT);
        let spread_weight = if self.days_seen == 1 { 0.0 } else { weight };
        for ((mean_kw, spread_kw), kw) in self.mean_kw.iter_mut().zip(&mut self.spread_kw).zip(day_kw) {
            let error_kw = kw - *mean_kw;
            *mean_kw += weight * error_kw;
            *spread_kw += spread_weight * (error_kw.abs() - *spread_kw);
        }
    }

    fn leaning(&self, caution: f64) -> impl Iterator<Item = f64> + Clone {
        self.mean_kw.iter().zip(&self.spread_kw).map(move |(mean_kw, spread_kw)| mean_kw + caution * spread_kw)
    }
}

pub(super) struct Forecast {
    /// On working days, and on days off.
    load: [Profile; 2],
    solar: Profile,
}

impl Forecast {
    /// Until it has seen a day, it expects no sun and a steady load of `first_load_kw`.
    pub fn new(steps_per_day: usize, first_load_kw: f64) -> Self {
        let load = Profile::steady(steps_per_day, first_load_kw);
        Self { load: [load.clone(), load], solar: Profile::steady(steps_per_day, 0.0) }
    }

    /// Takes in the flows of one day.
    pub fn learn(&mut self, is_day_off: bool, flows: &[Flow]) {
        let (kind, other_kind) = (usize::from(is_day_off), usize::from(!is_day_off));
        self.solar.learn(flows.iter().map(|flow| flow.solar_kw));
        self.load[kind].learn(flows.iter().map(|flow| flow.net_kw + flow.solar_kw));
        if self.load[other_kind].days_seen == 0 {
            self.load[other_kind].mean_kw = self.load[kind].mean_kw.clone();
        }
    }

    /// The flows from midnight on, with `caution` times the usual error added to the load and taken from the sun.
    /// They repeat, since the day on which clocks go back is longer than the others.
    pub fn expect(&self, is_day_off: bool, caution: f64) -> impl Iterator<Item = Flow> {
        let pairs = self.load[usize::from(is_day_off)].leaning(caution).zip(self.solar.leaning(-caution));
        pairs.map(|(load_kw, solar_kw)| Flow::new(load_kw, at_least(solar_kw, 0.0))).cycle()
    }
}
