//! What a parse says about faulty input, and the tools for editors.

#[path = "../common/mod.rs"]
mod common;

mod advice;
mod blame;
mod complete;
mod errors;
mod long_errors;
mod repair;
mod syntax;
mod trace;
mod typos;
