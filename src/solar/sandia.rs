//! The Sandia Array Performance Model (King, Boyson and Kratochvil, 2004) for the five module technologies that
//! Hagerman (2016) compares, with her inverter and no other losses.

use super::sky::{Sky, arc_cosine};
use crate::compare::{at_least, at_most, positive};
use crate::{apply, choice, table};

const MODULES: &str = include_str!("../../data/sandia_modules.tsv");

/// The size of Hagerman's system, which sets how hard its inverter works.
const SYSTEM_W: f32 = 4000.0;

/// Boltzmann's constant over the electron's charge.
const VOLTS_PER_KELVIN: f32 = 8.617_333e-5;

/// A kind of solar module.
#[apply(choice)]
pub enum Technology {
    /// Single-crystal silicon.
    CSi,
    /// Multicrystalline silicon.
    McSi,
    /// Heterojunction silicon with an intrinsic thin layer.
    HitSi,
    /// Triple-junction amorphous silicon.
    TripleASi,
    /// Cadmium telluride.
    CdTe,
}

impl Technology {
    /// Every kind, in the order of `data/sandia_modules.tsv`.
    pub const ALL: [Self; 5] = [Self::CSi, Self::McSi, Self::HitSi, Self::TripleASi, Self::CdTe];

    /// Its name for a customer.
    pub fn label(self) -> &'static str {
        match self {
            Self::CSi => "Crystalline silicon",
            Self::McSi => "Multicrystalline silicon",
            Self::HitSi => "Heterojunction silicon",
            Self::TripleASi => "Amorphous silicon",
            Self::CdTe => "Cadmium telluride",
        }
    }
}

/// One module of each technology.
pub struct SandiaModules(Vec<Module>);

struct Module {
    /// Impo, Vmpo, Aimp, Bvmpo, Mbvmp, C0, C1, C2, C3, N, cells in series, FD, a, b and ΔT.
    electrical: [f32; 15],
    by_air_mass: [f32; 5],
    by_incidence_deg: [f32; 6],
}

impl Default for SandiaModules {
    fn default() -> Self {
        let module = |[_, _, electrical, air_mass, incidence]: [&str; 5]| Module {
            electrical: table::numbers(electrical).map(|figure| figure as f32),
            by_air_mass: table::numbers(air_mass).map(|figure| figure as f32),
            by_incidence_deg: table::numbers(incidence).map(|figure| figure as f32),
        };
        Self(table::rows(MODULES).map(module).collect())
    }
}

impl SandiaModules {
    /// Each technology's mean AC output per kW over the year, in the order of [`Technology::ALL`].
    pub fn capacity_factors(&self, sky: &Sky, tilt_deg: f64, azimuth_deg: f64) -> [f64; 5] {
        let light = sky.on_plane(tilt_deg, azimuth_deg);
        let incidence_deg: Vec<f32> = light.facing.iter().map(|&cosine| arc_cosine(cosine).to_degrees()).collect();
        let count = incidence_deg.len();
        let [beam, diffuse, ground, air_mass, air_c] =
            [&light.beam, &light.sky, &light.ground, &sky.air_mass, &sky.temperature_c].map(|values| &values[..count]);
        let mut output_w = vec![0.0; count];
        std::array::from_fn(|technology| {
            let module = &self.0[technology];
            let [.., diffuse_used, _, _, _] = module.electrical;
            let heating = &module.heating(&sky.wind_m_per_s)[..count];
            for at in 0..count {
                let scattered = diffuse[at] + ground[at];
                let passed =
                    beam[at] * polynomial(module.by_incidence_deg, incidence_deg[at]) + diffuse_used * scattered;
                let suns = polynomial(module.by_air_mass, air_mass[at]) * passed / 1000.0;
                let cell_c = air_c[at] + (beam[at] + scattered) * heating[at];
                output_w[at] = inverter_output_w(SYSTEM_W * module.relative_power(suns, cell_c));
            }
            output_w.iter().copied().map(f64::from).sum::<f64>() / f64::from(SYSTEM_W) / sky.year_steps as f64
        })
    }
}

impl Module {
    /// How far each W/m² warms the cells above the air: exp(a + b·wind) + ΔT/1000.
    fn heating(&self, wind_m_per_s: &[f32]) -> Vec<f32> {
        let [.., a, b, rise_c] = self.electrical;
        // A typical year's wind seldom changes, and the exponential is slow.
        let spells = wind_m_per_s.chunk_by(|wind, next| wind == next);
        spells.flat_map(|spell| std::iter::repeat_n((a + b * spell[0]).exp() + rise_c / 1000.0, spell.len())).collect()
    }

    /// Imp·Vmp over its rating, where Imp = Impo·(C0·Ee + C1·Ee²)·(1 + Aimp·ΔT) and
    /// Vmp = Vmpo + Ns·(C2·δ·ln Ee + C3·(δ·ln Ee)²) + βVmp·ΔT.
    fn relative_power(&self, suns: f32, cell_c: f32) -> f32 {
        let [_, rated_v, current_per_c, volts_per_c, dim_volts_per_c, c0, c1, c2, c3, diode, cells, ..] =
            self.electrical;
        let (warm, log_v) =
            (cell_c - 25.0, diode * VOLTS_PER_KELVIN * (cell_c + 273.15) * logarithm(at_least(suns, 1e-6)));
        let volts = rated_v + cells * log_v * (c2 + c3 * log_v) + (volts_per_c + dim_volts_per_c * (1.0 - suns)) * warm;
        suns * (c0 + c1 * suns) * (1.0 + current_per_c * warm) * positive(volts) / rated_v
    }
}

/// The natural logarithm of a positive number to within 0.0002, in a form that vectorizes: its binary exponent, and
/// the series 2·(z + z³/3 + z⁵/5) for its mantissa m, where z = (m − 1)/(m + 1).
fn logarithm(x: f32) -> f32 {
    let (exponent, mantissa) =
        ((x.to_bits() >> 23) as i32 - 127, f32::from_bits(x.to_bits() & 0x7f_ffff | 0x3f80_0000));
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    exponent as f32 * std::f32::consts::LN_2 + z * (2.0 + z * z * (2.0 / 3.0 + 0.4 * z * z))
}

/// The value of a polynomial, or zero where it is negative.
fn polynomial<const N: usize>(coefficients: [f32; N], x: f32) -> f32 {
    positive(coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient))
}

/// Sandia's model of the iPower SHO-5.2 at its nominal voltage, from the California Energy Commission's list.
fn inverter_output_w(dc_w: f32) -> f32 {
    let (rated_ac_w, rated_dc_w, start_w, curve) = (5200.0, 5382.857, 62.487, -4.635e-6);
    let (span, above) = (rated_dc_w - start_w, positive(dc_w - start_w));
    at_most(above * (rated_ac_w / span + curve * (above - span)), rated_ac_w)
}
