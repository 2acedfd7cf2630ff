//! Evaluating arithmetic over wrapping `i64`.

#[cfg(feature = "all-peers")]
pub mod chumsky;
#[cfg(feature = "all-peers")]
pub mod pest;
pub mod rust_peg;
pub mod winnow;
