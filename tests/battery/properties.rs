//! Laws that hold for any battery on any tariff, tried on seeded random scenarios with the engine's own bills.

use serde_json::{Value, json};
use sunledger::battery::{Battery, Schedule, Strategy};
use sunledger::estimate::Case;
use sunledger::input::from_json;
use sunledger::random::Random;

use crate::common::{HOURS, Year, assert_lawful, battery, pick};

const SEEDS: u64 = 40;

fn random_plan(random: &mut Random, hours: usize) -> Value {
    let evenings =
        json!({ "weekday": vec![(0..24).map(|hour| u8::from((16..21).contains(&hour))).collect::<Vec<_>>(); 12] });
    let tiers = |price: f64, ratio: f64| json!({ "tiers": [{ "pricePerKwh": price, "upToKwh": 300 }, { "pricePerKwh": price * ratio }] });
    let ratio = pick(random, json!([1, 1, 1.6, 0.6])).as_f64().unwrap();
    let hourly: Vec<f64> = (0..hours).map(|_| 0.04 + 0.04 * random.normal()).collect();
    let monthly = json!({ "periods": [{ "tiers": [{ "pricePerKw": 12 }] }] });
    json!({
        "energy": pick(random, json!([
            { "periods": [tiers(0.2, ratio)] },
            { "periods": [tiers(0.12, ratio), tiers(0.45, ratio)], "schedule": evenings },
            { "periods": [tiers(0.02, 1.0)], "hourlyPricePerKwh": { "stepMinutes": 60, "values": hourly } },
        ])),
        "demand": pick(random, json!([
            [],
            [],
            [monthly],
            [{ "periods": [{ "tiers": [{ "pricePerKw": 14, "upToKw": 3 }, { "pricePerKw": 6 }] }], "ratchet": { "fraction": 0.8 } }],
            [monthly, { "periods": [{ "tiers": [{ "pricePerKw": 0 }] }, { "tiers": [{ "pricePerKw": 9 }] }], "schedule": evenings, "windowMinutes": 60 }],
        ])),
        "minimumPerMonth": pick(random, json!([0, 0, 70])),
    })
}

pub fn random_scenario(seed: u64) -> Value {
    let random = &mut Random::new(seed);
    let is_leap = seed.is_multiple_of(3);
    json!({
        "site": { "zip": pick(random, json!(["27601", "85004", "55401"])) },
        "stepMinutes": pick(random, json!([60, 60, 60, 30])),
        "calendarYear": if is_leap { 2028 } else { 2027 },
        "usage": { "annualKwh": 11000 },
        "solar": { "sizeKw": pick(random, json!([0, 3, 7, 12])) },
        "tariff": { "plan": random_plan(random, HOURS + 24 * usize::from(is_leap)) },
        "exports": pick(random, json!([
            { "rule": "netMetering" },
            { "rule": "netBilling", "pricePerKwh": 0.04 },
            { "rule": "netBilling", "pricePerKwh": 0.15, "leftoverCredit": "paid", "limitKw": 3 },
            { "rule": "buyAllSellAll", "pricePerKwh": 0.1 },
            { "rule": "none" },
        ])),
        "battery": {
            "usableKwh": 1.0 + 30.0 * random.uniform(),
            "powerKw": 0.5 + 9.0 * random.uniform(),
            "roundTripFraction": pick(random, json!([0.7, 0.9, 1])),
            "reserveFraction": pick(random, json!([0, 0.3])),
            "chargeFrom": pick(random, json!(["surplus", "solar", "grid", "grid"])),
            "dischargeTo": pick(random, json!(["load", "grid"])),
            "exportLimitKw": pick(random, json!([null, 2])),
        },
    })
}

fn random_case(seed: u64) -> Case {
    Case::new(&from_json(&random_scenario(seed)).unwrap()).unwrap()
}

/// The first year's schedule, and what it takes off the bill.
pub fn run(case: &Case, battery: &Battery) -> (Schedule, f64) {
    let (solar_only, tariff) = (case.operate_solar(case.system.solar_kw, 0), case.tariff(&case.system, 0));
    let bill_without = tariff.total(&solar_only.flows());
    let operation = case.add_battery(solar_only, battery, tariff);
    let saving = bill_without - tariff.total(&operation.flows());
    let schedule = operation.schedule.unwrap();
    assert_lawful(battery, &schedule, &case.load.kw, &operation.solar_kw, case.calendar.step_hours());
    (schedule, saving)
}

fn assert_none_beats_the_optimum(case: &Case, seed: u64) {
    let battery = case.system.battery.as_ref().unwrap();
    let savings = Strategy::ALL.map(|strategy| run(case, &battery.run_by(strategy)).1);
    println!("{seed}: {savings:.0?}");
    assert!(savings.iter().chain(&[0.0]).all(|&saving| saving <= savings[5] + 1e-4), "seed {seed}: {savings:?}");
}

#[test]
fn every_strategy_is_lawful_and_none_beats_the_optimum() {
    (0..SEEDS).for_each(|seed| assert_none_beats_the_optimum(&random_case(seed), seed));
}

#[test]
fn nor_does_any_beat_it_on_a_homes_plan_with_corners() {
    for seed in 0..SEEDS {
        let (mut scenario, random) = (random_scenario(seed), &mut Random::new(seed + 500));
        let plan = &mut scenario["tariff"]["plan"];
        (plan["demand"], plan["energy"]["hourlyPricePerKwh"]) = (json!([]), Value::Null);
        scenario["exports"] = pick(
            random,
            json!([
                { "rule": "netMetering" },
                { "rule": "netMetering", "rollover": "money", "leftoverCredit": "kept" },
                { "rule": "netBilling", "pricePerKwh": 0.01, "netting": "month" },
                { "rule": "netBilling", "pricePerKwh": 0.1, "leftoverCredit": "lost" },
            ]),
        );
        assert_none_beats_the_optimum(&Case::new(&from_json(&scenario).unwrap()).unwrap(), seed);
    }
}

#[test]
fn a_battery_of_no_size_changes_nothing() {
    let case = random_case(1);
    let battery = case.system.battery.as_ref().unwrap();
    let all_reserve = Battery { reserve_fraction: 1.0, ..battery.clone() };
    for useless in [battery.resized(0.0, 5.0), battery.resized(10.0, 0.0), all_reserve] {
        for strategy in Strategy::ALL {
            let (schedule, saving) = run(&case, &useless.run_by(strategy));
            assert!(saving == 0.0 && schedule.battery_kw.iter().all(|&kw| kw == 0.0));
        }
    }
}

#[test]
fn strategies_without_foresight_cannot_see_later_load_or_sun() {
    for seed in 0..SEEDS / 2 {
        let case = random_case(seed);
        let from = 1 + (Random::new(seed + 1000).uniform() * 0.9 * case.calendar.steps() as f64) as usize;
        let mut other = case.clone();
        std::rc::Rc::make_mut(&mut other.load).kw[from..].iter_mut().for_each(|kw| *kw = 3.0 * *kw + 1.0);
        std::rc::Rc::make_mut(&mut other.kw_per_kw)[from..].iter_mut().for_each(|kw| *kw *= 0.2);
        for strategy in Strategy::ALL.into_iter().filter(|strategy| !strategy.has_foresight()) {
            let battery = case.system.battery.as_ref().unwrap().run_by(strategy);
            let [one, two] = [&case, &other].map(|case| run(case, &battery).0.battery_kw);
            assert!(one[..from] == two[..from], "seed {seed}: {strategy:?} sees past step {from}");
        }
    }
}

#[test]
fn only_the_optimum_sees_tomorrows_prices() {
    let midnight = 24 * 151;
    let year = |later_price: f64| {
        Year::hourly(|hour| {
            [1.0, 0.0, if hour >= midnight { later_price } else { 0.1 + 0.01 * (hour % 24) as f64 }, 0.0]
        })
    };
    for strategy in Strategy::ALL {
        let battery = battery(json!({ "usableKwh": 10, "powerKw": 5, "strategy": strategy }));
        let [low, high] = [0.01, 5.0].map(|price| year(price).with_monthly_demand(1.0).dispatch(&battery).battery_kw);
        assert_eq!(low[..midnight] != high[..midnight], strategy == Strategy::Optimal, "{strategy:?}");
    }
}

#[test]
fn extreme_sizes_and_prices_give_lawful_schedules() {
    for seed in 0..SEEDS / 2 {
        let random = &mut Random::new(seed);
        let mut scale = |options| pick(random, options).as_f64().unwrap();
        let (kw, price) = (scale(json!([0, 1e-7, 1, 1e9])), scale(json!([0, 1e-12, 1, 1e9])));
        let (usable_kwh, power_kw) = (scale(json!([2e-6, 10, 1e6])), scale(json!([2e-6, 5, 1e6])));
        let per_kw = scale(json!([0, 1e-9, 10, 1e9]));
        let year = Year::hourly(|_| {
            [kw * random.normal(), kw * random.uniform(), price * random.normal(), price * random.normal()]
        });
        let year = year.with_monthly_demand(per_kw);
        let to = ["load", "grid"][seed as usize % 2];
        for strategy in Strategy::ALL {
            let battery = battery(
                json!({ "usableKwh": usable_kwh, "powerKw": power_kw, "strategy": strategy, "dischargeTo": to }),
            );
            assert!(year.saving(&battery).is_finite(), "seed {seed}");
        }
    }
}
