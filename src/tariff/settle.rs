//! Prices a year's meter readings month by month, and keeps the credit ledger.

use super::meter::{Energy, Readings};
use super::terms::Method;
use super::{CreditOffsets, Ledger, LeftoverCredit, LimitPer, Line, LineKind, MonthBill, Tariff, schedule};
use crate::compare::{at_least, at_most, positive};
use crate::phrase;
use crate::say;
use crate::units::Unit;
use crate::words;

/// Adds up one month's bill, and writes its lines where they are wanted.
struct Statement<'a> {
    total: f64,
    /// The part of `total` that credit may pay.
    creditable: f64,
    offsets: CreditOffsets,
    lines: Option<&'a mut Vec<Line>>,
}

#[cold]
fn write_line(
    lines: &mut Vec<Line>,
    kind: LineKind,
    label: &dyn Fn() -> String,
    quantity: Option<f64>,
    amount: f64,
    creditable: bool,
) {
    let unit = match kind {
        _ if quantity.is_none() => Unit::Plain,
        LineKind::Demand | LineKind::SolarFee => Unit::Kw,
        _ => Unit::Kwh,
    };
    let price = quantity.map(|quantity| amount / quantity).filter(|price| price.is_finite());
    lines.push(Line { kind, label: label(), quantity, unit, price, amount, creditable });
}

impl Statement<'_> {
    /// Inlined, since a total without lines is worked out about a hundred times for each set of marginal prices.
    #[inline(always)]
    fn post(&mut self, kind: LineKind, amount: f64, quantity: Option<f64>, label: &dyn Fn() -> String) {
        let creditable = match kind {
            LineKind::Energy => true,
            LineKind::Demand => self.offsets != CreditOffsets::Energy,
            LineKind::Fixed | LineKind::SolarFee | LineKind::Generation => self.offsets == CreditOffsets::WholeBill,
            _ => false,
        };
        self.total += amount;
        self.creditable += if creditable { amount } else { 0.0 };
        if let Some(lines) = self.lines.as_mut().filter(|_| amount != 0.0) {
            write_line(lines, kind, label, quantity, amount, creditable);
        }
    }

    fn add(&mut self, kind: LineKind, label: &str, amount: f64) {
        self.post(kind, amount, None, &|| words::of_table(label));
    }

    fn add_priced(&mut self, kind: LineKind, label: &str, quantity: f64, price: f64) {
        self.post(kind, quantity * price, Some(quantity), &|| words::of_table(label));
    }

    /// `tier` counts from 0, and is none where there is only one.
    fn add_tier(&mut self, kind: LineKind, name: Option<&str>, tier: Option<usize>, quantity: f64, price: f64) {
        let label = || {
            let unnamed = || if kind == LineKind::Demand { say!("Demand") } else { say!("Energy") };
            let name = name.map_or_else(unnamed, str::to_owned);
            tier.map_or_else(|| name.clone(), |tier| say!("{name}, tier {number}", name, number = tier + 1))
        };
        self.post(kind, quantity * price, Some(quantity), &label);
    }
}

/// What one month hands to the next.
#[derive(Clone)]
pub(super) struct Account {
    /// By period, where credit is kept as energy.
    bank_kwh: Vec<f64>,
    /// In the ledger's unit.
    balance: f64,
    /// Exports less imports since the last true-up, where that limits a payout.
    surplus_kwh: f64,
    /// The year's bills so far, before tax and true-ups, where there is a yearly minimum.
    billed: f64,
    /// Room for a month's energy by period.
    billed_kwh: Vec<f64>,
}

impl Account {
    pub fn new(tariff: &Tariff) -> Self {
        let billed_kwh = vec![0.0; tariff.charges.periods.len()];
        let bank_kwh = if tariff.terms.method == Method::BankKwh { billed_kwh.clone() } else { Vec::new() };
        Self { bank_kwh, balance: 0.0, surplus_kwh: 0.0, billed: 0.0, billed_kwh }
    }

    /// A copy to compare with, which cannot be settled on.
    pub fn kept(&self) -> Self {
        Self { bank_kwh: self.bank_kwh.clone(), billed_kwh: Vec::new(), ..*self }
    }

    pub fn copy_from(&mut self, other: &Self) {
        if !self.bank_kwh.is_empty() {
            self.bank_kwh.copy_from_slice(&other.bank_kwh);
        }
        (self.balance, self.surplus_kwh, self.billed) = (other.balance, other.surplus_kwh, other.billed);
    }

    /// Whether the next month would be billed alike after either.
    pub fn hands_on_as(&self, other: &Self) -> bool {
        (self.balance, self.surplus_kwh, self.billed) == (other.balance, other.surplus_kwh, other.billed)
            && (self.bank_kwh.is_empty() || self.bank_kwh == other.bank_kwh)
    }
}

/// A month's bill before credit from earlier months, the minimum and tax.
#[derive(Clone, Default)]
pub(super) struct Charged {
    total: f64,
    creditable: f64,
    minimum: Option<f64>,
    surplus_kwh: f64,
    ledger: Ledger,
}

impl Tariff {
    /// The year's total. With `months`, each month's bill is written there too.
    pub(super) fn settle(&self, readings: &Readings, mut months: Option<&mut [MonthBill]>) -> f64 {
        let (mut account, mut charged) = (Account::new(self), <[Charged; 12]>::default());
        let mut total = 0.0;
        for turn in 0..self.turns() {
            if turn == 12 {
                if account.balance == 0.0 {
                    break;
                }
                total = 0.0;
                months.iter_mut().flat_map(|months| months.iter_mut()).for_each(|month| month.lines.clear());
            }
            let index = self.month_at(turn);
            let mut bill = months.as_deref_mut().map(|months| &mut months[index]);
            if turn < 12 || bill.is_some() || self.banks_energy() {
                charged[index] = self.charge_month(index, readings, &mut account, bill.as_deref_mut());
            }
            total += self.pay_month(turn, &charged[index], &mut account, bill);
        }
        total
    }

    /// How many months are settled. Credit that never ends opens the year with what a year like it left.
    pub(super) fn turns(&self) -> usize {
        if self.terms.leftover == LeftoverCredit::Kept { 24 } else { 12 }
    }

    /// The index of the month that is settled at `turn`.
    pub(super) fn month_at(&self, turn: usize) -> usize {
        (self.terms.start_month_index + turn) % 12
    }

    /// Whether a month's charges depend on the account.
    pub(super) fn banks_energy(&self) -> bool {
        self.terms.method == Method::BankKwh
    }

    pub(super) fn charge_month(
        &self,
        index: usize,
        readings: &Readings,
        account: &mut Account,
        mut bill: Option<&mut MonthBill>,
    ) -> Charged {
        let count = self.charges.periods.len();
        let (month, energy) = (&self.charges.months[index], &readings.energy[index * count..][..count]);
        let import_kwh: f64 = energy.iter().map(|period| period.import_kwh).sum();
        let export_kwh: f64 = energy.iter().map(|period| period.export_kwh).sum();
        if let Some(bill) = &mut bill {
            (bill.import_kwh, bill.export_kwh) = (import_kwh, export_kwh);
        }

        let lines = bill.map(|bill| &mut bill.lines);
        let mut statement = Statement { total: 0.0, creditable: 0.0, offsets: self.terms.offsets, lines };
        let mut ledger = self.net(index, energy, readings.months[index].export_value, account);
        self.charge_energy(index, &account.billed_kwh, readings, &mut statement);
        if self.terms.method == Method::BankMoney && statement.total < 0.0 {
            ledger.earned = -statement.total;
            statement.add(LineKind::Credit, phrase!("Surplus moved to credit"), ledger.earned);
            statement.creditable = 0.0;
        }
        let non_bypassable = self.terms.non_bypassable_per_kwh;
        statement.add_priced(LineKind::NonBypassable, phrase!("Non-bypassable charges"), import_kwh, non_bypassable);
        self.charge_demand(index, readings, &mut statement);
        statement.add(LineKind::Fixed, phrase!("Fixed charge"), month.fixed);
        let mut minimum = month.minimum;
        if readings.solar_size_kw > 0.0 {
            self.charge_fees(index, readings, &mut statement);
            let with_solar = self.terms.fees.minimum_per_month;
            minimum = Some(with_solar).filter(|&amount| amount > minimum.unwrap_or(0.0)).or(minimum);
        }
        let surplus_kwh = if self.terms.method == Method::BankMoney { export_kwh - import_kwh } else { 0.0 };
        Charged { total: statement.total, creditable: statement.creditable, minimum, surplus_kwh, ledger }
    }

    /// The month's total, once `charged` has met the account.
    #[inline]
    pub(super) fn pay_month(
        &self,
        turn: usize,
        charged: &Charged,
        account: &mut Account,
        mut bill: Option<&mut MonthBill>,
    ) -> f64 {
        let &Charged { total, creditable, minimum, surplus_kwh, .. } = charged;
        let (index, lines) = (self.month_at(turn), bill.as_mut().map(|bill| &mut bill.lines));
        let mut statement = Statement { total, creditable, offsets: self.terms.offsets, lines };
        let mut ledger = Ledger { opening: account.balance, ..charged.ledger };
        account.surplus_kwh += surplus_kwh;
        self.spend_credit(minimum, &mut ledger, &mut statement);
        if let Some(minimum) = minimum {
            statement.add(
                LineKind::Minimum,
                phrase!("Top-up to the minimum bill"),
                positive(minimum - statement.total),
            );
        }
        if self.charges.minimum_per_year.is_some() {
            account.billed += statement.total;
        }
        if let Some(minimum) = self.charges.minimum_per_year.filter(|_| turn % 12 == 11) {
            statement.add(
                LineKind::Minimum,
                phrase!("Top-up to the yearly minimum"),
                positive(minimum - std::mem::take(&mut account.billed)),
            );
        }
        statement.add(LineKind::Tax, phrase!("Tax"), self.charges.tax_fraction * positive(statement.total));
        self.close_ledger(index, account, &mut ledger, &mut statement);

        let total = statement.total;
        if let Some(bill) = bill {
            (bill.total, bill.ledger) = (total, ledger);
        }
        total
    }

    /// Sets exports against imports. Fills the account's `billed_kwh`, and opens the month's ledger.
    fn net(&self, month: usize, energy: &[Energy], export_value: f64, account: &mut Account) -> Ledger {
        let (method, billed_kwh) = (self.terms.method, &mut account.billed_kwh);
        let mut ledger = Ledger { unit: Unit::Money, ..Ledger::default() };
        let nets = matches!(method, Method::NetByMonth | Method::BankKwh | Method::BankMoney);
        for (billed, period) in billed_kwh.iter_mut().zip(energy) {
            *billed = period.import_kwh - if nets { period.export_kwh } else { 0.0 };
        }
        match method {
            Method::NetByStep | Method::NetByHour | Method::SellAll => ledger.earned = export_value,
            Method::BankMoney => {}
            Method::NetByMonth => {
                let export_kwh: f64 = energy.iter().map(|period| period.export_kwh).sum();
                for billed in billed_kwh.iter_mut().filter(|kwh| **kwh < 0.0) {
                    ledger.earned -= std::mem::take(billed) * export_value / export_kwh;
                }
            }
            Method::BankKwh => {
                ledger.unit = Unit::Kwh;
                for &(ended, heir) in &self.charges.months[month].heirs {
                    account.bank_kwh[heir] += std::mem::take(&mut account.bank_kwh[ended]);
                }
                for (billed, bank) in billed_kwh.iter_mut().zip(&mut account.bank_kwh) {
                    let drawn = at_most(*billed, *bank);
                    (*billed, *bank) = (*billed - drawn, *bank - drawn);
                    ledger.earned += positive(-drawn);
                    ledger.used += positive(drawn);
                }
            }
        }
        ledger
    }

    fn charge_energy(&self, index: usize, billed_kwh: &[f64], readings: &Readings, statement: &mut Statement) {
        let (month, sums) = (&self.charges.months[index], &readings.months[index]);
        let net_kwh: f64 = billed_kwh.iter().sum();
        // A surplus climbs the tiers as use does. The floor keeps a month that nets to nothing in the first tier.
        let tiered_kwh = at_least(net_kwh.abs(), 1e-9);
        for &period_index in &month.periods {
            let period = &self.charges.periods[period_index];
            let tiers = period.tiers.iter().map(|tier| {
                let times = match tier.limit_per.unwrap_or_default() {
                    LimitPer::Month => 1.0,
                    LimitPer::Day => month.days,
                    LimitPer::Kw => sums.tier_kw,
                };
                (tier.up_to_kwh.map(|kwh| kwh * times), tier.price_per_kwh - self.terms.non_bypassable_per_kwh)
            });
            let (name, share) = (period.name.as_deref(), billed_kwh[period_index] / tiered_kwh);
            for (tier, (kwh, price)) in schedule::blocks(tiered_kwh, tiers).enumerate() {
                statement.add_tier(
                    LineKind::Energy,
                    name,
                    (period.tiers.len() > 1).then_some(tier),
                    share * kwh,
                    price,
                );
            }
        }
        let hourly = sums.hourly_import_cost - sums.hourly_export_value;
        statement.post(LineKind::Energy, hourly, Some(net_kwh), &|| say!("Energy at hourly prices"));
        statement.add_priced(LineKind::Energy, phrase!("Fuel adjustment"), net_kwh, month.adjustment_per_kwh);
    }

    fn charge_fees(&self, month: usize, readings: &Readings, statement: &mut Statement) {
        let fees = self.terms.fees;
        if readings.solar_size_kw > fees.above_kw {
            statement.add_priced(LineKind::SolarFee, phrase!("Solar fee"), readings.solar_size_kw, fees.per_kw_month);
        }
        statement.add(LineKind::SolarFee, phrase!("Monthly solar fee"), fees.per_month);
        let solar_kwh = readings.months[month].solar_kwh;
        statement.add_priced(
            LineKind::Generation,
            phrase!("Charge on solar output"),
            solar_kwh,
            fees.generation_per_kwh,
        );
    }

    fn charge_demand(&self, month: usize, readings: &Readings, statement: &mut Statement) {
        for (demand, peaks) in self.charges.demand.iter().zip(&readings.peaks) {
            let times = demand.times(self.charges.months[month].days);
            for (index, period) in demand.priced(month) {
                let name = period.name.as_deref().or(demand.charge.name.as_deref());
                for (tier, (kw, price)) in period.blocks(peaks.billed_kw(month, index)).enumerate() {
                    statement.add_tier(
                        LineKind::Demand,
                        name,
                        (period.tiers.len() > 1).then_some(tier),
                        kw,
                        price * times,
                    );
                }
            }
        }
    }

    /// Pays what it may of the bill from money credit. Credit that the minimum bill would cancel is kept.
    fn spend_credit(&self, minimum: Option<f64>, ledger: &mut Ledger, statement: &mut Statement) {
        if ledger.unit == Unit::Kwh {
            return;
        }
        let available = ledger.opening + ledger.earned;
        let room =
            minimum.map_or(statement.creditable, |minimum| at_most(statement.creditable, statement.total - minimum));
        ledger.used = at_most(available, positive(room));
        statement.add(LineKind::Credit, phrase!("Export credit"), -ledger.used);
        if self.terms.leftover == LeftoverCredit::Paid {
            ledger.paid = available - ledger.used;
            statement.add(LineKind::Payout, phrase!("Credit paid out"), -ledger.paid);
        }
    }

    /// Over the periods' banks, or over the periods alike where credit is kept as money.
    fn mean_surplus_price_per_kwh(&self, account: &Account) -> f64 {
        if self.terms.surplus_per_kwh.len() == 1 {
            return self.terms.surplus_price_per_kwh(0);
        }
        let banked_kwh = |period: usize| at_least(account.bank_kwh.get(period).copied().unwrap_or(0.0), 1e-12);
        let weights_kwh = (0..self.charges.periods.len()).map(banked_kwh);
        let value: f64 =
            weights_kwh.clone().enumerate().map(|(at, kwh)| kwh * self.terms.surplus_price_per_kwh(at)).sum();
        value / weights_kwh.sum::<f64>()
    }

    /// Carries, pays or cancels what is left. A true-up comes after the minimum bill and tax.
    fn close_ledger(&self, month: usize, account: &mut Account, ledger: &mut Ledger, statement: &mut Statement) {
        use LeftoverCredit::*;
        let leftover = self.terms.leftover;
        let left = positive(ledger.opening + ledger.earned - ledger.used - ledger.paid);
        if leftover == Kept || matches!(leftover, Carried | PaidAtTrueUp) && month != self.terms.true_up_month_index {
            (ledger.closing, account.balance) = (left, left);
            return;
        }
        let price = self.mean_surplus_price_per_kwh(account);
        let paid = match (ledger.unit, leftover) {
            (_, Lost | Kept) => 0.0,
            (Unit::Kwh, _) => f64::from(price > 0.0) * left,
            (_, Carried) => at_most(left, positive(account.surplus_kwh) * price),
            (_, Paid | PaidAtTrueUp) => left,
        };
        match ledger.unit {
            Unit::Kwh => statement.add_priced(LineKind::Payout, phrase!("Surplus energy paid out"), paid, -price),
            _ => statement.add(LineKind::Payout, phrase!("Credit paid out"), -paid),
        }
        ledger.paid += paid;
        ledger.expired = left - paid;
        account.bank_kwh.fill(0.0);
        (account.balance, account.surplus_kwh) = (0.0, 0.0);
    }
}
