//! Measures of a series of yearly flows, and of how prices move with the sun.

use super::IrrStatus;
use crate::sums::{dot, total};

/// `Σ flowᵢ ÷ (1 + rate)ⁱ`, with the first flow in year 0.
pub fn present_value(flows: impl IntoIterator<Item = f64>, rate_fraction: f64) -> f64 {
    let step = 1.0 / (1.0 + rate_fraction);
    flows.into_iter().fold((0.0, 1.0), |(sum, factor), flow| (sum + flow * factor, factor * step)).0
}

/// When a running total, given at the end of each year from year 0, rises through zero for the last time.
/// None if it ends below zero.
///
/// ```
/// use sunledger::finance::last_crossing;
/// assert_eq!(last_crossing(&[-10.0, 5.0, -1.0, 3.0]), Some(2.25));
/// ```
pub fn last_crossing(totals: &[f64]) -> Option<f64> {
    let Some(year) = totals.iter().rposition(|&total| total < 0.0) else { return Some(0.0) };
    Some(year as f64 + totals[year] / (totals[year] - totals.get(year + 1)?))
}

/// The rate at which the present value of `flows` is zero, where there is just one between −90% and 1,000%.
///
/// Where the flows add up to a gain, rates below zero are ignored: a late replacement can put a second, meaningless
/// root there.
pub fn internal_rate(flows: &[f64]) -> (Option<f64>, IrrStatus) {
    const STEPS: usize = 160;
    if flows.first().is_none_or(|&first| first >= 0.0) {
        return (None, IrrStatus::NothingInvested);
    }
    // The present value is a polynomial in the discount factor 1 ÷ (1 + rate).
    let gains = |factor: f64| flows.iter().rev().fold(0.0, |sum, flow| sum * factor + flow) > 0.0;
    let (first, last): (f64, f64) = (1.0 / 11.0, if gains(1.0) { 1.0 } else { 10.0 });
    let ratio = (last / first).powf(1.0 / STEPS as f64);
    let (mut low, mut low_gains) = (first, gains(first));
    let mut bracket = None;
    for step in 1..=STEPS {
        let high = if step == STEPS { last } else { low * ratio };
        let high_gains = gains(high);
        if high_gains != low_gains && bracket.replace((low, high, low_gains)).is_some() {
            return (None, IrrStatus::Ambiguous);
        }
        (low, low_gains) = (high, high_gains);
    }
    let Some((mut low, mut high, low_gains)) = bracket else { return (None, IrrStatus::Absent) };
    for _ in 0..40 {
        let middle = 0.5 * (low + high);
        *(if gains(middle) == low_gains { &mut low } else { &mut high }) = middle;
    }
    (Some(1.0 / low - 1.0), IrrStatus::Found)
}

/// The co-variation coefficient Γ: the mean price that solar energy meets, over the mean price at all times
/// (Comello and Reichelstein 2016, Eq. 17). Above 1, the sun shines when power is dear.
///
/// None where the two series differ in length, or either has no positive mean.
pub fn covariation(price_per_kwh: &[f64], solar_kw: &[f64]) -> Option<f64> {
    let [prices, solar] = [price_per_kwh, solar_kw].map(total);
    let together = dot(price_per_kwh, solar_kw);
    let coefficient = together * solar_kw.len() as f64 / (prices * solar);
    (price_per_kwh.len() == solar_kw.len() && prices > 0.0 && solar > 0.0 && coefficient.is_finite())
        .then_some(coefficient)
}
