//! How the type of a pattern grows as rules wrap it and pass it on, and where that is stopped.

use super::piece::Other;
use crate::facts::{Facts, graph};
use crate::tree::{Action, Arg, Expr, Grammar, Kind, Rule, RuleId};

/// The type of a new pattern holds those of its rule's arguments. A chain of rules that make them is cut this often.
const CUT_EVERY: usize = 6;

/// The findings about the rules that take patterns.
pub(super) struct Arguments<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    /// For each rule, how many rules on one path from it both take patterns and make new ones, at most.
    heights: Vec<usize>,
    /// For each rule, whether it may need the value of a pattern where its own outcome is all that is asked for.
    builds_anyhow: Vec<bool>,
    /// For each rule, whether it may pass a pattern to Rust code.
    reaches_rust: Vec<bool>,
}

/// Whether the rule itself may.
fn builds_anyhow(rule: &Rule) -> bool {
    let has_param = |expr: &Expr| expr.any(&|part| matches!(part.kind, Kind::Param(_)));
    let is_forced = |expr: &Expr| matches!(&expr.kind, Kind::Action(action, code) if matches!(action, Action::Try) || code.env.is_some());
    let has_tests = rule.variables.iter().any(|variable| variable.demanded);
    let builds = |expr: &Expr| {
        let Kind::Bind(inner, target) = &expr.kind else {
            return has_tests && matches!(expr.kind, Kind::Recover(..)) && has_param(expr);
        };
        has_param(inner) && (target.variables().any(|id| rule.variables[id].demanded) || rule.body.any(&is_forced))
    };
    rule.body.any(&builds)
}

impl<'a> Arguments<'a> {
    pub(super) fn new(grammar: &'a Grammar, facts: &'a Facts) -> Self {
        let is_new = |arg: &Arg| matches!(arg, Arg::Pattern(pattern) if !matches!(pattern.kind, Kind::Param(_)));
        let makes_one = |expr: &Expr| matches!(&expr.kind, Kind::Call(call) if call.args.iter().any(is_new));
        let mut heights = vec![0; grammar.rules.len()];
        for id in facts.order.iter().copied().filter(|id| grammar.rules[*id].has_pattern_params()) {
            let below: usize = facts.calls[id].iter().map(|callee| heights[*callee]).max().unwrap_or(0);
            heights[id] = usize::from(grammar.rules[id].body.any(&makes_one)) + below;
        }
        let callers = graph::reversed(&facts.calls_between(&|id| grammar.rules[id].has_pattern_params()));
        let mut found = Self { grammar, facts, heights, builds_anyhow: Vec::new(), reaches_rust: Vec::new() };
        let reaching = |test: &dyn Fn(RuleId, &Rule) -> bool| {
            let takers =
                grammar.rules.iter().enumerate().filter(|(id, rule)| rule.has_pattern_params() && test(*id, rule));
            graph::reached(&callers, takers.map(|(id, _)| id))
        };
        // A hidden pattern runs in a mode of its own, and so do the parameters in it.
        let hides = |id: RuleId, expr: &Expr| {
            matches!(&expr.kind, Kind::Call(call) if !expr.children().is_empty() && found.are_hidden(id, call.rule))
                && (makes_one(expr) || matches!(&expr.kind, Kind::Call(call) if found.are_cut(id, call.rule)))
        };
        found.builds_anyhow = reaching(&|id, rule| builds_anyhow(rule) || rule.body.any(&|expr| hides(id, expr)));
        found.reaches_rust = reaching(&|_, rule| rule.import.is_some());
        found
    }

    /// The mode that serves where `to` runs a pattern of `from` in another than its caller's.
    pub(super) fn other_mode(&self, from: RuleId, to: RuleId) -> Other {
        match () {
            () if self.reaches_rust[to] => Other::Tracing,
            () if self.builds_anyhow[to] || self.are_hidden(from, to) => Other::Erased,
            () => Other::Probing,
        }
    }

    /// Whether even the patterns that `from` only passes on to `to` have their types hidden, so that those stop growing.
    pub(super) fn are_cut(&self, from: RuleId, to: RuleId) -> bool {
        let band = |id: RuleId| self.heights[id] / CUT_EVERY;
        self.heights[to] > 0 && band(from) > band(to) && self.facts.component[from] != self.facts.component[to]
    }

    /// Whether the new ones have. The type of a closure holds those of its rule's arguments, and would grow with each call.
    pub(super) fn are_hidden(&self, from: RuleId, to: RuleId) -> bool {
        self.grammar.rules[from].has_pattern_params()
            && (self.are_cut(from, to) || self.facts.component[from] == self.facts.component[to])
    }
}
