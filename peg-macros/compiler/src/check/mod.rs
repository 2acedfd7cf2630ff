//! The mistakes that only the whole grammar shows.

mod alternatives;
mod blanks;
mod cover;
mod fold;
mod growth;
mod imports;
mod left_recursion;
mod loops;
#[cfg(test)]
mod mangled;
mod never;
mod numbers;
mod operators;
mod purity;
mod quoting;
mod recovery;
mod ruled_out;
mod shapes;
mod state;
#[cfg(test)]
mod tests;
mod trial;
mod unread;
mod unused;

pub use blanks::check as check_blanks;
pub use imports::{Assertion, Condition};
pub use numbers::check as check_numbers;
pub use state::{Doubt, Question, check as check_state};

use std::collections::BTreeSet;

use proc_macro2::TokenStream;

use crate::diagnostic::{Extent, Report};
use crate::facts::Facts;
use crate::tree::{Grammar, RuleId};
use quoting::quoted;
use recovery::Recovery;
use shapes::Shapes;

/// A grammar, with all that is wrong with it.
pub struct Checked {
    pub grammar: Grammar,
    pub facts: Facts,
    pub assertions: Vec<Assertion>,
    pub doubts: Vec<Doubt>,
    pub report: Report,
    /// The constants that `#![diagrams(…)]` declares.
    pub pages: TokenStream,
}

/// Reports what is wrong. Returns what the compiler has to check, because it depends on imports.
pub fn check(grammar: &mut Grammar, facts: &Facts, report: &mut Report) -> Vec<Assertion> {
    growth::check(grammar, report);
    let mut faulty: BTreeSet<RuleId> = (0..grammar.rules.len()).filter(|id| grammar.rules[*id].broken).collect();
    faulty.extend(left_recursion::check(grammar, facts, report));
    faulty.extend(loops::check(grammar, facts, report));
    loops::allow_stalls(grammar, facts);
    report.drop_warnings_within(faulty.iter().map(|id| Extent::from(&grammar.rules[*id].source)));

    // What a rule with an error was meant to match is not known, so nothing is proved of its callers either.
    let doubtful = facts.rules_that_reach(faulty);
    unread::check(grammar, &doubtful, report);
    let shapes = Shapes::new(grammar, facts);
    let recovery = Recovery::new(grammar, facts);
    for (rule, _) in grammar.rules.iter().zip(&doubtful).filter(|(_, doubtful)| !**doubtful) {
        alternatives::check(&shapes, rule, report);
        operators::check(&shapes, rule, report);
        if let Some(recovery) = &recovery {
            recovery.check(rule, report);
        }
        never::check(&shapes, rule, report);
    }
    never::check_base_cases(grammar, facts, &doubtful, report);
    unused::check(grammar, facts, report);
    ruled_out::mark(grammar, facts);
    imports::assertions(grammar, facts)
}
