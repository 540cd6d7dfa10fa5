//! Results as text, JSON, YAML, CSV and pictures.

pub(crate) mod picture;
