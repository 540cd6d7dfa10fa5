//! LP and MIP solvers behind one trait. They know nothing of what a program is for.

mod lp;
pub(crate) mod native;
mod program;

use std::sync::Arc;

pub(crate) use lp::Lp;
pub(crate) use program::{Answer, Column, Primal, Program, Row};

use crate::error::{Error, Result};
use crate::stop::Stop;

pub(crate) trait Backend: Send + Sync {
    fn name(&self) -> &str;
    fn solves_mips(&self) -> bool;
    fn open(&self) -> Box<dyn Session>;
}

/// A solver's state for one program, kept between solves so that they can start warm.
pub(crate) trait Session {
    /// Returns the answer and the pivots it took. `changes` lists what differs from the previous
    /// call's program; the first call reads all of `program`.
    fn solve(
        &mut self,
        program: &Program,
        changes: &[Change],
        limits: &Limits,
    ) -> Result<(Answer, u64)>;
}

/// The part of a program that has a new value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    Cost(usize),
    Bounds(usize),
    RowBounds(usize),
    /// The row is new, or has new terms and bounds.
    Row(usize),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub stop: Stop,
    /// 0 counts as 1.
    pub threads: usize,
    pub seed: u64,
}

/// The backend that the user asked for.
#[derive(Clone, Default)]
pub(crate) enum Choice {
    #[default]
    Auto,
    Named(Arc<dyn Backend>),
}

impl Choice {
    /// Resolves `auto`, `native`, `highs`, `cbc` or `microlp`.
    pub fn by_name(name: &str) -> Result<Choice> {
        match name {
            "auto" => Ok(Choice::Auto),
            _ => Err(Error::Unsupported(format!("the backend `{name}` is not built in"))),
        }
    }

    /// Whether flow problems go to the network simplex.
    pub fn flows_are_native(&self) -> bool {
        match self {
            Choice::Auto => true,
            Choice::Named(backend) => backend.name() == "native",
        }
    }

    /// The backend for LPs of about this size that are no flow problems.
    pub fn for_lps(&self, _rows: usize, _columns: usize) -> Result<Arc<dyn Backend>> {
        self.for_mips()
    }

    pub fn for_mips(&self) -> Result<Arc<dyn Backend>> {
        match self {
            Choice::Auto => Err(Error::Unsupported("no backend is built in".into())),
            Choice::Named(backend) => Ok(backend.clone()),
        }
    }
}
