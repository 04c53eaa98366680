//! A home's typical use, from `data/home_load.tsv` and the site's weather.

use std::sync::LazyLock;

use wide::{f64x2, f64x4};

use super::drivers::Drivers;
use super::variation::Skewed;
use super::{UsageInput, car};
use crate::calendar::{Calendar, ClockHour};
use crate::compare::{hoisted, positive};
use crate::input::{Assumptions, Source};
use crate::site::Site;
use crate::sums::in_lanes;
use crate::words::of_table;
use crate::{Error, Result, apply, choice, say, table};

const FIGURES: &str = include_str!("../../data/home_load.tsv");

/// The refrigerator and everything on standby, which run whoever is home.
const STANDBY_KW: f64 = 0.22;

/// States where electricity is the commonest way to heat a home.
const ELECTRIC_HEAT_STATES: &str = "AL AR AZ FL GA KY LA MS NC OR SC TN TX VA WA WV";

/// Yearly cooling degree-days (°C above 18.3) from which most homes have air conditioning, in the US and abroad.
const COOLED_FROM_DEGREE_DAYS: [f64; 2] = [250.0, 700.0];

/// Factors on appliances, and on heating and cooling, for each hour of any home's year.
static BY_HOUR: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| {
    let (mut appliances, mut thermostat) = (Skewed::new(12, 0.85, 0.35), Skewed::new(13, 0.3, 0.7));
    (0..366 * 24).map(|_| [appliances.draw(), thermostat.draw()]).collect()
});

/// What heats a home and its water.
#[apply(choice)]
pub enum Heating {
    /// Gas, oil, wood or nothing. Only a fan uses electricity.
    Fuel,
    /// Baseboards or an electric furnace, and an electric water heater.
    Electric,
    /// A heat pump, and an electric water heater.
    HeatPump,
}

impl Heating {
    /// Every kind.
    pub const ALL: [Self; 3] = [Self::Fuel, Self::Electric, Self::HeatPump];

    /// Its name for a customer.
    pub fn label(self) -> &'static str {
        match self {
            Self::Fuel => "Gas or another fuel",
            Self::Electric => "Electric heaters",
            Self::HeatPump => "Heat pump",
        }
    }

    pub(super) fn kw_per_kw_of_heat(self, outside_c: f64) -> f64 {
        self.kw_per_kw_of_heat_in_lanes(outside_c.into()).to_array()[0]
    }

    #[inline]
    fn kw_per_kw_of_heat_in_lanes(self, outside_c: f64x4) -> f64x4 {
        match self {
            Self::Fuel => 0.035.into(),
            Self::Electric => f64x4::ONE,
            // A coefficient of performance of 3.3 at 8 °C and 2.2 at −8 °C, with defrosting and backup heat.
            Self::HeatPump => 1.0 / (2.75 + 0.07 * outside_c).fast_max(f64x4::ONE).fast_min(4.0.into()),
        }
    }
}

/// What people do in one hour of a weekday or a day off.
struct Habit {
    /// Lights, and then appliances and hot water.
    summer_kw: f64x2,
    winter_more_kw: f64x2,
    /// A factor on heating and cooling.
    comfort: f64,
}

/// A home's equipment and habits.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Home {
    air_conditioning: bool,
    heating: Heating,
    home_by_day: bool,
    pub car_kwh: f64,
}

fn figures<const N: usize>(part: &str) -> [f64; N] {
    static PARTS: LazyLock<Vec<(&str, [f64; 24])>> =
        LazyLock::new(|| table::rows(FIGURES).map(|[name, figures]| (name, table::numbers(figures))).collect());
    let figures = PARTS.iter().find(|(name, _)| *name == part).map_or([0.0; 24], |(_, figures)| *figures);
    std::array::from_fn(|at| figures[at])
}

impl Home {
    pub fn resolve(input: &UsageInput, site: &Site, drivers: &Drivers, assumptions: &mut Assumptions) -> Result<Self> {
        let mut switch = |field: &str, label: String, given: Option<bool>, default: bool, source: String| {
            if given.is_none() {
                let text = if default { say!("Yes") } else { say!("No") };
                assumptions.chose(field, &label, default, text, Source::new(source, "2026-12"));
            }
            given.unwrap_or(default)
        };
        let is_hot = drivers.cooling_degree_days() > COOLED_FROM_DEGREE_DAYS[usize::from(site.place.state.is_none())];
        let (ours, by_climate) = (say!("Sunledger's assumption"), say!("Sunledger's assumption, from the climate"));
        let air_conditioning =
            switch("usage.airConditioning", say!("Air conditioning"), input.air_conditioning, is_hot, by_climate);
        let home_by_day =
            switch("usage.homeByDay", say!("Someone is home on weekdays"), input.home_by_day, false, ours.clone());
        let car_kwh_field = "usage.electricCarKwhPerYear";
        let given_car_kwh = input.electric_car_kwh_per_year;
        let has_car = input.electric_car.or(given_car_kwh.map(|_| true));
        let car_kwh = match (switch("usage.electricCar", say!("Electric car"), has_car, false, ours), given_car_kwh) {
            (true, given) => assumptions.number(car_kwh_field, given)?,
            (false, None) => 0.0,
            (false, Some(_)) => {
                return Err(Error::invalid(car_kwh_field, say!("A car's charging needs an electric car.")));
            }
        };
        let heating = input.heating.unwrap_or_else(|| {
            let heating = match site.place.state {
                Some(state) if ELECTRIC_HEAT_STATES.contains(state) => Heating::HeatPump,
                _ => Heating::Fuel,
            };
            let source = Source::new(say!("Sunledger's assumption, from what is common in the region"), "2026-12");
            assumptions.chose("usage.heating", &say!("Heating"), heating, of_table(heating.label()), source);
            heating
        });
        Ok(Self { air_conditioning, heating, home_by_day, car_kwh })
    }

    /// The use in each hour of a house of ordinary size, without its car.
    pub fn hourly_kw(&self, drivers: &Drivers, calendar: &Calendar, latitude_deg: f64) -> Vec<f64> {
        let [appliances, winter_lights, summer_lights, water] =
            ["appliances_kw", "winter_lights_kw", "summer_lights_kw", "water_heater_kw"].map(figures::<24>);
        let [cooling_kw_per_c, cool_from_c, cooling_sun_c] = figures("cooling");
        let [heat_kw_per_c, heat_from_c, heating_sun_c] = figures("heat_demand");
        let cooling_kw_per_c = if self.air_conditioning { cooling_kw_per_c } else { 0.0 };
        let water_share = if self.heating == Heating::Fuel { 0.0 } else { 1.0 };

        let (felt, zero) = (drivers.lagging(), f64x4::ZERO);
        let weather = [&felt.temperature_c[..], &felt.sun_kw_per_m2, &drivers.temperature_c];
        let mut kw = in_lanes(weather, |[air_c, sun, outside_c]| {
            let cooling = cooling_kw_per_c * (air_c + cooling_sun_c * sun - cool_from_c).fast_max(zero);
            let heat = heat_kw_per_c * (heat_from_c - air_c - heating_sun_c * sun).fast_max(zero);
            cooling + heat * self.heating.kw_per_kw_of_heat_in_lanes(outside_c)
        });

        let habit = |index: usize| {
            let (hour, (activity, comfort)) = (index % 24, self.presence(index % 24, index >= 24));
            let water_kw = water_share * water[hour];
            let in_summer = [summer_lights[hour], appliances[hour] - STANDBY_KW + 0.8 * water_kw];
            let more_in_winter = [winter_lights[hour] - summer_lights[hour], 0.4 * water_kw];
            Habit {
                summer_kw: activity * f64x2::from(in_summer),
                winter_more_kw: activity * f64x2::from(more_in_winter),
                comfort,
            }
        };
        let habits: Vec<Habit> = (0..48).map(habit).collect();
        let first_habits: Vec<usize> = calendar.days().iter().map(|day| 24 * usize::from(day.is_day_off())).collect();
        let mut by_day = Skewed::new(11, 0.25, 0.3);
        let days = kw.chunks_mut(24).zip(calendar.clock_hours().chunks(24)).zip(BY_HOUR.chunks(24));
        for (day, ((kw, clocks), luck)) in days.enumerate() {
            let (busy, winter) = hoisted((by_day.draw(), f64x2::splat(winter_share(day, latitude_deg))));
            for ((kw, clock), [appliance_luck, thermostat]) in kw.iter_mut().zip(clocks).zip(luck) {
                let habit = &habits[first_habits[usize::from(clock.day_index)] + usize::from(clock.hour)];
                let [lights_kw, appliances_kw] = (habit.summer_kw + winter * habit.winter_more_kw).to_array();
                *kw =
                    STANDBY_KW + busy * (lights_kw + appliances_kw * appliance_luck) + habit.comfort * *kw * thermostat;
            }
        }
        kw
    }

    /// Factors on appliances and on heating and cooling. The fitted profile is an average over all households.
    fn presence(&self, hour: usize, is_day_off: bool) -> (f64, f64) {
        match (hour, is_day_off || self.home_by_day) {
            (9..=16, true) => (1.25, 1.05),
            (9..=16, false) => (0.75, 0.85),
            (17..=20, false) => (1.08, 1.1),
            _ => (1.0, 1.0),
        }
    }

    /// The heat that a house of ordinary size needs in each hour, as [`Self::hourly_kw`] counts it.
    pub fn heat_kw(&self, drivers: &Drivers, calendar: &Calendar) -> Vec<f64> {
        let [heat_kw_per_c, heat_from_c, heating_sun_c] = figures("heat_demand");
        let felt = drivers.lagging();
        let in_hour = |(at, clock): (usize, &ClockHour)| {
            let (air_c, sun) = (felt.temperature_c[at], felt.sun_kw_per_m2[at]);
            let (_, comfort) = self.presence(clock.hour.into(), clock.day.is_day_off());
            let [_, thermostat] = BY_HOUR[at];
            comfort * thermostat * heat_kw_per_c * positive(heat_from_c - air_c - heating_sun_c * sun)
        };
        calendar.clock_hours().iter().enumerate().map(in_hour).collect()
    }

    /// The car's charging in each hour, if there is a car.
    pub fn car_kw(&self, calendar: &Calendar) -> Option<Vec<f64>> {
        (self.car_kwh > 0.0).then(|| car::hourly_kw(self.car_kwh, None, calendar))
    }
}

/// 1 at midwinter and 0 at midsummer, and nearer a half towards the equator.
fn winter_share(day: usize, latitude_deg: f64) -> f64 {
    let from_june = (((day + 10) % 365) as f64 / 182.5 - 1.0).abs();
    let smooth = from_june * from_june * (3.0 - 2.0 * from_june);
    0.5 + (smooth - 0.5) * (latitude_deg / 38.0).clamp(-1.0, 1.0)
}
