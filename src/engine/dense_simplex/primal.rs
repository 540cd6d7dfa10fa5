//! The primal simplex, with steepest edges and Harris's ratio test.

use super::dictionary::{Norms, Place};
use super::{Budget, FEASIBILITY, LEAST_PIVOT, OPTIMALITY, SAFE_PIVOT, STALL, Simplex, Status};

/// The true bounds of the variables whose bounds were widened to get past a degenerate vertex.
type Widened = Vec<(usize, f64, f64)>;

impl Simplex {
    /// Starts at a feasible point. `Optimal` may leave one that is slightly infeasible.
    pub(super) fn primal(&mut self, budget: &mut Budget, perturbation: f64) -> Option<Status> {
        let mut widened = Widened::new();
        let status = self.descend(budget, perturbation, &mut widened);
        for &(variable, lower, upper) in widened.iter().rev() {
            (self.variables[variable].lower, self.variables[variable].upper) = (lower, upper);
        }
        for column in 0..self.column_count() {
            let variable = self.dictionary.nonbasic[column];
            let bounds = &self.variables[variable];
            self.move_to(column, self.values[variable].max(bounds.lower).min(bounds.upper));
        }
        status
    }

    fn descend(
        &mut self,
        budget: &mut Budget,
        perturbation: f64,
        widened: &mut Widened,
    ) -> Option<Status> {
        if !(0..self.column_count()).any(|column| self.improves(column)) {
            return Some(Status::Optimal);
        }
        let mut norms = self.dictionary.column_norms();
        let mut stalled = 0;
        while let Some(column) = self.steepest_column(&norms) {
            if let Some(status) = budget.spend() {
                return Some(status);
            }
            let direction = -self.reduced_costs[column].signum();
            let entering = self.dictionary.nonbasic[column];
            let room = self.room(column, direction);
            let Some((row, step)) = self.blocking_row(column, direction, room) else {
                if room.is_finite() {
                    self.move_to(column, self.variables[entering].bound_toward(direction));
                } else if self.ray_descends(column)? {
                    return Some(Status::Unbounded);
                }
                continue;
            };
            let entry = self.dictionary.entry(row, column);
            if entry.abs() < SAFE_PIVOT {
                self.confirm_row(row)?;
            }
            let leaving = self.dictionary.basic[row];
            self.move_to(column, self.values[entering] + direction * step);
            if step > 0.0 {
                self.values[leaving] = self.variables[leaving].bound_toward(direction * entry);
            }
            self.pivot(row, column, Norms::Columns(&mut norms));
            if self.count_pivot()? {
                norms = self.dictionary.column_norms();
            }
            stalled = if step * entry.abs() > FEASIBILITY { 0 } else { stalled + 1 };
            if stalled == STALL {
                self.widen_tight_bounds(perturbation * FEASIBILITY, widened);
                stalled = 0;
            }
        }
        Some(Status::Optimal)
    }

    fn improves(&self, column: usize) -> bool {
        let cost = self.reduced_costs[column];
        cost.abs() > self.cost_tolerance && self.room(column, -cost) > 0.0
    }

    /// The size of a reduced cost that is within the tolerance, yet is no rounding error and has so
    /// far to go that it would change the objective.
    pub(super) fn hidden_gain(&self) -> Option<f64> {
        let terms = self.variables.iter().zip(&self.values);
        let objective: f64 = terms.map(|(variable, value)| (variable.cost * value).abs()).sum();
        let hides_gain = |&(column, &cost): &(usize, &f64)| {
            let room = self.room(column, -cost);
            if cost == 0.0 || cost.abs() * room <= OPTIMALITY * objective {
                return false;
            }
            let own = self.variables[self.dictionary.nonbasic[column]].cost;
            let entries = self.dictionary.column(column).filter(|entry| entry.1.abs() > SAFE_PIVOT);
            let shares = entries.map(|(basic, entry)| self.variables[basic].cost * entry);
            let (sum, size) =
                shares.fold((own, own.abs()), |(sum, size), x| (sum + x, size + x.abs()));
            let step =
                || self.blocking_row(column, -cost.signum(), room).map_or(room, |(_, step)| step);
            (sum - cost).abs() < cost.abs() / 2.0
                && cost.abs() > OPTIMALITY * size
                && cost.abs() * step() > OPTIMALITY * objective
        };
        self.reduced_costs.iter().enumerate().find(hides_gain).map(|(_, cost)| cost.abs())
    }

    fn steepest_column(&self, norms: &[f64]) -> Option<usize> {
        let (mut best, scale) = ((0.0, None), 1.0 / self.cost_tolerance);
        for (column, (cost, norm)) in self.reduced_costs.iter().zip(norms).enumerate() {
            let square = (cost * scale).powi(2);
            if square > best.0 * norm && self.improves(column) {
                best = (square / norm, Some(column));
            }
        }
        best.1
    }

    /// The largest pivot among the rows that block about first, with its step, unless the entering
    /// variable's own `room` runs out before.
    fn blocking_row(&self, column: usize, direction: f64, room: f64) -> Option<(usize, f64)> {
        let mut longest = f64::INFINITY;
        let mut blocking = Vec::new();
        for (row, (basic, entry)) in self.dictionary.column(column).enumerate() {
            let rate = entry * direction;
            let slack =
                (self.variables[basic].bound_toward(rate) - self.values[basic]) * rate.signum();
            if slack < longest * rate.abs() + FEASIBILITY && rate.abs() > LEAST_PIVOT {
                longest = longest.min((slack + FEASIBILITY / 2.0).max(0.0) / rate.abs());
                blocking.push((row, slack.max(0.0) / rate.abs(), rate.abs()));
            }
        }
        let near = blocking.into_iter().filter(|&(_, step, _)| step <= longest && step < room);
        let (row, step, _) = near.max_by(|a, b| a.2.total_cmp(&b.2))?;
        Some((row, step))
    }

    fn widen_tight_bounds(&mut self, size: f64, widened: &mut Widened) {
        for variable in 0..self.variables.len() {
            if let Place::Row(_) = self.dictionary.places[variable] {
                let (value, margin) = (self.values[variable], self.jitter(size));
                let bounds = &mut self.variables[variable];
                if value - bounds.lower < size || bounds.upper - value < size {
                    widened.push((variable, bounds.lower, bounds.upper));
                    bounds.lower = bounds.lower.min(value - margin);
                    bounds.upper = bounds.upper.max(value + margin);
                }
            }
        }
    }
}
