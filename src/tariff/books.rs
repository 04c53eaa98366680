//! A settled year that is kept open, to try small changes on. A change in one month is followed only as far as it
//! alters what the months hand on.

use super::Tariff;
use super::meter::Readings;
use super::settle::{Account, Charged};

pub(crate) struct Books<'a> {
    tariff: &'a Tariff,
    /// They may be changed to ask what that would cost, and are then either put back or settled again.
    pub readings: Readings,
    /// By month.
    charged: [Charged; 12],
    /// For each of the tariff's turns: the month's bill, and the account after it.
    settled: Vec<(f64, Account)>,
    opening: Account,
    running: Account,
    total: f64,
}

impl<'a> Books<'a> {
    pub fn new(tariff: &'a Tariff, readings: Readings) -> Self {
        let opening = Account::new(tariff);
        let (settled, running) = (vec![(0.0, opening.kept()); tariff.turns()], opening.clone());
        let mut books = Self { tariff, readings, charged: Default::default(), settled, opening, running, total: 0.0 };
        books.settle();
        books
    }

    pub fn tariff(&self) -> &'a Tariff {
        self.tariff
    }

    /// The year's total as it was last settled.
    pub fn total(&self) -> f64 {
        self.total
    }

    /// Makes the readings as they stand the ones that changes are measured from.
    pub fn settle(&mut self) {
        let Self { tariff, readings, charged, settled, running, .. } = self;
        running.copy_from(&self.opening);
        for (turn, (bill, account)) in settled.iter_mut().enumerate() {
            let month = tariff.month_at(turn);
            if turn < 12 || tariff.banks_energy() {
                charged[month] = tariff.charge_month(month, readings, running, None);
            }
            *bill = tariff.pay_month(turn, &charged[month], running, None);
            account.copy_from(running);
        }
        self.total = settled[settled.len() - 12..].iter().map(|(bill, _)| bill).sum();
    }

    /// What the changed readings add to the total.
    pub fn change(&self) -> f64 {
        self.tariff.total_of(&self.readings) - self.total
    }

    /// The same, where only those of `month` have changed.
    pub fn change_in(&mut self, month: usize) -> f64 {
        let Self { tariff, readings, charged, settled, running, .. } = self;
        let first = (month + 12 - tariff.month_at(0)) % 12;
        let (mut turn, mut change, mut is_as_settled) = (first, 0.0, true);
        let mut own = Charged::default();
        while turn < settled.len() {
            if is_as_settled {
                running.copy_from(turn.checked_sub(1).map_or(&self.opening, |before| &settled[before].1));
            }
            let index = tariff.month_at(turn);
            if turn == first || tariff.banks_energy() {
                own = tariff.charge_month(index, readings, running, None);
            }
            let charged = if index == month || tariff.banks_energy() { &own } else { &charged[index] };
            let bill = tariff.pay_month(turn, charged, running, None);
            change += if turn + 12 >= settled.len() { bill - settled[turn].0 } else { 0.0 };
            is_as_settled = running.hands_on_as(&settled[turn].1);
            turn = if is_as_settled { first + 12 * (1 + (turn - first) / 12) } else { turn + 1 };
        }
        change
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::Books;
    use crate::estimate::Case;
    use crate::input::from_json;
    use crate::random::Random;

    #[test]
    fn a_months_change_is_that_of_settling_the_whole_year_again() {
        let mut random = Random::new(5);
        let rules = [
            json!({ "rule": "netMetering", "rollover": "kwh" }),
            json!({ "rule": "netMetering", "rollover": "money", "surplusPricePerKwh": 0.03 }),
            json!({ "rule": "netBilling", "pricePerKwh": 0.12 }),
            json!({ "rule": "netBilling", "pricePerKwh": 0.05, "netting": "month" }),
        ];
        for round in 0..48 {
            let mut exports = rules[round % 4].clone();
            exports["leftoverCredit"] = ["carried", "kept", "lost"][round % 3].into();
            exports["startMonth"] = (1 + round % 11).into();
            let plan = json!({
                "energy": { "periods": [{ "tiers": [{ "pricePerKwh": 0.15, "upToKwh": 200 }, { "pricePerKwh": 0.25 }] }] },
                "minimumPerMonth": 10 * (round % 2), "minimumPerYear": 100 * (round % 5),
            });
            let scenario = json!({
                "site": { "zip": "55401" }, "usage": { "annualKwh": 9000 }, "tariff": { "plan": plan }, "exports": exports,
                "solar": { "sizeKw": 4.0 + 7.0 * random.uniform() },
            });
            let case = Case::new(&from_json(&scenario).unwrap()).unwrap();
            let tariff = case.tariff(&case.system, 0);
            let readings = tariff.read_meter(&case.operate(&case.system).flows());
            let mut books = Books::new(tariff, readings.clone());
            assert!((books.total() - tariff.total_of(&readings)).abs() < 1e-9, "{scenario}");
            for month in 0..12 {
                books.readings = readings.clone();
                books.readings.energy[month].import_kwh *= 2.0 * random.uniform();
                let expected = tariff.total_of(&books.readings) - books.total();
                assert!((books.change_in(month) - expected).abs() < 1e-9, "month {month} of {scenario}");
            }
        }
    }
}
