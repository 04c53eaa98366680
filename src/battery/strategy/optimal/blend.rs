//! The mix of some courses that gives the lowest real bill. Each month has its own weights.

use std::ops::Range;

use crate::battery::plan::Course;
use crate::compare::positive;
use crate::line::lowest_on_line;
use crate::tariff::{Books, Readings};

pub const MOST_COURSES: usize = 5;
/// A line's lowest point is known once no other can be this much cheaper.
const SLACK: f64 = 0.01;

type Weights = [f64; MOST_COURSES];

/// A course, and the year that it makes.
pub struct Tried {
    pub course: Course,
    pub readings: Readings,
    pub bill: f64,
}

struct Blend<'a, 'b> {
    books: &'a mut Books<'b>,
    tried: &'a [Tried],
    weights: [Weights; 12],
    /// Each course's cost of wear in each month.
    wear: [Weights; 12],
    /// What each course holds at each month's end.
    held_kwh: [Weights; 12],
    lack_per_kwh: [f64; 12],
}

fn dot(weights: Weights, values: Weights) -> f64 {
    std::iter::zip(weights, values).map(|(weight, value)| weight * value).sum()
}

/// Each month's weights. A month that counts on more energy than the one before leaves it pays `lack_per_kwh` for that.
pub fn best_mix(books: &mut Books, tried: &[Tried], wear_per_kwh: f64, lack_per_kwh: [f64; 12]) -> [Weights; 12] {
    let by_month = |part: &dyn Fn(&Course) -> &[f64; 12], times: f64| -> [Weights; 12] {
        let of = |month: usize, at: usize| tried.get(at).map_or(0.0, |it| times * part(&it.course)[month]);
        std::array::from_fn(|month| std::array::from_fn(|at| of(month, at)))
    };
    let (wear, held_kwh) = (by_month(&|it| &it.discharged_kwh, wear_per_kwh), by_month(&|it| &it.held_kwh, 1.0));
    let cost = |&at: &usize| tried[at].bill + wear.iter().map(|month| month[at]).sum::<f64>();
    let best = (0..tried.len()).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0);
    let weights = [std::array::from_fn(|at| f64::from(at == best)); 12];
    books.readings = tried[best].readings.clone();
    books.settle();

    let mut blend = Blend { books, tried, weights, wear, held_kwh, lack_per_kwh };
    // Credit that is carried ties the months together, so the whole year moves first.
    for months in std::iter::once(0..12).chain((0..12).map(|month| month..month + 1)) {
        (0..tried.len()).rev().for_each(|course| blend.move_towards(course, months.clone()));
    }
    blend.weights
}

impl Blend<'_, '_> {
    /// Writes the readings of `months` once `share` of their weight has gone to `course`, and returns all the weights.
    fn mix(&mut self, course: usize, months: Range<usize>, share: f64) -> [Weights; 12] {
        let mut weights = self.weights;
        for month in months {
            weights[month] = weights[month].map(|weight| (1.0 - share) * weight);
            weights[month][course] += share;
            let parts = std::iter::zip(weights[month], self.tried).filter(|(weight, _)| *weight > 0.0);
            self.books.readings.mix_month(month, parts.map(|(weight, tried)| (weight, &tried.readings)));
        }
        weights
    }

    /// What `weights` cost in and around `months`, apart from the bill.
    fn other_cost(&self, weights: &[Weights; 12], months: Range<usize>) -> f64 {
        let lack = |month: usize| {
            let [left_kwh, wanted_kwh] = [month - 1, month].map(|of| dot(weights[of], self.held_kwh[month - 1]));
            self.lack_per_kwh[month] * positive(wanted_kwh - left_kwh)
        };
        (months.start.max(1)..(months.end + 1).min(12)).map(lack).sum::<f64>()
            + months.map(|month| dot(weights[month], self.wear[month])).sum::<f64>()
    }

    /// Goes to the cheapest point on the line to `course`.
    fn move_towards(&mut self, course: usize, months: Range<usize>) {
        if self.weights[months.clone()].iter().all(|weights| weights[course] == 1.0) {
            return;
        }
        let (only_month, other_cost) =
            ((months.len() == 1).then_some(months.start), self.other_cost(&self.weights, months.clone()));
        let (share, _) = lowest_on_line(SLACK, &mut |share| {
            let weights = self.mix(course, months.clone(), share);
            self.books.change(only_month) + self.other_cost(&weights, months.clone()) - other_cost
        });
        self.weights = self.mix(course, months, share);
        if share > 0.0 {
            self.books.settle();
        }
    }
}
