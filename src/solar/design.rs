//! A system's shape, apart from its size.

use std::rc::Rc;

use super::{Face, FaceOutputs, Sky, Surroundings};
use crate::calendar::{Calendar, Series};
use crate::compare::positive;
use crate::site::Site;
use crate::weather::SunPath;
use crate::{Error, Result, say};

/// Meters show an inverter's own use at night as a small negative output. Beyond this share, the sign is wrong.
const NIGHT_USE_FRACTION: f64 = 0.05;

/// No system gives this many times its rating, so the size or the unit is wrong.
const MOST_KW_PER_KW: f64 = 2.0;

/// Roof faces that share one inverter.
#[derive(Debug, Clone, PartialEq)]
pub struct Layout {
    /// At least one.
    pub faces: Vec<Face>,
    /// The panels' rating over the inverter's.
    pub dc_ac_ratio: f64,
    /// Dirt, wiring, mismatch and downtime.
    pub losses_fraction: f64,
    /// What shades the faces by the hour.
    pub surroundings: Surroundings,
    /// Each month's snowfall from January, where snow is counted.
    pub snowfall_cm: Option<[f64; 12]>,
}

impl Layout {
    /// AC output per kW in each of the weather's steps.
    pub fn kw_per_kw(&self, sky: &Sky) -> Vec<f64> {
        FaceOutputs::new(self, sky).kw_per_kw(&self.shares())
    }

    /// Each face's share of the system's kW.
    pub fn shares(&self) -> Vec<f64> {
        self.faces.iter().map(|face| face.share).collect()
    }
}

/// A design's first year.
#[derive(Debug, Clone)]
pub struct Output {
    /// AC output per kW of panels in each step of the calendar.
    pub kw_per_kw: Rc<Vec<f64>>,
    /// Each face's part in it, where it was simulated.
    pub faces: Option<FaceOutputs>,
}

/// What gives a system's output per kW.
#[derive(Debug, Clone, PartialEq)]
pub enum Design {
    /// Simulated from the weather.
    Modelled(Layout),
    /// Measured, or simulated elsewhere: `solar.kw` over `solar.sizeKw`.
    Measured(Series),
}

impl Design {
    /// AC output per kW of panels in each step of the calendar, in the first year.
    pub fn kw_per_kw(&self, site: &Site, calendar: &Calendar) -> Result<Vec<f64>> {
        Ok(Rc::unwrap_or_clone(self.output(site, calendar)?.kw_per_kw))
    }

    /// The same, with what is needed to share the panels among the faces in another way.
    pub fn output(&self, site: &Site, calendar: &Calendar) -> Result<Output> {
        self.output_under(None, site, calendar)
    }

    /// The same, given the sun's path in the site's weather if that is known.
    pub(crate) fn output_under(&self, sun: Option<SunPath>, site: &Site, calendar: &Calendar) -> Result<Output> {
        Ok(match self {
            Self::Modelled(layout) => {
                let sky = Sky::under(&site.weather, sun.unwrap_or_else(|| site.weather.sun_path()));
                let faces = FaceOutputs::new(layout, &sky);
                let kw_per_kw = site.weather.on_calendar(&faces.kw_per_kw(&layout.shares()), calendar);
                Output { kw_per_kw: Rc::new(kw_per_kw), faces: Some(faces) }
            }
            Self::Measured(series) => Output { kw_per_kw: Rc::new(measured(series, calendar)?), faces: None },
        })
    }

    /// The faces, unless the output was measured.
    pub fn layout(&self) -> Option<&Layout> {
        match self {
            Self::Modelled(layout) => Some(layout),
            Self::Measured(_) => None,
        }
    }
}

fn measured(series: &Series, calendar: &Calendar) -> Result<Vec<f64>> {
    let mut values = series.on(calendar, "solar.kw")?;
    if let Some(index) = series.values.iter().position(|&value| value < -NIGHT_USE_FRACTION) {
        return Err(Error::invalid(&format!("solar.kw.values[{index}]"), say!("Solar output cannot be negative.")));
    }
    if series.values.iter().any(|&value| value > MOST_KW_PER_KW) {
        let message =
            say!("The solar output is more than twice the system's size. Check the size, and that both are in kW.");
        return Err(Error::invalid("solar.sizeKw", message));
    }
    values.iter_mut().for_each(|value| *value = positive(*value));
    Ok(values)
}
