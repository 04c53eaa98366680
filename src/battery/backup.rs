//! How long a battery carries the load through an outage.

use wide::f64x4;

use super::device::Device;
use super::{Battery, Schedule, Situation};
use crate::compare::{at_least, at_most};
use crate::sums::in_lanes;
use crate::{apply, output_type, say};

/// Outages are followed for a week at most.
pub const LONGEST_OUTAGE_HOURS: f64 = 168.0;

/// Hours of backup, over outages that start at every hour of the year.
///
/// Each starts with what the schedule has stored by then, the reserve included. Solar keeps running and recharges the
/// battery. Backup ends when the store is empty or the load passes the battery's power. 168 means a week or more.
#[apply(output_type)]
#[derive(Default)]
pub struct Backup {
    /// The share of the load that is kept running.
    pub load_fraction: f64,
    /// Half of all outages are covered for at least this long.
    pub median_hours: f64,
    /// Nine outages in ten are covered for at least this long.
    pub worst_tenth_hours: f64,
    /// The same for outages that start in winter, spring, summer and fall, each of three whole months.
    pub seasons: Vec<SeasonBackup>,
}

/// Hours of backup in one season.
#[apply(output_type)]
pub struct SeasonBackup {
    /// The season's name for a customer.
    pub name: String,
    /// Half of its outages are covered for at least this long.
    pub median_hours: f64,
    /// Nine in ten are covered for at least this long.
    pub worst_tenth_hours: f64,
}

pub(super) fn backup(battery: &Battery, schedule: &Schedule, situation: &Situation) -> Backup {
    let kept_kw = kept_running_kw(battery, situation);
    let mut hours = hours_from_each_hour(battery, schedule, situation, &kept_kw);
    let is_south = situation.weather.is_some_and(|weather| weather.latitude < 0.0);
    let season = |(index, name): (usize, String)| {
        let first_month = 11 + 3 * index + if is_south { 6 } else { 0 };
        let mut own = Vec::new();
        for days in (first_month..first_month + 3).map(|month| situation.calendar.month_days(month % 12)) {
            own.extend_from_slice(&hours[24 * days.start..24 * days.end]);
        }
        let (median_hours, worst_tenth_hours) = median_and_worst_tenth(&mut own);
        SeasonBackup { name, median_hours, worst_tenth_hours }
    };
    let names = [say!("Winter"), say!("Spring"), say!("Summer"), say!("Fall")];
    let seasons = names.into_iter().enumerate().map(season).collect();
    let (median_hours, worst_tenth_hours) = median_and_worst_tenth(&mut hours);
    let load_fraction = match battery.backup_loads.is_empty() {
        true => battery.backup_load_fraction,
        false => {
            let use_kw: f64 = situation.load_kw.iter().map(|&kw| at_least(kw, 0.0)).sum();
            at_most(kept_kw.iter().sum::<f64>() / at_least(use_kw, 1e-9), 1.0)
        }
    };
    Backup { load_fraction, median_hours, worst_tenth_hours, seasons }
}

fn median_and_worst_tenth(hours: &mut [f64]) -> (f64, f64) {
    // Floats that are not negative sort as their bits do, and integers sort faster.
    let (count, by_bits) = (hours.len(), |hours: &f64| hours.to_bits());
    let (shorter, &mut median_hours, _) = hours.select_nth_unstable_by_key(count / 2, by_bits);
    (median_hours, *shorter.select_nth_unstable_by_key(count / 10, by_bits).1)
}

/// The load in each step of an outage.
fn kept_running_kw(battery: &Battery, situation: &Situation) -> Vec<f64> {
    /// Where the weather is not known, it calls for neither heating nor cooling.
    const MILD_C: f64 = 20.0;
    let &Situation { calendar, load_kw, weather, .. } = situation;
    if battery.backup_loads.is_empty() {
        return in_lanes([load_kw], |[kw]| battery.backup_load_fraction * kw.fast_max(f64x4::ZERO));
    }
    let outside_c = weather.map(|weather| weather.hourly(&weather.temperature_c, calendar)).unwrap_or_default();
    let mut kw = Vec::with_capacity(load_kw.len());
    for (hour, clock) in calendar.clock_hours().iter().enumerate() {
        let outside_c = outside_c.get(hour).copied().unwrap_or(MILD_C);
        let mean_kw: f64 = battery.backup_loads.iter().map(|load| load.mean_kw(clock.hour, outside_c)).sum();
        kw.extend(std::iter::repeat_n(mean_kw, calendar.steps_per_hour()));
    }
    kw
}

/// Simulating every outage would take a week of steps for each hour. Instead, take the running total of the energy
/// that an endless outage would draw. One that starts at `t` ends where the total first passes its value at `t` by the
/// energy held, or passes any later low point, where the store may have been full, by the capacity.
fn hours_from_each_hour(battery: &Battery, schedule: &Schedule, situation: &Situation, kept_kw: &[f64]) -> Vec<f64> {
    let &Situation { calendar, load_kw, solar_kw, .. } = situation;
    let device = Device::new(battery, calendar.step_hours());
    let (steps, per_hour) = (calendar.steps(), calendar.steps_per_hour());
    let zero = f64x4::ZERO;
    // Negative load is the export of solar that is there already.
    let shorts_kw = in_lanes([kept_kw, load_kw, solar_kw], |[kept, load, solar]| {
        kept - (solar - load.fast_min(zero)).fast_max(zero)
    });
    let draws_kwh = device.each_drawn_kwh(&in_lanes([&shorts_kw], |[kw]| kw.fast_max((-device.power_kw).into())));
    let longest_steps = LONGEST_OUTAGE_HOURS as usize * per_hour;
    let mut highs = Highs { list: Vec::with_capacity(steps), longest_steps };
    let (mut total_kwh, mut later_kwh, mut latest_end) = (0.0, 0.0, f64::INFINITY);
    let (mut full_place, mut held_place) = (0, 0);
    // Steps until the energy held runs out, and until anything else ends the backup.
    let [mut held_steps, mut other_steps] = [(); 2].map(|()| vec![0.0; steps / per_hour]);
    let mut hour = steps / per_hour;
    // Outages late in December run on into the same year's January.
    for step in (0..steps + longest_steps).rev() {
        let in_year = if step < steps { step } else { step - steps };
        let (drawn_kwh, at) = (draws_kwh[in_year], f64::from(step as i32));
        if drawn_kwh > 0.0 {
            highs.add_earlier(High { step: at, total_kwh, drawn_kwh });
            latest_end = if shorts_kw[in_year] > device.power_kw { at } else { latest_end };
        } else if later_kwh > 0.0 {
            latest_end = at_most(latest_end, highs.passing(total_kwh + battery.usable_kwh, &mut full_place));
        }
        (total_kwh, later_kwh) = (total_kwh - drawn_kwh, drawn_kwh);
        if step + per_hour == hour * per_hour {
            hour -= 1;
            let held_kwh = step.checked_sub(1).map_or(device.reserve_kwh, |before| schedule.stored_kwh[before]);
            (held_steps[hour], other_steps[hour]) =
                (highs.passing(total_kwh + held_kwh, &mut held_place) - at, latest_end - at);
        }
    }
    in_lanes([&held_steps, &other_steps], |[held, other]| {
        (held.fast_min(other).fast_max(zero) * device.step_hours + zero).fast_min(LONGEST_OUTAGE_HOURS.into())
    })
}

/// A step that draws energy, with the running total at its end.
struct High {
    step: f64,
    total_kwh: f64,
    drawn_kwh: f64,
}

/// The steps from now on that take the running total to a new high, latest first.
struct Highs {
    list: Vec<High>,
    /// No outage is followed for more.
    longest_steps: usize,
}

impl Highs {
    fn add_earlier(&mut self, high: High) {
        while self.list.last().is_some_and(|later| later.total_kwh <= high.total_kwh) {
            self.list.pop();
        }
        self.list.push(high);
    }

    /// When the total first passes `level_kwh`, in steps. `place` is where the last search ended, which is seldom far off.
    #[inline]
    fn passing(&self, level_kwh: f64, place: &mut usize) -> f64 {
        let first = self.list.len().saturating_sub(self.longest_steps + 1);
        if self.list.get(first).is_none_or(|highest| highest.total_kwh <= level_kwh) {
            return f64::INFINITY;
        }
        let mut at = (*place).clamp(first, self.list.len() - 1);
        while self.list[at].total_kwh <= level_kwh {
            at -= 1;
        }
        while self.list.get(at + 1).is_some_and(|sooner| sooner.total_kwh > level_kwh) {
            at += 1;
        }
        *place = at;
        let High { step, total_kwh, drawn_kwh } = self.list[at];
        step + 1.0 - (total_kwh - level_kwh) / drawn_kwh
    }
}
