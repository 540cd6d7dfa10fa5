//! One file for each outside format.

pub(crate) mod written;
