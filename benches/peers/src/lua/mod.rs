//! Lua 5.4. Only rust-peg builds the tree of the example.

#[cfg(feature = "all-peers")]
pub mod full_moon;
#[cfg(feature = "all-peers")]
pub mod pest;
pub mod rust_peg;
