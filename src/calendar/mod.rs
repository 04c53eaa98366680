//! One dated year for load, sun and tariff.
//!
//! Steps run from 1 January 00:00 in local standard time, as the sun does. Tariffs and habits follow the clock, so
//! each hour also knows its clock time, weekday and holiday.

mod date;
mod holiday;
mod series;
mod zone;

use std::ops::Range;

pub use crate::units::MONTH_NAMES;
pub use date::{Date, Weekday, days_in_month, days_in_year};
pub use holiday::{Holiday, Holidays};
pub use series::{NumberOrSeries, Series, resample};
pub use zone::{DaylightSaving, TimeZone};

use crate::{Error, Result, phrase, say, sums};

/// The years that a calendar can have.
pub const YEARS: std::ops::RangeInclusive<i32> = 1900..=2200;

/// Given where either the use or the plan's demand charges call for it, in the same words so that it is listed once.
pub(crate) const HOURLY_WARNING: &str = phrase!(
    "Hourly use hides the short peaks that set demand charges, so any demand savings shown may be too high or too low. A meter file with 15-minute readings would settle it."
);

/// One day as the clock counts it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Day {
    /// 0 is January.
    pub month_index: u8,
    /// The day of the week.
    pub weekday: Weekday,
    /// The US holiday observed on this day, if any.
    pub holiday: Option<Holiday>,
}

impl Day {
    /// Whether this is a Saturday, a Sunday or one of the six holidays on which most workplaces close.
    pub fn is_day_off(&self) -> bool {
        self.weekday.is_weekend() || Holidays::MAJOR.includes(self.holiday)
    }
}

/// What the clock shows during one standard-time hour.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ClockHour {
    /// The index of the clock's day in [`Calendar::days`].
    pub day_index: u16,
    /// 0 to 23.
    pub hour: u8,
    /// That day.
    pub day: Day,
}

/// A year in steps of equal length.
#[derive(Debug, Clone, PartialEq)]
pub struct Calendar {
    year: i32,
    step_minutes: u32,
    zone: TimeZone,
    days: Vec<Day>,
    clock_hours: Vec<ClockHour>,
}

/// Refuses a step that is not a whole part of an hour, from 5 minutes up.
pub fn check_step(field: &str, step_minutes: u32) -> Result<()> {
    if step_minutes >= 5 && 60 % step_minutes == 0 {
        return Ok(());
    }
    Err(Error::invalid(field, say!("The step must be 5, 6, 10, 12, 15, 20, 30 or 60 minutes.")))
}

impl Calendar {
    /// The calendar of `year` in `zone`.
    ///
    /// ```
    /// use sunledger::calendar::{Calendar, TimeZone};
    /// let calendar = Calendar::new(2024, 15, TimeZone::named("America/New_York")?)?;
    /// assert_eq!(calendar.steps(), 366 * 96);
    /// # Ok::<(), sunledger::Error>(())
    /// ```
    pub fn new(year: i32, step_minutes: u32, zone: TimeZone) -> Result<Self> {
        if !YEARS.contains(&year) {
            return Err(Error::invalid("calendarYear", say!("The calendar year must be between 1900 and 2200.")));
        }
        check_step("stepMinutes", step_minutes)?;
        let new_year = Date::new_year(year).unix_day();
        let mut days: Vec<Day> = (0..12)
            .flat_map(|month_index| std::iter::repeat_n(month_index, days_in_month(year, month_index + 1).into()))
            .zip(new_year..)
            .map(|(month_index, day)| Day { month_index, weekday: Weekday::of_unix_day(day), holiday: None })
            .collect();
        for (holiday, date) in holiday::observed_in(year) {
            days[date.day_index()].holiday = Some(holiday);
        }
        let daylight = zone.daylight_saving(year);
        let mut clock_hours = Vec::with_capacity(days.len() * 24);
        for (index, &day) in days.iter().enumerate() {
            // South of the equator the last hour is on next year's clock. It stays in December's bill.
            let next = (index + 1).min(days.len() - 1);
            let at = |hour: u8| match hour {
                24 => ClockHour { day_index: next as u16, hour: 0, day: days[next] },
                _ => ClockHour { day_index: index as u16, hour, day },
            };
            let shift = |hour: u8| u8::from(daylight.includes(60 * (24 * index as i64 + i64::from(hour))));
            match (shift(0), shift(23)) {
                (first, last) if first == last => clock_hours.extend((first..24 + first).map(at)),
                _ => clock_hours.extend((0..24).map(|hour| at(hour + shift(hour)))),
            }
        }
        Ok(Self { year, step_minutes, zone, days, clock_hours })
    }

    /// The year whose weekdays and holidays apply.
    pub fn year(&self) -> i32 {
        self.year
    }

    /// The site's time zone.
    pub fn zone(&self) -> &TimeZone {
        &self.zone
    }

    /// The length of a step.
    pub fn step_minutes(&self) -> u32 {
        self.step_minutes
    }

    /// The length of a step, which turns kW into kWh.
    pub fn step_hours(&self) -> f64 {
        f64::from(self.step_minutes) / 60.0
    }

    /// How many steps make an hour.
    pub fn steps_per_hour(&self) -> usize {
        (60 / self.step_minutes) as usize
    }

    /// How many steps make a standard-time day.
    pub fn steps_per_day(&self) -> usize {
        24 * self.steps_per_hour()
    }

    /// How many steps make the year.
    pub fn steps(&self) -> usize {
        self.clock_hours.len() * self.steps_per_hour()
    }

    /// Every day of the year.
    pub fn days(&self) -> &[Day] {
        &self.days
    }

    /// The clock during each standard-time hour of the year.
    pub fn clock_hours(&self) -> &[ClockHour] {
        &self.clock_hours
    }

    /// The clock during `step`.
    pub fn clock_at(&self, step: usize) -> ClockHour {
        self.clock_hours[step / self.steps_per_hour()]
    }

    /// The indices of a month's days. 0 is January.
    pub fn month_days(&self, month_index: usize) -> Range<usize> {
        let first_from = |month| self.days.partition_point(|day| usize::from(day.month_index) < month);
        first_from(month_index)..first_from(month_index + 1)
    }

    /// The steps from clock midnight before `days` to clock midnight after them.
    pub fn clock_day_steps(&self, days: Range<usize>) -> Range<usize> {
        let first_step =
            |day| self.steps_per_hour() * self.clock_hours.partition_point(|clock| usize::from(clock.day_index) < day);
        first_step(days.start)..first_step(days.end)
    }

    /// The steps of a month by the clock, as a bill counts it. 0 is January.
    pub fn month_steps(&self, month_index: usize) -> Range<usize> {
        self.clock_day_steps(self.month_days(month_index))
    }

    /// The energy in each month, given the power in each step.
    pub fn monthly_kwh(&self, kw: &[f64]) -> [f64; 12] {
        std::array::from_fn(|month| self.kwh(&kw[self.month_steps(month)]))
    }

    /// The energy in some steps, given the power in each.
    pub fn kwh(&self, kw: &[f64]) -> f64 {
        sums::total(kw) * self.step_hours()
    }
}
