//! Programs written as LP and MPS files.
