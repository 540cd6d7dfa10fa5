//! The `linear` class.

use crate::methods::Method;

pub(crate) const METHODS: &[Method] = &[];
