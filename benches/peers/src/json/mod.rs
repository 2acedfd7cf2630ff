//! Recognising JSON, and building its tree.

#[cfg(feature = "all-peers")]
pub mod chumsky;
#[cfg(feature = "all-peers")]
pub mod pest;
pub mod rust_peg;
pub mod serde_json;
pub mod winnow;
