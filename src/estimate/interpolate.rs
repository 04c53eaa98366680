//! Fills in the years between those that are simulated.

use std::ops::Range;

use super::Detail;

/// A value for each year of `run`. It halves the span until the middle is within `tolerance` of a straight line.
pub(super) fn over_run(run: Range<usize>, tolerance: f64, simulate: &dyn Fn(usize) -> f64) -> Vec<f64> {
    let mut values = vec![simulate(run.start); run.len()];
    if run.len() > 1 {
        values[run.len() - 1] = simulate(run.end - 1);
        fill(&mut values, run.start, tolerance, simulate);
    }
    values
}

fn fill(values: &mut [f64], first_year: usize, tolerance: f64, simulate: &dyn Fn(usize) -> f64) {
    let last = values.len() - 1;
    if last < 2 {
        return;
    }
    let line = |values: &[f64], index| through(&[(0, values[0]), (values.len() - 1, values[values.len() - 1])], index);
    let middle = last / 2;
    values[middle] = simulate(first_year + middle);
    let is_straight = (values[middle] - line(values, middle)).abs() < tolerance;
    for (start, end) in [(0, middle), (middle, last)] {
        let half = &mut values[start..=end];
        if is_straight {
            (1..end - start).for_each(|index| half[index] = line(half, index));
        } else {
            fill(half, first_year + start, tolerance, simulate);
        }
    }
}

/// The share of the value at `own` in the polynomial through values at `known`, at `x` (Lagrange's form).
pub(super) fn weight(known: impl Iterator<Item = usize>, own: usize, x: usize) -> f64 {
    known.filter(|&other| other != own).map(|other| (x as f64 - other as f64) / (own as f64 - other as f64)).product()
}

/// The polynomial through `points`, at `x`.
fn through(points: &[(usize, f64)], x: usize) -> f64 {
    points.iter().map(|&(own, y)| y * weight(points.iter().map(|point| point.0), own, x)).sum()
}

/// The first battery's saving by age, from two or three simulated years.
pub(super) struct Fading(Vec<(usize, f64)>);

impl Fading {
    pub fn new(oldest: usize, detail: Detail, simulate: &dyn Fn(usize) -> f64) -> Self {
        // Ages inside the span fit its mean better than its end would.
        let mut ages = match detail {
            Detail::Sketch => vec![0],
            Detail::Rough => vec![0, 2 * oldest / 3],
            _ => vec![0, 3 * oldest / 8, (7 * oldest).div_ceil(8)],
        };
        ages.dedup();
        Self(ages.into_iter().map(|age| (age, simulate(age))).collect())
    }

    pub fn at(&self, age_years: usize) -> f64 {
        through(&self.0, age_years)
    }

    /// How far the middle year lies from a straight line. Much of that means a kink, which a parabola would miss.
    pub fn bend(&self) -> f64 {
        match self.0[..] {
            [first, (age, saving), last] => (saving - through(&[first, last], age)).abs(),
            _ => 0.0,
        }
    }
}
