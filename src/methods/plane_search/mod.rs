//! Branch and bound on boxes of (y1, y2).

use crate::methods::Method;

pub(crate) const METHODS: &[Method] = &[];
