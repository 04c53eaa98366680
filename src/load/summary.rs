//! A year of use in a few figures.

use crate::calendar::Calendar;
use crate::compare::at_least;
use crate::{apply, output_type, sums};

/// What the building uses before any new solar or battery.
#[apply(output_type)]
pub struct LoadSummary {
    /// The year's use, less any exports.
    pub annual_kwh: f64,
    /// The same for each month from January.
    pub monthly_kwh: [f64; 12],
    /// The highest use in one step.
    pub peak_kw: f64,
    /// The same for each month from January.
    pub monthly_peak_kw: [f64; 12],
    /// Mean use over peak use. The lower it is, the more demand charges weigh.
    pub load_factor_fraction: f64,
    /// The clock hour, 0 to 23, in which the day's peak most often starts.
    pub peak_hour: u8,
    /// Whether the meter shows exports, so that the building has solar already and use is net of it.
    pub has_solar: bool,
}

impl LoadSummary {
    /// The figures of `kw`, which has a value for each step of `calendar`.
    pub fn of(kw: &[f64], calendar: &Calendar) -> Self {
        let highest = |kw: &[f64]| at_least(sums::highest(kw), 0.0);
        let monthly_kwh = calendar.monthly_kwh(kw);
        let monthly_peak_kw: [f64; 12] = std::array::from_fn(|month| highest(&kw[calendar.month_steps(month)]));
        let (annual_kwh, peak_kw) = (monthly_kwh.iter().sum::<f64>(), highest(&monthly_peak_kw));
        let mut days_peaking = [0u16; 24];
        for (day, steps) in kw.chunks(calendar.steps_per_day()).enumerate() {
            let peak = highest(steps);
            if let Some(step) = steps.iter().position(|&kw| kw == peak) {
                days_peaking[usize::from(calendar.clock_at(day * steps.len() + step).hour)] += 1;
            }
        }
        let mean_kw = annual_kwh / calendar.clock_hours().len() as f64;
        Self {
            annual_kwh,
            monthly_kwh,
            peak_kw,
            monthly_peak_kw,
            load_factor_fraction: if peak_kw > 0.0 { (mean_kw / peak_kw).clamp(0.0, 1.0) } else { 0.0 },
            peak_hour: (0..24).max_by_key(|&hour| days_peaking[usize::from(hour)]).unwrap_or(0),
            has_solar: sums::lowest(kw) < 0.0,
        }
    }
}
