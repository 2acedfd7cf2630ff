//! C11, to a tree.

pub mod rust_peg;
