//! Holds a claim about a model in two forms against its relaxation.

use crate::context::Context;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::verify::{Challenge, Referee};

/// `claimed` is the minimised value of a checked point: +∞ for a claim of `infeasible`, -∞ for `unbounded`.
pub(crate) fn challenge(
    _model: &Model,
    _claimed: f64,
    _referee: &dyn Referee,
    _context: &Context,
) -> Result<Challenge> {
    Err(Error::Unsupported("this class has no reference".into()))
}
