//! The grammar compiler behind `peg_core::grammar!`. Depend on `peg-core`, not on this crate.

// A `_` arm would take in a new form of `Kind` unseen. `tree::kinds!` lists the forms instead.
#![warn(clippy::wildcard_enum_match_arm)]

mod bindings;
mod check;
mod compile;
mod diagnostic;
mod diagram;
mod expand;
mod facts;
mod fields;
mod hygiene;
mod listing;
mod optimise;
mod resolve;
mod sets;
mod source;
mod spaced;
mod spelling;
mod steps;
mod syntax;
mod tree;

pub use compile::{compile, compile_rules, diagnose};
pub use diagnostic::{Diagnostic, Extent, Lint, Report};
