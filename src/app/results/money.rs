//! The cash flow and its measures.

use leptos::prelude::*;
use sunledger::Estimate;
use sunledger::finance::{CashFlowYear, IrrStatus};
use sunledger::report::{Axis, Table};
use sunledger::units::{Unit, significant};

use super::answer::{about, is_rented, years_or_never};
use crate::charts::{csv_button, shown, table};
use crate::state::of_estimate;
use crate::studies;
use crate::widgets::{Figure, block, card, figure, figures, fold};

fn main_figures(estimate: &Estimate) -> Vec<Figure> {
    let finance = &estimate.finance;
    let return_meaning = match finance.irr_status {
        IrrStatus::Found => "a year on your own money (IRR)",
        IrrStatus::NothingInvested => "none, since you pay nothing at the start",
        IrrStatus::Absent => "none, since no rate makes gains equal costs",
        IrrStatus::Ambiguous => "more than one rate fits, so go by the value today",
    };
    let price_meaning = if is_rented(estimate) { "paid by the provider" } else { "before incentives" };
    let mut figures = vec![figure("Installed price", about(finance.installed_cost), price_meaning)];
    figures.extend(
        finance.incentives.iter().map(|incentive| figure("Incentive", about(incentive.amount), &incentive.name)),
    );
    figures.extend([
        figure("Paid at the start", about(finance.money_down), "from your own money"),
        figure("Value today", about(finance.npv), "all gains less costs, in today's money (NPV)"),
        figure("Total gain", about(finance.lifetime_savings), "the same, not discounted"),
        figure("Return", shown(Unit::Fraction, finance.irr_fraction.map(|it| significant(it, 2))), return_meaning),
    ]);
    if !is_rented(estimate) {
        figures.extend([
            figure("Payback", years_or_never(finance.payback_years), "until savings cover the costs"),
            figure(
                "Discounted payback",
                years_or_never(finance.discounted_payback_years),
                "the same, in today's money",
            ),
        ]);
    }
    figures.extend(finance.lcoe.as_ref().map(|lcoe| {
        figure("Cost of solar energy", shown(Unit::MoneyPerKwh, Some(lcoe.per_kwh)), "over the system's life (LCOE)")
    }));
    figures.extend(finance.lifetime_co2_kg.filter(|kg| *kg > 0.0).map(|kg| {
        let tonnes = shown(Unit::Plain, Some(significant(kg / 1000.0, 2)));
        figure("CO₂ avoided", format!("{tonnes} tonnes"), "in all, if the grid gets no cleaner")
    }));
    figures
}

fn analyst_figures(estimate: &Estimate) -> Vec<Figure> {
    let finance = &estimate.finance;
    let per_kwh = |price| shown(Unit::MoneyPerKwh, price);
    let mut figures = vec![
        figure("Saving for each solar kWh", per_kwh(finance.value_per_kwh), "in the first year"),
        figure(
            "Break-even electricity price",
            per_kwh(finance.break_even_price_per_kwh),
            "what each solar kWh must save",
        ),
        figure(
            "Break-even installed price",
            shown(Unit::MoneyPerWatt, finance.break_even_cost_per_watt),
            "at which the value today is zero",
        ),
        figure("Value for each watt", shown(Unit::MoneyPerWatt, finance.npv_per_watt), "NPV over the solar size"),
        figure("Profit margin", shown(Unit::Fraction, finance.profit_margin_fraction), "NPV over the installed price"),
        figure(
            "Co-variation",
            shown(Unit::Plain, estimate.solar.covariation),
            "above 1, the sun shines when prices are high",
        ),
    ];
    if let Some(lcoe) = &finance.lcoe {
        figures.extend([
            figure("Variable cost (w)", per_kwh(Some(lcoe.variable_per_kwh)), "LCOE = w + f + c × Δ"),
            figure("Fixed cost (f)", per_kwh(Some(lcoe.fixed_per_kwh)), "upkeep, insurance and rent"),
            figure("Capacity cost (c)", per_kwh(Some(lcoe.capacity_per_kwh)), "the price, spread over the output"),
            figure("Tax factor (Δ)", shown(Unit::Plain, Some(lcoe.tax_factor)), "the effect of tax and incentives"),
        ]);
    }
    figures
}

/// The cash flow, without the columns that are zero in every year. Money that goes out is negative.
pub fn cash_flow_table(estimate: &Estimate) -> Table {
    type Amount = fn(&CashFlowYear) -> f64;
    let columns: [(&str, Amount); 11] = [
        ("Bill savings", |year| year.bill_savings),
        ("Incentives", |year| year.incentives),
        ("Purchase", |year| -year.money_down),
        ("Payments", |year| -year.payments),
        ("Upkeep", |year| -year.upkeep),
        ("Replacements", |year| -year.replacements),
        ("Income tax", |year| -year.income_tax),
        ("Net", |year| year.net),
        ("Running total", |year| year.cumulative),
        ("Still owed", |year| year.owed),
        ("Net in today's money", |year| year.present_value),
    ];
    let years = &estimate.finance.cash_flow;
    let empty = Table::new(
        "Cash flow, year by year",
        Axis::numbers("Year", Unit::Plain, years.iter().map(|it| it.year as f64)),
    );
    let used = columns.iter().filter(|(_, amount)| years.iter().any(|year| amount(year) != 0.0));
    used.fold(empty, |table, (label, amount)| table.column(label, Unit::Money, years.iter().map(amount)))
}

pub fn panel() -> Vec<AnyView> {
    let measures = vec![
        figures("figures many", || of_estimate(main_figures)),
        fold("more", "Figures for analysts", || figures("figures many", || of_estimate(analyst_figures))),
    ];
    let cash_flow = vec![
        (|| table(&of_estimate(cash_flow_table))).into_any(),
        csv_button("Download as CSV", "cash-flow", Signal::derive(|| vec![of_estimate(cash_flow_table)])),
    ];
    vec![card("What does it cost and earn?", measures), studies::payments(), block("card", cash_flow)]
}
