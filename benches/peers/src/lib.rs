//! The parsers that peg-core is measured against, each tuned as an expert in its library would.
//!
//! They read bytes where the library can, and cut their `&str` results from the source by offset,
//! so none pays for decoding or checking UTF-8. Every entry point is a plain function, compiled in
//! this crate, which doesn't depend on peg-core and so is not rebuilt with it.

pub mod arithmetic;
pub mod binary;
pub mod c;
pub mod c_tokens;
#[cfg(feature = "all-peers")]
mod chumsky_input;
pub mod csv;
pub mod http;
pub mod json;
pub mod lua;
#[cfg(feature = "all-peers")]
pub mod python;
#[cfg(feature = "all-peers")]
pub mod tree_sitter;
pub mod versions;
mod winnow_input;
pub mod words;
