//! Each month's bill line by line, the credit ledger, and the utility's other plans.

use leptos::prelude::*;
use sunledger::Estimate;
use sunledger::calendar::MONTH_NAMES;
use sunledger::report::{Axis, Table};
use sunledger::tariff::{Ledger, Line, MonthBill};
use sunledger::units::{Unit, money};

use crate::charts::{csv_button, shown, table};
use crate::host::{self, t};
use crate::state::{currency, of_estimate, state};
use crate::studies;
use crate::widgets::{block, card, hint, picker, sentence};

fn line_row(line: &Line) -> AnyView {
    let price_unit = if line.unit == Unit::Kw { Unit::MoneyPerKw } else { Unit::MoneyPerKwh };
    let detail = line.quantity.map(|quantity| match line.price {
        Some(price) => format!("{} × {}", shown(line.unit, Some(quantity)), shown(price_unit, Some(price))),
        None => shown(line.unit, Some(quantity)),
    });
    view! {
        <tr>
            <th scope="row">{t(&line.label)}<p class="source">{detail}</p></th>
            <td>{money(line.amount, 2, &currency())}</td>
        </tr>
    }
    .into_any()
}

/// `side` is `with` or `without`.
fn lines(side: &str, month: usize) -> Vec<Line> {
    let lines = host::property(&state().result.read(), &format!("bills.{side}.months.{month}.lines"));
    host::from_js(&lines).unwrap_or_default()
}

fn itemized(title: &str, plan: &str, month: &MonthBill, lines: &[Line]) -> AnyView {
    let (bought, sold) = (shown(Unit::Kwh, Some(month.import_kwh)), shown(Unit::Kwh, Some(month.export_kwh)));
    view! {
        <div>
            <h3>{t(title)}</h3>
            <p class="hint">{t(plan)}</p>
            {hint(&format!("{bought} bought and {sold} exported"))}
            <table class="bill">
                <tbody>{lines.iter().map(line_row).collect_view()}</tbody>
                <tfoot><tr><th scope="row">{t("Total")}</th><td>{money(month.total, 2, &currency())}</td></tr></tfoot>
            </table>
        </div>
    }
    .into_any()
}

fn both_bills(estimate: &Estimate, month: usize) -> Option<AnyView> {
    let before = itemized(
        "Before",
        &estimate.tariff.before.title,
        estimate.bills.without.months.get(month)?,
        &lines("without", month),
    );
    let has_switched = estimate.bills.plan_change_savings != 0.0;
    let plan_after = estimate.tariff.after.as_ref().filter(|_| has_switched).unwrap_or(&estimate.tariff.before);
    let after = itemized("After", &plan_after.title, estimate.bills.with.months.get(month)?, &lines("with", month));
    Some(block("pair", vec![before, after]))
}

fn year_table(estimate: &Estimate) -> Table {
    let (without, with) = (&estimate.bills.without.months, &estimate.bills.with.months);
    Table::new("The year, month by month", Axis::names("Month", MONTH_NAMES))
        .column("Use", Unit::Kwh, estimate.usage.monthly_kwh.iter().copied())
        .column("Solar", Unit::Kwh, estimate.solar.monthly_kwh.iter().copied())
        .column("Bought", Unit::Kwh, with.iter().map(|month| month.import_kwh))
        .column("Exported", Unit::Kwh, with.iter().map(|month| month.export_kwh))
        .column("Before", Unit::Money, without.iter().map(|month| month.total))
        .column("After", Unit::Money, with.iter().map(|month| month.total))
}

fn ledger_table(estimate: &Estimate) -> Table {
    type Entry = fn(&Ledger) -> f64;
    let entries: [(&str, Entry); 6] = [
        ("Opening", |ledger| ledger.opening),
        ("Earned", |ledger| ledger.earned),
        ("Used", |ledger| ledger.used),
        ("Paid out", |ledger| ledger.paid),
        ("Expired", |ledger| ledger.expired),
        ("Closing", |ledger| ledger.closing),
    ];
    let months = &estimate.bills.with.months;
    let unit = months.first().map_or(Unit::Money, |month| month.ledger.unit);
    let empty = Table::new("Your export credit, month by month", Axis::names("Month", MONTH_NAMES));
    entries
        .iter()
        .fold(empty, |table, (label, entry)| table.column(label, unit, months.iter().map(|it| entry(&it.ledger))))
}

pub fn panel() -> Vec<AnyView> {
    let month = RwSignal::new(6);
    let tables = Signal::derive(|| {
        of_estimate(|estimate| {
            let earns_credit = estimate.bills.with.months.iter().any(|month| month.ledger.earned != 0.0);
            std::iter::once(year_table(estimate))
                .chain(earns_credit.then(|| ledger_table(estimate)))
                .collect::<Vec<_>>()
        })
    });
    vec![
        card(
            "What would my bill look like?",
            vec![
                block("controls", vec![picker("Month", MONTH_NAMES.map(str::to_owned).into(), month)]),
                (move || of_estimate(|estimate| both_bills(estimate, month.get()))).into_any(),
                sentence("hint", || of_estimate(|estimate| estimate.tariff.export_sentences.join(" "))),
            ],
        ),
        block(
            "card",
            vec![
                (move || tables.get().iter().map(table).collect_view()).into_any(),
                block("actions", vec![csv_button("Download as CSV", "bills", tables), super::steps::download_button()]),
            ],
        ),
        studies::plans(),
    ]
}
