//! Loops whose bodies can match nothing.

use crate::diagnostic::{Lint, Report};
use crate::facts::{Emptiness, Facts, Instance};
use crate::tree::{Grammar, Kind};

pub(super) fn check(grammar: &mut Grammar, facts: &Facts, instances: &[Instance], report: &mut Report) {
    for (rule, args) in instances {
        let rule = &grammar.rules[*rule];
        rule.body.walk(&mut |expr| {
            let is_endless: bool = matches!(&expr.kind, Kind::Repeat(repeat) if repeat.is_unbounded())
                && expr.children().into_iter().all(|part| facts.given(grammar, args, part).empty == Emptiness::Yes);
            if is_endless && !rule.attributes.allowed.contains(&Lint::EmptyLoop) {
                report.error(&expr.source, "this loop's body can match nothing");
            }
        });
    }
    for rule in grammar.rules.iter_mut().filter(|rule| rule.attributes.allowed.contains(&Lint::EmptyLoop)) {
        rule.body.walk_mut(&mut |expr| {
            if let Kind::Repeat(repeat) = &mut expr.kind {
                repeat.may_stall = true;
            }
        });
    }
}
