//! Which tokens may be `eof`, the one that keeps the blanks before it although it matches nothing.

use crate::facts::{Emptiness, Facts, graph};
use crate::tree::{Expr, Grammar, Kind, RuleId};

pub(super) struct Ends<'a> {
    facts: &'a Facts,
    /// For each rule, whether it may get to an `eof` and match nothing.
    rules: Vec<bool>,
    /// For each rule, whether its arguments may.
    arguments: Vec<bool>,
}

impl<'a> Ends<'a> {
    pub(super) fn new(grammar: &Grammar, facts: &'a Facts) -> Self {
        let count = grammar.rules.len();
        let (mut callers, mut own) = (vec![Vec::new(); count], Vec::new());
        for (id, rule) in grammar.rules.iter().enumerate() {
            for part in empty_parts(grammar, facts, &rule.body) {
                own.extend(is_end(part).then_some(id));
                if let Kind::Call(call) = &part.kind {
                    callers[call.rule].push(id);
                }
            }
        }
        let mut ends = Self { facts, rules: graph::reached(&callers, own), arguments: vec![false; count] };
        // An argument may be passed on to any rule.
        let is_passed = |expr: &Expr| {
            matches!(expr.kind, Kind::Call(_))
                && expr.children().iter().any(|argument| ends.may_be_end(grammar, 0, argument))
        };
        let calls = facts.call_counts();
        let is_open = |id: RuleId| {
            grammar.rules[id].has_pattern_params() && (calls[id] == 0 || !grammar.rules[id].visibility.is_empty())
        };
        let is_any_passed = grammar.rules.iter().any(|rule| rule.body.any(&is_passed));
        let reached = graph::reached(&facts.calls, (0..count).filter(|id| is_open(*id)));
        ends.arguments = reached.into_iter().map(|is_reached| is_reached || is_any_passed).collect();
        ends
    }

    /// Whether `expr`, a part of that rule, may get to an `eof` and match nothing.
    pub(super) fn may_be_end(&self, grammar: &Grammar, rule: RuleId, expr: &Expr) -> bool {
        empty_parts(grammar, self.facts, expr).into_iter().any(|part| {
            is_end(part)
                || matches!(&part.kind, Kind::Call(call) if self.rules[call.rule])
                || (matches!(part.kind, Kind::Param(_)) && self.arguments[rule])
        })
    }
}

/// The nodes that may have matched where all of `expr` has matched nothing.
fn empty_parts<'e>(grammar: &Grammar, facts: &Facts, expr: &'e Expr) -> Vec<&'e Expr> {
    let (mut found, mut pending) = (Vec::new(), vec![expr]);
    while let Some(part) = pending.pop() {
        if facts.of(grammar, part).empty != Emptiness::No {
            found.push(part);
            pending.extend(
                part.children()
                    .into_iter()
                    .filter(|_| !matches!(part.kind, Kind::Not(_) | Kind::Within(..) | Kind::At(..))),
            );
        }
    }
    found
}

/// The body of an import counts too.
fn is_end(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Eof | Kind::Unknown) || expr.is_negated_any()
}
