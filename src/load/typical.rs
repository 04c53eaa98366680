//! The typical use of a home or business, scaled to what the customer knows.

use std::ops::Range;

use super::UsageInput;
use super::business::BuildingType;
use super::drivers::Drivers;
use super::home::Home;
use super::variation::within_hours;
use crate::Result;
use crate::calendar::{Calendar, resample};
use crate::input::{Assumptions, Customer};
use crate::site::Site;
use crate::sums::{in_lanes, total};

/// How much a metered home's quarter-hours stray from their hour's mean, relative to it.
const HOME_SPREAD: f64 = 0.35;

/// However little is used in all, the car takes no more than this share.
const MOST_CAR_SHARE: f64 = 0.6;

/// The shape of a building's use in each step of a calendar.
#[derive(Debug, Clone, PartialEq)]
pub struct Typical {
    /// The part that grows with the building.
    building_kw: Vec<f64>,
    /// The part that does not.
    car_kw: Option<Vec<f64>>,
    step_hours: f64,
}

impl Typical {
    /// The profile for the home options or the building type in `input`, whose amounts are not read.
    pub fn resolve(
        input: &UsageInput,
        site: &Site,
        calendar: &Calendar,
        assumptions: &mut Assumptions,
    ) -> Result<Self> {
        input.check_options(assumptions.customer)?;
        let drivers = Drivers::new(&site.weather, calendar);
        let (hourly_kw, spread, car_kw) = match assumptions.customer {
            Customer::Home => {
                let home = Home::resolve(input, site, &drivers, assumptions)?;
                (home.hourly_kw(&drivers, calendar, site.place.latitude_deg), HOME_SPREAD, home.car_kw(calendar))
            }
            Customer::Business => {
                crate::seldom();
                let building = BuildingType::resolve(input.building_type, assumptions);
                let (hourly_kw, spread) = building.hourly_kw(&drivers, calendar, site.place.latitude_deg);
                (hourly_kw, spread, None)
            }
        };
        Ok(Self {
            building_kw: within_hours(hourly_kw, calendar, spread),
            car_kw: car_kw.map(|kw| resample(&kw, 60, calendar.step_minutes())),
            step_hours: calendar.step_hours(),
        })
    }

    /// The use of a building of ordinary size, in each step. Every value is above zero.
    pub fn kw(&self) -> Vec<f64> {
        let mut kw = self.building_kw.clone();
        kw.iter_mut().zip(self.car_kw.iter().flatten()).for_each(|(kw, car)| *kw += car);
        kw
    }

    /// The use in each step of a year that adds up to `kwh`.
    pub fn with_annual_kwh(&self, kwh: f64) -> Vec<f64> {
        self.scaled(0..self.building_kw.len(), kwh)
    }

    /// The use in `steps`, adding up to `kwh`.
    pub(super) fn scaled(&self, steps: Range<usize>, kwh: f64) -> Vec<f64> {
        let energy = |kw: &[f64]| (total(kw) * self.step_hours).max(1e-12);
        let building = &self.building_kw[steps.clone()];
        let Some(car) = self.car_kw.as_ref().map(|kw| &kw[steps]) else {
            let scale = kwh / energy(building);
            return in_lanes([building], |[kw]| kw * scale);
        };
        let car_kwh = energy(car).min(MOST_CAR_SHARE * kwh);
        let (building_scale, car_scale) = ((kwh - car_kwh) / energy(building), car_kwh / energy(car));
        building.iter().zip(car).map(|(building, car)| building * building_scale + car * car_scale).collect()
    }
}
