//! Our own exact and parametric kernels. They know nothing of models.

pub(crate) mod dense_simplex;
pub(crate) mod enclosure;
pub(crate) mod flow;
pub(crate) mod one_tree;
pub(crate) mod sat;
