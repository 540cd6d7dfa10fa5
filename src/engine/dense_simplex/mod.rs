//! A bounded primal and dual simplex that exposes its dictionary.
