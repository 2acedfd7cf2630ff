//! The mistakes that only the whole grammar shows.

mod growth;
mod imports;
mod left_recursion;
mod loops;

pub use imports::{Assertion, Condition};

use std::collections::BTreeSet;

use crate::diagnostic::Report;
use crate::facts::{Emptiness, Facts, Instance};
use crate::tree::{Grammar, Kind};

/// Reports what is wrong. Returns what the compiler has to check, because it depends on imports.
pub fn check(grammar: &mut Grammar, facts: &Facts, report: &mut Report) -> Vec<Assertion> {
    let instances: Vec<Instance> = instances(grammar, facts);
    left_recursion::check(grammar, facts, &instances, report);
    loops::check(grammar, facts, &instances, report);
    growth::check(grammar, report);
    imports::assertions(grammar, facts)
}

/// Each rule with unknown arguments, in order, and then the instances that those call.
fn instances(grammar: &Grammar, facts: &Facts) -> Vec<Instance> {
    let mut all: Vec<Instance> =
        grammar.rules.iter().enumerate().map(|(id, rule)| (id, vec![Emptiness::Maybe; rule.params.len()])).collect();
    let mut seen: BTreeSet<Instance> = all.iter().cloned().collect();
    let mut next: usize = 0;
    while let Some((rule, args)) = all.get(next).cloned() {
        grammar.rules[rule].body.walk(&mut |expr| {
            if let Kind::Call(call) = &expr.kind
                && !call.args.is_empty()
            {
                let callee: Instance = facts.callee(grammar, &args, call);
                if seen.insert(callee.clone()) {
                    all.push(callee);
                }
            }
        });
        next += 1;
    }
    all
}
