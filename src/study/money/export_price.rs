//! What if exports paid less? Best size, value and margin against the export price (Comello and Reichelstein 2016).

use super::what_if::{present_plan, solar_only_case, sold_at, with_exports};
use crate::calendar::{NumberOrSeries, Series};
use crate::estimate::{Case, Detail, System};
use crate::finance::models::MarginModel;
use crate::finance::{covariation, present_value};
use crate::report::{Axis, Chart, Progress, Report, Table, TraceKind};
use crate::scenario::Scenario;
use crate::sums::mean;
use crate::tariff::{EnergyCharge, ExportsInput, Flows, Plan, TariffInput};
use crate::units::Unit;
use crate::{Error, Result, apply, input_type, output_type};

const PRICE_STEPS: usize = 16;
const SIZE_STEPS: usize = 12;
const TIPPING_HALVINGS: usize = 4;
/// A best size within this share of the largest counts as full size.
const FULL_SIZE_FRACTION: f64 = 0.95;
/// The clock hours of the illustrative time-of-use plan's peak.
const PEAK_HOURS: std::ops::Range<u8> = 16..21;

/// The plans that are compared.
#[apply(input_type)]
#[derive(Default)]
pub struct ExportPriceOptions {
    /// Where the scenario's plan has no time of use: the price from 4 to 9 pm over the price at other times.
    pub peak_price_ratio: Option<f64>,
    /// A charge that net metering cannot offset, to value by the paper's Eq. 26.
    pub non_bypassable_per_kwh: Option<f64>,
}

/// The best system at one export price.
#[apply(output_type)]
#[derive(Copy)]
pub struct ExportPricePoint {
    /// What exports earn, as a mean over all hours.
    pub export_price_per_kwh: f64,
    /// The size with the highest value, or zero where none pays.
    pub best_kw: f64,
    /// Its net present value.
    pub npv: f64,
    /// That value over its installed cost.
    pub profit_margin_fraction: Option<f64>,
    /// The best size by the paper's formula, which has one price for each watt at every size.
    pub formula_kw: f64,
}

/// The best system at each export price, under one retail plan.
#[apply(output_type)]
pub struct ExportPriceCurve {
    /// The retail price of a further kWh, as a mean over all hours.
    pub retail_price_per_kwh: f64,
    /// Γ: the retail price that solar meets, over that mean.
    pub covariation: f64,
    /// The levelized cost divided by Γ.
    pub effective_lcoe_per_kwh: f64,
    /// The lowest export price at which the best size is within 5% of the largest. Null where it never is.
    pub tipping_price_per_kwh: Option<f64>,
    /// By rising export price.
    pub points: Vec<ExportPricePoint>,
}

/// How the best system responds to the export price.
#[apply(output_type)]
pub struct ExportPriceResult {
    /// The size whose output equals the year's use.
    pub threshold_kw: f64,
    /// The largest size tried: the threshold size, unless the roof or the utility allows less.
    pub largest_kw: f64,
    /// The levelized cost at that size, as a first-year price that rises with electricity prices. Where they do not
    /// rise and the system is bought for cash, it is the estimate's LCOE.
    pub lcoe_per_kwh: f64,
    /// The share of that size's output that is used on site.
    pub self_consumed_fraction: f64,
    /// What the non-bypassable charge takes from the net present value.
    pub non_bypassable_cost: f64,
    /// With prices that are the same all day.
    pub flat: ExportPriceCurve,
    /// With time-of-use prices, and export prices that vary in step with them.
    pub time_of_use: ExportPriceCurve,
    /// The same, ready to show.
    pub report: Report,
}

/// One retail plan for the site.
struct Pricing {
    case: Case,
    plans: TariffInput,
    retail_per_kwh: Vec<f64>,
    varies_by_hour: bool,
}

impl Pricing {
    fn new(case: &Case, plans: TariffInput) -> Result<Self> {
        let case = with_exports(case, &plans, sold_at(0.0))?;
        let retail_per_kwh = case.rates.after.signal(&Flows::of_load(&case.load.kw)).import_per_kwh;
        let days = 0..case.calendar.days().len();
        let varied_days = days.map(|day| &retail_per_kwh[case.calendar.clock_day_steps(day..day + 1)]);
        let varies_by_hour =
            varied_days.filter(|day| day.iter().any(|price| (price - day[0]).abs() > 1e-4)).count() > 30;
        Ok(Self { case, plans, retail_per_kwh, varies_by_hour })
    }

    /// A flat plan if this one has time of use, and the reverse. The site's use costs the same under both.
    fn opposite(&self, peak_ratio: f64) -> Result<Self> {
        let (calendar, load_kw) = (&self.case.calendar, &self.case.load.kw);
        let is_peak = |step| !self.varies_by_hour && PEAK_HOURS.contains(&calendar.clock_at(step).hour);
        let shape: Vec<f64> = (0..calendar.steps()).map(|step| if is_peak(step) { peak_ratio } else { 1.0 }).collect();
        let cost = |prices: &[f64]| prices.iter().zip(load_kw).map(|(price, kw)| price * kw.max(0.0)).sum::<f64>();
        let level = cost(&self.retail_per_kwh) / cost(&shape);
        let hourly_price_per_kwh = Some(self.series(&shape, level));
        let plan = Plan {
            energy: EnergyCharge { hourly_price_per_kwh, ..EnergyCharge::default() },
            // The marginal prices include it.
            tax_fraction: None,
            ..self.case.rates.summary.before.plan.clone()
        };
        Self::new(&self.case, TariffInput { plan: Some(plan), ..TariffInput::default() })
    }

    fn series(&self, shape: &[f64], scale: f64) -> Series {
        let values = shape.iter().map(|value| value * scale).collect();
        Series { step_minutes: self.case.calendar.step_minutes(), values }
    }

    fn at(&self, export_price_per_kwh: f64) -> Result<Case> {
        let mut exports = sold_at(export_price_per_kwh);
        if self.varies_by_hour {
            let prices = self.series(&self.retail_per_kwh, export_price_per_kwh / mean(&self.retail_per_kwh));
            exports = ExportsInput { price_per_kwh: Some(NumberOrSeries::Series(prices)), ..exports };
        }
        with_exports(&self.case, &self.plans, exports)
    }

    fn model(&self, lcoe_per_kwh: f64) -> MarginModel<'_> {
        let terms = &self.case.terms;
        let level = |year: usize| (1.0 + terms.price_growth_fraction).powi(year as i32);
        let years = (0..terms.years).map(|year| level(year) * self.case.output_left_fraction(year));
        let annuity = present_value([0.0].into_iter().chain(years), terms.discount_rate_fraction);
        MarginModel {
            load_kw: &self.case.load.kw,
            solar_kw_per_kw: &self.case.kw_per_kw,
            price_per_kwh: &self.retail_per_kwh,
            lcoe_per_kwh,
            surplus_price_per_kwh: 0.0,
            annuity_factor: terms.tax.kept_of_savings() * annuity,
        }
    }

    fn curve(&self, prices: &[f64], lcoe_per_kwh: f64, progress: Progress) -> Result<ExportPriceCurve> {
        let (model, largest_kw) = (self.model(lcoe_per_kwh), self.case.size_limits().largest_kw);
        let mut points = Vec::new();
        for &price in prices {
            let search = self.at(price)?.best_solar_size();
            let cost = self.case.terms.costs.installed(search.best_kw, 0.0, 0.0).total();
            points.push(ExportPricePoint {
                export_price_per_kwh: price,
                best_kw: search.best_kw,
                npv: search.best_npv,
                profit_margin_fraction: (cost > 0.0).then(|| search.best_npv / cost),
                formula_kw: model.best_kw(price, largest_kw),
            });
            progress(points.len() as f64 / prices.len() as f64);
        }
        let is_full = |kw: f64| kw >= FULL_SIZE_FRACTION * largest_kw;
        let mut tipping = None;
        if let Some(first) = points.iter().position(|point| is_full(point.best_kw)) {
            let (mut low, mut high) = (prices[first.saturating_sub(1)], prices[first]);
            for _ in 0..TIPPING_HALVINGS {
                let middle = 0.5 * (low + high);
                *(if is_full(self.at(middle)?.best_solar_size().best_kw) { &mut high } else { &mut low }) = middle;
            }
            tipping = Some(high);
        }
        let covariation = covariation(&self.retail_per_kwh, &self.case.kw_per_kw).unwrap_or(1.0);
        Ok(ExportPriceCurve {
            retail_price_per_kwh: mean(&self.retail_per_kwh),
            covariation,
            effective_lcoe_per_kwh: lcoe_per_kwh / covariation.max(1e-3),
            tipping_price_per_kwh: tipping,
            points,
        })
    }
}

/// The best solar size and its value at each export price, under flat and time-of-use prices.
pub fn export_price(
    scenario: &Scenario,
    options: &ExportPriceOptions,
    progress: Progress,
) -> Result<ExportPriceResult> {
    let (mut case, mut notes) = solar_only_case(scenario)?;
    // As in the paper, output beyond the year's use earns too little to be worth building.
    if let Some(solar) = &mut case.solar {
        solar.max_use_fraction = Some(solar.max_use_fraction.map_or(1.0, |most| most.min(1.0)));
    }
    let (mut log, limits) = (case.assumptions.blank(), case.size_limits());
    let own = Pricing::new(&case, present_plan(&case, scenario, &mut notes))?;
    if mean(&own.retail_per_kwh) < 1e-4 * log.currency_per_usd {
        return Err(Error::invalid("tariff", "This study needs a plan that charges for each kWh."));
    }
    let peak_ratio = log.number("exportPrice.peakPriceRatio", options.peak_price_ratio)?;
    let charge = log.number("exportPrice.nonBypassablePerKwh", options.non_bypassable_per_kwh)?;
    let other = own.opposite(peak_ratio)?;
    let largest = case.lifetime(&System::solar(limits.largest_kw), Detail::Rough);
    let lcoe_per_kwh = case.terms.break_even_price(&largest.project()).ok_or_else(|| {
        Error::invalid(
            "finance.incentives",
            "Under a feed-in tariff for the system's life, the export price has no effect.",
        )
    })?;

    let retail = mean(&own.retail_per_kwh);
    let highest_price = retail.max((1.1 * lcoe_per_kwh).min(2.0 * retail));
    let prices: Vec<f64> = (0..=PRICE_STEPS).map(|step| highest_price * step as f64 / PRICE_STEPS as f64).collect();
    let own_curve = own.curve(&prices, lcoe_per_kwh, &mut |done| progress(0.5 * done))?;
    let other_curve = other.curve(&prices, lcoe_per_kwh, &mut |done| progress(0.5 + 0.5 * done))?;
    let (flat, time_of_use) = if own.varies_by_hour { (other_curve, own_curve) } else { (own_curve, other_curve) };
    let model = own.model(lcoe_per_kwh);
    let mut result = ExportPriceResult {
        threshold_kw: limits.threshold_kw,
        largest_kw: limits.largest_kw,
        lcoe_per_kwh,
        self_consumed_fraction: model.self_consumed_share(limits.largest_kw),
        non_bypassable_cost: model.non_bypassable_cost(charge),
        flat,
        time_of_use,
        report: Report::default(),
    };
    notes.extend(result.notes(&own, charge));
    result.report = Report { notes, assumptions: log.list, ..result.describe(&own, &prices) };
    Ok(result)
}

impl ExportPriceResult {
    fn notes(&self, own: &Pricing, charge_per_kwh: f64) -> [String; 5] {
        let log = &own.case.assumptions;
        let size = log.show(Unit::Kw, self.largest_kw);
        let (charge, cost) =
            (log.show(Unit::MoneyPerKwh, charge_per_kwh), log.show(Unit::Money, self.non_bypassable_cost));
        [
            match own.varies_by_hour {
                true => "Your plan has time-of-use prices. The flat plan is made up, at the same cost for your use.",
                false => "Your plan's prices are the same all day. The time-of-use plan is made up, with a peak from 4 to 9 pm.",
            }
            .to_owned(),
            format!(
                "Every price here is that of the first year, and rises with electricity prices. So is the levelized \
                 cost, which is for a full {size}. Your estimate's is a constant price for its own size."
            ),
            "No size above your yearly use is tried.".to_owned(),
            "Where small systems cost more for each watt, the tipping point lies below the levelized cost, and the best \
             size drops straight to zero."
                .to_owned(),
            format!("By the paper's formula, a non-bypassable charge of {charge} takes {cost} from the value at any size."),
        ]
    }

    fn finding(&self, own: &Pricing) -> String {
        let log = &own.case.assumptions;
        let curve = if own.varies_by_hour { &self.time_of_use } else { &self.flat };
        let price = |price: f64| log.show(Unit::MoneyPerKwh, price);
        let (size, lcoe) = (log.show(Unit::Kw, self.largest_kw), price(self.lcoe_per_kwh));
        let unpaid = log.show(Unit::Kw, curve.points[0].best_kw);
        match curve.tipping_price_per_kwh.map(|tipping| (tipping, price(tipping))) {
            None => format!(
                "Solar power costs {lcoe} here, and a full {size} is not the best size at any export price tried."
            ),
            Some((0.0, _)) => {
                format!("Solar power costs {lcoe} here, and a full {size} is best even if exports earn nothing.")
            }
            Some((_, tipping)) if curve.points[0].best_kw > 0.0 => format!(
                "Solar power costs {lcoe} here. A full {size} stays the best size while exports earn {tipping} or more, \
                 and with exports unpaid the best size is {unpaid}."
            ),
            Some((_, tipping)) => format!(
                "Solar power costs {lcoe} here. A full {size} stays the best size while exports earn {tipping} or more, \
                 and with exports unpaid no size pays."
            ),
        }
    }

    fn describe(&self, own: &Pricing, prices: &[f64]) -> Report {
        let curves = [("Flat prices", &self.flat), ("Time-of-use prices", &self.time_of_use)];
        let own_curve = curves[usize::from(own.varies_by_hour)].1;
        let chart = |title: &str, label: &str, unit: Unit, figure: fn(&ExportPricePoint) -> f64| {
            let x = Axis::numbers("Export price", Unit::MoneyPerKwh, prices.iter().copied());
            let mut chart = Chart::new(title, x, Axis::measure(label, unit));
            for (name, curve) in curves {
                chart = chart.trace(name, TraceKind::Line, curve.points.iter().map(figure));
            }
            let is_shown = (0.0..=prices[PRICE_STEPS]).contains(&self.lcoe_per_kwh);
            if is_shown { chart.marker("Levelized cost", self.lcoe_per_kwh) } else { chart }
        };
        let title = match own_curve.tipping_price_per_kwh {
            Some(0.0) => "The best size holds at any export price",
            Some(_) => "The best size holds until the export price passes a tipping point",
            None => "A full-size system is never the best one",
        };
        let mut sizes = chart(title, "Best size", Unit::Kw, |point| point.best_kw)
            .trace("Threshold size", TraceKind::Line, prices.iter().map(|_| self.threshold_kw))
            .trace("The paper's formula", TraceKind::Line, own_curve.points.iter().map(|point| point.formula_kw));
        if let Some(tipping) = own_curve.tipping_price_per_kwh.filter(|&price| price > 0.0) {
            sizes = sizes.marker("Tipping point", tipping);
        }
        let charts = vec![
            sizes,
            chart("The less exports earn, the less the best system is worth", "Value today", Unit::Money, |point| {
                point.npv
            }),
            chart("What each unit of money spent gains at the best size", "Profit margin", Unit::Fraction, |point| {
                point.profit_margin_fraction.unwrap_or(f64::NAN)
            }),
        ];
        let each = || curves.iter().map(|(_, curve)| curve);
        let plans = Table::new("The two plans", Axis::names("Plan", curves.map(|(name, _)| name)))
            .column("Mean retail price", Unit::MoneyPerKwh, each().map(|curve| curve.retail_price_per_kwh))
            .column("Co-variation (Γ)", Unit::Plain, each().map(|curve| curve.covariation))
            .column("Levelized cost ÷ Γ", Unit::MoneyPerKwh, each().map(|curve| curve.effective_lcoe_per_kwh))
            .column("Tipping point", Unit::MoneyPerKwh, each().map(|curve| curve.tipping_price_per_kwh));
        Report { finding: self.finding(own), charts, tables: vec![plans, self.margins(own)], ..Report::default() }
    }

    fn margins(&self, own: &Pricing) -> Table {
        let model = own.model(self.lcoe_per_kwh);
        let sizes_kw = || (1..=SIZE_STEPS).map(|step| self.largest_kw * step as f64 / SIZE_STEPS as f64);
        let margins = |price: f64| sizes_kw().map(move |kw| model.hourly_margin_per_kwh(kw, price));
        let names = Axis::names("Size", sizes_kw().map(|kw| Unit::Kw.show(kw, "")));
        Table::new("The hourly contribution margin on your plan", names)
            .column("Used on site (z)", Unit::Fraction, sizes_kw().map(|kw| model.self_consumed_share(kw)))
            .column("Exports at retail", Unit::MoneyPerKwh, margins(mean(&own.retail_per_kwh)))
            .column("Exports at the levelized cost", Unit::MoneyPerKwh, margins(self.lcoe_per_kwh))
            .column("Exports unpaid", Unit::MoneyPerKwh, margins(0.0))
    }
}
