//! The dual simplex, with steepest edges and a ratio test that flips bounds.

use super::dictionary::Norms;
use super::{Budget, FAR, LEAST_PIVOT, ROUNDING, SAFE_PIVOT, STALL, Simplex, Status};

/// A nonbasic variable whose move would bring the leaving one toward its bound.
struct Candidate {
    column: usize,
    direction: f64,
    /// The size of its entry.
    rate: f64,
    /// Its reduced cost in that direction.
    cost: f64,
    room: f64,
}

enum Entry {
    /// This column enters, after the others have gone to their opposite bounds.
    Column(usize, Vec<Candidate>),
    /// The violation outlasts the flips of all that can help.
    Blocked(Vec<Candidate>),
}

impl Simplex {
    /// Reaches a feasible point, for `Optimal`, with costs shifted as far as need be.
    pub(super) fn dual(&mut self, budget: &mut Budget, perturbation: f64) -> Option<Status> {
        self.make_dual_feasible(perturbation);
        // Norms are found when first needed: a parametric step has one violated row and needs none.
        let mut norms = vec![0.0; self.rows.len()];
        let (mut stalled, mut is_first) = (0, true);
        while let Some((row, shortfall)) = self.steepest_row(&mut norms) {
            if let Some(status) = budget.spend() {
                return Some(status);
            }
            let leaving = self.dictionary.basic[row];
            let column = match self.entering(row, shortfall) {
                Entry::Column(column, flipped) => {
                    if self.dictionary.entry(row, column).abs() < SAFE_PIVOT {
                        self.confirm_row(row)?;
                    }
                    self.flip(&flipped);
                    column
                }
                Entry::Blocked(flipped) => {
                    self.flip(&flipped);
                    self.confirm_row(row)?;
                    if self.is_truly_blocked(row, shortfall) {
                        self.blocked_row = Some(row);
                        return Some(Status::Infeasible);
                    }
                    self.shift_costs(perturbation, -self.cost_tolerance);
                    continue;
                }
            };
            let (entering, entry) =
                (self.dictionary.nonbasic[column], self.dictionary.entry(row, column));
            if self.reduced_costs[column] * entry * shortfall < 0.0 {
                self.reduced_costs[column] = 0.0;
                self.prices_are_stale = true;
            }
            let progress = self.reduced_costs[column].abs() > self.cost_tolerance;
            let bound = self.variables[leaving].bound_toward(-shortfall);
            self.move_to(column, self.values[entering] + (bound - self.values[leaving]) / entry);
            self.values[leaving] = bound;
            if std::mem::take(&mut is_first) {
                self.pivot(row, column, Norms::None);
                norms.fill(0.0);
            } else {
                self.pivot(row, column, Norms::Rows(&mut norms));
            }
            self.count_pivot()?;
            stalled = if progress { 0 } else { stalled + 1 };
            if stalled == STALL {
                self.shift_costs(perturbation, self.cost_tolerance);
                stalled = 0;
            }
        }
        Some(Status::Optimal)
    }

    fn make_dual_feasible(&mut self, perturbation: f64) {
        for column in 0..self.column_count() {
            let cost = self.reduced_costs[column];
            if cost.abs() > self.cost_tolerance && self.room(column, -cost) < FAR {
                let variable = &self.variables[self.dictionary.nonbasic[column]];
                self.move_to(column, variable.bound_toward(-cost));
            }
        }
        self.shift_costs(perturbation, -self.cost_tolerance);
    }

    /// Gives a small random cost to every possible move that costs less than `least`.
    fn shift_costs(&mut self, perturbation: f64, least: f64) {
        for column in 0..self.column_count() {
            let cost = self.reduced_costs[column];
            let direction = match [1.0, -1.0].map(|direction| self.room(column, direction) > 0.0) {
                [true, false] if cost < least => 1.0,
                [false, true] if -cost < least => -1.0,
                [true, true] if -cost.abs() < least => 0.0,
                _ => continue,
            };
            self.reduced_costs[column] =
                direction * self.jitter(perturbation * self.cost_tolerance);
            self.prices_are_stale = true;
        }
    }

    /// The row to mend next, and the change that it needs.
    fn steepest_row(&self, norms: &mut [f64]) -> Option<(usize, f64)> {
        let mut best = (-1.0, None);
        for (row, &basic) in self.dictionary.basic.iter().enumerate() {
            let shortfall = self.variables[basic].shortfall(self.values[basic]);
            if shortfall != 0.0 {
                if norms[row] == 0.0 {
                    norms[row] = self.dictionary.row_norm(row);
                }
                let steepness = shortfall * shortfall / norms[row];
                if steepness > best.0 {
                    best = (steepness, Some((row, shortfall)));
                }
            }
        }
        best.1
    }

    fn entering(&self, row: usize, shortfall: f64) -> Entry {
        let mut candidates = Vec::with_capacity(self.column_count());
        for (column, &entry) in self.dictionary.row(row).iter().enumerate() {
            if entry.abs() > LEAST_PIVOT {
                let direction = (entry * shortfall).signum();
                let (cost, room) =
                    (self.reduced_costs[column] * direction, self.room(column, direction));
                if room > 0.0 {
                    candidates.push(Candidate { column, direction, rate: entry.abs(), cost, room });
                }
            }
        }
        let basic = self.dictionary.basic[row];
        let tolerance = self.variables[basic].tolerance(self.values[basic]);
        let (mut left, mut flipped) = (shortfall.abs(), Vec::new());
        loop {
            let reach = |c: &Candidate| (c.cost + self.cost_tolerance / 2.0).max(0.0) / c.rate;
            let longest = candidates.iter().map(reach).fold(f64::INFINITY, f64::min);
            let is_near = |c: &Candidate| c.cost / c.rate <= longest;
            let near = || candidates.iter().filter(|c| is_near(c));
            let Some(largest) = near().max_by(|a, b| a.rate.total_cmp(&b.rate)) else {
                return Entry::Blocked(flipped);
            };
            left -= near().map(|c| c.rate * c.room).sum::<f64>();
            if left <= tolerance {
                return Entry::Column(largest.column, flipped);
            }
            flipped.extend(candidates.extract_if(.., |c| is_near(c)));
        }
    }

    fn flip(&mut self, flipped: &[Candidate]) {
        for candidate in flipped {
            let variable = &self.variables[self.dictionary.nonbasic[candidate.column]];
            self.move_to(candidate.column, variable.bound_toward(candidate.direction));
        }
    }

    /// Tells a violation that nothing can mend from the rounding error of large terms, which it
    /// excuses.
    fn is_truly_blocked(&mut self, row: usize, direction: f64) -> bool {
        self.refine_values();
        let basic = self.dictionary.basic[row];
        let terms = self.dictionary.row(row).iter().zip(&self.dictionary.nonbasic);
        let size: f64 = terms.map(|(entry, &variable)| (entry * self.values[variable]).abs()).sum();
        let shortfall = self.variables[basic].shortfall(self.values[basic]);
        let violation = (shortfall * direction.signum()).max(0.0);
        let is_real = violation > 100.0 * ROUNDING * size;
        if !is_real {
            self.variables[basic].excused += violation;
        }
        is_real
    }
}
