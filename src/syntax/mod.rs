//! Text or YAML to a tree with spans.
