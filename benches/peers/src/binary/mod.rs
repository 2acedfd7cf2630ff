//! PNG chunks, DNS messages and WebAssembly's sections. Both libraries use the empty error.

pub mod by_nom;
pub mod by_winnow;

/// More pointers in one name are taken for a circle.
const MOST_POINTERS: usize = 127;
