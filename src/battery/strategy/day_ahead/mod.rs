//! A controller that a real battery could run. It knows the tariff, today's prices, the past and a weather forecast.
//!
//! It forecasts the day, and has the optimizer work out what stored energy will be worth after each step.
//! In each step it then weighs the real load and sun against that worth, so that it adapts where the forecast is wrong.
//!
//! Under demand charges it starts each month with the caps that would have been best for the forecast, and raises
//! a cap as soon as it sees that the store cannot hold it for the rest of the day.

mod forecast;
mod guard;
mod plan;
mod weather;

use std::ops::Range;

use super::{Year, days_of};
use crate::battery::Schedule;
use crate::battery::device::{Device, Flow, Run};
use crate::battery::plan::{Month, Outlook, best_caps};
use crate::calendar::Calendar;
use crate::tariff::PriceSignal;
use forecast::Forecast;
use plan::DayPlan;
use weather::WeatherForecast;

/// Enough to reach a working day after a long weekend.
const OPENING_DAYS: usize = 4;

/// One for each kind of day in a week: Monday to Thursday, Friday, Saturday and Sunday, and one to spare.
const KEPT_PLANS: usize = 5;

/// One day by the clock.
#[derive(Clone, Default)]
struct Day {
    index: usize,
    steps: Range<usize>,
    is_off: bool,
}

impl Day {
    fn has_prices_of(&self, other: &Self, outlook: Outlook) -> bool {
        [outlook.import_per_kwh, outlook.export_per_kwh].iter().all(|prices| self.repeats(other, prices))
    }

    fn repeats(&self, other: &Self, prices: &[f64]) -> bool {
        prices[self.steps.clone()] == prices[other.steps.clone()]
    }

    /// Whether every kWh is bought and sold at the same price, as under flat net metering.
    fn has_one_price(&self, signal: &PriceSignal) -> bool {
        let [import, export] = [&signal.import_per_kwh, &signal.export_per_kwh].map(|it| &it[self.steps.clone()]);
        import[0] > 0.0 && signal.export_limit_kw.is_none() && import.iter().chain(export).all(|&it| it == import[0])
    }

    /// The day that tomorrow is taken to be like, since its prices are not out yet. That is today, unless prices repeat
    /// each week and changed overnight a week ago, as they do around a weekend.
    fn like_tomorrow<'a>(&'a self, days: &'a [Self], import_per_kwh: &[f64]) -> &'a Self {
        match self.index.checked_sub(7).map(|week_ago| (&days[week_ago], &days[week_ago + 1])) {
            Some((same, next)) if self.repeats(same, import_per_kwh) && !self.repeats(next, import_per_kwh) => next,
            _ => self,
        }
    }
}

pub(super) fn run(year: &Year) -> Schedule {
    let (signal, device) = year.posted();
    let calendar = year.situation.calendar;
    let outlook = Outlook::new(&year.flows, signal);
    let day = |(index, steps)| Day { index, steps, is_off: calendar.days()[index].is_day_off() };
    let days: Vec<Day> = (0..12).flat_map(|month| days_of(calendar, month)).enumerate().map(day).collect();
    let first_load_kw = year.situation.load_kw.first().copied().unwrap_or(0.0);
    // Energy prices forgive a wrong forecast, so only a controller that guards peaks is given the weather's.
    let weather = year.situation.weather.filter(|_| !signal.demand.is_empty());
    let weather = weather.map(|weather| WeatherForecast::new(weather, calendar)).unwrap_or_default();
    let mut forecast = Forecast::new(calendar.steps_per_day(), first_load_kw, weather);
    let mut plans: [DayPlan; KEPT_PLANS] = std::array::from_fn(|_| DayPlan::new(&device, outlook));
    let mut newest = 0;
    let mut run = Run::new(&device, year.flows.len());
    for (index, month) in Month::each(calendar, signal, &year.flows).iter().enumerate() {
        let mut caps_kw = opening_caps_kw(&device, outlook, month, calendar, &forecast);
        for today in &days[calendar.month_days(index)] {
            let (steps, flows) = (today.steps.clone(), &year.flows[today.steps.clone()]);
            let tomorrow = month.charges.is_empty().then(|| today.like_tomorrow(&days, outlook.import_per_kwh));
            let both = [today, tomorrow.unwrap_or(today)];
            if !month.charges.is_empty() {
                plans[0].prepare(month, &caps_kw, both, &forecast);
                plans[0].meet_caps(steps, month, &mut caps_kw, &mut run);
            } else if run.held_kwh == 0.0 && both[1].index == today.index && today.has_one_price(signal) {
                // An empty battery has nothing to gain from one price, and needs no plan.
                run.rest(flows.len());
            } else {
                let kept = plans.iter().position(|plan| plan.is_for(both));
                newest = (newest + usize::from(kept.is_none())) % KEPT_PLANS;
                let plan = &mut plans[kept.unwrap_or(newest)];
                if kept.is_none() || plan.is_stale(today) {
                    plan.prepare(month, &caps_kw, both, &forecast);
                }
                plan.meet(steps, &mut run);
            }
            forecast.learn(today.is_off, &today.steps, flows);
        }
    }
    run.schedule
}

/// The caps that would be best for the month's first days, if they went as forecast at the first day's prices.
fn opening_caps_kw(
    device: &Device,
    outlook: Outlook,
    month: &Month,
    calendar: &Calendar,
    forecast: &Forecast,
) -> Vec<f64> {
    if month.charges.is_empty() {
        return Vec::new();
    }
    let (first, per_day) = (month.steps.start, calendar.steps_per_day());
    let mut flows: Vec<Flow> = Vec::new();
    for start in (first..).step_by(per_day).take(OPENING_DAYS) {
        forecast.expect(calendar.clock_at(start).day.is_day_off(), &(0..0), 0.0, per_day, &mut flows);
    }
    let [import_per_kwh, export_per_kwh] = &[outlook.import_per_kwh, outlook.export_per_kwh]
        .map(|prices| prices[first..first + per_day].repeat(OPENING_DAYS));
    let opening = Outlook { flows: &flows, import_per_kwh, export_per_kwh };
    best_caps(device, opening, &[month.opening(&flows)], device.capacity_kwh, 0.01).kw.concat()
}
