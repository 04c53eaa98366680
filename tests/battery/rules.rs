//! Each strategy on a day simple enough for its answer to follow by arithmetic.

use serde_json::{Value, json};
use sunledger::battery::{Battery, Strategy};

use crate::common::{Year, assert_near, battery};

fn lossless(strategy: Strategy, usable_kwh: f64, power_kw: f64) -> Battery {
    battery(json!({ "usableKwh": usable_kwh, "powerKw": power_kw, "roundTripFraction": 1, "strategy": strategy }))
}

/// 1 kW of load, and 4 kW of sun from 10:00 to 14:00.
fn sunny(import_per_kwh: f64, export_per_kwh: f64) -> Year {
    Year::hourly(|hour| [1.0, if (10..14).contains(&(hour % 24)) { 4.0 } else { 0.0 }, import_per_kwh, export_per_kwh])
}

/// 2 kW of load, at 40 cents from 16:00 to 21:00 and 10 cents otherwise.
fn dear_evenings() -> Year {
    Year::hourly(|hour| [2.0, 0.0, if (16..21).contains(&(hour % 24)) { 0.4 } else { 0.1 }, 0.0])
}

/// 10 kW of load, but 16 kW at 14:00 and 20 kW at 15:00.
fn peaky() -> Year {
    let load_kw = |hour: usize| [10.0, 16.0, 20.0].get((hour % 24).wrapping_sub(13)).copied().unwrap_or(10.0);
    Year::hourly(|hour| [load_kw(hour), 0.0, 0.1, 0.0]).with_monthly_demand(10.0)
}

#[test]
fn under_flat_net_billing_storing_spare_solar_is_best_and_the_planners_find_that() {
    // Each day 5 kWh are stored: 5 / 0.9 are not sold, and 5 × 0.9 are not bought.
    let saving = 365.0 * (4.5 * 0.2 - 5.0 / 0.9 * 0.05);
    for strategy in [Strategy::SelfConsumption, Strategy::TimeOfUse, Strategy::DayAhead, Strategy::Optimal] {
        let battery = Battery { round_trip_fraction: 0.81, ..lossless(strategy, 5.0, 5.0) };
        assert_near(sunny(0.2, 0.05).saving(&battery), saving, 1e-6);
    }
}

#[test]
fn under_flat_net_metering_strategies_that_know_prices_stay_idle() {
    for strategy in [Strategy::TimeOfUse, Strategy::DayAhead, Strategy::Optimal] {
        let battery = Battery { round_trip_fraction: 0.9, ..lossless(strategy, 5.0, 5.0) };
        assert!(sunny(0.2, 0.2).dispatch(&battery).battery_kw.iter().all(|&kw| kw == 0.0), "{strategy:?}");
    }
}

#[test]
fn a_price_spread_is_earned_once_a_day_unless_wear_costs_more() {
    for strategy in [Strategy::TimeOfUse, Strategy::DayAhead, Strategy::Optimal] {
        let worn = |wear_cost_per_kwh| Battery { wear_cost_per_kwh, ..lossless(strategy, 6.0, 3.0) };
        assert_near(dear_evenings().saving(&worn(0.29)), 365.0 * 6.0 * 0.3, 0.61);
        assert_near(dear_evenings().saving(&worn(0.31)), 0.0, 1e-9);
    }
}

#[test]
fn the_controller_learns_to_store_sundays_sun_for_monday_morning() {
    // Net metering, with dear mornings on weekdays. 2018 has 261 of those, and the first comes before any sun.
    let year = Year::hourly(|hour| {
        let price = if hour / 24 % 7 < 5 && (6..9).contains(&(hour % 24)) { 0.4 } else { 0.1 };
        [1.0, if (10..14).contains(&(hour % 24)) { 4.0 } else { 0.0 }, price, price]
    });
    let input = json!({ "usableKwh": 5, "powerKw": 5, "roundTripFraction": 0.81, "chargeFrom": "solar" });
    let each_morning = 3.0 * (0.4 - 0.1 / 0.81);
    assert_near(year.saving(&battery(input.clone()).run_by(Strategy::Optimal)), 260.0 * each_morning, 1e-6);
    // It needs a day to see the sun and a week to see the prices repeat, and it ends the year charged.
    assert_near(year.saving(&battery(input).run_by(Strategy::DayAhead)), 260.0 * each_morning, 5.0 * each_morning);
}

#[test]
fn the_basic_rule_discharges_at_half_its_capacity_an_hour() {
    // 16 kW passes the peak of 10 and is cut to 12. 20 kW passes that, and is cut to 16.
    let mut year = peaky();
    year.load_kw[1..3].fill(2.0);
    let battery_kw = year.dispatch(&lossless(Strategy::BasicPeakShaving, 8.0, 8.0)).battery_kw;
    assert_eq!(battery_kw[..18], [0., -8., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 4., 4., -6., -2.]);
}

#[test]
fn knowing_the_day_levels_its_peak() {
    // (16 − L) + (20 − L) = 8 kWh gives L = 14 kW, which is 6 kW lower in each of twelve months.
    for strategy in [Strategy::SameDayPeakShaving, Strategy::Optimal] {
        assert_near(peaky().saving(&lossless(strategy, 8.0, 8.0)), 12.0 * 6.0 * 10.0, 1.0);
    }
    // The controller has to learn the day first, which costs it January.
    let saving = peaky().saving(&lossless(Strategy::DayAhead, 8.0, 8.0));
    assert!(saving > 0.95 * 11.0 * 6.0 * 10.0, "{saving}");
}

#[test]
fn a_ragone_curve_makes_fast_discharge_waste_more() {
    // Hagerman: a 10 kWh battery that discharges at 5 kW has 9 kWh to give.
    let ragone: Value =
        json!([{ "ratePerHour": 0.1, "energyFraction": 1 }, { "ratePerHour": 0.5, "energyFraction": 0.9 }]);
    for (load_kw, delivered_kwh) in [(1.0, 10.0), (5.0, 9.0)] {
        let year = Year::hourly(|hour| [load_kw, if hour < 4 { 20.0 } else { 0.0 }, 0.2, 0.0]);
        let input = json!({ "usableKwh": 10, "powerKw": 5, "ragone": ragone, "strategy": "selfConsumption" });
        // The last hour drains what is left more slowly, and so a little more efficiently.
        assert_near(year.dispatch(&battery(input.clone())).discharged_kwh(&year.calendar), delivered_kwh, 0.03);
        let optimum = year.dispatch(&battery(input).run_by(Strategy::Optimal));
        assert_near(optimum.discharged_kwh(&year.calendar), 10.0, 1e-9);
    }
}
