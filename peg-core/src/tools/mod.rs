//! Repair, syntax trees, completion and documents. Each runs the compiled grammar in the modes that record, and is itself
//! compiled once, behind `subject.rs`.

mod complete;
mod document;
mod draft;
mod repair;
mod runner;
mod subject;
mod syntax;
mod tokens;
mod with_env;

pub use complete::Completion;
pub use document::Document;
pub use repair::Repair;
pub(crate) use subject::Call;
pub use syntax::{Leaf, Node, Syntax};
