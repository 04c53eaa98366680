//! The whole pipeline, from a scenario's JSON to an estimate.

#[path = "estimate/advice.rs"]
mod advice;
#[path = "estimate/random.rs"]
mod random;

use serde_json::{Value, json};
use sunledger::estimate::{Cache, Case, Detail, EstimateOptions, System};
use sunledger::input::from_json;
use sunledger::scenario::open_saved;
use sunledger::{ErrorCode, Estimate, Result, Scenario, estimate};

fn scenario(zip: &str, monthly_bill: f64, more: Value) -> Result<Scenario> {
    let mut json = json!({ "site": { "zip": zip }, "usage": { "monthlyBill": monthly_bill } });
    json.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    from_json(&json)
}

fn run(zip: &str, monthly_bill: f64, more: Value) -> Result<Estimate> {
    estimate(&scenario(zip, monthly_bill, more)?, &EstimateOptions::default())
}

/// Homes and businesses under each kind of export rule and tariff.
fn varied() -> Vec<Scenario> {
    let ends = json!({ "rule": "netMetering", "changeAfterYears": 10, "changeTo": { "rule": "netBilling", "pricePerKwh": 0.03 } });
    [
        ("27601", 180.0, json!({})),
        ("94110", 250.0, json!({})),
        ("85004", 220.0, json!({})),
        ("02139", 150.0, json!({})),
        ("96813", 240.0, json!({})),
        ("10025", 200.0, json!({ "exports": ends })),
        ("92101", 300.0, json!({ "finance": { "payment": "loan" } })),
        ("80202", 140.0, json!({ "finance": { "solarCostPerWatt": 1.5 } })),
        ("27601", 12_000.0, json!({ "customer": "business" })),
        ("94110", 30_000.0, json!({ "customer": "business" })),
    ]
    .map(|(zip, bill, more)| scenario(zip, bill, more).unwrap())
    .into()
}

#[test]
fn a_flat_year_matches_a_cash_flow_in_closed_form() {
    // 2 kW of load and 1 kW of solar at all hours: nothing is exported, so year y saves 8,760 × 0.995^(y−1) kWh.
    let flat = |kw: f64| json!({ "stepMinutes": 60, "values": vec![kw; 8760] });
    let finance = json!({
        "solarCost": 15_000, "upkeepPerKw": 0, "inverterCostPerWatt": 0, "incentives": [],
        "discountRateFraction": 0.05, "priceGrowthFraction": 0.02, "years": 25,
    });
    let more = json!({
        "usage": { "kw": flat(2.0) }, "solar": { "kw": flat(1.0), "sizeKw": 5, "degradationFractionPerYear": 0.005 },
        "tariff": { "pricePerKwh": 0.15 }, "exports": { "rule": "none" }, "finance": finance,
    });
    let result = run("27601", 0.0, more).unwrap();
    let (saving, growth) = (8760.0 * 0.15, 0.995_f64 * 1.02);
    let npv = saving * (1.0 - (growth / 1.05).powi(25)) / (1.05 - growth) - 15_000.0;
    let payback_years = (1.0 + 15_000.0 / saving * (growth - 1.0)).ln() / growth.ln();
    assert!((result.bills.without.total - 2.0 * saving).abs() < 1e-6);
    assert!((result.finance.npv - npv).abs() < 15.0, "{} against {npv}", result.finance.npv);
    assert!((result.finance.payback_years.unwrap() - payback_years).abs() < 0.02);
    assert_eq!(result.solar.self_consumption_fraction, Some(1.0));
    assert!((result.solar.self_sufficiency_fraction.unwrap() - 0.5).abs() < 1e-9);
}

#[test]
fn the_suggested_size_is_within_half_a_percent_of_a_brute_force_search() {
    for scenario in varied() {
        let case = Case::new(&scenario).unwrap();
        let search = case.suggestion.unwrap().search;
        let npv = |size_kw| case.npv(&System::solar(size_kw), Detail::EveryYear);
        // Installers sell no home system under 3 kW.
        let sizes_kw = (0..=150).map(|step| search.largest_kw * f64::from(step) / 150.0).filter(|&kw| kw >= 3.0);
        let best = sizes_kw.map(npv).fold(0.0, f64::max);
        let cost = case.terms.installed_cost(&case.lifetime(&case.system, Detail::Rough).project()).total();
        let shortfall = (best - npv(search.best_kw)) / cost;
        println!("{}: {} kW, short by {:.3}% of the cost", case.site.place.label, search.best_kw, 100.0 * shortfall);
        assert!(shortfall < 0.005, "{}: {search:?}, short by {shortfall}", case.site.place.label);
    }
}

fn assert_interpolation_is_close(scenario: &Scenario) {
    let case = Case::new(scenario).unwrap();
    let exact = case.lifetime(&case.system, Detail::EveryYear);
    let error = case.npv(&case.system, Detail::Interpolated) - case.terms.npv(&exact.project());
    let share = error.abs() / case.terms.installed_cost(&exact.project()).total();
    let strategy = case.system.battery.map(|battery| battery.strategy);
    println!("{} {strategy:?}: off by {:.4}% of the cost", case.site.place.label, 100.0 * share);
    assert!(share < 0.001, "{} {strategy:?}: {share}", case.site.place.label);
}

#[test]
fn interpolated_years_keep_the_npv_within_a_thousandth_of_the_cost() {
    for scenario in varied() {
        for battery in [Value::Null, json!({}), json!({ "strategy": "optimal", "calendarLifeYears": 11.5 })] {
            assert_interpolation_is_close(&Scenario { battery: from_json(&battery).unwrap(), ..scenario.clone() });
        }
    }
}

#[test]
fn they_do_so_too_for_the_optimum_under_prices_that_are_set_year_by_year() {
    // The first two homes' credit would go unused in most years if the battery exported all that it could.
    for (zip, bill) in [("94110", 90.0), ("92101", 180.0), ("94110", 180.0), ("91730", 300.0)] {
        assert_interpolation_is_close(&scenario(zip, bill, json!({ "battery": { "strategy": "optimal" } })).unwrap());
    }
}

#[test]
fn they_do_so_too_where_a_battery_meets_demand_charges_by_luck() {
    for (size_kw, strategy) in [(1000, "selfConsumption"), (300, "dayAhead")] {
        let battery = json!({ "usableKwh": 3000, "strategy": strategy, "fadeFractionPerYear": 0.03 });
        let more =
            json!({ "customer": "business", "stepMinutes": 60, "solar": { "sizeKw": size_kw }, "battery": battery });
        assert_interpolation_is_close(&scenario("94110", 30_000.0, more).unwrap());
    }
}

#[test]
fn a_controller_that_would_raise_the_bill_is_left_standing_by() {
    // Solar already banks more kWh in the weekday peak than the home uses then, so shifting more there only loses.
    let row: Vec<u8> = (0..24).map(|hour| (12..19).contains(&hour).into()).collect();
    let schedule = json!({ "weekday": vec![row; 12], "weekend": vec![[0; 24]; 12] });
    let periods = [0.1, 0.35].map(|price| json!({ "tiers": [{ "pricePerKwh": price }] }));
    let with = |battery: Value| {
        let more = json!({
            "usage": { "annualKwh": 11_000 }, "solar": { "sizeKw": 8 }, "battery": battery,
            "tariff": { "plan": { "energy": { "periods": periods, "schedule": schedule } } },
            "exports": { "rule": "netMetering", "rollover": "kwh" },
        });
        scenario("27601", 0.0, more).unwrap()
    };
    assert!(sunledger::study::dispatch(&with(json!({}))).unwrap().savings < -10.0);
    let options = EstimateOptions { series: true, every_year: false };
    let [solar_only, both] = [Value::Null, json!({})].map(|battery| estimate(&with(battery), &options).unwrap());
    assert_eq!(both.bills.with, solar_only.bills.with);
    assert!(both.series.unwrap().stored_kwh.iter().all(|&kwh| kwh == 13.5));
    assert!(both.notes.iter().any(|note| note.contains("kept full for outages")));
    // A rule that the customer has chosen is shown as it is.
    let chosen = estimate(&with(json!({ "strategy": "timeOfUse" })), &options).unwrap();
    assert!(chosen.battery.unwrap().first_year_savings < 0.0);
}

#[test]
fn where_no_size_pays_it_says_so_and_names_a_price_that_would() {
    let dear = |per_watt: f64, solar: Value| {
        run("98103", 120.0, json!({ "solar": solar, "finance": { "solarCostPerWatt": per_watt } })).unwrap()
    };
    let result = dear(6.0, json!({}));
    assert!(result.solar.size_kw > 0.0 && result.finance.npv < 0.0 && !result.answer.pays);
    assert!(result.answer.headline.contains("does not pay"));
    assert!(result.answer.sentences.iter().any(|sentence| sentence.starts_with("It would pay at")));
    let at_that_price =
        dear(result.finance.break_even_cost_per_watt.unwrap(), json!({ "sizeKw": result.solar.size_kw }));
    assert!(at_that_price.finance.npv.abs() < 5.0, "{}", at_that_price.finance.npv);
}

#[test]
fn a_quote_for_one_size_prices_the_others() {
    let quote = json!({ "solarCost": 20_000, "quotedSizeKw": 8, "batteryCost": 9000, "quotedBatteryKwh": 10 });
    let sized = |solar: Value, kwh: f64| {
        run("27601", 180.0, json!({ "solar": solar, "battery": { "usableKwh": kwh }, "finance": quote })).unwrap()
    };
    // North Carolina's $3.08 a watt at 8 kW is $4,000 plus $2.58 a watt.
    let price = |kw: f64| 20_000.0 * (4000.0 + 2580.0 * kw) / (4000.0 + 2580.0 * 8.0);
    for (solar, kwh, notes) in
        [(json!({ "sizeKw": 8 }), 10.0, 0), (json!({ "sizeKw": 4 }), 10.0, 1), (json!({}), 15.0, 2)]
    {
        let result = sized(solar, kwh);
        assert!((result.finance.solar_cost - price(result.solar.size_kw)).abs() < 1.0, "{}", result.finance.solar_cost);
        assert!((result.finance.battery_cost - 900.0 * kwh).abs() < 1e-6);
        assert_eq!(result.notes.iter().filter(|note| note.starts_with("Your quote is for")).count(), notes);
    }
}

#[test]
fn the_answer_names_a_dealer_fee_and_a_second_battery() {
    let finance = json!({ "solarCost": 15_000, "batteryCost": 9000, "loan": { "dealerFeeFraction": 0.25 } });
    let result = run("27601", 180.0, json!({ "solar": { "sizeKw": 8 }, "battery": {}, "finance": finance })).unwrap();
    let borrowing = "You would borrow $32,000, which includes a dealer fee of $8,000.";
    assert!(result.answer.sentences.iter().any(|sentence| sentence == borrowing), "{:?}", result.answer);
    assert!(
        result.notes.iter().any(|note| note.starts_with("The battery is replaced after 15 years, for about $5,400. "))
    );
}

#[test]
fn a_part_of_size_zero_changes_nothing() {
    // In San Francisco solar forces a change of plan, which no panels must not.
    for more in [json!({ "solar": null }), json!({ "solar": { "sizeKw": 0 }, "battery": { "usableKwh": 0 } })] {
        let result = run("94110", 200.0, more).unwrap();
        assert_eq!(result.bills.with, result.bills.without);
        assert_eq!((result.finance.npv, result.finance.payback_years), (0.0, None));
    }
    let with = |battery| run("94110", 200.0, json!({ "battery": battery })).unwrap().finance.npv;
    assert_eq!(with(json!({ "usableKwh": 0 })), with(Value::Null));
}

#[test]
fn the_batterys_own_figures_are_the_difference_that_it_makes() {
    let with = |battery| run("94110", 300.0, json!({ "solar": { "sizeKw": 6 }, "battery": battery })).unwrap();
    let (solar_only, both) = (with(Value::Null), with(json!({})));
    let battery = both.battery.unwrap();
    assert!((solar_only.bills.with.total - both.bills.with.total - battery.first_year_savings).abs() < 1e-6);
    assert!((both.finance.npv - solar_only.finance.npv - battery.npv).abs() < 1.0);
}

#[test]
fn the_cache_never_changes_a_result() {
    let (mut cache, options) = (Cache::default(), EstimateOptions { series: true, every_year: false });
    let edits = [
        json!({}),
        json!({ "finance": { "payment": "loan" } }),
        json!({ "solar": { "arrays": [{ "tiltDeg": 40 }] } }),
        json!({ "tariff": { "pricePerKwh": 0.3 } }),
        json!({ "tariff": { "pricePerKwh": 0.3 }, "currency": "EUR" }),
        json!({ "customer": "business" }),
        json!({ "calendarYear": 2028 }),
        json!({ "site": { "zip": "85004" } }),
        json!({ "solar": { "sizeKw": -1 } }),
        json!({}),
    ];
    for edit in edits {
        let scenario = scenario("27601", 180.0, edit).unwrap();
        assert_eq!(cache.estimate(&scenario, &options), estimate(&scenario, &options));
    }
}

#[test]
fn bad_input_is_refused_by_its_field() {
    use ErrorCode::*;
    let cases = [
        (json!({ "site": { "zip": "00000" } }), UnknownPlace, "site.zip"),
        (json!({ "solar": { "arrays": [{ "tilt": 5 }] } }), UnknownField, "solar.arrays[0].tilt"),
        (json!({ "solar": { "arrays": [{ "tiltDeg": 95 }] } }), InvalidValue, "solar.arrays[0].tiltDeg"),
        (json!({ "usage": { "monthlyBill": "180" } }), InvalidValue, "usage.monthlyBill"),
        (json!({ "usage": { "kw": { "values": [] } } }), MissingField, "usage.kw.stepMinutes"),
        (json!({ "battery": { "strategy": "magic" } }), InvalidValue, "battery.strategy"),
        (json!({ "finance": { "solarCost": 20_000 } }), MissingField, "solar.sizeKw"),
        (json!({ "currency": "XOF" }), MissingField, "currencyPerUsd"),
        (json!({ "site": { "city": "Nairobi, Kenya" } }), MissingField, "tariff.pricePerKwh"),
    ];
    for (more, code, field) in cases {
        let error = run("27601", 180.0, more).unwrap_err();
        assert_eq!((error.code, error.field.as_deref()), (code, Some(field)), "{}", error.message);
    }
}

#[test]
fn another_currency_scales_every_amount_alike() {
    let in_currency = |currency: &str, per_usd: f64| {
        let site = json!({ "city": "Madrid, Spain" });
        let more = json!({ "site": site, "tariff": { "pricePerKwh": 0.25 * per_usd }, "battery": {}, "currency": currency, "currencyPerUsd": per_usd });
        run("", 120.0 * per_usd, more).unwrap()
    };
    let (dollars, yen) = (in_currency("USD", 1.0), in_currency("JPY", 150.0));
    assert_eq!(yen.solar.size_kw, dollars.solar.size_kw);
    assert!((yen.finance.npv / 150.0 - dollars.finance.npv).abs() < 5.0);
}

#[test]
fn a_saved_file_opens_in_any_usual_encoding_and_a_bad_one_is_refused() {
    let text = include_str!("fixtures/saved/version-1.json");
    let saved = open_saved(text.as_bytes()).unwrap();
    assert_eq!(saved, serde_json::from_str::<Value>(text).unwrap());
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(open_saved(&utf16).as_ref(), Ok(&saved));
    assert_eq!(open_saved(format!("\u{feff}{text}").as_bytes()).as_ref(), Ok(&saved));

    let code_of = |text: &str| open_saved(text.as_bytes()).unwrap_err().code;
    assert_eq!(code_of(&text[..text.len() / 2]), ErrorCode::DamagedFile);
    assert_eq!(code_of(&text.replace("\"version\": 1", "\"version\": 2, \"new\": 1")), ErrorCode::NewerVersion);
    assert_eq!(code_of("Date,kWh\n"), ErrorCode::WrongKindOfFile);
    assert_eq!(code_of(&text.replace("usableKwh", "usable")), ErrorCode::UnknownField);
}
