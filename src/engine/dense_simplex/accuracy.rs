//! Holding the dictionary against the original rows, and rebuilding it when it has drifted.
//!
//! A check that returns `None` has rebuilt the dictionary, so the caller must start its round anew.

use super::dictionary::{Dictionary, Norms, Place, dot};
use super::{AUDIT_INTERVAL, FEASIBILITY, LEAST_PIVOT, ROUNDING, Simplex, Status};

/// A dictionary that misses the rows by more than this share of their terms is rebuilt.
const DRIFT: f64 = 1e-11;
/// A fresh dictionary is as good as can be had, and is allowed this many times the usual error.
const FRESH_ALLOWANCE: f64 = 1e3;

impl Simplex {
    /// Counts a pivot, and says whether it was time to look for drift.
    pub(super) fn count_pivot(&mut self) -> Option<bool> {
        self.pivots += 1;
        if self.pivots < self.audited_at + AUDIT_INTERVAL {
            return Some(false);
        }
        self.audited_at = self.pivots;
        let error = self.residuals(&self.values).1;
        self.rebuild_unless(error <= 10.0).map(|()| true)
    }

    /// Confirms the point and its prices. Refining the point may leave it slightly infeasible.
    pub(super) fn audit_optimum(&mut self) -> Option<Status> {
        self.audited_at = self.pivots;
        let mut weights: Vec<f64> = self.variables.iter().map(|variable| -variable.cost).collect();
        for (&variable, cost) in self.dictionary.nonbasic.iter().zip(&self.reduced_costs) {
            weights[variable] += cost;
        }
        let error = self.refine_values().max(self.relation_error(&weights, self.cost_tolerance));
        self.rebuild_unless(error <= 1.0)?;
        let is_sound =
            error <= FRESH_ALLOWANCE && self.values.iter().all(|value| value.is_finite());
        Some(if is_sound { Status::Optimal } else { Status::Unstable })
    }

    /// Confirms that a row of the dictionary follows from the original rows.
    pub(super) fn confirm_row(&mut self, row: usize) -> Option<()> {
        let mut weights = vec![0.0; self.variables.len()];
        weights[self.dictionary.basic[row]] = -1.0;
        for (&variable, &entry) in self.dictionary.nonbasic.iter().zip(self.dictionary.row(row)) {
            weights[variable] = entry;
        }
        self.rebuild_unless(self.relation_error(&weights, LEAST_PIVOT) <= 1.0)
    }

    /// Whether the cost truly falls along an edge without end. If not, its reduced cost was noise.
    pub(super) fn ray_descends(&mut self, column: usize) -> Option<bool> {
        let mut ray = vec![0.0; self.variables.len()];
        ray[self.dictionary.nonbasic[column]] = 1.0;
        for (basic, entry) in self.dictionary.column(column) {
            ray[basic] = if entry.abs() > LEAST_PIVOT { entry } else { 0.0 };
        }
        self.rebuild_unless(self.residuals(&ray).1 <= 1.0)?;
        let terms = self.variables.iter().zip(&ray).map(|(variable, step)| variable.cost * step);
        let (slope, size) =
            terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
        let descends = slope * self.reduced_costs[column].signum() > 100.0 * ROUNDING * size;
        if !descends {
            self.reduced_costs[column] = 0.0;
        }
        Some(descends)
    }

    /// Corrects the basic values by iterative refinement, and returns the error that is left.
    pub(super) fn refine_values(&mut self) -> f64 {
        let (residuals, error) = self.residuals(&self.values);
        if error <= 1e-4 {
            return error;
        }
        let mut moves = vec![0.0; self.column_count()];
        for (row, residual) in residuals.into_iter().enumerate() {
            let own = self.row_variable(row);
            match self.dictionary.places[own] {
                Place::Row(_) => self.values[own] += residual,
                Place::Column(column) => moves[column] = -residual,
            }
        }
        for (row, &basic) in self.dictionary.basic.iter().enumerate() {
            self.values[basic] += dot(self.dictionary.row(row), &moves);
        }
        // What is left is the error times the dictionary's own, so a small one needs no second look.
        if error <= 1.0 { error } else { self.residuals(&self.values).1 }
    }

    /// Each row's terms less its variable, and the worst as a multiple of what is allowed.
    fn residuals(&self, values: &[f64]) -> (Vec<f64>, f64) {
        let mut worst: f64 = 0.0;
        let residual = |(terms, own): (&Vec<(usize, f64)>, &f64)| {
            let (mut sum, mut size) = (-own, 0.0);
            for &(column, factor) in terms {
                let term = factor * values[column];
                sum += term;
                size += term.abs();
            }
            worst = worst.max(sum.abs() / (FEASIBILITY / 10.0 + DRIFT * size));
            sum
        };
        let residuals =
            self.rows.iter().zip(&values[self.column_count()..]).map(residual).collect();
        (residuals, worst)
    }

    /// How far a weighted sum of all variables is from being 0 by the rows alone, as a multiple of
    /// what is allowed.
    fn relation_error(&self, weights: &[f64], tolerance: f64) -> f64 {
        let (of_columns, of_rows) = weights.split_at(self.column_count());
        let mut sums: Vec<(f64, f64)> = of_columns.iter().map(|&w| (w, w.abs())).collect();
        for (terms, &weight) in self.rows.iter().zip(of_rows).filter(|pair| *pair.1 != 0.0) {
            for &(column, factor) in terms {
                sums[column].0 += weight * factor;
                sums[column].1 += (weight * factor).abs();
            }
        }
        sums.iter().map(|(sum, size)| sum.abs() / (tolerance + DRIFT * size)).fold(0.0, f64::max)
    }

    fn rebuild_unless(&mut self, is_accurate: bool) -> Option<()> {
        if is_accurate || self.is_fresh {
            return Some(());
        }
        self.rebuild();
        None
    }

    /// Pivots from the original rows to the same basis, or as near to it as is not singular.
    fn rebuild(&mut self) {
        let columns = self.column_count();
        let old =
            std::mem::replace(&mut self.dictionary, Dictionary::new(columns, self.rows.len()));
        let is_basic: Vec<bool> = old.places.iter().map(|p| matches!(p, Place::Row(_))).collect();
        drop(old);
        let mut lengths = vec![0; columns];
        for terms in &self.rows {
            self.dictionary.push(terms);
            terms.iter().for_each(|term| lengths[term.0] += 1);
        }
        let mut open: Vec<usize> =
            (0..self.rows.len()).filter(|row| !is_basic[columns + row]).collect();
        let mut entering: Vec<usize> = (0..columns).filter(|&column| is_basic[column]).collect();
        // Short columns first cause the least fill.
        entering.sort_by_key(|&column| lengths[column]);
        let mut dependent = Vec::new();
        for column in entering {
            let size = |&at: &usize| self.dictionary.entry(open[at], column).abs();
            match (0..open.len()).max_by(|a, b| size(a).total_cmp(&size(b))) {
                Some(at) if size(&at) > LEAST_PIVOT / 10.0 => {
                    self.dictionary.pivot(open.swap_remove(at), column, Norms::None);
                }
                _ => dependent.push(column),
            }
        }
        dependent.into_iter().for_each(|column| self.rest_on_a_bound(column));
        let resting: Vec<f64> = self.dictionary.nonbasic.iter().map(|&v| self.values[v]).collect();
        for (row, &basic) in self.dictionary.basic.iter().enumerate() {
            self.values[basic] = dot(self.dictionary.row(row), &resting);
        }
        self.refine_values();
        (self.prices_are_stale, self.is_fresh) = (true, true);
    }
}
