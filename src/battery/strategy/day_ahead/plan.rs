//! One day's plan, and the real day run by it.

use std::ops::Range;

use super::Day;
use super::forecast::Forecast;
use super::guard::Guard;
use crate::battery::device::{Device, Flow, Run};
use crate::battery::plan::{Cap, Levels, Limit, Month, Offers, Outlook, Piece, Step, Worth, best_draw_kwh};
use crate::compare::at_least;

/// The forecast changes slowly, so a plan serves for this long on days with the same prices.
const PLAN_LIFE_DAYS: usize = 8;

// How many of its usual errors a forecast leans towards more load and less sun.
/// Running short in dear hours costs a little more than having energy left over.
const ENERGY_CAUTION: f64 = 0.25;
/// Running short in a peak undoes the whole month's work.
const PEAK_CAUTION: f64 = 1.0;

/// What holding a kWh for an hour is worth against peaks that nobody foresaw, as a share of the price of a kW.
const READINESS_SHARE: f64 = 5e-4;

/// A step in which to store and use solar now rather than later, unless waiting gains a good share of the gap between
/// the two prices. A plan takes the sun and load that it expects for certain, and each miss loses the whole gap.
fn eager(step: Step) -> Step {
    let gap = at_least(step.import_per_kwh - step.export_per_kwh, 0.0);
    Step { import_per_kwh: step.import_per_kwh + 0.15 * gap, export_per_kwh: step.export_per_kwh - 0.05 * gap, ..step }
}

/// One day's forecast and plan. Its lists have an entry for each of the day's steps.
pub(super) struct DayPlan<'a> {
    device: &'a Device,
    outlook: Outlook<'a>,
    /// The day that it was made for, and the one that the next was taken to be like.
    days: [Day; 2],
    expected: Vec<Flow>,
    /// Only under demand charges: the flows to be ready for, each step's stretch of the month, and its cap.
    feared: Vec<Flow>,
    guard: Guard,
    stretches: Vec<usize>,
    limits: Vec<Option<Limit>>,
    /// Where in `pieces` to find the worth of stored energy after each step, and its [`Worth::least_per_kwh`].
    worths: Vec<(Range<usize>, f64)>,
    pieces: Vec<Piece>,
    /// Only without demand charges: each step's decision in a quicker form, where it has one.
    levels: Vec<Option<Levels>>,
    is_eager: bool,
    worth: Worth,
    offers: Offers,
}

impl<'a> DayPlan<'a> {
    pub fn new(device: &'a Device, outlook: Outlook<'a>) -> Self {
        Self {
            device,
            outlook,
            days: Default::default(),
            expected: Vec::new(),
            feared: Vec::new(),
            guard: Guard::default(),
            stretches: Vec::new(),
            limits: Vec::new(),
            worths: Vec::new(),
            pieces: Vec::new(),
            levels: Vec::new(),
            is_eager: false,
            worth: Worth::nothing(device.capacity_kwh),
            offers: Offers::default(),
        }
    }

    /// Whether it was made for days like these, and without demand charges.
    pub fn is_for(&self, [today, tomorrow]: [&Day; 2]) -> bool {
        let [made, next] = &self.days;
        today.is_off == made.is_off
            && self.feared.is_empty()
            && today.has_prices_of(made, self.outlook)
            && tomorrow.repeats(next, self.outlook.import_per_kwh)
    }

    /// Whether the forecast has moved on. A young one changes fast, so the year's first plans last less long.
    pub fn is_stale(&self, today: &Day) -> bool {
        let made = self.days[0].index;
        today.index - made >= PLAN_LIFE_DAYS.min(made / 2)
    }

    /// Plans `days`: today, and the day that tomorrow is taken to be like.
    pub fn prepare(&mut self, month: &Month, caps_kw: &[f64], days: [&Day; 2], forecast: &Forecast) {
        let Day { steps, is_off, .. } = days[0];
        // Where tomorrow is like today, an older plan for such a day already has the worth at its start.
        let knows_tomorrow = match month.charges.is_empty() {
            true => days[1].index == days[0].index && self.is_for(days),
            false => {
                !self.feared.is_empty()
                    && self.days[0].is_off == *is_off
                    && self.days[0].steps.start >= month.steps.start
            }
        };
        self.days = days.map(Day::clone);
        self.stretches.clear();
        self.feared.clear();
        if !month.charges.is_empty() {
            forecast.expect_day(days[0], PEAK_CAUTION, &mut self.feared);
            self.guard.prepare(forecast, days[0]);
            let first = month.stretches.partition_point(|stretch| stretch.steps.end <= steps.start);
            for (index, stretch) in month.stretches.iter().enumerate().skip(first) {
                self.stretches.resize(stretch.steps.end.min(steps.end) - steps.start, index);
                if stretch.steps.end >= steps.end {
                    break;
                }
            }
        }
        self.set_limits(month, caps_kw);
        let dearest_per_kw = self.stretches.iter().map(|&index| month.stretches[index].per_kw).fold(0.0, at_least);
        let readiness_per_kwh = READINESS_SHARE * dearest_per_kw * self.device.step_hours;

        if !knows_tomorrow {
            self.worth.clear();
        }
        for day in days.into_iter().rev().skip(knows_tomorrow.into()) {
            forecast.expect_day(day, ENERGY_CAUTION, &mut self.expected);
            self.sweep(day.steps.clone(), readiness_per_kwh);
        }
        self.is_eager = month.charges.is_empty() && self.expected.iter().any(|flow| flow.net_kw < 0.0);
        self.levels.clear();
        for (index, step) in steps.clone().enumerate().filter(|_| month.charges.is_empty()) {
            let Step { import_per_kwh, export_per_kwh, .. } = self.as_weighed(step);
            self.levels.push(Levels::new(self.device, import_per_kwh, export_per_kwh, self.later_worth(index)));
        }
    }

    fn as_weighed(&self, step: usize) -> Step {
        if self.is_eager { eager(self.outlook.at(step)) } else { self.outlook.at(step) }
    }

    fn later_worth(&self, index: usize) -> &[Piece] {
        &self.pieces[self.worths[index].0.clone()]
    }

    /// The best draw in the day's step `index`, which is the year's `step`, apart from any cap.
    fn draw_kwh(&mut self, index: usize, step: usize, held_kwh: f64) -> f64 {
        let step = self.as_weighed(step);
        // A battery that guards peaks is full for most of the day, and has no offer worth weighing.
        if held_kwh == self.device.capacity_kwh
            && self.device.best_offer_per_kwh(at_least(step.import_per_kwh, step.export_per_kwh)) < self.worths[index].1
        {
            return 0.0;
        }
        self.offers.set(self.device, step, Cap::NONE);
        best_draw_kwh(&self.offers, self.later_worth(index), held_kwh)
    }

    /// Takes the worth from the forecast day's end to its start, and keeps it for each step.
    fn sweep(&mut self, steps: Range<usize>, readiness_per_kwh: f64) {
        self.pieces.clear();
        self.worths.resize(steps.len(), (0..0, 0.0));
        for (index, step) in steps.enumerate().rev() {
            let from = self.pieces.len();
            self.worth.reward(readiness_per_kwh, &mut self.pieces);
            self.worths[index] = (from..self.pieces.len(), self.worth.least_per_kwh());
            let cap = self.limit(index).map_or(Cap::NONE, |limit| limit.on(self.feared[index].net_kw));
            self.offers.set(self.device, Step { flow: self.expected[index], ..self.outlook.at(step) }, cap);
            self.worth.step_back(&self.offers);
        }
    }

    fn set_limits(&mut self, month: &Month, caps_kw: &[f64]) {
        self.limits.clear();
        for same in self.stretches.chunk_by(|a, b| a == b) {
            self.limits.resize(self.limits.len() + same.len(), month.limit(&month.stretches[same[0]], caps_kw));
        }
    }

    fn limit(&self, index: usize) -> Option<Limit> {
        self.limits.get(index).copied().flatten()
    }

    /// Runs a real day without demand charges.
    pub fn meet(&mut self, steps: Range<usize>, run: &mut Run) {
        for (index, step) in steps.enumerate() {
            let flow = self.outlook.flows[step];
            let drawn_kwh = match &self.levels[index] {
                _ if self.device.is_stuck(flow, run.held_kwh) => 0.0,
                Some(levels) => levels.draw_kwh(self.device, flow, run.held_kwh),
                None => self.draw_kwh(index, step, run.held_kwh),
            };
            run.draw(flow, drawn_kwh);
        }
    }

    /// Runs the real day under demand charges, and raises `caps_kw` to any higher peak that it sets.
    pub fn meet_caps(&mut self, steps: Range<usize>, month: &Month, caps_kw: &mut [f64], run: &mut Run) {
        // Import so far in the demand meter's window, summed over its steps.
        let (mut window_kw, mut window_steps) = (0.0, 0);
        for (index, step) in steps.enumerate() {
            let (now, drawn_kwh) = (self.outlook.at(step), self.draw_kwh(index, step, run.held_kwh));
            self.guard.observe(self.device, index, now.flow);
            let Some(limit) = self.limit(index) else {
                run.draw(now.flow, drawn_kwh);
                continue;
            };
            window_steps += 1;
            let allowed_kw = limit.cap_kw * window_steps as f64 - window_kw;
            let mut needed_kw = now.flow.net_kw - allowed_kw;
            if needed_kw > 0.0 {
                needed_kw -= self.guard.retreat_kw(self.device, &self.limits, index, needed_kw, run.held_kwh);
            }
            window_kw += now.flow.net_kw - run.step(now.flow, at_least(self.device.kw_drawing(drawn_kwh), needed_kw));
            if window_steps == month.window_steps {
                let metered_kw = window_kw / window_steps as f64;
                if metered_kw > limit.cap_kw + 1e-9 * self.device.power_kw {
                    for charge in month.stretches[self.stretches[index]].charges() {
                        caps_kw[charge] = at_least(caps_kw[charge], metered_kw);
                    }
                    self.set_limits(month, caps_kw);
                }
                (window_kw, window_steps) = (0.0, 0);
            }
        }
    }
}
