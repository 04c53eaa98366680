//! The studies price a quote for another size as the estimate does.

use serde_json::json;
use sunledger::study::{buy_or_wait, compare_payments};

use crate::money::{assert_near, home};

#[test]
fn studies_that_vary_the_terms_keep_a_quote_with_its_size() {
    let finance =
        json!({ "solarCost": 24_000, "quotedSizeKw": 10, "lease": { "monthlyPayment": 150 }, "payment": "cash" });
    let scenario = home(json!({ "finance": finance }));
    // The home has 7 kW, and the built-in price is $2,400 plus $2.48 a watt.
    let share = (2400.0 + 2480.0 * 7.0) / (2400.0 + 2480.0 * 10.0);
    let payments = compare_payments(&scenario, &Default::default(), &mut |_| {}).unwrap().payments;
    assert_near(payments[0].money_down, 24_000.0 * share, 1.0);
    assert_near(payments[2].monthly_payment, 150.0 * share, 0.01);
    let waits = buy_or_wait(&scenario, &Default::default(), &mut |_| {}).unwrap();
    assert_near(waits.years[0].installed_cost, 24_000.0 * share, 1.0);
}
