//! `min` and `max` for hot loops. Those of `f32` and `f64` must handle NaN, which makes each a library call in
//! WebAssembly; these are one instruction, and vectorize.

/// `value`, or `limit` if that is lower.
#[inline(always)]
pub fn at_most<T: PartialOrd>(value: T, limit: T) -> T {
    if value < limit { value } else { limit }
}

/// `value`, or `limit` if that is higher.
#[inline(always)]
pub fn at_least<T: PartialOrd>(value: T, limit: T) -> T {
    if value > limit { value } else { limit }
}

/// `value`, or zero if it is negative.
#[inline(always)]
pub fn positive<T: PartialOrd + Default>(value: T) -> T {
    at_least(value, T::default())
}

/// `value`, worked out once before a loop. Chromium otherwise does that anew in every turn of a loop that can end early.
#[inline(always)]
pub fn hoisted<T>(value: T) -> T {
    std::hint::black_box(value)
}
