//! A year of weather.

mod align;
mod climate;
pub(crate) mod stations;
mod sun;
mod typical;
#[cfg(feature = "gazetteer")]
mod world;

pub(crate) use align::resample_smoothly;
pub use climate::{Climate, MonthlyClimate};
pub use stations::{Station, stations};
pub use sun::SunPath;

use std::ops::RangeInclusive;

use crate::calendar::{Calendar, check_step};
use crate::place::Point;
use crate::sums::total;
use crate::units::{figure, grouped};
use crate::{Error, Result, apply, input_type, say};

/// Sunlight on the ground can pass the 1,400 W/m² in space for a moment, at the edge of a cloud.
pub const SUNLIGHT_W_PER_M2: RangeInclusive<f64> = 0.0..=2000.0;
/// Beyond the records for cold and heat.
pub const TEMPERATURE_C: RangeInclusive<f64> = -90.0..=70.0;
/// Beyond any sustained wind.
pub const WIND_M_PER_S: RangeInclusive<f64> = 0.0..=120.0;

/// A year of 365 or 366 days from 1 January 00:00 at `utcOffsetHours`, as `readWeather` gives it.
/// It serves any calendar year, step and time zone.
#[apply(input_type)]
pub struct Weather {
    /// The station's name, if it has one.
    pub name: Option<String>,
    /// North is positive.
    pub latitude: f64,
    /// East is positive.
    pub longitude: f64,
    /// Height above the sea.
    pub elevation_m: f64,
    /// How far the steps' time is ahead of UTC. It has no daylight saving.
    pub utc_offset_hours: f64,
    /// 5, 6, 10, 12, 15, 20, 30 or 60.
    pub step_minutes: u32,
    /// How many minutes into its step each value applies. Left out, it is the middle, as for a mean over the step.
    pub sample_minute: Option<f64>,
    /// Global sunlight on level ground.
    pub ghi_w_per_m2: Vec<f64>,
    /// Direct sunlight, facing the sun.
    pub dni_w_per_m2: Vec<f64>,
    /// Diffuse sunlight on level ground.
    pub dhi_w_per_m2: Vec<f64>,
    /// The air's temperature.
    pub temperature_c: Vec<f64>,
    /// Wind speed at 10 m.
    pub wind_m_per_s: Vec<f64>,
}

impl Weather {
    /// Refuses a year that is incomplete or impossible. `field` is its path, for errors.
    pub fn check(&self, field: &str) -> Result<()> {
        check_step(&format!("{field}.stepMinutes"), self.step_minutes)?;
        let outside = |name: &str, range: &RangeInclusive<f64>| {
            let (min, max) = (figure(*range.start()), figure(*range.end()));
            Error::invalid(
                &format!("{field}.{name}"),
                say!("This weather figure must be between {min} and {max}.", min, max),
            )
        };
        let figures = [
            ("latitude", self.latitude, -90.0..=90.0),
            ("longitude", self.longitude, -180.0..=180.0),
            ("elevationM", self.elevation_m, -500.0..=9000.0),
            ("utcOffsetHours", self.utc_offset_hours, -12.0..=14.0),
            ("sampleMinute", self.sample_minute.unwrap_or(0.0), 0.0..=self.step_minutes.into()),
        ];
        if let Some((name, _, range)) = figures.iter().find(|(_, value, range)| !range.contains(value)) {
            return Err(outside(name, range));
        }
        let needed = if self.days() == 366 { 366 } else { 365 } * self.steps_per_day();
        for (name, values, range) in [
            ("ghiWPerM2", &self.ghi_w_per_m2, SUNLIGHT_W_PER_M2),
            ("dniWPerM2", &self.dni_w_per_m2, SUNLIGHT_W_PER_M2),
            ("dhiWPerM2", &self.dhi_w_per_m2, SUNLIGHT_W_PER_M2),
            ("temperatureC", &self.temperature_c, TEMPERATURE_C),
            ("windMPerS", &self.wind_m_per_s, WIND_M_PER_S),
        ] {
            if values.len() != needed {
                let [needed, given] = [needed, values.len()].map(|count| grouped(count as f64, 0));
                let message = say!("A year of weather at this step needs {needed} values, not {given}.", needed, given);
                return Err(Error::invalid(&format!("{field}.{name}"), message));
            }
            if let Some(index) = values.iter().position(|value| !range.contains(value)) {
                return Err(outside(&format!("{name}[{index}]"), &range));
            }
        }
        Ok(())
    }

    /// Where it was recorded.
    pub fn point(&self) -> Point {
        Point::new(self.latitude, self.longitude)
    }

    /// How many steps make a day.
    pub fn steps_per_day(&self) -> usize {
        (1440 / self.step_minutes) as usize
    }

    /// 365 or 366.
    pub fn days(&self) -> usize {
        self.ghi_w_per_m2.len() / self.steps_per_day()
    }

    /// The first step of each month, and then the number of steps.
    pub(crate) fn month_starts(&self) -> [usize; 13] {
        let leap_day = |month: usize| usize::from(month > 1 && self.days() == 366);
        std::array::from_fn(|month| (typical::MONTH_STARTS[month] + leap_day(month)) * self.steps_per_day())
    }

    /// The air's mean temperature in each month, from January.
    pub fn monthly_temperature_c(&self) -> [f64; 12] {
        let starts = self.month_starts();
        std::array::from_fn(|month| {
            let steps = &self.temperature_c[starts[month]..starts[month + 1]];
            total(steps) / steps.len() as f64
        })
    }

    /// When the step centred on the first value starts, in minutes after midnight UTC.
    fn start_utc_minutes(&self) -> f64 {
        let late = self.sample_minute.map_or(0.0, |minute| minute - f64::from(self.step_minutes) / 2.0);
        late - 60.0 * self.utc_offset_hours
    }

    /// The sun at each value that has daylight.
    pub fn sun_path(&self) -> SunPath {
        SunPath::new(self.point(), self.start_utc_minutes(), self.step_minutes, self.days())
    }

    /// Turns a value for each of the weather's steps into one for each of the calendar's. A shorter step gets a
    /// smooth curve with the same total. 29 February is dropped, or made from the day before.
    pub fn on_calendar(&self, values: &[f64], calendar: &Calendar) -> Vec<f64> {
        self.at_step(values, calendar, calendar.step_minutes())
    }

    /// Like [`Self::on_calendar`], for each hour of the calendar whatever its step.
    pub fn hourly(&self, values: &[f64], calendar: &Calendar) -> Vec<f64> {
        self.at_step(values, calendar, 60)
    }

    fn at_step(&self, values: &[f64], calendar: &Calendar, step_minutes: u32) -> Vec<f64> {
        let year = align::with_days(values, self.steps_per_day(), calendar.days().len());
        let start_minutes = self.start_utc_minutes() + f64::from(calendar.zone().offset_minutes());
        align::resample_smoothly(year, start_minutes, self.step_minutes, step_minutes)
    }
}
