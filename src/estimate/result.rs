//! What an estimate reports.

use super::{Answer, Case, ExistingSolarResult, Lifetime, Operation, PlannedResult, battery_advice};
use crate::battery::{self, BatteryUse, BatteryValue, Investment};
use crate::calendar::Calendar;
use crate::catalogue::LocalFact;
use crate::finance::{FinanceResult, covariation};
use crate::input::{Assumption, Customer, Note};
use crate::load::LoadSummary;
use crate::scenario::Scenario;
use crate::sums::totals_by_sign;
use crate::tariff::{Bill, Flows, RatesSummary};
use crate::{apply, output_type, say, seldom};

/// What a system would cost and save. Bills, yields and series are those of the first year.
#[apply(output_type)]
pub struct Estimate {
    /// The result in words.
    pub answer: Answer,
    /// Whose defaults were used.
    pub customer: Customer,
    /// The ISO 4217 code of all money here.
    pub currency: String,
    /// The year whose weekdays and holidays were used.
    pub calendar_year: i32,
    /// Where the site was taken to be.
    pub site: SiteResult,
    /// What the building uses.
    pub usage: LoadSummary,
    /// The scenario's `existingSolar`.
    pub existing_solar: Option<ExistingSolarResult>,
    /// The scenario's `planned`. `usage` and both bills include it.
    pub planned: Option<PlannedResult>,
    /// What the solar being bought makes. All zero where there is none.
    pub solar: SolarResult,
    /// What the battery does and is worth.
    pub battery: Option<BatteryResult>,
    /// The plans and export terms that were used.
    pub tariff: RatesSummary,
    /// The bills before and after.
    pub bills: Bills,
    /// The cash flow of the whole system.
    pub finance: FinanceResult,
    /// The few local facts that the verdict rests on, and how sure each is.
    pub local_facts: Vec<LocalFact>,
    /// What solar alone would gain in net present value by taking `tariff.exportOption`, or by giving it up where it
    /// is taken. Null where the utility offers no choice.
    pub export_option_npv_change: Option<f64>,
    /// Each default that was used, with its source.
    pub assumptions: Vec<Assumption>,
    /// Warnings and limits, in whole sentences.
    pub notes: Vec<String>,
    /// The notes and cautions, each with a stable code.
    #[serde(default)]
    pub coded_notes: Vec<Note>,
    /// The first year step by step, if it was asked for.
    pub series: Option<SeriesResult>,
}

/// Where the site is.
#[apply(output_type)]
pub struct SiteResult {
    /// Its name.
    pub label: String,
    /// North is positive.
    pub latitude: f64,
    /// East is positive.
    pub longitude: f64,
    /// The postal code of its US state or territory. Null abroad.
    pub state: Option<String>,
    /// Its time zone.
    pub time_zone: String,
}

/// The array and its first year.
#[apply(output_type)]
pub struct SolarResult {
    /// Its DC size.
    pub size_kw: f64,
    /// Whether the engine chose that size.
    pub is_suggested: bool,
    /// The size that would make as much as the building uses.
    pub threshold_kw: Option<f64>,
    /// AC output.
    pub annual_kwh: f64,
    /// AC output in each month.
    pub monthly_kwh: Vec<f64>,
    /// The share of the output that is neither exported nor curtailed.
    pub self_consumption_fraction: Option<f64>,
    /// The share of the use that is not imported.
    pub self_sufficiency_fraction: Option<f64>,
    /// The mean price of electricity when the sun shines, divided by its mean over all hours.
    pub covariation: Option<f64>,
    /// The nearest whole number of panels.
    pub panel_count: usize,
    /// How many fit on the roof. Null unless every face was measured.
    pub most_panels: Option<usize>,
    /// The share of the year's output that snow takes. It is already left out of `annualKwh`.
    pub snow_loss_fraction: f64,
}

/// What the battery adds. Savings are against the same panels without it. Value and payback are against the same
/// scenario without it, in which a suggested solar size may be smaller.
#[apply(output_type)]
pub struct BatteryResult {
    /// Its size, use, life and backup.
    pub operation: BatteryUse,
    /// The fall in the first year's bills.
    pub first_year_savings: f64,
    /// The part of that from demand charges.
    pub demand_savings: f64,
    /// The rest, from energy charges and export credit.
    pub energy_savings: f64,
    /// The rise in net present value.
    pub npv: f64,
    /// When it has paid for itself. Null where it never does.
    pub payback_years: Option<f64>,
    /// The rise in the first year's monthly payment to a lender or provider.
    pub monthly_payment: f64,
    /// The installed cost for each usable kWh at which `npv` is zero. Null if it would not pay even for free, and under
    /// a lease or PPA.
    pub break_even_cost_per_kwh: Option<f64>,
    /// Hagerman's measures over one life, before tax and incentives.
    pub levelized: BatteryValue,
    /// The setting to ask an installer for, in whole sentences. Empty for a strategy that no real battery can follow.
    pub setting_sentences: Vec<String>,
    /// What is left to pay for backup: the level yearly sum whose value today is the battery's loss. Zero if it pays.
    pub backup_cost_per_year: f64,
    /// That cost in words, and what could keep the backup from working.
    pub backup_sentences: Vec<String>,
}

/// The first year's bills.
#[apply(output_type)]
pub struct Bills {
    /// Without the system.
    pub without: Bill,
    /// With it.
    pub with: Bill,
    /// What the change of plan would save with no system at all. It is part of the difference between the two.
    pub plan_change_savings: f64,
    /// The part of the net present value that this saving makes up.
    pub plan_change_npv: f64,
}

/// The first year from 1 January 00:00, local standard time. Each value is the mean over its step.
#[apply(output_type)]
pub struct SeriesResult {
    /// The length of a step.
    pub step_minutes: u32,
    /// Use.
    pub load_kw: Vec<f64>,
    /// Solar output, before any curtailment.
    pub solar_kw: Vec<f64>,
    /// Discharge is positive.
    pub battery_kw: Vec<f64>,
    /// The battery's energy at the step's end.
    pub stored_kwh: Vec<f64>,
    /// Use less solar less battery, and never a larger export than the utility's limit. Import is positive.
    pub grid_kw: Vec<f64>,
    /// The step at which each day starts by the clock, and then the number of steps.
    pub day_start_steps: Vec<usize>,
    /// For each month, the index of the day with the highest use.
    pub peak_days: Vec<usize>,
}

impl SeriesResult {
    fn of(calendar: &Calendar, load_kw: &[f64], mut operation: Operation, limit_kw: Option<f64>) -> Self {
        if let Some(limit_kw) = limit_kw {
            operation.grid_kw.iter_mut().for_each(|kw| *kw = kw.max(0.0 - limit_kw));
        }
        let idle = || vec![0.0; load_kw.len()];
        let (battery_kw, stored_kwh) =
            operation.schedule.map_or_else(|| (idle(), idle()), |it| (it.battery_kw, it.stored_kwh));
        let peak_day = |month| {
            let peak_step = calendar.month_steps(month).max_by(|&a, &b| load_kw[a].total_cmp(&load_kw[b]));
            calendar.clock_at(peak_step.unwrap_or(0)).day_index.into()
        };
        Self {
            step_minutes: calendar.step_minutes(),
            load_kw: load_kw.to_vec(),
            solar_kw: operation.solar_kw,
            battery_kw,
            stored_kwh,
            grid_kw: operation.grid_kw,
            day_start_steps: (0..=calendar.days().len()).map(|day| calendar.clock_day_steps(day..day).start).collect(),
            peak_days: (0..12).map(peak_day).collect(),
        }
    }
}

impl SolarResult {
    fn of(case: &Case, lifetime: &Lifetime) -> Self {
        let Operation { solar_size_kw, solar_kw, grid_kw, .. } = &lifetime.first_year;
        let annual_kwh = case.calendar.kwh(solar_kw);
        let use_kwh = case.calendar.kwh(&case.load.kw);
        let [import_kwh, export_kwh] = totals_by_sign(grid_kw).map(|kw| kw * case.calendar.step_hours());
        // A meter behind older panels sees neither the whole use nor the whole output.
        let is_known = annual_kwh > 0.0 && !case.load.summary.has_solar;
        let share_kept =
            |lost_kwh: f64, kwh: f64| (is_known && kwh > 0.0).then(|| (1.0 - lost_kwh / kwh).clamp(0.0, 1.0));
        let prices = || case.tariff(&lifetime.system, 0).signal(&Flows::of_load(&case.load.kw)).import_per_kwh;
        Self {
            size_kw: *solar_size_kw,
            is_suggested: case.suggestion.is_some(),
            threshold_kw: case.solar.as_ref().map(|_| case.size_limits().threshold_kw),
            annual_kwh,
            monthly_kwh: case.calendar.monthly_kwh(solar_kw).to_vec(),
            self_consumption_fraction: share_kept(export_kwh, annual_kwh),
            self_sufficiency_fraction: share_kept(import_kwh, use_kwh),
            covariation: (annual_kwh > 0.0).then(|| covariation(&prices(), solar_kw)).flatten(),
            panel_count: case.panel_count(*solar_size_kw),
            most_panels: case.solar.as_ref().and_then(|solar| solar.most_panels()),
            snow_loss_fraction: case.snow_loss_fraction(),
        }
    }
}

impl BatteryResult {
    fn of(case: &Case, lifetime: &Lifetime, bill_with: &Bill) -> Option<Self> {
        let (battery, schedule) = (lifetime.battery_as_set()?, lifetime.first_year.schedule.as_ref()?);
        seldom();
        let (tariff, solar_only) = (case.tariff(&lifetime.system, 0), case.operate_solar(lifetime.system.solar_kw, 0));
        let demand_savings = tariff.bill(&solar_only.flows()).demand_charges - bill_with.demand_charges;
        let first_year_savings = lifetime.battery_savings[0];

        let gain = case.battery_gain(lifetime);
        let operation =
            case.situation(&solar_only, tariff, |situation| battery::summarize(battery, schedule, situation));
        let backup_cost_per_year = battery_advice::backup_cost_per_year(case, gain.npv);
        Some(Self {
            setting_sentences: battery_advice::setting(case, lifetime, battery),
            backup_cost_per_year,
            backup_sentences: battery_advice::backup(case, battery, backup_cost_per_year),
            first_year_savings,
            demand_savings,
            energy_savings: first_year_savings - demand_savings,
            npv: gain.npv,
            payback_years: gain.payback_years,
            monthly_payment: gain.monthly_payment,
            break_even_cost_per_kwh: gain.break_even_cost.map(|cost| cost / battery.usable_kwh),
            levelized: Investment {
                installed_cost: case.terms.installed_cost(&lifetime.project()).battery,
                usable_kwh: battery.usable_kwh,
                yearly_saving: first_year_savings,
                yearly_discharged_kwh: operation.discharged_kwh,
                life_years: operation.life_years,
                discount_fraction: case.terms.discount_rate_fraction,
                escalation_fraction: case.terms.price_growth_fraction,
                fade_fraction_per_year: battery.fade_fraction_per_year,
            }
            .value(),
            operation,
        })
    }
}

impl Estimate {
    pub(crate) fn of(scenario: &Scenario, case: Case, lifetime: Lifetime, with_series: bool) -> Self {
        let (before, after) = (case.tariff(&Default::default(), 0), case.tariff(&lifetime.system, 0));
        let load_alone = Flows::of_load(&case.load.kw);
        let (without, with) = (before.bill(&load_alone), after.bill(&lifetime.first_year.flows()));
        let (plan_change_savings, plan_change_npv) = case.plan_change(&lifetime);

        let mut assumptions = case.assumptions.clone();
        case.terms.note_costs(&lifetime.project(), &mut assumptions);
        battery_advice::note(&lifetime, &mut assumptions);
        if let Some(battery) = lifetime.system.battery.as_ref().filter(|_| lifetime.battery_stands_by) {
            assumptions.add_note(
                "batteryStandsBy",
                match battery.reserve_fraction > 0.0 {
                    true => {
                        say!("Using the battery each day would not lower your bill, so it is kept full for outages.")
                    }
                    false => say!("Using the battery each day would not lower your bill, so it is left idle."),
                },
            );
        }
        let (place, offers, limit_kw) = (&case.site.place, case.offers(&lifetime), after.export_limit_kw());
        let downside = case.downside(&lifetime);
        let mut estimate = Self {
            answer: Answer::default(),
            customer: assumptions.customer,
            currency: assumptions.currency,
            calendar_year: case.calendar.year(),
            site: SiteResult {
                label: place.label.clone(),
                latitude: place.latitude_deg,
                longitude: place.longitude_deg,
                state: place.state.map(str::to_owned),
                time_zone: place.time_zone.name().to_owned(),
            },
            usage: case.load.summary.clone(),
            existing_solar: case.existing_solar.clone(),
            planned: case.planned.as_ref().map(|planned| planned.result.clone()),
            solar: SolarResult::of(&case, &lifetime),
            battery: BatteryResult::of(&case, &lifetime, &with),
            tariff: case.rates.summary.clone(),
            bills: Bills { without, with, plan_change_savings, plan_change_npv },
            local_facts: case.local_facts(&lifetime, &offers),
            export_option_npv_change: case.other_option_npv_change(scenario),
            finance: FinanceResult { offers, ..case.terms.evaluate(&lifetime.project()) },
            assumptions: assumptions.list,
            notes: assumptions.notes,
            coded_notes: assumptions.coded_notes,
            series: with_series.then(|| {
                let load_kw = case.load_beside(&lifetime.first_year.solar_kw);
                SeriesResult::of(&case.calendar, &load_kw, lifetime.first_year, limit_kw)
            }),
        };
        estimate.answer = Answer::of(&estimate, &case, downside);
        estimate
    }
}
