//! Kuno and Yamamoto's random programs.
