//! Our own bounded simplex as a backend for LPs.
