//! Which tokens may be `eof`, the one that keeps the blanks before it although it matches nothing.

use crate::facts::Facts;
use crate::tree::{Expr, Grammar, Kind, RuleId};

pub(super) struct Ends {
    /// For each rule, whether it may get to an `eof`.
    rules: Vec<bool>,
    /// For each rule, whether its arguments may.
    arguments: Vec<bool>,
}

impl Ends {
    pub(super) fn new(grammar: &Grammar, facts: &Facts) -> Self {
        let count = grammar.rules.len();
        let rules = facts.rules_that_reach((0..count).filter(|id| grammar.rules[*id].body.any(&is_end)));
        let mut ends = Self { rules, arguments: vec![false; count] };
        // An argument may be passed on to any rule.
        let is_passed = |expr: &Expr| {
            matches!(expr.kind, Kind::Call(_)) && expr.children().iter().any(|argument| ends.may_be_end(0, argument))
        };
        let calls = facts.call_counts();
        let is_open = |id: RuleId| {
            grammar.rules[id].has_pattern_params() && (calls[id] == 0 || !grammar.rules[id].visibility.is_empty())
        };
        let is_any_passed = grammar.rules.iter().any(|rule| rule.body.any(&is_passed));
        let reached = crate::facts::graph::reached(&facts.calls, (0..count).filter(|id| is_open(*id)));
        ends.arguments = reached.into_iter().map(|is_reached| is_reached || is_any_passed).collect();
        ends
    }

    /// Whether `expr`, a part of that rule, may get to an `eof`.
    pub(super) fn may_be_end(&self, rule: RuleId, expr: &Expr) -> bool {
        expr.any(&|part| {
            is_end(part)
                || matches!(&part.kind, Kind::Call(call) if self.rules[call.rule])
                || (matches!(part.kind, Kind::Param(_)) && self.arguments[rule])
        })
    }
}

/// The body of an import counts too.
fn is_end(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Eof | Kind::Unknown) || expr.is_negated_any()
}
