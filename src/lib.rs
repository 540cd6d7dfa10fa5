//! Proved optima for the minimum maximal flow, efficient sets, and nonconvex problems in two linear
//! forms.

#![allow(dead_code, unused_imports)]

mod backend;
mod check;
mod context;
mod counters;
mod decimal;
mod engine;
mod error;
mod formats;
mod generate;
mod methods;
mod model;
mod plan;
pub mod plugin;
mod point;
mod polytope;
mod reference;
mod report;
mod stop;
mod syntax;
mod verify;

pub use error::{Diagnostic, Error, Place, Result};
pub use methods::Class;
pub use model::Model;
pub use stop::Cancellation;
