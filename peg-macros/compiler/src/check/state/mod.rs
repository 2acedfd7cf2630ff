//! The warnings about state that tests read: parameters and `env`.

mod coverage;
mod doubt;
mod rereading;
mod thread;
mod twins;
mod undoing;

pub use doubt::{Doubt, Question};

use crate::diagnostic::Report;
use crate::facts::Facts;
use crate::tree::Grammar;
use coverage::Coverage;

/// Runs after common prefixes have been taken out, since those are read once.
pub fn check(grammar: &Grammar, facts: &Facts, report: &mut Report) -> Vec<Doubt> {
    if !report.errors.is_empty() {
        return Vec::new();
    }
    let coverage = Coverage::new(grammar, facts);
    let mut doubts = rereading::check(grammar, facts, &coverage, report);
    doubts.extend(undoing::check(grammar, facts, &coverage));
    doubts
}
