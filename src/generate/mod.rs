//! Seeded families of instances.

pub(crate) mod cambini_sodini;
pub(crate) mod efficient;
pub(crate) mod kuno_yamamoto;
pub(crate) mod networks;
