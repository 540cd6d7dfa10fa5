//! Branch and bound over arcs of the curve. An arc lies in the triangle under its chord, so one LP
//! bounds it.

use super::climb::climb;
use super::curve::{Spot, between};
use super::problem::{Problem, ROUNDING, no_row};
use crate::backend::{Answer, Lp, Row};
use crate::context::Context;
use crate::error::Result;
use crate::methods::Outcome;

/// The chord's row is magnified so that a backend's absolute tolerance means little.
const ROW_SIZE: f64 = 64.0;

struct Arc {
    from: Spot,
    to: Spot,
    bound: f64,
}

impl Arc {
    fn corner(&self) -> Spot {
        [self.from[0], self.to[1]]
    }

    fn extent(&self) -> [f64; 2] {
        [self.to[0] - self.from[0], self.from[1] - self.to[1]]
    }

    /// The chord's normal, unless the arc is so thin that a backend would drop one of its entries.
    fn weights(&self) -> Option<[f64; 2]> {
        let [width, height] = self.extent();
        let weights = [height, width].map(|weight| ROW_SIZE * weight / width.max(height));
        weights.iter().all(|&weight| weight > 1e-8).then_some(weights)
    }

    /// A point of the LP, moved to within the bounds that the backend may miss by its tolerance.
    fn confine(&self, z: Spot) -> Spot {
        let (corner, extent) = (self.corner(), self.extent());
        let z = [z[0].min(self.to[0]).max(corner[0]), z[1].min(self.from[1]).max(corner[1])];
        let share = |i: usize| (z[i] - corner[i]) / extent[i];
        match self.weights() {
            Some(_) => between(corner, z, 1.0 / (share(0) + share(1)).max(1.0)),
            None => z,
        }
    }
}

pub(super) fn solve(problem: &Problem, context: &Context) -> Result<Outcome> {
    let curve = &problem.curve;
    let mut lp = context.load(problem.program.clone())?;
    let relaxed = match problem.relaxed(lp.solve()?, context)? {
        Ok(point) => point,
        Err(outcome) => return Ok(outcome),
    };
    let mut open =
        vec![Arc { from: curve.first(), to: curve.last(), bound: problem.value(&relaxed) }];
    if !curve.may_hold(curve.lower) {
        open.clear();
    }
    let chord_row = lp.add_row(no_row());
    let mut incumbent: Option<Vec<f64>> = None;
    while let Some(arc) = open.pop() {
        context.raise_bound(arc.bound.min(context.best_value()));
        if let Some(point) = incumbent.take_if(|_| context.closes_gap(arc.bound)) {
            // The incumbent is only within the gap of a crossing, and a tangent or two reach it.
            for (column, cap) in problem.z_columns.into_iter().zip(curve.caps) {
                lp.set_bounds(column, f64::NEG_INFINITY, cap);
            }
            climb(problem, &mut lp, chord_row, point, &relaxed, context)?;
            return Ok(Outcome::so_far(context));
        }
        context.counters.iterations.add(1);
        let point = match solve_under_chord(problem, &mut lp, chord_row, &arc)? {
            Answer::Optimal(primal) => primal.values,
            Answer::Infeasible => continue,
            Answer::Unbounded => return Err(lp.failure("it called a bounded LP unbounded")),
            Answer::Stopped { .. } => return Ok(Outcome::so_far(context)),
        };
        let (z, bound) = (arc.confine(problem.spot(&point)), problem.value(&point));
        let middle = curve.border(arc.corner(), z);
        let is_feasible =
            problem.admits(&point) || (0..2).all(|i| z[i] - middle[i] <= ROUNDING * z[i].abs());
        if !is_feasible {
            // A point on a side of a thin arc's box leads back to the arc's end.
            let middle = match [arc.from, arc.to].contains(&middle) {
                true => curve.border(arc.corner(), [arc.to[0], arc.from[1]]),
                false => middle,
            };
            open.push(Arc { to: middle, bound, ..arc });
            open.push(Arc { from: middle, bound, ..arc });
            open.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        }
        let found = match is_feasible {
            true => Some(point),
            false => incumbent.as_ref().map(|feasible| problem.toward(feasible, &point)),
        };
        if found.as_ref().is_some_and(|point| problem.offer(point, context)) {
            incumbent = found;
        }
    }
    Ok(problem.finished(f64::INFINITY, context))
}

fn solve_under_chord(problem: &Problem, lp: &mut Lp, row: usize, arc: &Arc) -> Result<Answer> {
    let [first, second] = problem.z_columns;
    lp.set_bounds(first, arc.from[0], arc.to[0]);
    lp.set_bounds(second, arc.to[1], arc.from[1]);
    let chord = arc.weights().map_or_else(no_row, |[a, b]| {
        Row::new(f64::NEG_INFINITY, [(first, a), (second, b)], a * arc.from[0] + b * arc.from[1])
    });
    lp.replace_row(row, chord);
    lp.solve()
}
