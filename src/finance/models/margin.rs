//! What solar earns when exports pay less than retail (Comello and Reichelstein 2016, section 2).

use crate::sums::mean;

const HOURS_PER_YEAR: f64 = 8760.0;

/// One site over a representative day or a whole year, in steps of equal length. Prices and output never change.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MarginModel<'a> {
    /// The load in each step.
    pub load_kw: &'a [f64],
    /// `CF(t)`: the output of each kW of solar in each step.
    pub solar_kw_per_kw: &'a [f64],
    /// `p(t)`: the retail price in each step.
    pub price_per_kwh: &'a [f64],
    /// The levelized cost of solar energy.
    pub lcoe_per_kwh: f64,
    /// `p⁻`: what is paid for output beyond the year's use.
    pub surplus_price_per_kwh: f64,
    /// `(1 − α)·A`: today's value, after tax, of one unit of money in every year.
    pub annuity_factor: f64,
}

impl MarginModel<'_> {
    /// The size at which the year's output equals the year's use.
    pub fn threshold_kw(&self) -> f64 {
        mean(self.load_kw) / mean(self.solar_kw_per_kw)
    }

    /// The share of output that is used on site, with each step weighted by `weight` of its price.
    fn weighted_share(&self, size_kw: f64, weight: impl Fn(f64) -> f64) -> f64 {
        let steps = self.load_kw.iter().zip(self.solar_kw_per_kw).zip(self.price_per_kwh);
        let used: f64 = steps.map(|((load, solar), &price)| (load / size_kw).min(*solar) * weight(price)).sum();
        used / self.solar_kw_per_kw.iter().sum::<f64>()
    }

    /// `z(k)`: the share of a system's output that is used on site (Eq. 10).
    pub fn self_consumed_share(&self, size_kw: f64) -> f64 {
        self.weighted_share(size_kw, |_| 1.0)
    }

    /// The hourly contribution margin, `ẑ·p + (Γ − ẑ)·p° − LCOE` (Eq. 21, which is Eq. 11 under a flat price).
    /// The export price `p°` is a mean, and varies in step with the retail price.
    pub fn hourly_margin_per_kwh(&self, size_kw: f64, export_price_per_kwh: f64) -> f64 {
        let retail = mean(self.price_per_kwh);
        let used = self.weighted_share(size_kw, |price| price / retail);
        let covariation = crate::finance::covariation(self.price_per_kwh, self.solar_kw_per_kw).unwrap_or(1.0);
        used * retail + (covariation - used) * export_price_per_kwh - self.lcoe_per_kwh
    }

    /// Net present value, `(1 − α)·A·(m·CF·HCM·k − D)`, where `D` is what output beyond the year's use loses (Eq. 13).
    pub fn npv(&self, size_kw: f64, export_price_per_kwh: f64) -> f64 {
        if size_kw <= 0.0 {
            return 0.0;
        }
        let penalty = (size_kw - self.threshold_kw()).max(0.0) * (export_price_per_kwh - self.surplus_price_per_kwh);
        self.value_per_kw() * (self.hourly_margin_per_kwh(size_kw, export_price_per_kwh) * size_kw - penalty)
    }

    /// What a non-bypassable charge takes from the net present value at any size, as Eq. 26 has it.
    pub fn non_bypassable_cost(&self, charge_per_kwh: f64) -> f64 {
        self.value_per_kw() * charge_per_kwh * mean(self.load_kw)
    }

    fn value_per_kw(&self) -> f64 {
        self.annuity_factor * HOURS_PER_YEAR * mean(self.solar_kw_per_kw)
    }

    /// The size up to `most_kw` with the highest net present value, or the largest of several that tie.
    pub fn best_kw(&self, export_price_per_kwh: f64, most_kw: f64) -> f64 {
        // The value is concave, so the best size is where its slope turns negative.
        let (mut low, mut high, step) = (0.0, most_kw, 1e-6 * most_kw);
        let tie = 1e-7 * step * self.value_per_kw();
        while high - low > step {
            let middle = 0.5 * (low + high);
            let gain = self.npv(middle + step, export_price_per_kwh) - self.npv(middle, export_price_per_kwh);
            *(if gain >= -tie { &mut low } else { &mut high }) = middle;
        }
        low
    }
}
