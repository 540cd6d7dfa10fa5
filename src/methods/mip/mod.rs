//! Maximal flows as a MIP.

use crate::methods::Method;

pub(crate) const METHODS: &[Method] = &[];
