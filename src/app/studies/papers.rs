//! The papers' policy questions, and their own cases as examples.

use leptos::prelude::*;
use leptos::task::spawn_local;
use serde_json::Value;
use sunledger::units::Unit;

use super::{Study, parity, plain};
use crate::host::{self, QUICK_LANE, t};
use crate::inputs;
use crate::state::state;
use crate::widgets::{block, button, card, hint, tab_panel, tabs, when};

const MARKETS: [(&str, &str); 7] = [
    ("caiso", "California (CAISO)"),
    ("ercot", "Texas (ERCOT)"),
    ("isoNe", "New England (ISO-NE)"),
    ("miso", "Midwest (MISO load, PJM prices)"),
    ("nyiso", "New York (NYISO)"),
    ("pjm", "Mid-Atlantic (PJM)"),
    ("spp", "Great Plains (SPP load, PJM prices)"),
];

/// A study whose options are all numbers.
fn with_numbers(function: &'static str, question: &str, about: &str, options: &[(&str, &str, Unit)]) -> AnyView {
    let study = Study::start(function);
    let controls = options.iter().map(|&(name, label, unit)| study.option(name, label).number(unit)).collect();
    study.card(question, about, controls, Vec::new())
}

fn exports() -> AnyView {
    vec![
        with_numbers(
            "exportPrice",
            "What if exports paid less?",
            "The best size, its value and its margin at each export price, after Comello and Reichelstein (2016).",
            &[
                ("peakPriceRatio", "Peak price over off-peak price, for a made-up plan", Unit::Plain),
                ("nonBypassablePerKwh", "Non-bypassable charge", Unit::MoneyPerKwh),
            ],
        ),
        with_numbers(
            "exportRules",
            "Which export rule carries the most risk?",
            "This site under net metering, parallel generation and a value-of-solar tariff, after Kildegaard and Wente (2015).",
            &[
                ("avoidedCostPerKwh", "The utility's avoided cost", Unit::MoneyPerKwh),
                ("valueOfSolarPerKwh", "Value-of-solar price", Unit::MoneyPerKwh),
                ("useSpreadFraction", "Uncertainty in long-run use", Unit::Fraction),
            ],
        ),
        with_numbers(
            "solarToLoad",
            "How much solar is best without net metering?",
            "Value against solar output as a share of use, after Hagerman (2016).",
            &[("maxRatioFraction", "Largest solar output, as a share of your use", Unit::Fraction)],
        ),
        plain(
            "dataResolution",
            "Does hourly data misjudge demand savings?",
            "The same year at 15 minutes and by the hour, after Hagerman (2016).",
        ),
    ]
    .into_any()
}

fn storage() -> AnyView {
    with_numbers(
        "storageCost",
        "When does a battery pay?",
        "The levelized cost of storage and the best battery at each price premium, after Comello, Reichelstein and Sahoo (2017).",
        &[
            ("creditFraction", "Tax credit to compare", Unit::Fraction),
            ("rebatePerKwh", "Rebate to compare", Unit::MoneyPerKwhOfCapacity),
        ],
    )
}

fn grid() -> AnyView {
    let study = Study::start("gridValue");
    let files = vec![
        inputs::choose_files("Choose a price or system-load file"),
        study.form.reset_button("gridValue.pricePerKwh", "Stop using your prices"),
        study.form.reset_button("gridValue.systemLoad", "Stop using your system load"),
    ];
    let controls = vec![
        study.option("market", "Market").select(&MARKETS),
        study.option("capacityCostPerKw", "Yearly cost of meeting a kW of peak demand").number(Unit::MoneyPerKw),
        study.option("peakHours", "Hours of highest system load that bear that cost").number(Unit::Hours),
        block("actions whole-row", files),
    ];
    let about = "A battery under eight tariff designs, after Forrester, Barbose and Miller (2022).";
    study.card("What is the battery worth to the grid?", about, controls, Vec::new())
}

fn waiting() -> AnyView {
    with_numbers(
        "buyOrWait",
        "Buy now or wait?",
        "Falling prices against the savings and credits that waiting gives up, after Comello, Reichelstein and Sahoo (2017).",
        &[
            ("learningFraction", "Fall in panel prices for each doubling of output", Unit::Fraction),
            ("balanceDeclineFraction", "Yearly fall in all other costs, after inflation", Unit::Fraction),
            ("maxWaitYears", "Longest wait", Unit::Years),
        ],
    )
}

/// An example would replace a portal's own plans and incentives.
pub fn offers_examples() -> bool {
    !state().portal.read_untracked().is_present()
}

/// Each paper's own case, to open in the calculator.
pub fn examples() -> AnyView {
    let list = RwSignal::new(Vec::new());
    spawn_local(async move {
        match host::call_with_progress(QUICK_LANE, "examples", &[], None).await {
            Some(Ok(found)) => {
                _ = list.try_set(host::plain_json(&found).and_then(|it| it.as_array().cloned()).unwrap_or_default())
            }
            Some(Err(error)) => state().tell(error.message),
            None => {}
        }
    });
    let example = |example: Value| {
        let text = |name: &str| example[name].as_str().unwrap_or_default().to_owned();
        let (name, about) =
            (format!("{} ({})", t(&text("name")), example["year"].as_u64().unwrap_or(0)), text("description"));
        let source = hint(&text("source"));
        let notice = format!("This is an example on the prices and rules of its time: {name}.");
        let open = move || {
            state().load(example["scenario"].clone());
            state().tab.set(0);
            state().tell(notice.clone());
            window().scroll_to_with_x_and_y(0.0, 0.0);
        };
        block("item", vec![button("quiet", &name, open), hint(&about), source])
    };
    (move || block("pair", list.get().into_iter().map(example).collect())).into_any()
}

fn examples_card() -> AnyView {
    let about = "Opening one replaces your inputs. To keep them, use the Compare tab or save them first.";
    card("What did the papers study?", vec![hint(about), examples()])
}

pub fn papers_panel() -> Vec<AnyView> {
    type Panel = fn() -> AnyView;
    let studies: [(&str, Panel); 6] = [
        ("Where solar pays", parity::card),
        ("Export prices", exports),
        ("Cost of storage", storage),
        ("Value to the grid", grid),
        ("Buy or wait", waiting),
        ("Examples", examples_card),
    ];
    let (open, count) = (RwSignal::new(0), studies.len() - usize::from(!offers_examples()));
    let panel = |(index, (_, panel)): (usize, (&str, Panel))| {
        tab_panel("study", index, open, when(move || open.get() == index, panel))
    };
    let tabs = tabs("study", "Studies", &studies.map(|(name, _)| name)[..count], open);
    std::iter::once(tabs).chain(studies.into_iter().take(count).enumerate().map(panel)).collect()
}
