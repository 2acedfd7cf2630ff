//! What each form of the notation matches and yields.

#[path = "../common/mod.rs"]
mod common;

mod binary;
mod bindings;
mod by_hand;
mod bytes;
mod composition;
mod conditional;
mod contract;
mod guards;
mod lints;
mod literal;
mod macros;
mod operators;
mod recognition;
mod rewrites;
mod rules;
mod spaced;
mod state;
mod streams;
mod tokens;
mod trees;
mod value;
mod values;
