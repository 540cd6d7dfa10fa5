//! LPs with a rank-two reverse convex constraint.

use crate::methods::Method;

pub(crate) const METHODS: &[Method] = &[];

/// What was proved, as a sentence, if the model's one curve is quasiconcave and monotone in each
/// form over these ranges.
pub(crate) fn prove(_forms: &crate::model::TwoForms, _ranges: [[f64; 2]; 2]) -> Option<String> {
    None
}
