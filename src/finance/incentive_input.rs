//! State and utility incentives as a scenario spells them.

use super::{Award, Benefit, Incentive};
use crate::input::{Assumptions, Source};
use crate::{Error, Result, apply, choice, input_type, table};

const BY_STATE: &str = include_str!("../../data/finance/state_incentives.tsv");
const MOST_ENTRIES: usize = 50;
const MOST_NAME_LETTERS: usize = 200;

/// The form that an incentive takes.
#[apply(choice)]
pub enum IncentiveKind {
    /// Money at purchase.
    Rebate,
    /// Money at purchase for each kWh of a battery: in full for the first two hours at its rated power, half for the
    /// next two, a quarter for the two after, and nothing beyond.
    StorageRebate,
    /// A state tax credit, spread evenly over `years`. What exceeds `yearlyMaximum` carries forward.
    TaxCredit,
    /// A deduction from state taxable income, worth its amount times the state tax rate.
    Deduction,
    /// A payment for each solar kWh, on top of bill savings.
    ProductionPayment,
    /// Renewable energy certificates (SRECs), sold at a price that may differ by year.
    Certificates,
    /// A payment for each solar kWh in place of bill savings.
    FeedInTariff,
    /// Part of the loan on better terms. It counts only when paying by loan.
    SubsidizedLoan,
}

impl IncentiveKind {
    /// Every kind.
    pub const ALL: [Self; 8] = [
        Self::Rebate,
        Self::StorageRebate,
        Self::TaxCredit,
        Self::Deduction,
        Self::ProductionPayment,
        Self::Certificates,
        Self::FeedInTariff,
        Self::SubsidizedLoan,
    ];

    /// Its name for a customer.
    pub fn label(self) -> &'static str {
        match self {
            Self::Rebate => "Rebate",
            Self::StorageRebate => "Battery rebate that falls with duration",
            Self::TaxCredit => "State tax credit",
            Self::Deduction => "State tax deduction",
            Self::ProductionPayment => "Payment for each kWh made",
            Self::Certificates => "Solar certificates (SRECs)",
            Self::FeedInTariff => "Feed-in tariff",
            Self::SubsidizedLoan => "Subsidized loan",
        }
    }

    /// The fields of [`IncentiveInput`] that go with this kind, besides `name`. Any other is refused.
    #[rustfmt::skip]
    pub fn fields(self) -> &'static [&'static str] {
        match self {
            Self::Rebate => &["appliesTo", "amount", "perWatt", "perKwhOfCapacity", "costFraction", "maximum"],
            Self::StorageRebate => &["perKwhOfCapacity", "maximum"],
            Self::TaxCredit => &[
                "appliesTo", "amount", "perWatt", "perKwhOfCapacity", "costFraction", "maximum", "yearlyMaximum", "years",
            ],
            Self::Deduction => &[
                "appliesTo", "amount", "costFraction", "maximum", "yearlyMaximum", "years", "yearlyFractions",
            ],
            Self::ProductionPayment | Self::FeedInTariff => &["pricePerKwh", "years"],
            Self::Certificates => &["pricePerKwh", "years", "yearlyPricesPerKwh"],
            Self::SubsidizedLoan => &["rateFraction", "rateCutFraction", "years", "costFraction", "maximum"],
        }
    }
}

/// The equipment that an incentive is for.
#[apply(choice)]
pub enum IncentiveTarget {
    /// The solar system.
    Solar,
    /// The battery.
    Battery,
    /// Both.
    Both,
}

/// One incentive. [`IncentiveKind::fields`] says which figures go with which kind.
/// `amount`, `perWatt`, `perKwhOfCapacity` and `costFraction` add up.
#[apply(input_type)]
#[derive(Default)]
pub struct IncentiveInput {
    /// Its name in the result. Left out, that of its kind.
    pub name: Option<String>,
    /// Its form. Required.
    pub kind: Option<IncentiveKind>,
    /// The equipment that it is for. Left out, solar, or both where `perKwhOfCapacity` is given.
    pub applies_to: Option<IncentiveTarget>,
    /// A fixed sum.
    pub amount: Option<f64>,
    /// A sum for each watt of solar.
    pub per_watt: Option<f64>,
    /// A sum for each kWh of battery capacity.
    pub per_kwh_of_capacity: Option<f64>,
    /// A share of the installed cost. For a loan, the most that it covers.
    pub cost_fraction: Option<f64>,
    /// The most in all.
    pub maximum: Option<f64>,
    /// The most in one year.
    pub yearly_maximum: Option<f64>,
    /// How long it lasts. Left out: one year for a credit or deduction, the system's life for a payment, and the
    /// term of the main loan for a loan.
    pub years: Option<f64>,
    /// The share of a deduction that is taken in each year, in place of `years`.
    pub yearly_fractions: Option<Vec<f64>>,
    /// The payment for each solar kWh. It does not rise.
    pub price_per_kwh: Option<f64>,
    /// The payment for each solar kWh in each year, in place of `pricePerKwh` and `years`.
    pub yearly_prices_per_kwh: Option<Vec<f64>>,
    /// The loan's interest rate.
    pub rate_fraction: Option<f64>,
    /// How far the loan's rate lies below that of the main loan, in place of `rateFraction`.
    pub rate_cut_fraction: Option<f64>,
}

/// The built-in incentives for a household that buys solar in `state`, a postal code.
pub fn state_incentives(state: &str) -> Vec<IncentiveInput> {
    let read = |[_, name, kind, fraction, maximum, yearly_maximum, price, years]: [&str; 8]| IncentiveInput {
        name: Some(name.to_owned()),
        kind: serde_json::from_value(kind.into()).ok(),
        cost_fraction: table::number(fraction),
        maximum: table::number(maximum),
        yearly_maximum: table::number(yearly_maximum),
        price_per_kwh: table::number(price),
        years: table::number(years),
        ..IncentiveInput::default()
    };
    table::rows(BY_STATE).filter(|row| row[0] == state).map(read).collect()
}

/// Lists `built_in` as the default for `finance.incentives`.
pub(super) fn note_built_in(built_in: &[IncentiveInput], state: Option<&str>, assumptions: &mut Assumptions) {
    let names: Vec<&str> = built_in.iter().filter_map(|incentive| incentive.name.as_deref()).collect();
    let (text, source) = if names.is_empty() {
        ("None".to_owned(), "Sunledger has none on file here; your utility or town may offer some")
    } else {
        (names.join("; "), "Secondary sources; typical, check with your state")
    };
    assumptions.chose(
        "finance.incentives",
        "State and utility incentives",
        &text,
        &text,
        Source::new(source, "2026-12"),
    );
    if !names.is_empty() && state == Some("HI") {
        assumptions.note("Hawaii's solar tax credit was under review in 2026. Check that it still applies.");
    }
}

/// Checks each incentive and puts it in the form that the cash flow uses.
pub(super) fn resolve(
    inputs: &[IncentiveInput],
    years: usize,
    assumptions: &mut Assumptions,
) -> Result<Vec<Incentive>> {
    if inputs.len() > MOST_ENTRIES {
        return Err(Error::invalid("finance.incentives", "Give at most 50 incentives."));
    }
    let read = |(index, input)| Reader { input, index }.incentive(years, assumptions);
    inputs.iter().enumerate().map(read).collect()
}

struct Reader<'a> {
    input: &'a IncentiveInput,
    index: usize,
}

impl Reader<'_> {
    fn path(&self, field: &str) -> String {
        format!("finance.incentives[{}].{field}", self.index)
    }

    fn incentive(&self, life_years: usize, assumptions: &mut Assumptions) -> Result<Incentive> {
        let input = self.input;
        let kind = input.kind.ok_or_else(|| Error::missing(&self.path("kind"), "Choose the kind of incentive."))?;
        self.check_fields(kind, assumptions)?;
        let name = input.name.as_deref().map(str::trim).filter(|name| !name.is_empty()).unwrap_or(kind.label());
        if name.chars().count() > MOST_NAME_LETTERS {
            return Err(Error::invalid(&self.path("name"), "An incentive's name can have at most 200 characters."));
        }
        let years = input.years.map(|years| assumptions.whole(&self.path("years"), Some(years))).transpose()?;
        let yearly_maximum = input.yearly_maximum.unwrap_or(f64::INFINITY);
        let benefit = match kind {
            IncentiveKind::Rebate | IncentiveKind::StorageRebate => Benefit::Rebate(self.award(kind)?),
            IncentiveKind::TaxCredit => {
                Benefit::TaxCredit { award: self.award(kind)?, years: years.unwrap_or(1), yearly_maximum }
            }
            IncentiveKind::Deduction => {
                let shares = self.deduction_shares(years.unwrap_or(1), assumptions)?;
                Benefit::Deduction { award: self.award(kind)?, shares, yearly_maximum }
            }
            IncentiveKind::ProductionPayment | IncentiveKind::Certificates | IncentiveKind::FeedInTariff => {
                let prices_per_kwh = match &input.yearly_prices_per_kwh {
                    Some(prices) => self.schedule("yearlyPricesPerKwh", prices, assumptions)?,
                    None => {
                        let price = assumptions.number(&self.path("pricePerKwh"), input.price_per_kwh)?;
                        vec![price; years.unwrap_or(life_years)]
                    }
                };
                Benefit::Production { prices_per_kwh, replaces_savings: kind == IncentiveKind::FeedInTariff }
            }
            IncentiveKind::SubsidizedLoan => {
                if input.rate_fraction.is_some() == input.rate_cut_fraction.is_some() {
                    let message = "Give either the loan's interest rate or the cut in the rate.";
                    return Err(Error::invalid(&self.path("rateFraction"), message));
                }
                Benefit::Loan {
                    rate_fraction: input.rate_fraction,
                    rate_cut_fraction: input.rate_cut_fraction.unwrap_or(0.0),
                    years,
                    cost_fraction: input.cost_fraction.unwrap_or(f64::INFINITY),
                    maximum: input.maximum.unwrap_or(f64::INFINITY),
                }
            }
        };
        Ok(Incentive { name: name.to_owned(), kind, benefit })
    }

    fn check_fields(&self, kind: IncentiveKind, assumptions: &Assumptions) -> Result<()> {
        let input = self.input;
        let figures = [
            ("amount", input.amount),
            ("perWatt", input.per_watt),
            ("perKwhOfCapacity", input.per_kwh_of_capacity),
            ("costFraction", input.cost_fraction),
            ("maximum", input.maximum),
            ("yearlyMaximum", input.yearly_maximum),
            ("years", input.years),
            ("pricePerKwh", input.price_per_kwh),
            ("rateFraction", input.rate_fraction),
            ("rateCutFraction", input.rate_cut_fraction),
        ];
        let others = [
            ("appliesTo", input.applies_to.is_some()),
            ("yearlyFractions", input.yearly_fractions.is_some()),
            ("yearlyPricesPerKwh", input.yearly_prices_per_kwh.is_some()),
        ];
        let mut given = figures.iter().map(|&(field, value)| (field, value.is_some())).chain(others);
        if let Some((field, _)) = given.find(|(field, is_given)| *is_given && !kind.fields().contains(field)) {
            return Err(Error::invalid(&self.path(field), "This does not go with this kind of incentive."));
        }
        for (field, value) in figures.into_iter().filter(|(_, value)| value.is_some()) {
            assumptions.optional(&self.path(field), value)?;
        }
        Ok(())
    }

    fn award(&self, kind: IncentiveKind) -> Result<Award> {
        let input = self.input;
        let tiered = kind == IncentiveKind::StorageRebate;
        if [input.amount, input.per_watt, input.per_kwh_of_capacity, input.cost_fraction].iter().all(Option::is_none) {
            let field = if tiered { "perKwhOfCapacity" } else { "amount" };
            return Err(Error::missing(&self.path(field), "Say how much the incentive is worth."));
        }
        let usual = if input.per_kwh_of_capacity.is_some() { IncentiveTarget::Both } else { IncentiveTarget::Solar };
        Ok(Award {
            target: if tiered { IncentiveTarget::Battery } else { input.applies_to.unwrap_or(usual) },
            amount: input.amount.unwrap_or(0.0),
            per_watt: input.per_watt.unwrap_or(0.0),
            per_kwh_of_capacity: input.per_kwh_of_capacity.unwrap_or(0.0),
            tiered_by_duration: tiered,
            cost_fraction: input.cost_fraction.unwrap_or(0.0),
            maximum: input.maximum.unwrap_or(f64::INFINITY),
        })
    }

    fn deduction_shares(&self, years: usize, assumptions: &Assumptions) -> Result<Vec<f64>> {
        let Some(shares) = &self.input.yearly_fractions else { return Ok(vec![1.0 / years as f64; years]) };
        let shares = self.schedule("yearlyFractions", shares, assumptions)?;
        if shares.iter().sum::<f64>() > 1.0 + 1e-9 {
            return Err(Error::invalid(&self.path("yearlyFractions"), "The yearly shares add up to more than 100%."));
        }
        Ok(shares)
    }

    fn schedule(&self, field: &str, values: &[f64], assumptions: &Assumptions) -> Result<Vec<f64>> {
        let path = self.path(field);
        if self.input.years.is_some() || self.input.price_per_kwh.is_some() {
            return Err(Error::invalid(&path, "Give either a figure for each year or one figure for all years."));
        }
        if !(1..=MOST_ENTRIES).contains(&values.len()) {
            return Err(Error::invalid(&path, "Give figures for between 1 and 50 years."));
        }
        values.iter().enumerate().map(|(year, &value)| assumptions.check(&format!("{path}[{year}]"), value)).collect()
    }
}
