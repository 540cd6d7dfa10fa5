//! A program loaded into a backend, to be changed and solved again.

use std::sync::Arc;

use crate::backend::{Answer, Backend, Change, Limits, Program, Row, Session};
use crate::counters::Counters;
use crate::error::Result;

pub(crate) struct Lp {
    program: Program,
    changes: Vec<Change>,
    session: Box<dyn Session>,
    counters: Arc<Counters>,
    pub limits: Limits,
}

impl Lp {
    pub fn new(
        backend: &Arc<dyn Backend>,
        program: Program,
        limits: Limits,
        counters: Arc<Counters>,
    ) -> Lp {
        Lp { program, changes: Vec::new(), session: backend.open(), counters, limits }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn set_cost(&mut self, column: usize, cost: f64) {
        if std::mem::replace(&mut self.program.columns[column].cost, cost) != cost {
            self.changes.push(Change::Cost(column));
        }
    }

    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let old = &mut self.program.columns[column];
        if (old.lower, old.upper) != (lower, upper) {
            (old.lower, old.upper) = (lower, upper);
            self.changes.push(Change::Bounds(column));
        }
    }

    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        let old = &mut self.program.rows[row];
        if (old.lower, old.upper) != (lower, upper) {
            (old.lower, old.upper) = (lower, upper);
            self.changes.push(Change::RowBounds(row));
        }
    }

    pub fn add_row(&mut self, row: Row) -> usize {
        self.program.rows.push(row);
        self.changes.push(Change::Row(self.program.rows.len() - 1));
        self.program.rows.len() - 1
    }

    pub fn replace_row(&mut self, index: usize, row: Row) {
        self.program.rows[index] = row;
        self.changes.push(Change::Row(index));
    }

    pub fn solve(&mut self) -> Result<Answer> {
        self.counters.lp_solves.add(1);
        let changes = std::mem::take(&mut self.changes);
        let (answer, pivots) = self.session.solve(&self.program, &changes, &self.limits)?;
        self.counters.pivots.add(pivots);
        Ok(answer)
    }
}
