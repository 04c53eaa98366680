//! Reduces a year of flows to the few sums that a bill depends on. This is where a bill's time goes.

use std::borrow::Cow;
use std::sync::Arc;

use super::demand::{self, Peaks, USUAL_WINDOW_MINUTES};
use super::terms::{ExportPrice, Method, table_rows};
use super::{Flows, Tariff};
use crate::compare::at_least;
use crate::sums::{dot, sum_of, total, weighted_part};

/// Energy in one cell, or in one month and period.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Energy {
    pub import_kwh: f64,
    pub export_kwh: f64,
}

impl Energy {
    fn add(&mut self, other: Self) {
        self.import_kwh += other.import_kwh;
        self.export_kwh += other.export_kwh;
    }
}

/// One month's sums over all periods.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct MonthSums {
    /// Imports at the plan's hourly prices.
    pub hourly_import_cost: f64,
    /// Exports at the plan's hourly prices.
    pub hourly_export_value: f64,
    /// Exports at their listed prices, where each step has its own.
    by_step_export_value: f64,
    /// Exports at the export price.
    pub export_value: f64,
    /// Solar output less curtailment, where there is a charge on it.
    pub solar_kwh: f64,
    /// The demand that per-kW energy tiers grow with.
    pub tier_kw: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Readings {
    /// For each cell. Empty once they have been mixed or priced again.
    pub cells: Vec<Energy>,
    /// The exports at each place in a table of export prices. Empty likewise, or without a table.
    table_kwh: Vec<f64>,
    /// By month, then period.
    pub(super) energy: Vec<Energy>,
    pub(super) months: [MonthSums; 12],
    /// One for each demand charge.
    pub(super) peaks: Vec<Peaks>,
    pub(super) solar_size_kw: f64,
}

impl Readings {
    /// Sets what a battery can change in one month's bill to the weighted sum of `parts`.
    pub fn mix_month<'a>(&mut self, month: usize, parts: impl Iterator<Item = (f64, &'a Self)>) {
        let count = self.energy.len() / 12;
        let (energy, sums) = (&mut self.energy[month * count..][..count], &mut self.months[month]);
        let mut kept = 0.0;
        for (share, part) in parts {
            for (sum, period) in energy.iter_mut().zip(&part.energy[month * count..]) {
                sum.import_kwh = kept * sum.import_kwh + share * period.import_kwh;
                sum.export_kwh = kept * sum.export_kwh + share * period.export_kwh;
            }
            sums.export_value = kept * sums.export_value + share * part.months[month].export_value;
            kept = 1.0;
        }
    }
}

impl Tariff {
    pub(crate) fn curtailed_kwh(&self, flows: &Flows) -> f64 {
        let beyond = |limit_kw: f64| sum_of(flows.grid_kw, |kw| at_least(-kw - limit_kw, 0.0));
        self.terms.limit_kw.map_or(0.0, beyond) * self.charges.step_hours()
    }

    /// The flows through the meter that counts imports and the one that counts exports. Import is positive in both.
    fn meters<'a>(&self, flows: &Flows<'a>, limit_kw: f64) -> [Cow<'a, [f64]>; 2] {
        let per_hour = self.charges.steps_per_hour;
        match self.terms.method {
            Method::SellAll if !flows.solar_kw.is_empty() => {
                let pairs = flows.grid_kw.iter().zip(flows.solar_kw);
                let bought = pairs.clone().map(|(grid, solar)| grid + solar).collect();
                let sold = pairs.map(|(grid, solar)| at_least(-grid - limit_kw, 0.0) - solar).collect();
                [Cow::Owned(bought), Cow::Owned(sold)]
            }
            Method::NetByHour if per_hour > 1 => {
                let mut netted = Vec::with_capacity(flows.grid_kw.len());
                for hour in flows.grid_kw.chunks_exact(per_hour) {
                    netted
                        .resize(netted.len() + per_hour, sum_of(hour, |kw| at_least(kw, -limit_kw)) / per_hour as f64);
                }
                [Cow::Owned(netted.clone()), Cow::Owned(netted)]
            }
            _ => [flows.grid_kw.into(), flows.grid_kw.into()],
        }
    }

    pub(crate) fn read_meter(&self, flows: &Flows) -> Readings {
        let (charges, hours) = (&*self.charges, self.charges.step_hours());
        let limit_kw = self.terms.limit_kw.unwrap_or(f64::INFINITY);
        let [bought, sold] = self.meters(flows, limit_kw);
        // Where all solar is sold the site uses some of it, so the limit has already been applied to the net flow.
        let apart = self.sells_all_solar() && !flows.solar_kw.is_empty();
        let (demand_kw, limit_kw) = if apart { (&*bought, f64::INFINITY) } else { (flows.grid_kw, limit_kw) };
        let peaks: Vec<Peaks> = charges.demand.iter().map(|charge| charge.measure(demand_kw)).collect();

        let mut months = [MonthSums::default(); 12];
        for (index, (month, sums)) in charges.months.iter().zip(&mut months).enumerate() {
            let steps = || month.steps.clone();
            let value_at = |prices: &[f64]| hours * weighted_part(&sold[steps()], -1.0, limit_kw, &prices[steps()]);
            if let ExportPrice::ByStep(prices) = &self.terms.price {
                sums.by_step_export_value = value_at(prices);
            }
            if self.terms.fees.generation_per_kwh != 0.0 && !flows.solar_kw.is_empty() {
                let made_kwh = hours * total(&flows.solar_kw[steps()]);
                sums.solar_kwh = made_kwh - self.curtailed_kwh(&Flows::of_load(&flows.grid_kw[steps()]));
            }
            if let Some(prices) = &charges.hourly_per_kwh {
                sums.hourly_import_cost = hours * weighted_part(&bought[steps()], 1.0, f64::INFINITY, &prices[steps()]);
                if self.terms.method == Method::BankMoney {
                    sums.hourly_export_value = value_at(prices);
                }
            }
            if charges.has_tiers_per_kw {
                sums.tier_kw = match charges.demand.iter().zip(&peaks).find(|(charge, _)| charge.spans(index)) {
                    Some((charge, peaks)) => peaks.billed_kw(index, charge.months[index].periods[0]),
                    None => demand::peak_kw(&demand_kw[steps()], self.usual_window_steps()),
                };
            }
        }
        let cells = self.cells.sums([&bought, &sold], limit_kw, hours);
        let solar_size_kw = flows.solar_size_kw + self.terms.owned_kw;
        self.priced(Readings { cells, table_kwh: Vec::new(), energy: Vec::new(), months, peaks, solar_size_kw })
    }

    /// Whether `other` is these terms in this year or another.
    pub(crate) fn reads_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.cells, &other.cells)
    }

    /// `readings` with their cells added up by period, and their exports priced.
    pub(crate) fn priced(&self, mut readings: Readings) -> Readings {
        let count = self.charges.periods.len();
        readings.energy = vec![Energy::default(); 12 * count];
        if let ExportPrice::ByTable { prices, .. } = &self.terms.price {
            readings.table_kwh = vec![0.0; prices.len()];
        }
        for (index, month) in self.cells.months.iter().enumerate() {
            let by_period = &mut readings.energy[index * count..][..count];
            for (cell, &energy) in self.cells.list[month.cells.clone()].iter().zip(&readings.cells[month.cells.clone()])
            {
                by_period[usize::from(cell.period)].add(energy);
                if let Some(kwh) = readings.table_kwh.get_mut(usize::from(cell.place)) {
                    *kwh += energy.export_kwh;
                }
            }
            readings.months[index].export_value = self.export_value(index, &readings);
        }
        readings
    }

    /// What a month's exports earn at this year's prices.
    fn export_value(&self, month: usize, readings: &Readings) -> f64 {
        let (terms, count) = (&*self.terms, self.charges.periods.len());
        let export_kwh: f64 = readings.energy[month * count..][..count].iter().map(|period| period.export_kwh).sum();
        let listed_value = match &terms.price {
            ExportPrice::Flat(price) => price * export_kwh,
            ExportPrice::ByStep(_) => readings.months[month].by_step_export_value,
            ExportPrice::ByTable { prices, .. } => {
                table_rows(month).map(|row| dot(&readings.table_kwh[row.clone()], &prices[row])).iter().sum()
            }
        };
        terms.price_factor * listed_value + terms.bonus_per_kwh * export_kwh
    }

    /// Readings from a tariff that [`Self::reads_as`] this one, at this year's prices.
    pub(crate) fn repriced(&self, readings: &Readings) -> Readings {
        let Readings { energy, months, peaks, solar_size_kw, .. } = readings;
        let months =
            std::array::from_fn(|at| MonthSums { export_value: self.export_value(at, readings), ..months[at] });
        Readings {
            cells: Vec::new(),
            table_kwh: Vec::new(),
            energy: energy.clone(),
            months,
            peaks: peaks.clone(),
            solar_size_kw: *solar_size_kw,
        }
    }

    /// The weighted sum of `parts`, which are of [`Self::whole_cells`], once they are [`Self::repriced`].
    pub(crate) fn mixed(&self, parts: &[(f64, &Readings)]) -> Readings {
        let repriced: Vec<_> = parts.iter().map(|&(weight, part)| (weight, self.repriced(part))).collect();
        let mut mix = repriced[0].1.clone();
        for month in 0..12 {
            mix.mix_month(month, repriced.iter().map(|(weight, part)| (*weight, part)));
            mix.months[month].solar_kwh = parts.iter().map(|(weight, it)| weight * it.months[month].solar_kwh).sum();
        }
        mix
    }

    /// The year's total, given the energy in each of [`Self::whole_cells`], unless it [`Self::meters_solar`].
    pub(crate) fn total_of_cells(&self, cells: Vec<Energy>, solar_size_kw: f64) -> f64 {
        let (months, solar_size_kw) = (Default::default(), solar_size_kw + self.terms.owned_kw);
        self.total_of(&self.priced(Readings {
            cells,
            table_kwh: Vec::new(),
            energy: Vec::new(),
            months,
            peaks: Vec::new(),
            solar_size_kw,
        }))
    }

    /// The year's total.
    pub(crate) fn total_of(&self, readings: &Readings) -> f64 {
        self.settle(readings, None)
    }

    pub(super) fn usual_window_steps(&self) -> usize {
        demand::window_steps(USUAL_WINDOW_MINUTES, self.charges.steps_per_hour)
    }
}
