//! Arithmetic that every stage shares: quick comparisons, sums, a line search and seeded random numbers.

pub(crate) mod compare;
pub(crate) mod line;
pub mod random;
pub(crate) mod sums;
