//! Is this point efficient?

use crate::context::Context;
use crate::error::{Error, Result};
use crate::model::{Criterion, Model};

pub(crate) enum Efficiency {
    /// Positive weights, one for each criterion in its own sense, under which the point is optimal.
    Weights(Vec<f64>),
    /// How another point beats it, as a sentence.
    Dominated(String),
}

/// `point` meets the model's linear constraints.
pub(crate) fn efficiency(
    _model: &Model,
    _criteria: &[Criterion],
    _point: &[f64],
    _context: &Context,
) -> Result<Efficiency> {
    Err(Error::Unsupported("no method serves efficient sets".into()))
}
