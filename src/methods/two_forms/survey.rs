//! What the planner finds out about a model in two forms before it picks a method.

use crate::context::Context;
use crate::error::{Error, Result};
use crate::methods::{Class, Outcome};
use crate::model::Model;

pub(crate) struct Survey {
    pub class: Class,
    /// The least and greatest value of each form on the polytope, perhaps infinite.
    pub ranges: [[f64; 2]; 2],
    /// What was proved about φ and the curves, as sentences.
    pub findings: Vec<String>,
    /// Set where no method need run: the polytope is empty, or time ran out.
    pub settled: Option<Outcome>,
}

pub(crate) fn survey(_model: &Model, _context: &Context) -> Result<Survey> {
    Err(Error::Unsupported("no method serves models in two linear forms".into()))
}
