//! maximal_support
