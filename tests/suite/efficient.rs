//! efficient
