//! The sky in each daylight step, and the light that it sends to a tilted plane.

use std::ops::Range;

use wide::bytemuck::cast;
use wide::{f32x4, i32x4};

use crate::compare::positive;
use crate::weather::{SunPath, Weather};

/// The share of light that the ground reflects, as in PVWatts.
const ALBEDO: f32 = 0.2;

/// The upper edges of Perez's bins of sky clearness.
const CLEARNESS_BINS: [f32; 7] = [1.065, 1.23, 1.5, 1.95, 2.8, 4.5, 6.2];

/// F11, F12, F13, F21, F22 and F23 for each bin: Perez, Ineichen, Seals, Michalsky and Stewart (1990), Table 6.
const PEREZ: [[f32; 6]; 8] = [
    [-0.008, 0.588, -0.062, -0.060, 0.072, -0.022],
    [0.130, 0.683, -0.151, -0.019, 0.066, -0.029],
    [0.330, 0.487, -0.221, 0.055, -0.064, -0.026],
    [0.568, 0.187, -0.295, 0.109, -0.152, -0.014],
    [0.873, -0.392, -0.362, 0.226, -0.462, 0.001],
    [1.132, -1.237, -0.412, 0.288, -0.823, 0.056],
    [1.060, -1.600, -0.359, 0.264, -1.127, 0.131],
    [0.678, -0.327, -0.250, 0.156, -1.377, 0.251],
];

/// The cosine of 85°, below which Perez's circumsolar term stops growing.
const LOWEST_SUN: f32 = 0.0872;

/// All that does not depend on the panels, worked out once for any number of roof faces. Light is in W/m².
#[derive(Debug, Clone)]
pub struct Sky {
    pub(super) sun: SunPath,
    /// How many steps the weather has, with the nights.
    pub(super) year_steps: usize,
    dni: Vec<f32>,
    isotropic: Vec<f32>,
    circumsolar: Vec<f32>,
    horizon: Vec<f32>,
    reflected: Vec<f32>,
    /// Corrected for the site's height.
    pub(super) air_mass: Vec<f32>,
    pub(super) temperature_c: Vec<f32>,
    pub(super) wind_m_per_s: Vec<f32>,
    pub(super) latitude_deg: f32,
    pub(super) step_hours: f32,
    pub(super) monthly_temperature_c: [f64; 12],
    /// The first daylight step of each month, and then their number.
    month_starts: [usize; 13],
}

/// The share of each kind of diffuse light that shade leaves.
#[derive(Clone, Copy)]
pub(super) struct DiffuseKept {
    /// Of all the sky's light but the circumsolar. Perez's bright horizon is a device of the fit, and has no height.
    pub dome: f32,
    pub ground: f32,
}

/// What shade leaves of the light on a plane.
pub(super) struct Shade {
    /// Of direct and circumsolar light, in each daylight step.
    pub sun_kept: Vec<f32>,
    /// In each month.
    pub diffuse_kept: [DiffuseKept; 12],
}

impl Shade {
    pub fn none(sky: &Sky) -> Self {
        let whole = DiffuseKept { dome: 1.0, ground: 1.0 };
        Self { sun_kept: vec![1.0; sky.sun.step.len()], diffuse_kept: [whole; 12] }
    }
}

/// The light on a plane in each daylight step, in W/m².
pub(super) struct PlaneLight {
    /// The cosine of the angle of incidence, or zero where the sun is behind the plane.
    pub facing: Vec<f32>,
    pub beam: Vec<f32>,
    pub sky: Vec<f32>,
    pub ground: Vec<f32>,
}

impl Sky {
    /// Splits the diffuse light of `weather`, which has passed its check, by the Perez model.
    pub fn new(weather: &Weather) -> Self {
        Self::under(weather, weather.sun_path())
    }

    /// The same, given the weather's sun path.
    pub(super) fn under(weather: &Weather, sun: SunPath) -> Self {
        let by_day = |values: &[f64]| sun.step.iter().map(|&step| values[step as usize] as f32).collect::<Vec<_>>();
        let (dni, dhi) = (by_day(&weather.dni_w_per_m2), by_day(&weather.dhi_w_per_m2));
        let count = dni.len();
        let mut air_mass: Vec<f32> = sun.up.iter().map(|&up| relative_air_mass(up)).collect();
        let zenith: Vec<f32> = sun.up.iter().map(|&up| arc_cosine(up)).collect();
        let lists = [&dni, &dhi, &zenith, &air_mass, &sun.space_w_per_m2, &sun.up];
        let [mut isotropic, mut circumsolar, mut horizon] = std::array::from_fn(|_| Vec::with_capacity(count + 4));
        for at in (0..count).step_by(4) {
            // The last block is filled up with the last step.
            let [dni, dhi, zenith, air_mass, space, up] = lists.map(|list| {
                let padded = || std::array::from_fn(|lane| list[(at + lane).min(count - 1)]);
                f32x4::from_array(list[at..].first_chunk().copied().unwrap_or_else(padded))
            });
            let (f1, f2) = brightening(dni, dhi, dhi * air_mass / space, zenith);
            isotropic.extend_from_slice((dhi * (1.0 - f1)).as_array());
            circumsolar.extend_from_slice((dhi * f1 / up.fast_max(LOWEST_SUN.into())).as_array());
            horizon.extend_from_slice((dhi * f2).as_array());
        }
        [&mut isotropic, &mut circumsolar, &mut horizon].into_iter().for_each(|list| list.truncate(count));
        let pressure = (-0.000_118_4 * weather.elevation_m).exp() as f32;
        air_mass.iter_mut().for_each(|mass| *mass *= pressure);
        Self {
            year_steps: weather.dni_w_per_m2.len(),
            reflected: dni.iter().zip(&sun.up).zip(&dhi).map(|((dni, up), dhi)| ALBEDO * (dni * up + dhi)).collect(),
            temperature_c: by_day(&weather.temperature_c),
            wind_m_per_s: by_day(&weather.wind_m_per_s),
            latitude_deg: weather.latitude as f32,
            step_hours: weather.step_minutes as f32 / 60.0,
            monthly_temperature_c: weather.monthly_temperature_c(),
            month_starts: weather.month_starts().map(|start| sun.step.partition_point(|&step| (step as usize) < start)),
            sun,
            dni,
            isotropic,
            circumsolar,
            horizon,
            air_mass,
        }
    }

    /// Sky light = DHI·[(1 − F1)(1 + cos β)/2 + F1·cos θ / cos Z + F2·sin β], for a tilt β and an incidence θ.
    pub(super) fn on_plane(&self, tilt_deg: f64, azimuth_deg: f64) -> PlaneLight {
        let (sin_tilt, cos_tilt) = (tilt_deg as f32).to_radians().sin_cos();
        let (sin_azimuth, cos_azimuth) = (azimuth_deg as f32).to_radians().sin_cos();
        let sun = self.sun.east.iter().zip(&self.sun.north).zip(&self.sun.up);
        let facing: Vec<f32> = sun
            .map(|((east, north), up)| positive(sin_tilt * (sin_azimuth * east + cos_azimuth * north) + cos_tilt * up))
            .collect();
        let dome = (1.0 + cos_tilt) / 2.0;
        let parts = self.isotropic.iter().zip(&self.circumsolar).zip(&self.horizon).zip(&facing);
        PlaneLight {
            sky: parts.map(|(((even, near), low), cos)| positive(even * dome + near * cos + low * sin_tilt)).collect(),
            beam: self.dni.iter().zip(&facing).map(|(dni, cos)| dni * cos).collect(),
            ground: self.reflected.iter().map(|light| light * (1.0 - dome)).collect(),
            facing,
        }
    }

    /// Turns the `light` on an open plane into that under `shade`.
    pub(super) fn apply_shade(&self, light: &mut PlaneLight, tilt_deg: f64, shade: &Shade) {
        let (sin_tilt, cos_tilt) = (tilt_deg as f32).to_radians().sin_cos();
        for (month, kept) in shade.diffuse_kept.iter().enumerate() {
            let (dome, low) = (kept.dome * (1.0 + cos_tilt) / 2.0, kept.dome * sin_tilt);
            for at in self.month_steps(month) {
                let near = self.circumsolar[at] * light.facing[at] * shade.sun_kept[at];
                light.sky[at] = positive(self.isotropic[at] * dome + near + self.horizon[at] * low);
                light.beam[at] *= shade.sun_kept[at];
                light.ground[at] *= kept.ground;
            }
        }
    }

    /// The daylight steps of a month counted from 0.
    pub(super) fn month_steps(&self, month: usize) -> Range<usize> {
        self.month_starts[month]..self.month_starts[month + 1]
    }

    /// Each month's sum of a value for each daylight step, times the step's hours.
    pub(super) fn monthly_totals(&self, values: &[f32]) -> [f64; 12] {
        std::array::from_fn(|month| {
            let (blocks, rest) = values[self.month_steps(month)].as_chunks();
            let sum = blocks.iter().fold(f32x4::ZERO, |sum, &block| sum + f32x4::from_array(block)).reduce_add();
            f64::from((sum + rest.iter().sum::<f32>()) * self.step_hours)
        })
    }
}

/// Perez's circumsolar and horizon coefficients F1 and F2. `zenith` is in radians.
#[inline]
fn brightening(dni: f32x4, dhi: f32x4, brightness: f32x4, zenith: f32x4) -> (f32x4, f32x4) {
    let clearness = 1.0 + dni / ((dhi + 1e-6) * (1.0 + 1.041 * zenith * zenith * zenith));
    // A comparison that holds is −1.
    let bins = CLEARNESS_BINS
        .iter()
        .fold(i32x4::ZERO, |bins, &edge| bins - cast::<_, i32x4>(clearness.simd_ge(f32x4::splat(edge))));
    let rows = bins.to_array().map(|bin| &PEREZ[bin as usize % PEREZ.len()]);
    let f = |column: usize| f32x4::from_array(rows.map(|row| row[column]));
    ((f(0) + f(1) * brightness + f(2) * zenith).fast_max(f32x4::ZERO), f(3) + f(4) * brightness + f(5) * zenith)
}

/// Young (1994), from the cosine of the true zenith angle.
fn relative_air_mass(up: f32) -> f32 {
    ((1.002_432 * up + 0.148_386) * up + 0.009_646_7) / (((up + 0.149_864) * up + 0.010_296_3) * up + 0.000_303_978)
}

/// Within 0.00007 from 0 to 1: Abramowitz and Stegun, 4.4.45.
pub(super) fn arc_cosine(cosine: f32) -> f32 {
    positive(1.0 - cosine).sqrt()
        * (1.570_728_8 + cosine * (-0.212_114_4 + cosine * (0.074_261 - 0.018_729_3 * cosine)))
}
