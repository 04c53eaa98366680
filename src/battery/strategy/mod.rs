//! The ways to run a battery.

mod day_ahead;
mod optimal;
mod peak_shaving;
mod time_of_use;

use std::ops::Range;

pub(crate) use optimal::{Care, Optimum, Outline};

use super::device::{Device, Flow};
use super::{Battery, Schedule, Situation, extremes};
use crate::calendar::Calendar;
use crate::compare::at_least;
use crate::tariff::{PriceSignal, Readings, Tariff};
use crate::{apply, choice};

/// How a battery decides when to charge and discharge.
#[apply(choice)]
pub enum Strategy {
    /// Stores spare solar, and covers the load as soon as solar falls short. It ignores prices.
    SelfConsumption,
    /// Charges in each day's cheap hours and from spare solar, and discharges in its dear hours.
    TimeOfUse,
    /// Discharges at half its capacity an hour whenever the load passes the month's peak so far (Hagerman, 2016).
    BasicPeakShaving,
    /// Knows each day's load in advance, and holds that day's peak as low as it can (Hagerman, 2016).
    SameDayPeakShaving,
    /// Plans each day on a forecast made from past days, and then meets the real day. A real battery can do this.
    DayAhead,
    /// The lowest bill, with perfect foresight of the whole year: a ceiling that no real battery reaches.
    Optimal,
}

impl Strategy {
    /// Every strategy, with the optimum last.
    pub const ALL: [Self; 6] = [
        Self::SelfConsumption,
        Self::TimeOfUse,
        Self::BasicPeakShaving,
        Self::SameDayPeakShaving,
        Self::DayAhead,
        Self::Optimal,
    ];

    /// Its name for a customer.
    pub fn label(self) -> &'static str {
        match self {
            Self::SelfConsumption => "Store spare solar",
            Self::TimeOfUse => "Follow peak hours",
            Self::BasicPeakShaving => "Cut peaks as they come",
            Self::SameDayPeakShaving => "Cut peaks, knowing the day",
            Self::DayAhead => "Plan a day ahead",
            Self::Optimal => "Perfect foresight",
        }
    }

    /// Whether it uses load or sunshine that has not happened yet, as no real battery can.
    pub fn has_foresight(self) -> bool {
        matches!(self, Self::SameDayPeakShaving | Self::Optimal)
    }
}

/// Runs `battery` through the year by its strategy.
pub fn dispatch(battery: &Battery, situation: &Situation) -> Schedule {
    Year::new(battery, situation).dispatch()
}

/// The same, where the situation's prices and bill are those of `tariff`, which read `idle` without the battery.
pub(crate) fn dispatch_under(
    battery: &Battery,
    situation: &Situation,
    (tariff, idle): (&Tariff, &Readings),
    care: Care,
) -> (Schedule, Optimum) {
    let year = Year::new(battery, situation);
    match battery.strategy {
        Strategy::Optimal if !year.device.is_inert() => optimal::run_under(&year, tariff, idle, care),
        _ => (year.dispatch(), Optimum::default()),
    }
}

/// What every strategy starts from.
struct Year<'a> {
    battery: &'a Battery,
    device: Device,
    flows: Vec<Flow>,
    situation: &'a Situation<'a>,
    posted: std::cell::OnceCell<PriceSignal>,
}

impl<'a> Year<'a> {
    fn new(battery: &'a Battery, situation: &'a Situation) -> Self {
        let device = Device::new(battery, situation.calendar.step_hours()).selling_solar(situation.solar_is_sold);
        if !device.is_inert() {
            crate::report::pulse::start_run();
        }
        Self { battery, device, flows: Flow::each_step(situation), situation, posted: std::cell::OnceCell::new() }
    }

    fn dispatch(&self) -> Schedule {
        if self.device.is_inert() { self.device.run(&self.flows, |_, _| 0.0) } else { self.run(self.battery.strategy) }
    }

    fn run(&self, strategy: Strategy) -> Schedule {
        match strategy {
            Strategy::SelfConsumption => self.device.follow_load(&self.flows),
            Strategy::TimeOfUse => time_of_use::run(self),
            Strategy::BasicPeakShaving => peak_shaving::basic(self),
            Strategy::SameDayPeakShaving => peak_shaving::same_day(self),
            Strategy::DayAhead => day_ahead::run(self),
            Strategy::Optimal => optimal::run(self),
        }
    }

    /// The prices that a controller is programmed with, and the device behind the tariff's export limit.
    ///
    /// The marginal prices at the real flows would give away the future, through the tier that a month ends in or the
    /// credit left at the year's end. So these are the prices of a steady customer of about the right size.
    fn posted(&self) -> (&PriceSignal, Device) {
        let signal = self.posted.get_or_init(|| {
            let Situation { load_kw, signal_without_solar, .. } = *self.situation;
            let buying = |kw: f64| signal_without_solar(&vec![kw; load_kw.len()]);
            let steady_kw =
                at_least(at_least(load_kw.first().copied().unwrap_or(0.0), self.battery.usable_kwh / 12.0), 1.0);
            let prices = buying(steady_kw);
            // A customer who pays the minimum bill sees no prices at all.
            let is_free = |month| {
                prices.import_per_kwh[self.situation.calendar.month_steps(month)].iter().all(|&price| price == 0.0)
            };
            if (0..12).any(is_free) { buying(10.0 * steady_kw) } else { prices }
        });
        (signal, self.device.behind(signal.export_limit_kw))
    }
}

/// The steps of each of a month's days, by the clock.
fn days_of(calendar: &Calendar, month_index: usize) -> impl Iterator<Item = Range<usize>> {
    calendar.month_days(month_index).map(|day| calendar.clock_day_steps(day..day + 1))
}

/// The range of one day's prices.
#[derive(Clone, Copy)]
struct PriceRange {
    lowest: f64,
    highest: f64,
}

impl PriceRange {
    fn of(prices: &[f64]) -> Self {
        let (lowest, highest) = extremes(prices);
        Self { lowest, highest }
    }

    /// Whether `price` is in the bottom third. On a day with one price, every step is both cheap and dear.
    fn is_cheap(self, price: f64) -> bool {
        price <= self.lowest + (self.highest - self.lowest) / 3.0
    }

    /// Whether `price` is in the top third, or above it.
    fn is_dear(self, price: f64) -> bool {
        price >= self.highest - (self.highest - self.lowest) / 3.0
    }
}
