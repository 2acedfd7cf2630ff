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
mod recovery;
mod ruled_out;
mod sample;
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

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::TokenStream;

use crate::diagnostic::{Extent, Report};
use crate::facts::{Emptiness, Facts, Instance};
use crate::tree::{Expr, Grammar, Kind, RuleId};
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
    let doubtful: Vec<bool> = facts.rules_that_reach(faulty);
    unread::check(grammar, &doubtful, report);
    let shapes: Shapes<'_> = Shapes::new(grammar, facts);
    let recovers: Vec<bool> = recovery::recovering_rules(grammar, facts);
    for (rule, _) in grammar.rules.iter().zip(&doubtful).filter(|(_, doubtful)| !**doubtful) {
        alternatives::check(&shapes, rule, report);
        operators::check(&shapes, rule, report);
        recovery::check(&shapes, &recovers, rule, report);
        never::check(&shapes, rule, report);
    }
    never::check_base_cases(grammar, facts, &doubtful, report);
    unused::check(grammar, facts, report);
    ruled_out::mark(grammar, facts);
    imports::assertions(grammar, facts)
}

/// A rule with arguments about which nothing is known.
fn general(grammar: &Grammar, id: RuleId) -> Instance {
    (id, vec![Emptiness::Maybe; grammar.rules[id].params.len()])
}

/// Each rule with unknown arguments, in order, and then the instances that those call, each with the
/// call that first leads to it.
fn instances<'a>(grammar: &'a Grammar, facts: &Facts) -> (Vec<Instance>, BTreeMap<Instance, &'a Expr>) {
    let mut all: Vec<Instance> = (0..grammar.rules.len()).map(|id| general(grammar, id)).collect();
    let mut origins: BTreeMap<Instance, &Expr> = BTreeMap::new();
    let mut next: usize = 0;
    while let Some(caller) = all.get(next).cloned() {
        let origin: Option<&Expr> = origins.get(&caller).copied();
        grammar.rules[caller.0].body.walk(&mut |expr| {
            let Kind::Call(call) = &expr.kind else { return };
            let callee: Instance = facts.callee(grammar, &caller.1, call);
            if callee != all[call.rule] && !origins.contains_key(&callee) {
                origins.insert(callee.clone(), origin.unwrap_or(expr));
                all.push(callee);
            }
        });
        next += 1;
    }
    (all, origins)
}

/// An expression as a message quotes it.
fn quoted(grammar: &Grammar, expr: &Expr) -> String {
    if !expr.source.tokens().is_empty() {
        format!("`{}`", expr.source.brief())
    } else if let Kind::Call(call) = &expr.kind {
        format!("the `{}` that `#[spaced]` skips", grammar.rules[call.rule].name)
    } else {
        "the empty pattern".to_string()
    }
}

/// Whether the user wrote this node, rather than `#[spaced]` or the reader.
fn is_written(expr: &Expr) -> bool {
    !expr.source.tokens().is_empty()
}
