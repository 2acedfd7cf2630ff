//! How the type of a pattern grows as rules wrap it and pass it on, and where that is stopped.

use super::depth::levels;
use crate::facts::Facts;
use crate::tree::{Arg, Expr, Grammar, Kind, Rule, RuleId};

/// The type of a new pattern holds those of its rule's arguments. A chain of rules that make them is cut this often.
const CUT_EVERY: usize = 6;

/// The findings about the rules that take patterns.
pub(super) struct Arguments<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    /// For each rule, how many rules on one path from it both take patterns and make new ones, at most.
    heights: Vec<usize>,
    /// For each rule, about how many levels of a type it and its callees put around a pattern that it is given.
    depths: Vec<usize>,
}

impl<'a> Arguments<'a> {
    pub(super) fn new(grammar: &'a Grammar, facts: &'a Facts) -> Self {
        let is_new = |arg: &Arg| matches!(arg, Arg::Pattern(pattern) if !matches!(pattern.kind, Kind::Param(_)));
        let makes_one = |expr: &Expr| matches!(&expr.kind, Kind::Call(call) if call.args.iter().any(is_new));
        let count: usize = grammar.rules.len();
        let mut found: Self = Self { grammar, facts, heights: vec![0; count], depths: vec![0; count] };
        for id in facts.order.iter().copied().filter(|id| grammar.rules[*id].has_pattern_params()) {
            let rule: &Rule = &grammar.rules[id];
            let below: usize = facts.calls[id].iter().map(|callee| found.heights[*callee]).max().unwrap_or(0);
            found.heights[id] = usize::from(rule.body.any(&makes_one)) + below;
            found.depths[id] = found.deepest_param(id, &rule.body, 0);
        }
        found
    }

    /// The levels around the deepest parameter in `expr`, a part of the rule `id` with so many levels `above` it.
    fn deepest_param(&self, id: RuleId, expr: &Expr, above: usize) -> usize {
        if let Kind::Param(_) = expr.kind {
            return above;
        }
        let inner: usize =
            if let Kind::Call(call) = &expr.kind { above.max(self.levels_around(id, call.rule)) } else { above };
        let is_passed_on = |part: &Expr| matches!((&expr.kind, &part.kind), (Kind::Call(_), Kind::Param(_)));
        let depth =
            |part: &Expr| self.deepest_param(id, part, inner + if is_passed_on(part) { 0 } else { levels(expr) });
        expr.children().into_iter().map(depth).max().unwrap_or(0)
    }

    /// The levels that `to` puts around the type of a new pattern from `from`.
    pub(super) fn levels_around(&self, from: RuleId, to: RuleId) -> usize {
        if self.are_erased(from, to) { 0 } else { self.depths[to] }
    }

    /// Whether even the patterns that `from` only passes on to `to` have their types hidden, so that those stop growing.
    pub(super) fn are_cut(&self, from: RuleId, to: RuleId) -> bool {
        let band = |id: RuleId| self.heights[id] / CUT_EVERY;
        self.heights[to] > 0 && band(from) > band(to) && self.facts.component[from] != self.facts.component[to]
    }

    /// Whether the new ones have. The type of a closure holds those of its rule's arguments, and would grow with each call.
    pub(super) fn are_erased(&self, from: RuleId, to: RuleId) -> bool {
        self.grammar.rules[from].has_pattern_params()
            && (self.are_cut(from, to) || self.facts.component[from] == self.facts.component[to])
    }
}
