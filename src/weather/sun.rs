//! Where the sun is.
//!
//! The Astronomical Almanac's short formulas, as in Michalsky (1988), once a day. The year is always 2001, since the
//! sun's place on a date moves by under half a day's travel from year to year.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use crate::compare::{at_least, at_most, hoisted, positive};
use crate::place::Point;

/// Sunlight above the air at the Earth's mean distance, as the Perez model and TMY3 take it.
const SOLAR_CONSTANT_W_PER_M2: f64 = 1367.0;

/// The sine and cosine of the declination, the equation of time in radians, and the sunlight above the air, at
/// midnight UTC from 31 December.
static ORBIT: LazyLock<Vec<[f64; 4]>> = LazyLock::new(|| {
    let on_day = |day: i32| {
        let days = 364.5 + f64::from(day);
        let (sin, cos) = (357.528 + 0.985_600_3 * days).to_radians().sin_cos();
        let centre = (1.915 * sin + 0.04 * sin * cos).to_radians();
        let (sin_longitude, cos_longitude) = ((280.46 + 0.985_647_4 * days).to_radians() + centre).sin_cos();
        let (sin_twice, cos_twice) = (2.0 * sin_longitude * cos_longitude, 1.0 - 2.0 * sin_longitude.powi(2));
        let sin_declination = 0.39777 * sin_longitude;
        let equation = sin_twice * (0.04304 - 0.00186 * cos_twice) - centre;
        let space = SOLAR_CONSTANT_W_PER_M2 * (1.0 + 0.0334 * cos);
        [sin_declination, (1.0 - sin_declination.powi(2)).sqrt(), equation, space]
    };
    (0..370).map(on_day).collect()
});

/// The sun in each step that has daylight. The vectors are of one length, so that loops over them vectorize.
#[derive(Debug, Clone, Default)]
pub struct SunPath {
    /// The step's index in the year.
    pub step: Vec<u32>,
    /// The eastward part of the unit vector towards the sun.
    pub east: Vec<f32>,
    /// Its northward part.
    pub north: Vec<f32>,
    /// Its upward part: the cosine of the zenith angle.
    pub up: Vec<f32>,
    /// Sunlight above the air, facing the sun.
    pub space_w_per_m2: Vec<f32>,
    /// The share of the step in which the sun is up.
    pub lit_fraction: Vec<f32>,
}

impl SunPath {
    /// The sun in the middle of each step, or of its sunlit part at sunrise and sunset. The first step starts
    /// `start_utc_minutes` after midnight UTC on 1 January.
    pub fn new(point: Point, start_utc_minutes: f64, step_minutes: u32, days: usize) -> Self {
        let steps_per_day = (1440 / step_minutes) as usize;
        let width = TAU / steps_per_day as f64;
        let (sin_width, cos_width) = width.sin_cos();
        let (sin_latitude, cos_latitude) = point.latitude_deg.to_radians().sin_cos();
        // The first step's start in days of local mean solar time.
        let start = start_utc_minutes / 1440.0 + point.longitude_deg / 360.0;
        let mut lit: Vec<(u32, [f32; 5])> = Vec::with_capacity(days * steps_per_day * 9 / 16);
        // A solar day may straddle the year's ends, where the steps are those of a distant time zone.
        for day in start.floor() as i64..=(start + days as f64).floor() as i64 {
            let noon_utc = (day as f64 + 0.5 - point.longitude_deg / 360.0) * 365.0 / days as f64;
            let [sin_declination, cos_declination, equation, space] = orbit_at(noon_utc);
            let (level, swing) = (sin_latitude * sin_declination, cos_latitude * cos_declination);
            let sunset = (-level / swing.max(1e-9)).clamp(-1.0, 1.0).acos();
            let first_angle = TAU * (start - day as f64 - 0.5) + equation;
            let step_at = |angle: f64| ((angle - first_angle) / width).clamp(0.0, (days * steps_per_day) as f64);
            let first = (step_at(-sunset) as usize).max(lit.last().map_or(0, |&(step, _)| step as usize + 1));
            let (mut sin, mut cos) = (first_angle + (first as f64 + 0.5) * width).sin_cos();
            let horizon = if sunset < PI { sunset } else { TAU };
            let end = step_at(sunset).ceil() as usize;
            let [east_swing, north_level, north_swing, level, swing] = hoisted([
                -cos_declination,
                cos_latitude * sin_declination,
                sin_latitude * cos_declination,
                level,
                swing,
            ]);
            for step in first..end {
                let (mut sin_angle, mut cos_angle, mut lit_fraction) = (sin, cos, 1.0);
                (sin, cos) = (sin * cos_width + cos * sin_width, cos * cos_width - sin * sin_width);
                if step == first || step + 1 == end {
                    let angle = first_angle + step as f64 * width;
                    let (from, to) = (at_least(angle, -horizon), at_most(angle + width, horizon));
                    if to <= from {
                        continue;
                    }
                    // A turn of under 8° needs only the first terms of the sine and cosine.
                    let turn = (from + to) / 2.0 - angle - width / 2.0;
                    let (sin_turn, cos_turn) = (turn * (1.0 - turn * turn * (1.0 / 6.0)), 1.0 - turn * turn / 2.0);
                    (sin_angle, cos_angle) =
                        (sin_angle * cos_turn + cos_angle * sin_turn, cos_angle * cos_turn - sin_angle * sin_turn);
                    lit_fraction = (to - from) / width;
                }
                let (east, north, up) =
                    (east_swing * sin_angle, north_level - north_swing * cos_angle, level + swing * cos_angle);
                lit.push((step as u32, [east, north, up, space, lit_fraction].map(|part| part as f32)));
            }
        }
        let [east, north, mut up, space_w_per_m2, lit_fraction]: [Vec<f32>; 5] =
            std::array::from_fn(|part| lit.iter().map(|(_, parts)| parts[part]).collect());
        up.iter_mut().for_each(|up| *up = positive(*up));
        Self { step: lit.iter().map(|&(step, _)| step).collect(), east, north, up, space_w_per_m2, lit_fraction }
    }
}

fn orbit_at(utc_days: f64) -> [f64; 4] {
    let position = (utc_days + 1.0).clamp(0.0, 368.0);
    let (before, after) = (ORBIT[position as usize], ORBIT[position as usize + 1]);
    std::array::from_fn(|part| before[part] + position.fract() * (after[part] - before[part]))
}
