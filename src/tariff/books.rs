//! A settled year that is kept open, to try small changes on. A change in one month is followed only as far as it
//! alters what the months hand on.

use super::meter::Readings;
use super::settle::Account;
use super::{LeftoverCredit, Tariff};

pub(crate) struct Books<'a> {
    tariff: &'a Tariff,
    /// They may be changed to ask what that would cost, and are then either put back or settled again.
    pub readings: Readings,
    /// From the start of the billing year: each month's bill, and the account after it.
    settled: Vec<(f64, Account)>,
    opening: Account,
    running: Account,
    total: f64,
}

impl<'a> Books<'a> {
    pub fn new(tariff: &'a Tariff, readings: Readings) -> Self {
        let opening = Account::new(tariff);
        let (settled, running) = (vec![(0.0, opening.clone()); 12], opening.clone());
        let mut books = Self { tariff, readings, settled, opening, running, total: 0.0 };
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

    /// Credit that never ends ties the year's start to its end, so no month can be tried by itself.
    fn is_circular(&self) -> bool {
        self.tariff.terms.leftover == LeftoverCredit::Kept
    }

    /// Makes the readings as they stand the ones that changes are measured from.
    pub fn settle(&mut self) {
        if self.is_circular() {
            self.total = self.tariff.settle(&self.readings, None);
            return;
        }
        self.running.copy_from(&self.opening);
        for (elapsed, (bill, account)) in self.settled.iter_mut().enumerate() {
            *bill = self.tariff.settle_month(elapsed, &self.readings, &mut self.running, None);
            account.copy_from(&self.running);
        }
        self.total = self.settled.iter().map(|(bill, _)| bill).sum();
    }

    /// What the changed readings add to the total, where only those of `month` have changed. None stands for any month.
    pub fn change(&mut self, month: Option<usize>) -> f64 {
        let Some(month) = month.filter(|_| !self.is_circular()) else {
            return self.tariff.settle(&self.readings, None) - self.total;
        };
        let first = (month + 12 - self.tariff.terms.start_month_index) % 12;
        self.running.copy_from(first.checked_sub(1).map_or(&self.opening, |before| &self.settled[before].1));
        let mut change = 0.0;
        for (elapsed, (bill, account)) in self.settled.iter().enumerate().skip(first) {
            change += self.tariff.settle_month(elapsed, &self.readings, &mut self.running, None) - bill;
            if self.running.hands_on_as(account) {
                break;
            }
        }
        change
    }
}
