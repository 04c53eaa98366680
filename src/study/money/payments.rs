//! How should I pay? Cash, a loan, a lease and a power purchase agreement for the same system.

use super::what_if::{about, buying_case, highest};
use crate::estimate::{Case, Detail};
use crate::finance::{Equipment, FinanceInput, FinanceResult, Payment, PaymentKind};
use crate::report::{Axis, Chart, Progress, Report, Table, TraceKind};
use crate::scenario::Scenario;
use crate::units::Unit;
use crate::{Result, apply, input_type, output_type};

/// There are none: the offers are the scenario's `finance.loan`, `finance.lease` and `finance.ppa`.
#[apply(input_type)]
#[derive(Default)]
pub struct ComparePaymentsOptions {}

/// The same system, paid for in each way.
#[apply(output_type)]
pub struct ComparePaymentsResult {
    /// The way with the highest net present value.
    pub best: PaymentKind,
    /// Cash, loan, lease and, where there is solar, a power purchase agreement.
    pub payments: Vec<FinanceResult>,
    /// The same, ready to show. Its assumptions are fields of the scenario.
    pub report: Report,
}

/// Values the scenario's system under each way of paying.
pub fn compare_payments(
    scenario: &Scenario,
    _options: &ComparePaymentsOptions,
    progress: Progress,
) -> Result<ComparePaymentsResult> {
    let case = buying_case(scenario)?;
    let lifetime = case.lifetime(&case.system, Detail::Interpolated);
    let project = lifetime.project();
    let equipment = Equipment { has_solar: project.solar_kw > 0.0, has_battery: project.battery_kwh > 0.0 };
    let (mut log, mut payments, mut has_guess) = (case.assumptions.blank(), Vec::new(), false);
    for kind in PaymentKind::ALL.into_iter().filter(|&kind| equipment.has_solar || kind != PaymentKind::Ppa) {
        let input = FinanceInput { payment: Some(kind), ..scenario.finance.clone() };
        let terms = case.terms_of(&input, equipment, &mut log)?;
        terms.note_costs(&project, &mut log);
        has_guess |= matches!(&terms.payment, Payment::Contract(contract) if contract.price.is_none());
        payments.push(terms.evaluate(&project));
    }
    let is_offer =
        |field: &str| ["finance.loan.", "finance.lease.", "finance.ppa."].iter().any(|o| field.starts_with(o));
    log.list.retain(|listed| is_offer(&listed.field));

    let best = &payments[highest(payments.iter().map(|payment| payment.npv))];
    let mut notes = vec![
        "Payback counts what you still owe: a loan's balance, or every payment left in a lease or PPA.".to_owned(),
        "Under a lease or PPA the provider owns the system, looks after it and keeps the incentives.".to_owned(),
    ];
    if has_guess {
        notes.push(
            "A lease or PPA with no price given gets the one at which a provider would just earn its return. \
             Real offers are often higher, so enter yours."
                .to_owned(),
        );
    }
    let report = Report {
        finding: finding(&case, best),
        charts: charts(&payments, best.payment),
        tables: vec![table(&payments)],
        notes,
        assumptions: log.list,
        ..Report::default()
    };
    progress(1.0);
    Ok(ComparePaymentsResult { best: best.payment, payments, report })
}

fn finding(case: &Case, best: &FinanceResult) -> String {
    let value = about(case, best.npv.abs());
    let (down, monthly) = (about(case, best.money_down), about(case, best.monthly_payment));
    match best.payment {
        _ if best.npv < 0.0 => {
            format!("No way of paying comes out ahead. Even the best of them loses about {value} in today's money.")
        }
        PaymentKind::Cash => {
            format!("Paying cash gains the most, about {value} in today's money, but takes {down} now.")
        }
        PaymentKind::Loan => format!("The loan gains the most, about {value} in today's money, for {monthly} a month."),
        PaymentKind::Lease => {
            format!("The lease gains the most, about {value} in today's money, for {monthly} a month at first.")
        }
        PaymentKind::Ppa => format!(
            "The power purchase agreement gains the most, about {value} in today's money, for {monthly} a month at first."
        ),
    }
}

fn names(payments: &[FinanceResult]) -> Axis {
    Axis::names("How you pay", payments.iter().map(|payment| payment.payment.label()))
}

fn charts(payments: &[FinanceResult], best: PaymentKind) -> Vec<Chart> {
    let title = format!("Highest value today: {}", best.label());
    let values = Chart::new(title, names(payments), Axis::measure("Value today", Unit::Money)).trace(
        "Value today",
        TraceKind::Rows,
        payments.iter().map(|payment| payment.npv),
    );
    let most = payments[highest(payments.iter().map(|payment| payment.lifetime_savings))].payment;
    let years = Axis::numbers("Year", Unit::Plain, payments[0].cash_flow.iter().map(|row| row.year as f64));
    let title = format!("Most cash in hand at the end: {}", most.label());
    let totals = Chart::new(title, years, Axis::measure("Savings less payments so far", Unit::Money));
    let totals = payments.iter().fold(totals, |chart, payment| {
        chart.trace(payment.payment.label(), TraceKind::Line, payment.cash_flow.iter().map(|row| row.cumulative))
    });
    vec![values, totals]
}

fn table(payments: &[FinanceResult]) -> Table {
    let each = || payments.iter();
    Table::new("Side by side", names(payments))
        .column("Money down", Unit::Money, each().map(|payment| payment.money_down))
        .column("First monthly payment", Unit::Money, each().map(|payment| payment.monthly_payment))
        .column("First monthly bill saving", Unit::Money, each().map(|payment| payment.first_year_savings / 12.0))
        .column("Payback", Unit::Years, each().map(|payment| payment.payback_years))
        .column("Total gain", Unit::Money, each().map(|payment| payment.lifetime_savings))
        .column("Value today", Unit::Money, each().map(|payment| payment.npv))
}
