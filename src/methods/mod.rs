//! One folder for each family of methods. Each lists its rows of the planner's table.

pub(crate) mod cut_search;
pub(crate) mod efficient;
pub(crate) mod linear;
mod local;
pub(crate) mod maximal;
mod method;
pub(crate) mod mip;
mod outcome;
pub(crate) mod plane_search;
pub(crate) mod published;
pub(crate) mod reverse_convex;
pub(crate) mod two_forms;

pub use method::{Class, Step};
pub(crate) use method::{Method, OptionKind, OptionSpec, OptionValues, Task, Work};
pub(crate) use outcome::Outcome;
