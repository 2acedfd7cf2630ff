//! The tree of the Lua example, and its actions on literals.
#![allow(missing_docs, clippy::missing_errors_doc, clippy::must_use_candidate, reason = "written for a program")]

#[path = "../../../examples/lua/literal.rs"]
pub mod literal;
#[path = "../../../examples/lua/tree.rs"]
pub mod tree;
