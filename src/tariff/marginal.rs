//! Marginal prices, found by nudging each of the meter's sums and settling the year again. So tiers, banked credit,
//! true-ups, minimums and tax all count, with no second copy of their rules.

use super::demand::{Demand, Peaks};
use super::terms::{ExportPrice, Method};
use super::{Books, DemandPrice, Flows, PriceSignal, Readings, Tariff};

/// Slopes are rounded to whole parts of this, which hides the noise of a finite difference.
const PARTS: f64 = 1e8;
/// The most that a slope is out by, where the bill is not linear in the nudged sum.
const NOISE_FRACTION: f64 = 1e-3;

/// What one more kWh costs from the grid, and earns sent to it.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Prices {
    pub import_per_kwh: f64,
    pub export_per_kwh: f64,
}

struct Probe<'a, 'b> {
    books: &'a mut Books<'b>,
    nudge: f64,
}

impl<'a, 'b> Probe<'a, 'b> {
    fn new(books: &'a mut Books<'b>) -> Self {
        let kwh: f64 = books.readings.energy.iter().map(|energy| energy.import_kwh + energy.export_kwh).sum();
        Self { books, nudge: (1e-6 * kwh).max(0.01) }
    }

    /// The change in the year's total for each unit more of one of a month's sums.
    fn slope(&mut self, month: usize, sum: &dyn Fn(&mut Readings) -> &mut f64) -> f64 {
        let was = *sum(&mut self.books.readings);
        *sum(&mut self.books.readings) = was + self.nudge;
        let change = self.books.change_in(month);
        *sum(&mut self.books.readings) = was;
        (change / self.nudge * PARTS).round() / PARTS
    }

    /// Each cell's prices, apart from any that change by the step. Also what a unit of each month's export value is worth.
    fn cell_prices(&mut self) -> (Vec<Prices>, [f64; 12]) {
        let Tariff { charges, terms, cells } = self.books.tariff();
        let count = charges.periods.len();
        let (mut by_period, mut prices) = (vec![[0.0; 2]; count], Vec::with_capacity(cells.list.len()));
        let weights = std::array::from_fn(|month| {
            for &period in &charges.months[month].periods {
                let slot = month * count + period;
                let import = self.slope(month, &|readings| &mut readings.energy[slot].import_kwh);
                let export = -self.slope(month, &|readings| &mut readings.energy[slot].export_kwh);
                // Under net metering the two are equal, and noise must not make exports look dearer.
                by_period[period] = [import, if (import - export).abs() < 3.0 / PARTS { import } else { export }];
            }
            let weight = -self.slope(month, &|readings| &mut readings.months[month].export_value);
            prices.extend(cells.list[cells.months[month].cells.clone()].iter().map(|cell| {
                let [import_per_kwh, export] = by_period[usize::from(cell.period)];
                let paid = terms.price_factor * terms.price.at_place(cell.place) + terms.bonus_per_kwh;
                Prices { import_per_kwh, export_per_kwh: export + weight * paid }
            }));
            weight
        });
        (prices, weights)
    }
}

impl Books<'_> {
    /// The prices at the margin in each of [`Tariff::whole_cells`].
    pub fn cell_prices(&mut self) -> Vec<Prices> {
        let (mut prices, _) = Probe::new(self).cell_prices();
        for Prices { import_per_kwh, export_per_kwh } in &mut prices {
            *export_per_kwh = self.tariff().without_noise(*import_per_kwh, *export_per_kwh);
        }
        prices
    }
}

impl Tariff {
    /// Under monthly netting an export's two effects are nudged apart. Their noise must not make it look dearer than an
    /// import, since a battery's plan takes several times as long where it is.
    fn without_noise(&self, import_per_kwh: f64, export_per_kwh: f64) -> f64 {
        let is_noise = (export_per_kwh - import_per_kwh).abs() < NOISE_FRACTION * import_per_kwh;
        if self.terms.method == Method::NetByMonth && is_noise { import_per_kwh } else { export_per_kwh }
    }

    /// The prices at the margin of `flows`.
    ///
    /// Where [`Self::sells_all_solar`], both prices are the retail one, and demand falls on `grid_kw + solar_kw`.
    pub fn signal(&self, flows: &Flows) -> PriceSignal {
        let (charges, mut books) = (&*self.charges, Books::new(self, self.read_meter(flows)));
        let mut probe = Probe::new(&mut books);
        let (prices, export_weights) = probe.cell_prices();
        let mut import = self.cells.by_step(|cell| prices[cell].import_per_kwh);
        let mut export = self.cells.by_step(|cell| match self.terms.price {
            ExportPrice::ByStep(_) => prices[cell].export_per_kwh,
            _ => self.without_noise(prices[cell].import_per_kwh, prices[cell].export_per_kwh),
        });

        for (index, month) in charges.months.iter().enumerate() {
            let steps = || month.steps.clone();
            let add = |prices: &mut [f64], weight: f64, extra: &[f64]| {
                prices[steps()].iter_mut().zip(&extra[steps()]).for_each(|(price, extra)| *price += weight * extra);
            };
            if let Some(hourly) = &charges.hourly_per_kwh {
                let weight = probe.slope(index, &|readings| &mut readings.months[index].hourly_import_cost);
                add(&mut import, weight, hourly);
                if self.terms.method == Method::BankMoney {
                    add(&mut export, weight, hourly);
                }
            }
            if let ExportPrice::ByStep(listed) = &self.terms.price {
                add(&mut export, export_weights[index] * self.terms.price_factor, listed);
                steps().for_each(|step| export[step] = self.without_noise(import[step], export[step]));
            }
        }

        let mut demand = Vec::new();
        for (charge, peaks) in charges.demand.iter().zip(&probe.books.readings.peaks) {
            match charge.coincident {
                Some(_) => self.add_coincident_prices(charge, peaks, &mut import),
                None => demand.extend((0..12).flat_map(|month| self.demand_prices(charge, peaks, month))),
            }
        }
        if charges.has_tiers_per_kw {
            demand.extend((0..12).filter_map(|month| self.price_of_wider_tiers(&mut probe, month)));
        }
        if self.sells_all_solar() {
            export.clone_from(&import);
        }
        PriceSignal { import_per_kwh: import, export_per_kwh: export, demand, export_limit_kw: self.terms.limit_kw }
    }

    /// What turns a charge's listed prices into the cost of a month, tax included.
    fn demand_scale(&self, charge: &Demand, month: usize) -> f64 {
        charge.times(self.charges.months[month].days) * (1.0 + self.charges.tax_fraction)
    }

    /// A mean over known hours is linear, so it is just a higher price in those hours.
    fn add_coincident_prices(&self, charge: &Demand, peaks: &Peaks, import_per_kwh: &mut [f64]) {
        for (month, hours) in charge.coincident.iter().flatten().enumerate() {
            for (index, period) in charge.priced(month) {
                let kw = peaks.measured_kw(month, index);
                if kw >= peaks.floor_kw[month] {
                    let price = period.marginal_per_kw(kw) * self.demand_scale(charge, month) / hours.len() as f64;
                    hours.iter().flat_map(Clone::clone).for_each(|step| import_per_kwh[step] += price);
                }
            }
        }
    }

    /// What one more kW of `month`'s peak adds to the later months whose floor it sets.
    fn ratchet_per_kw(&self, charge: &Demand, peaks: &Peaks, month: usize) -> f64 {
        let mut price = 0.0;
        for later in (0..12).filter(|&later| peaks.set_by[later] == Some(month)) {
            let floor_kw = peaks.floor_kw[later];
            for (_, period) in charge.priced(later).filter(|&(index, _)| peaks.measured_kw(later, index) < floor_kw) {
                price += period.marginal_per_kw(floor_kw) * self.demand_scale(charge, later);
            }
        }
        price * charge.charge.ratchet.as_ref().map_or(0.0, |ratchet| ratchet.fraction)
    }

    fn demand_prices(&self, charge: &Demand, peaks: &Peaks, month: usize) -> Vec<DemandPrice> {
        let runs = &charge.months[month];
        let kw = |period: &&usize| peaks.measured_kw(month, **period);
        let highest = runs.periods.iter().max_by(|a, b| kw(a).total_cmp(&kw(b)));
        let price_of = |index: &usize| {
            let period = &charge.charge.periods[*index];
            let extra = if Some(index) == highest { self.ratchet_per_kw(charge, peaks, month) } else { 0.0 };
            let edges = std::iter::once(0.0).chain(period.tiers.iter().filter_map(|tier| tier.up_to_kw));
            let prices = period.tiers.iter().map(|tier| tier.price_per_kw * self.demand_scale(charge, month) + extra);
            (period.is_priced() || extra > 0.0).then(|| DemandPrice {
                month_index: month,
                steps: runs.runs.iter().filter(|run| run.period == *index).map(|run| run.steps.clone()).collect(),
                window_steps: charge.window_steps,
                floor_kw: peaks.floor_kw[month],
                tiers: edges.zip(prices).collect(),
            })
        };
        runs.periods.iter().filter_map(price_of).collect()
    }

    /// A higher peak keeps more energy in the dear first tiers of a per-kW plan: a demand charge in disguise.
    fn price_of_wider_tiers(&self, probe: &mut Probe, month: usize) -> Option<DemandPrice> {
        let price = probe.slope(month, &|readings| &mut readings.months[month].tier_kw);
        let spanning =
            self.charges.demand.iter().zip(&probe.books.readings.peaks).find(|(charge, _)| charge.spans(month));
        (price > 0.0).then(|| DemandPrice {
            month_index: month,
            steps: vec![self.charges.months[month].steps.clone()],
            window_steps: spanning.map_or(self.usual_window_steps(), |(charge, _)| charge.window_steps),
            floor_kw: spanning.map_or(0.0, |(_, peaks)| peaks.floor_kw[month]),
            tiers: vec![(0.0, price)],
        })
    }
}
