//! The mix of some courses that gives the lowest real bill. Each month has its own weights.

use crate::battery::plan::{Course, Program};
use crate::compare::{at_least, positive};
use crate::line::lowest_on_line;
use crate::tariff::{Books, Readings};

pub const MOST_COURSES: usize = 5;
/// A lowest point is known once no other can be this much cheaper.
const SLACK: f64 = 0.01;
/// The most tangent planes that are taken in one month.
const MOST_PLANES: usize = 10;
/// A plane is taken this far towards a mix that is on no corner, since the points sought usually are on one.
const ASIDE: f64 = 1e-3;
const UNEVEN: Weights = [0.13, 0.31, 0.19, 0.23, 0.14];
/// The step in a weight over which a slope is measured.
const NUDGE: f64 = 1e-6;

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

fn only(course: usize) -> Weights {
    std::array::from_fn(|at| f64::from(at == course))
}

fn towards(from: Weights, to: Weights, share: f64) -> Weights {
    std::array::from_fn(|at| from[at] + share * (to[at] - from[at]))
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
    let weights = [only(best); 12];
    books.readings = tried[best].readings.clone();
    books.settle();

    let mut blend = Blend { books, tried, weights, wear, held_kwh, lack_per_kwh };
    // Credit that is carried ties the months together, so the whole year moves first.
    (0..tried.len()).rev().filter(|&course| course != best).for_each(|course| blend.move_year_towards(course));
    (0..12).for_each(|month| blend.improve(month));
    blend.weights
}

impl Blend<'_, '_> {
    fn mix(&mut self, month: usize, weights: Weights) {
        let parts = std::iter::zip(weights, self.tried).filter(|(weight, _)| *weight > 0.0);
        self.books.readings.mix_month(month, parts.map(|(weight, tried)| (weight, &tried.readings)));
    }

    /// Goes to the cheapest point on the line to `course`, while all months still have the same weights.
    fn move_year_towards(&mut self, course: usize) {
        let from = self.weights[0];
        let more_wear: f64 = self.wear.iter().map(|&wear| wear[course] - dot(from, wear)).sum();
        let (share, _) = lowest_on_line(SLACK, &mut |share| {
            (0..12).for_each(|month| self.mix(month, towards(from, only(course), share)));
            self.books.change() + share * more_wear
        });
        self.weights = [towards(from, only(course), share); 12];
        (0..12).for_each(|month| self.mix(month, self.weights[month]));
        self.books.settle();
    }

    /// The year's cost with other `weights` in `month`, less a constant.
    fn cost(&mut self, month: usize, weights: Weights) -> f64 {
        let lack = |month: usize, before: Weights, own: Weights| {
            self.lack_per_kwh[month]
                * positive(dot(own, self.held_kwh[month - 1]) - dot(before, self.held_kwh[month - 1]))
        };
        let at_start = if month > 0 { lack(month, self.weights[month - 1], weights) } else { 0.0 };
        let at_end = if month < 11 { lack(month + 1, weights, self.weights[month + 1]) } else { 0.0 };
        self.mix(month, weights);
        self.books.change_in(month) + dot(weights, self.wear[month]) + at_start + at_end
    }

    /// The cost's tangent plane near `weights`, as its height at each course.
    fn plane(&mut self, month: usize, weights: Weights) -> Weights {
        let count = self.tried.len();
        let all: f64 = UNEVEN[..count].iter().sum();
        let at = towards(weights, std::array::from_fn(|at| if at < count { UNEVEN[at] / all } else { 0.0 }), ASIDE);
        let cost = self.cost(month, at);
        let height = |course| cost + (self.cost(month, towards(at, only(course), NUDGE)) - cost) / NUDGE;
        let mut heights = [0.0; MOST_COURSES];
        heights.iter_mut().zip((0..count).map(height)).for_each(|(own, height)| *own = height);
        heights
    }

    /// Finds a month's best weights by cutting planes. Moving one weight at a time would stall where corners meet.
    fn improve(&mut self, month: usize) {
        let (count, start) = (self.tried.len(), self.weights[month]);
        let (mut least, mut heights) = (self.cost(month, start), self.plane(month, start));
        let (mut best, floor) = (start, heights[..count].iter().copied().fold(least, f64::min));
        if least - floor > SLACK {
            // The variables are the weights, and then the cost above the floor, in units of the first gap.
            let (unit, mut variables) = (least - floor, vec![(0.0, 0.0, f64::INFINITY); count + 1]);
            variables[count].0 = 1.0;
            let mut program = Program::new(&variables);
            for sign in [1.0, -1.0] {
                program.require((0..count).map(|course| (course, sign)).collect(), sign);
            }
            for _ in 0..MOST_PLANES {
                let below = (0..count).map(|course| (course, (floor - heights[course]) / unit));
                program.require(below.chain([(count, 1.0)]).collect(), 0.0);
                if !program.solve() {
                    break;
                }
                let weights: Weights =
                    std::array::from_fn(|at| if at < count { at_least(program.x[at], 0.0) } else { 0.0 });
                let all: f64 = weights.iter().sum();
                let weights = weights.map(|weight| weight / all);
                let cost = self.cost(month, weights);
                if cost < least {
                    (best, least) = (weights, cost);
                }
                if least - (floor + unit * program.x[count]) < SLACK {
                    break;
                }
                heights = self.plane(month, weights);
            }
        }
        self.weights[month] = best;
        self.mix(month, best);
        if best != start {
            self.books.settle();
        }
    }
}
