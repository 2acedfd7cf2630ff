//! What a parse says about faulty input, and the tools for editors.

#[path = "../common/mod.rs"]
mod common;

mod advice;
mod blame;
mod complete;
mod documents;
mod errors;
mod languages;
mod locality;
mod long_errors;
mod repair;
mod shapes;
mod syntax;
mod trace;
mod typos;
