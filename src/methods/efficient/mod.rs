//! Optimisation over an efficient set.

use crate::methods::Method;

pub(crate) const METHODS: &[Method] = &[];
