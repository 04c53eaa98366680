//! A small linear program that gains constraints one at a time, solved by the dual simplex method.

/// Σ coefficient · x ≥ bound.
struct Constraint {
    terms: Vec<(usize, f64)>,
    bound: f64,
}

impl Constraint {
    fn times(&self, x: &[f64]) -> f64 {
        self.terms.iter().map(|&(index, coefficient)| coefficient * x[index]).sum()
    }
}

/// Minimizes cost · x. Variables and constraints should be scaled to about one.
pub struct Program {
    /// The present vertex.
    pub x: Vec<f64>,
    constraints: Vec<Constraint>,
    /// For each constraint that is tight at the vertex, the edge along which it alone slackens. Row by row.
    edges: Vec<f64>,
    /// The cost of a unit move along each edge. None is negative, so a feasible vertex is optimal.
    edge_costs: Vec<f64>,
}

impl Program {
    /// Each variable is a cost that is not negative, a lower bound and an upper bound.
    pub fn new(variables: &[(f64, f64, f64)]) -> Self {
        let count = variables.len();
        let mut program = Self {
            x: variables.iter().map(|variable| variable.1).collect(),
            constraints: Vec::new(),
            edges: vec![0.0; count * count],
            edge_costs: Vec::new(),
        };
        for (index, &(cost, lower, upper)) in variables.iter().enumerate() {
            program.edges[index * count + index] = 1.0;
            // Slightly different costs keep the method from cycling among ties.
            program.edge_costs.push(cost + 1e-9 * (1.0 + index as f64 / count as f64));
            program.require(vec![(index, 1.0)], lower);
            if upper.is_finite() {
                program.require(vec![(index, -1.0)], -upper);
            }
        }
        program
    }

    /// Adds Σ coefficient · x ≥ bound.
    pub fn require(&mut self, terms: Vec<(usize, f64)>, bound: f64) {
        self.constraints.push(Constraint { terms, bound });
    }

    /// Moves to the optimum. Returns false if rounding errors prevent that.
    pub fn solve(&mut self) -> bool {
        let mut slopes = vec![0.0; self.x.len()];
        for _ in 0..100 {
            let mut is_feasible = true;
            for index in (0..self.constraints.len()).rev() {
                let constraint = &self.constraints[index];
                let shortfall = constraint.bound - constraint.times(&self.x);
                if shortfall > 1e-8 {
                    is_feasible = false;
                    for (slope, edge) in slopes.iter_mut().zip(self.edges.chunks_exact(self.x.len())) {
                        *slope = constraint.times(edge);
                    }
                    if !self.pivot(&slopes, shortfall) {
                        return false;
                    }
                }
            }
            if is_feasible {
                return self.x.iter().all(|x| x.is_finite());
            }
        }
        false
    }

    /// Makes a broken constraint tight along the cheapest edge, given its slope along each.
    fn pivot(&mut self, slopes: &[f64], shortfall: f64) -> bool {
        let count = self.x.len();
        let ratio = |index: usize| self.edge_costs[index].max(0.0) / slopes[index];
        let rising = (0..count).filter(|&index| slopes[index] > 1e-9);
        let Some(chosen) = rising.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b))) else { return false };
        let cost = ratio(chosen);
        let along: Vec<f64> = self.edges[chosen * count..][..count].iter().map(|part| part / slopes[chosen]).collect();
        self.x.iter_mut().zip(&along).for_each(|(x, part)| *x += shortfall * part);
        for (index, edge) in self.edges.chunks_exact_mut(count).enumerate() {
            if index == chosen {
                edge.copy_from_slice(&along);
                self.edge_costs[index] = cost;
            } else if slopes[index].abs() > 1e-14 {
                edge.iter_mut().zip(&along).for_each(|(own, part)| *own -= slopes[index] * part);
                self.edge_costs[index] -= slopes[index] * cost;
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::Program;

    #[test]
    fn finds_the_corner_and_moves_on_when_it_is_cut_off() {
        let mut program = Program::new(&[(2.0, 0.0, 10.0), (3.0, 0.0, 10.0)]);
        program.require(vec![(0, 1.0), (1, 1.0)], 4.0);
        program.require(vec![(0, 1.0), (1, 3.0)], 6.0);
        assert!(program.solve());
        assert!((program.x[0] - 3.0).abs() < 1e-9 && (program.x[1] - 1.0).abs() < 1e-9);
        program.require(vec![(0, -1.0)], -1.0);
        assert!(program.solve());
        assert!((program.x[0] - 1.0).abs() < 1e-9 && (program.x[1] - 3.0).abs() < 1e-9);
        program.require(vec![(1, 1.0)], 11.0);
        assert!(!program.solve());
    }
}
