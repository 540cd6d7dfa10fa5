//! The published methods for the minimum maximal flow.

use crate::methods::Method;

pub(crate) const METHODS: &[Method] = &[];
