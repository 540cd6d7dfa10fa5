//! Clause learning over a theory.
