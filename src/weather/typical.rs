//! Makes an hourly typical year from monthly climate figures.
//!
//! One seeded sequence of clear and cloudy spells serves every place, so that results change smoothly across the
//! map. Each month, its level and spread are solved to give the climate's sunlight, and the day is then tilted
//! towards morning or evening and towards a high or low sun until those figures hold too.

use std::ops::Range;
use std::sync::LazyLock;

use wide::f32x4;

use super::{Climate, MonthlyClimate, SunPath, Weather};
use crate::compare::at_least;
use crate::random::Random;

pub(super) const MONTH_STARTS: [usize; 13] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const HOURS: usize = 8760;
const LANES: usize = 4;

/// How far clouds move the sky's openness from hour to hour within a day.
const HOURLY_SPREAD: f32 = 0.36;

/// Temperature by hour of solar time, as a share of the day's range: lowest at dawn, highest in mid-afternoon.
const DAILY_WAVE: [f64; 24] = [
    -0.26, -0.31, -0.35, -0.39, -0.43, -0.45, -0.40, -0.26, -0.07, 0.12, 0.27, 0.39, //
    0.47, 0.52, 0.53, 0.49, 0.39, 0.26, 0.12, 0.01, -0.07, -0.14, -0.20, -0.24,
];

/// Standard normal sequences in which each value remembers the last.
struct Spells {
    clear_by_day: Vec<f32>,
    clear_by_hour: Vec<f32>,
    warm_by_day: Vec<f32>,
}

static SPELLS: LazyLock<Spells> = LazyLock::new(|| {
    let mut random = Random::new(1);
    let mut sequence = |count: usize, memory: f64| -> Vec<f32> {
        let (mut value, fresh) = (0.0, (1.0 - memory * memory).sqrt());
        let next = |_| {
            value = memory * value + fresh * random.normal();
            value as f32
        };
        (0..count).map(next).collect()
    };
    let (mut clear_by_day, mut warm_by_day) = (sequence(365, 0.3), sequence(365, 0.65));
    for month in 0..12 {
        standardize(&mut clear_by_day[days_of(month)]);
        standardize(&mut warm_by_day[days_of(month)]);
    }
    Spells { clear_by_day, clear_by_hour: sequence(HOURS, 0.65), warm_by_day }
});

fn days_of(month: usize) -> Range<usize> {
    MONTH_STARTS[month]..MONTH_STARTS[month + 1]
}

fn mean_and_deviation(values: &[f32]) -> (f32, f32) {
    let mean = values.iter().sum::<f32>() / values.len() as f32;
    (mean, (values.iter().map(|value| (value - mean).powi(2)).sum::<f32>() / values.len() as f32).sqrt())
}

fn standardize(values: &mut [f32]) {
    let (mean, deviation) = mean_and_deviation(values);
    values.iter_mut().for_each(|value| *value = (*value - mean) / deviation);
}

impl Climate {
    /// A typical year in hourly steps, `utc_offset_minutes` ahead of UTC.
    pub fn typical_year(&self, utc_offset_minutes: i32) -> Weather {
        self.typical_year_and_sun(utc_offset_minutes).0
    }

    /// The same, with its [`Weather::sun_path`].
    pub(crate) fn typical_year_and_sun(&self, utc_offset_minutes: i32) -> (Weather, SunPath) {
        let sun = SunPath::new(self.point, -f64::from(utc_offset_minutes), 60, 365);
        let [mut ghi, mut dni, mut dhi] = std::array::from_fn(|_| vec![0.0; HOURS]);
        let (mut wind, mut hours) = (Vec::with_capacity(HOURS), Vec::new());
        for (month, climate) in self.months.iter().enumerate() {
            let days = days_of(month);
            let [first, end] = [days.start, days.end].map(|day| sun.step.partition_point(|&at| at < 24 * day as u32));
            hours.clear();
            let mut index = first;
            for day in sun.step[first..end].chunk_by(|a, b| a / 24 == b / 24) {
                for steps in day.chunks(LANES) {
                    hours.push(Hours::new(&sun, index..index + steps.len(), self.elevation_m));
                    index += steps.len();
                }
            }
            solve_clouds(&mut hours, climate);
            match_figures(&mut hours, climate);
            for hours in &hours {
                let [beam, diffuse, global] =
                    [hours.dni, hours.dhi, hours.dni * hours.up + hours.dhi].map(f32x4::to_array);
                for (lane, step) in sun.step[hours.indices.clone()].iter().map(|&step| step as usize).enumerate() {
                    (dni[step], dhi[step], ghi[step]) = (beam[lane].into(), diffuse[lane].into(), global[lane].into());
                }
            }
            wind.resize(24 * days.end, climate.wind_m_per_s);
        }
        let solar_lead_hours = self.point.longitude_deg / 15.0 - f64::from(utc_offset_minutes) / 60.0;
        let weather = Weather {
            name: None,
            latitude: self.point.latitude_deg,
            longitude: self.point.longitude_deg,
            elevation_m: self.elevation_m,
            utc_offset_hours: f64::from(utc_offset_minutes) / 60.0,
            step_minutes: 60,
            sample_minute: None,
            temperature_c: self.temperatures(solar_lead_hours),
            ghi_w_per_m2: ghi,
            dni_w_per_m2: dni,
            dhi_w_per_m2: dhi,
            wind_m_per_s: wind,
        };
        (weather, sun)
    }

    /// The season's trend, warm and cold spells, and a daily wave that is deeper on clear days.
    fn temperatures(&self, solar_lead_hours: f64) -> Vec<f64> {
        let wave: [f64; 24] = std::array::from_fn(|hour| {
            let solar_hour = (hour as f64 + solar_lead_hours).rem_euclid(24.0);
            let [before, after] = [0, 1].map(|next| DAILY_WAVE[(solar_hour as usize + next) % 24]);
            before + solar_hour.fract() * (after - before)
        });
        let mut days: Vec<[f64; 2]> = Vec::with_capacity(365);
        for (month, climate) in self.months.iter().enumerate() {
            let rise =
                (self.months[(month + 1) % 12].temperature_c - self.months[(month + 11) % 12].temperature_c) / 2.0;
            // The trend itself makes up part of the month's spread.
            let spread = (climate.temperature_spread_c.powi(2) - rise * rise / 12.0).max(0.25).sqrt();
            for (nth, day) in days_of(month).enumerate() {
                let trend = rise * ((nth as f64 + 0.5) / days_of(month).len() as f64 - 0.5);
                let [clear, warm] = [SPELLS.clear_by_day[day], SPELLS.warm_by_day[day]].map(f64::from);
                let range = 0.92 * climate.daily_range_c * (1.0 + 0.7 * climate.spread * clear).max(0.2);
                days.push([climate.temperature_c + trend + spread * warm, range]);
            }
        }
        let shares: [f64; 24] = std::array::from_fn(|hour| (hour as f64 - 11.5).abs() / 24.0);
        let mut temperatures = Vec::with_capacity(HOURS);
        for (day, [mean, range]) in days.iter().enumerate() {
            for (half, other) in [(0..12, days[(day + 364) % 365]), (12..24, days[(day + 1) % 365])] {
                temperatures.extend(std::iter::zip(&shares[half.clone()], &wave[half]).map(|(share, wave)| {
                    mean + share * (other[0] - mean) + (range + share * (other[1] - range)) * wave
                }));
            }
        }
        temperatures
    }
}

/// Up to four of one day's hours with daylight. Sunlight is in W/m², averaged over the hour, and zero in spare lanes.
struct Hours {
    day: usize,
    /// Where they are in the sun's path.
    indices: Range<usize>,
    up: f32x4,
    east: f32x4,
    space: f32x4,
    clear_dni: f32x4,
    day_clear: f32,
    hour_clear: f32x4,
    dni: f32x4,
    dhi: f32x4,
}

/// `value`, kept from `low` to `high`.
#[inline(always)]
fn within(value: f32x4, low: f32, high: f32) -> f32x4 {
    value.fast_max(low.into()).fast_min(high.into())
}

#[inline(always)]
fn positive(value: f32x4) -> f32x4 {
    value.fast_max(f32x4::ZERO)
}

#[inline(always)]
fn total(hours: &[Hours], part: impl Fn(&Hours) -> f32x4) -> f32 {
    hours.iter().fold(f32x4::ZERO, |sum, hours| sum + part(hours)).reduce_add()
}

impl Hours {
    fn new(sun: &SunPath, indices: Range<usize>, elevation_m: f64) -> Self {
        let mut columns = [[0.0; LANES]; 4];
        for (lane, index) in indices.clone().enumerate().take(LANES) {
            columns[0][lane] = sun.up[index];
            columns[1][lane] = sun.east[index];
            columns[2][lane] = sun.space_w_per_m2[index] * sun.lit_fraction[index];
            columns[3][lane] = HOURLY_SPREAD * SPELLS.clear_by_hour[sun.step[index] as usize];
        }
        let [up, east, space, hour_clear] = columns.map(f32x4::from_array);
        // A clear sky passes 69% of the beam from overhead at sea level, and 40% from 11° above the horizon.
        let clear_dni = space * 0.83 * up / (up + 0.2 * at_least(1.0 - elevation_m as f32 / 6000.0, 0.3));
        let (day, dni, dhi) = (sun.step[indices.start] as usize / 24, f32x4::ZERO, f32x4::ZERO);
        Self { day, indices, up, east, space, clear_dni, day_clear: SPELLS.clear_by_day[day], hour_clear, dni, dhi }
    }

    /// Sets the sunlight for a sky that is overcast at an `openness` of 0, darker below, and clear from 1.
    /// Diffuse light is strongest under thin or broken cloud.
    fn set_sky(&mut self, openness: f32x4) {
        self.dni = self.clear_dni * within(openness, 0.0, 1.0);
        let under_cloud = (0.27 + 0.2 * openness).fast_max(0.09.into());
        let under_sun = (0.42 - 0.3 * openness).fast_max(0.11.into());
        self.dhi = self.space * self.up * under_cloud.fast_min(under_sun);
    }
}

/// Finds the mean openness that gives the month's direct light, and the day-to-day swing that gives its spread.
fn solve_clouds(hours: &mut [Hours], climate: &MonthlyClimate) {
    let (space, clear) = (total(hours, |it| it.space * it.up) + 1e-3, total(hours, |it| it.clear_dni * it.up) + 1e-3);
    // Even the sunniest month has some cloud. Matching the figures makes up the rest.
    let wanted = (climate.beam as f32 * space / clear).min(0.93);
    let (mut level, mut swing) = (wanted, 1.6 * climate.spread as f32);
    for _ in 0..4 {
        let (mut clearness, mut days, mut beam, mut slope) = ([0.0; 31], 0, f32x4::ZERO, f32x4::ZERO);
        for day in hours.chunk_by_mut(|a, b| a.day == b.day) {
            let (mut ground, mut above) = (f32x4::ZERO, f32x4::ZERO);
            for hours in day {
                let openness = level + swing * hours.day_clear + hours.hour_clear;
                hours.set_sky(openness);
                beam += hours.dni * hours.up;
                slope += (hours.clear_dni * hours.up) & within(openness, 0.0, 1.0).simd_eq(openness);
                (ground, above) = (ground + hours.dni * hours.up + hours.dhi, above + hours.space * hours.up);
            }
            (clearness[days], days) = (ground.reduce_add() / (above.reduce_add() + 1e-3), days + 1);
        }
        let (mean, deviation) = mean_and_deviation(&clearness[..days.max(1)]);
        level += (wanted * clear - beam.reduce_add()) / slope.reduce_add().max(0.25 * clear);
        swing = (swing * (climate.spread as f32 * mean / (deviation + 1e-4)).clamp(0.6, 1.5)).min(1.2);
    }
}

/// Scales each hour by a + b·up + c·east, so that the month has the climate's totals and leanings.
fn match_figures(hours: &mut [Hours], climate: &MonthlyClimate) {
    let (facing, level) = (total(hours, |it| it.space), total(hours, |it| it.space * it.up));
    let [beam, diffuse] = [Moments::of(hours, |it| it.dni), Moments::of(hours, |it| it.dhi)];
    let wanted_up = level / (facing * climate.low_sun as f32 + 1e-3);
    let beam_by_up = beam.up.lean(wanted_up);
    let (beam_by_east, diffuse_by_east) =
        (beam.east.lean(climate.beam_east as f32), diffuse.east.lean(climate.diffuse_east as f32));
    for it in hours.iter_mut() {
        it.dni *= positive(1.0 + beam_by_up * (it.up - beam.up.mean) + beam_by_east * (it.east - beam.east.mean));
        it.dhi *= positive(1.0 + diffuse_by_east * (it.east - diffuse.east.mean));
    }
    let beam_scale = climate.beam as f32 * level / (total(hours, |it| it.dni * it.up) + 1e-3);
    let diffuse_scale = climate.diffuse as f32 * level / (total(hours, |it| it.dhi) + 1e-3);
    for it in hours {
        it.dni = (it.dni * beam_scale).fast_min(0.88 * it.space);
        it.dhi = (it.dhi * diffuse_scale).fast_min(it.space);
    }
}

/// The mean and variance of one part of the sun's direction.
struct Spread {
    mean: f32,
    variance: f32,
}

impl Spread {
    /// The b for which weights of 1 + b·(x − mean) move the mean to `wanted`, within reason.
    fn lean(&self, wanted: f32) -> f32 {
        let deviation = self.variance.max(1e-6).sqrt();
        ((wanted - self.mean) / deviation).clamp(-0.5, 0.5) / deviation
    }
}

/// The sun's direction over a month, weighted by one kind of light.
struct Moments {
    up: Spread,
    east: Spread,
}

impl Moments {
    fn of(hours: &[Hours], light: impl Fn(&Hours) -> f32x4) -> Self {
        let weight = total(hours, &light) + 1e-3;
        let spread = |part: fn(&Hours) -> f32x4| {
            let mean = total(hours, |it| light(it) * part(it)) / weight;
            Spread { mean, variance: total(hours, |it| light(it) * part(it) * part(it)) / weight - mean * mean }
        };
        Self { up: spread(|it| it.up), east: spread(|it| it.east) }
    }
}
