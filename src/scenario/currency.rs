//! The scenario's money, and the rate that converts the built-in dollar costs into it.

use crate::input::{Assumptions, Source};
use crate::{Error, Result, table};

const RATES: &str = include_str!("../../data/currencies.tsv");

pub(super) fn resolve(currency: Option<&str>, per_usd: Option<f64>, assumptions: &mut Assumptions) -> Result<()> {
    let code = currency.unwrap_or("USD").trim().to_ascii_uppercase();
    if code.len() != 3 || !code.bytes().all(|letter| letter.is_ascii_uppercase()) {
        return Err(Error::invalid("currency", "Give the currency's three-letter code, such as EUR."));
    }
    if code == "USD" {
        return match per_usd.is_none_or(|rate| rate == 1.0) {
            true => Ok(()),
            false => Err(Error::invalid("currencyPerUsd", "An exchange rate needs a currency other than USD.")),
        };
    }
    let listed = table::rows(RATES).find(|[known, _, _]| *known == code);
    assumptions.currency_per_usd = match (per_usd, listed.and_then(|[_, rate, day]| Some((table::number(rate)?, day))))
    {
        (Some(rate), _) => assumptions.check("currencyPerUsd", rate)?,
        (None, Some((rate, day))) => {
            assumptions.number_or("currencyPerUsd", None, rate, Source::new("European Central Bank", day))?
        }
        (None, None) => {
            let message = format!("Enter how many {code} one US dollar buys, so that typical costs can be converted.");
            return Err(Error::missing("currencyPerUsd", message));
        }
    };
    assumptions.currency = code;
    Ok(())
}
