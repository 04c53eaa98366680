//! The weather that a building responds to.

use crate::calendar::Calendar;
use crate::compare::positive;
use crate::sums::{in_lanes, total};
use crate::weather::Weather;

/// The weather in each hour of the calendar.
pub(super) struct Drivers {
    pub temperature_c: Vec<f64>,
    pub sun_kw_per_m2: Vec<f64>,
}

/// Hours over which a home's walls and air follow the weather, as in the fit of `data/home_load.tsv`.
const LAG_HOURS: f64 = 4.0;

impl Drivers {
    /// The weather as a home feels it.
    pub fn lagging(&self) -> Self {
        let (mut temperature_c, mut sun_kw_per_m2) = (self.temperature_c.clone(), self.sun_kw_per_m2.clone());
        let mut felt = [temperature_c[0], 0.0];
        for (air_c, sun) in temperature_c.iter_mut().zip(&mut sun_kw_per_m2) {
            felt =
                [(felt[0], *air_c), (felt[1], *sun)].map(|(was, now)| (1.0 - 1.0 / LAG_HOURS) * was + now / LAG_HOURS);
            [*air_c, *sun] = felt;
        }
        Self { temperature_c, sun_kw_per_m2 }
    }

    pub fn new(weather: &Weather, calendar: &Calendar) -> Self {
        let sun_kw_per_m2 = in_lanes([&weather.hourly(&weather.ghi_w_per_m2, calendar)], |[sun]| sun * 0.001);
        Self { temperature_c: weather.hourly(&weather.temperature_c, calendar), sun_kw_per_m2 }
    }

    /// The year's sum of daily mean temperatures above 18.3 °C, which is 65 °F.
    pub fn cooling_degree_days(&self) -> f64 {
        self.temperature_c.chunks(24).map(|day| positive(total(day) / 24.0 - 18.3)).sum()
    }
}
