//! Checks a claim, then holds it against the reference.

mod efficient;
mod two_forms;

use crate::backend::Answer;
use crate::context::Context;
use crate::error::Result;
use crate::point::Point;
use crate::reference::Reference;

/// The solver that judges: the `cbc` program, or a built-in backend.
pub(crate) trait Referee {
    /// The answer is in the program's own scale.
    fn solve(&self, reference: &Reference, context: &Context) -> Result<Answer>;
}

/// What the reference says of the model's minimised optimum.
pub(crate) struct Challenge {
    /// A proved bound: +∞ if the model is infeasible, -∞ if nothing was proved.
    pub lower: f64,
    /// The best point that the reference led to. The caller checks it.
    pub rival: Option<Point>,
    /// Whether the model was shown to be unbounded.
    pub unbounded: bool,
    /// The relative distance at which the bound and a claim agree.
    pub tolerance: f64,
}
