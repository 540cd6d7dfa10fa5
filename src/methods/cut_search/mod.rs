//! The minimum maximal flow by clause learning.

use crate::methods::Method;

pub(crate) const METHODS: &[Method] = &[];
