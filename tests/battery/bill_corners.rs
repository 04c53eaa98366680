//! `optimal` against HiGHS on homes whose bills have corners. The year and the best savings are those of
//! `scripts/reference/bill_corners.py`.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::common::{HOURS, assert_near, estimate};

/// Use, and solar output for each kW.
fn flows_kw(hour: usize) -> [f64; 2] {
    let summer = (PI * hour as f64 / HOURS as f64).sin().powi(2);
    let [day, evening] = [6.0, 12.0].map(|start| (PI * ((hour % 24) as f64 - start) / 12.0).sin().max(0.0));
    let load = 0.4 + (0.6 + 0.8 * summer) * evening + 0.5 * (hour * hour % 101) as f64 / 101.0;
    [load, day * (0.5 + 0.3 * summer) * (0.3 + 0.7 * (hour / 24 * 7 % 11) as f64 / 10.0)]
}

fn every_day(at_hour: impl Fn(i32) -> Value) -> Value {
    json!({ "weekday": vec![(0..24).map(at_hour).collect::<Vec<_>>(); 12] })
}

fn scenario(name: &str, size_kw: f64) -> Value {
    let is_peak = |hour: i32| (17..21).contains(&hour);
    let table = every_day(|hour| match is_peak(hour) {
        true => json!(0.34 - 0.03 * f64::from(hour - 17)),
        false => json!(0.02 + 0.002 * f64::from((hour - 12).abs())),
    });
    let exports = match name {
        "monthly netting" => {
            json!({ "rule": "netBilling", "netting": "month", "pricePerKwh": 0.04, "leftoverCredit": "paid" })
        }
        "expiring credit" => json!({ "rule": "netBilling", "priceTable": table, "nonBypassablePerKwh": 0.02 }),
        "banked energy" => json!({ "rule": "netMetering", "rollover": "kwh" }),
        _ => json!({ "rule": "none" }),
    };
    let periods = [0.12, 0.17, 0.36].map(|price| json!({ "tiers": [{ "pricePerKwh": price }] }));
    let schedule = every_day(|hour| json!(u8::from(hour >= 5) + u8::from(is_peak(hour))));
    let minimum = if name == "minimum bill" { 45 } else { 0 };
    let series = |part: usize, times: f64| json!({ "stepMinutes": 60, "values": (0..HOURS).map(|hour| times * flows_kw(hour)[part]).collect::<Vec<_>>() });
    json!({
        "site": { "latitude": 35.8, "longitude": -78.6, "timeZone": "Etc/GMT+5" },
        "usage": { "kw": series(0, 1.0) }, "solar": { "kw": series(1, size_kw), "sizeKw": size_kw },
        "tariff": { "plan": { "energy": { "periods": periods, "schedule": schedule }, "minimumPerMonth": minimum } },
        "exports": exports, "finance": { "years": 1 },
        "battery": { "usableKwh": 11, "powerKw": 5, "reserveFraction": 0, "dischargeTo": "grid", "strategy": "optimal" },
    })
}

#[test]
fn the_optimum_is_close_to_the_best_at_a_bills_corners() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../fixtures/bill_corners.json")).unwrap();
    let mut gaps = Vec::new();
    for case in cases {
        let [size_kw, idle_bill, best] = ["sizeKw", "idleBill", "bestSaving"].map(|key| case[key].as_f64().unwrap());
        let result = estimate(scenario(case["name"].as_str().unwrap(), size_kw));
        let saving = result.battery.unwrap().first_year_savings;
        assert_near(result.bills.with.total + saving, idle_bill, 0.01);
        println!("{} at {size_kw} kW: {saving:.2} of {best:.2}, {:.2}%", case["name"], 100.0 * saving / best);
        gaps.push((best - saving, best));
    }
    for (gap, best) in gaps {
        assert!((-0.01..=0.08 * best).contains(&gap), "short by {gap} of {best}");
    }
}
