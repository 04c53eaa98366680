//! Load and sun for each time of day by the clock, learned from the days gone by and from how they followed the
//! weather forecast.

use std::borrow::Cow;
use std::ops::{Add, Div, Mul, Range, Sub};

use wide::f64x4;

use super::Day;
use super::weather::WeatherForecast;
use crate::battery::device::Flow;
use crate::compare::{at_least, hoisted};
use crate::sums::in_lanes;

/// The weight of the latest day in each running mean.
const LATEST_WEIGHT: f64 = 0.2;
/// The share of the evidence on the weather's effect that is kept from one day to the next.
const SLOPE_MEMORY: f64 = 0.95;

/// What the weather forecast is taken to tell.
#[derive(Clone, Copy)]
enum Driver {
    /// Load changes by a share of itself for each degree.
    Temperature,
    /// Output changes in proportion to sunlight.
    Sun,
}

impl Driver {
    /// How unusual a weather forecast is at one time of day, scaled by the power then.
    #[inline(always)]
    fn lever_kw<T>(self, mean_kw: T, usual: T, forecast: T) -> T
    where
        T: Copy + Add<f64, Output = T> + Sub<Output = T> + Mul<Output = T> + Div<Output = T>,
    {
        /// Keeps the first light of dawn from counting as a large change.
        const DIM_W_PER_M2: f64 = 20.0;
        match self {
            Self::Temperature => mean_kw * (forecast - usual),
            Self::Sun => mean_kw * (forecast - usual) / (usual + DIM_W_PER_M2),
        }
    }
}

/// For each time of day, a running mean and the mean error of its forecast.
#[derive(Clone)]
struct Profile {
    mean_kw: Vec<f64>,
    spread_kw: Vec<f64>,
    days_seen: u32,
    driver: Driver,
    /// The running mean of the weather forecast.
    usual: Vec<f64>,
    /// Fading sums for the least-squares slope of the departure from `mean_kw` on [`Self::lever_kw`]. The slope stays
    /// near zero where the weather is not that of the readings.
    products: f64,
    squares: f64,
}

impl Profile {
    fn steady(steps: usize, kw: f64, driver: Driver) -> Self {
        let (mean_kw, spread_kw, usual) = (vec![kw; steps], vec![0.0; steps], vec![0.0; steps]);
        Self { mean_kw, spread_kw, days_seen: 0, driver, usual, products: 0.0, squares: 0.0 }
    }

    fn slope(&self) -> f64 {
        if self.squares > 0.0 { self.products / self.squares } else { 0.0 }
    }

    #[inline]
    fn learn(&mut self, day_kw: impl Iterator<Item = f64>, weather: &[f64]) {
        self.days_seen += 1;
        // The first days count as in a plain mean. One day alone says nothing of the spread or the slope.
        let weight = at_least(1.0 / f64::from(self.days_seen), LATEST_WEIGHT);
        let (slope, counts) = (self.slope(), f64::from(self.days_seen > 1));
        let [weight, slope, counts] = hoisted([weight, slope, counts]);
        let (mut products, mut squares) = (SLOPE_MEMORY * self.products, SLOPE_MEMORY * self.squares);
        let times = self.mean_kw.iter_mut().zip(&mut self.spread_kw).zip(&self.usual);
        for (index, (kw, ((mean_kw, spread_kw), &usual))) in day_kw.zip(times).enumerate() {
            let lever_kw = weather.get(index).map_or(0.0, |&it| counts * self.driver.lever_kw(*mean_kw, usual, it));
            let departure_kw = kw - *mean_kw;
            products += lever_kw * departure_kw;
            squares += lever_kw * lever_kw;
            *mean_kw += weight * departure_kw;
            *spread_kw += counts * weight * ((departure_kw - slope * lever_kw).abs() - *spread_kw);
        }
        (self.products, self.squares) = (products, squares);
        self.usual.iter_mut().zip(weather).for_each(|(usual, forecast)| *usual += weight * (forecast - *usual));
    }

    /// The day's power, with `caution` times the usual error added, under the `weather` forecast as far as that goes.
    fn leaning(&self, caution: f64, weather: &[f64]) -> Vec<f64> {
        let mut weather = Cow::from(if weather.is_empty() { &self.usual } else { weather });
        if weather.len() < self.usual.len() {
            let rest = &self.usual[weather.len()..];
            weather.to_mut().extend_from_slice(rest);
        }
        let [caution, slope] = hoisted([caution, self.slope()].map(f64x4::splat));
        in_lanes([&self.mean_kw, &self.spread_kw, &self.usual, &weather], |[mean_kw, spread_kw, usual, forecast]| {
            mean_kw + caution * spread_kw + slope * self.driver.lever_kw(mean_kw, usual, forecast)
        })
    }
}

pub(super) struct Forecast {
    /// On working days, and on days off.
    load: [Profile; 2],
    solar: Profile,
    weather: WeatherForecast,
}

/// A day's part of a weather forecast, or nothing.
fn during<'a>(values: &'a [f64], steps: &Range<usize>) -> &'a [f64] {
    values.get(steps.clone()).unwrap_or_default()
}

impl Forecast {
    /// Until it has seen a day, it expects no sun and a steady load of `first_load_kw`.
    pub fn new(steps_per_day: usize, first_load_kw: f64, weather: WeatherForecast) -> Self {
        let load = Profile::steady(steps_per_day, first_load_kw, Driver::Temperature);
        Self { load: [load.clone(), load], solar: Profile::steady(steps_per_day, 0.0, Driver::Sun), weather }
    }

    /// Takes in the flows of the day that has `steps`.
    pub fn learn(&mut self, is_day_off: bool, steps: &Range<usize>, flows: &[Flow]) {
        let (kind, other_kind) = (usize::from(is_day_off), usize::from(!is_day_off));
        self.solar.learn(flows.iter().map(|flow| flow.solar_kw), during(&self.weather.sun_w_per_m2, steps));
        let load_kw = flows.iter().map(|flow| flow.net_kw + flow.solar_kw);
        self.load[kind].learn(load_kw, during(&self.weather.temperature_c, steps));
        if self.load[other_kind].days_seen == 0 {
            self.load[other_kind].mean_kw = self.load[kind].mean_kw.clone();
        }
    }

    /// Adds `count` flows from midnight on, with `caution` times the usual error added to the load and taken from the sun.
    /// They are for the weather forecast in `steps`, or with no steps for the usual weather. They repeat, since the day
    /// on which clocks go back is longer than the others.
    pub fn expect(&self, is_day_off: bool, steps: &Range<usize>, caution: f64, count: usize, flows: &mut Vec<Flow>) {
        let load_kw = self.load[usize::from(is_day_off)].leaning(caution, during(&self.weather.temperature_c, steps));
        let solar_kw = self.solar.leaning(-caution, during(&self.weather.sun_w_per_m2, steps));
        let (first, flow) = (flows.len(), |(&load_kw, &solar_kw)| Flow::new(load_kw, at_least(solar_kw, 0.0)));
        flows.extend(load_kw.iter().zip(&solar_kw).take(count).map(flow));
        flows.extend_from_within(first..first + count.saturating_sub(load_kw.len()));
    }

    /// Replaces `flows` by those expected for `day`.
    pub fn expect_day(&self, day: &Day, caution: f64, flows: &mut Vec<Flow>) {
        flows.clear();
        self.expect(day.is_off, &day.steps, caution, day.steps.len(), flows);
    }
}
