//! Is this point feasible, maximal, efficient, and worth what is claimed?

pub(crate) mod efficient;
