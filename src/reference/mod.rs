//! A model's MIP formulations, built from the model as stated.

pub(crate) mod efficient;
pub(crate) mod relaxation;

use crate::backend::Program;

/// A program whose optimum, times `scale` and plus `offset`, is the model's minimised optimum, or
/// for a relaxation a lower bound on it.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub program: Program,
    pub scale: f64,
    pub offset: f64,
    /// The program's first columns are the model's, divided by this.
    pub column_scale: f64,
    /// Sentences for the comments of an exported file.
    pub notes: Vec<String>,
}
