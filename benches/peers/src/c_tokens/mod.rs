//! Splitting C source into tokens.

#[cfg(feature = "all-peers")]
pub mod chumsky;
mod classify;
#[cfg(feature = "all-peers")]
pub mod pest;
pub mod rust_peg;
pub mod winnow;
