//! reverse_convex
