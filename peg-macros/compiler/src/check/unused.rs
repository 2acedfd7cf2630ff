//! Unused `_` rules and imports. Rust code can call any other rule, so the compiler reports those.

use std::collections::BTreeSet;

use crate::diagnostic::{Lint, Report};
use crate::facts::{Facts, graph};
use crate::tree::{Grammar, Kind, RuleId};

pub(super) fn check(grammar: &Grammar, facts: &Facts, report: &mut Report) {
    // A rule with a mistake may have lost its calls.
    if !report.errors.is_empty() {
        return;
    }
    let mut roots: Vec<RuleId> = Vec::new();
    for (id, rule) in grammar.rules.iter().enumerate() {
        if (!rule.is_blank() && rule.import.is_none()) || rule.attributes.allowed.contains(&Lint::UnusedRule) {
            roots.push(id);
        }
        if let Some(word) = rule.attributes.spaced.as_ref().and_then(|spaced| spaced.word.as_ref()) {
            word.walk(&mut |expr| roots.extend(if let Kind::Call(call) = &expr.kind { Some(call.rule) } else { None }));
        }
    }
    let used: BTreeSet<RuleId> = graph::postorder(&facts.calls, roots).into_iter().collect();
    for (_, rule) in grammar.rules.iter().enumerate().filter(|(id, _)| !used.contains(id)) {
        let name = &rule.name;
        let message = if rule.import.is_some() {
            format!("the import `{name}` is never used\nhelp: remove it")
        } else {
            format!(
                "the rule `{name}` is never used, so it skips nothing\n\
                 help: write `{name}` where blanks may stand, or mark rules `#[spaced]` to skip `_` before each token"
            )
        };
        report.warn(Lint::UnusedRule, &rule.attributes.allowed, name.span(), message);
    }
}
