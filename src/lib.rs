//! Proved optima for the minimum maximal flow, efficient sets, and nonconvex problems in two linear
//! forms.

mod backend;
mod boxes;
mod builder;
mod check;
#[doc(hidden)]
pub mod cli;
mod context;
mod counters;
mod decimal;
mod engine;
mod error;
mod formats;
mod generate;
mod methods;
mod model;
mod options;
mod plan;
pub mod plugin;
mod point;
mod polytope;
mod rays;
mod reference;
mod report;
mod solve;
mod stop;
mod syntax;
mod terms;
mod verify;

pub use backend::{BackendInfo, backends};
pub use builder::ModelBuilder;
pub use error::{Diagnostic, Error, Place, Result};
pub use formats::written::FileFormat;
pub use methods::{Class, Step};
pub use model::{Inputs, Model};
pub use options::{Options, Progress};
pub use plan::{Plan, plan};
pub use reference::{Export, Formulation, export};
pub use report::Format;
pub use solve::{Flow, Solution, Stats, Status, solve};
pub use stop::Cancellation;
pub use verify::{Claim, Verdict, Verification, verify};

/// Runs the manual's Rust examples as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
