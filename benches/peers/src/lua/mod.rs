//! Lua 5.4, to the tree of the example.

pub mod rust_peg;
