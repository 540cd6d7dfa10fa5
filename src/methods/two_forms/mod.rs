//! Minimising φ(y1, y2).

use crate::methods::Method;

pub(crate) const METHODS: &[Method] = &[];

mod survey;

pub(crate) use survey::{Survey, survey};
