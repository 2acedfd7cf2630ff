//! The recursion that the memo table covers only if its state is small and plain.

use syn::Type;

use crate::facts::Facts;
use crate::facts::graph::{self, Graph};
use crate::tree::{Expr, Grammar, Kind, Param, ParamKind, Rule, RuleId, kinds};

/// The cycles of a graph of calls.
struct Cycles {
    component: Vec<usize>,
    is_on_one: Vec<bool>,
}

impl Cycles {
    fn new(calls: &Graph) -> Self {
        Self { component: graph::components(calls), is_on_one: graph::on_cycles(calls) }
    }

    fn join(&self, left: RuleId, right: RuleId) -> bool {
        self.is_on_one[left] && self.component[left] == self.component[right]
    }
}

pub(super) struct Coverage {
    /// Whether each rule has any of [`varying_params`].
    has_value_params: Vec<bool>,
    is_env_inert: bool,
    writes_env: Vec<bool>,
    /// Those of calls that are neither memoised nor under a `memo`.
    uncovered: Cycles,
    /// Those of calls that change `env`, under a `memo` or not.
    writing: Cycles,
}

impl Coverage {
    pub(super) fn new(grammar: &Grammar, facts: &Facts) -> Self {
        let mut calls: Graph = vec![Vec::new(); grammar.rules.len()];
        let mut writers: Vec<RuleId> = Vec::new();
        for (id, rule) in grammar.rules.iter().enumerate().filter(|_| grammar.env.is_some() && !grammar.is_env_inert) {
            walk_lasting(&rule.body, &mut |expr| {
                writers.extend(has_writing_code(expr).then_some(id));
                calls[id].extend(if let Kind::Call(call) = &expr.kind { Some(call.rule) } else { None });
            });
        }
        let writes_env = graph::reached(&graph::reversed(&calls), writers);
        let mut coverage = Self {
            has_value_params: grammar.rules.iter().map(|rule| varying_params(rule).next().is_some()).collect(),
            is_env_inert: grammar.is_env_inert,
            writing: Cycles::new(&facts.calls_between(&|id| writes_env[id])),
            uncovered: Cycles::new(&Graph::new()),
            writes_env,
        };
        let uncovered_in = |body: &Expr| {
            let mut callees: Vec<RuleId> = Vec::new();
            coverage.find_uncovered(body, &mut callees);
            callees
        };
        coverage.uncovered = Cycles::new(&grammar.rules.iter().map(|rule| uncovered_in(&rule.body)).collect());
        coverage
    }

    fn find_uncovered(&self, expr: &Expr, callees: &mut Vec<RuleId>) {
        if !self.is_memoised(expr) {
            callees.extend(if let Kind::Call(call) = &expr.kind { Some(call.rule) } else { None });
            expr.children().into_iter().for_each(|child| self.find_uncovered(child, callees));
        }
    }

    /// Whether it is a `memo`, or a call that the table covers.
    pub(super) fn is_memoised(&self, expr: &Expr) -> bool {
        let Kind::Call(call) = &expr.kind else { return matches!(expr.kind, Kind::Memo(_)) };

        let varies = |part: &Expr| {
            matches!(&part.kind, Kind::Call(call) if self.has_value_params[call.rule])
                && part.codes().iter().flat_map(|code| &code.mentions).any(|mention| mention.variable.is_some())
        };
        !(self.has_value_params[call.rule] || expr.any(&varies) || self.writes_env(expr))
    }

    /// Whether a match of `expr` may leave `env` changed.
    pub(super) fn writes_env(&self, expr: &Expr) -> bool {
        let mut writes = false;
        walk_lasting(expr, &mut |part| {
            writes |= has_writing_code(part) || matches!(&part.kind, Kind::Call(call) if self.writes_env[call.rule]);
        });
        writes && !self.is_env_inert
    }

    pub(super) fn may_blow_up(&self, rule: RuleId) -> bool {
        self.uncovered.is_on_one[rule] || self.writing.is_on_one[rule]
    }

    /// Whether each of the rules can reach the other without the table's help.
    pub(super) fn are_uncovered(&self, left: RuleId, right: RuleId) -> bool {
        self.uncovered.join(left, right)
    }

    /// Whether each can reach the other through rules that change `env`.
    pub(super) fn are_writing(&self, left: RuleId, right: RuleId) -> bool {
        self.writing.join(left, right)
    }
}

/// Visits `expr` and all below it, apart from lookaheads, which undo what they do.
fn walk_lasting(expr: &Expr, visit: &mut dyn FnMut(&Expr)) {
    if !matches!(expr.kind, kinds!(Ahead, Not)) {
        visit(expr);
        expr.children().into_iter().for_each(|child| walk_lasting(child, visit));
    }
}

/// Only the compiler knows whether a method changes its receiver. One of the user's is taken to do so in an action.
fn has_writing_code(expr: &Expr) -> bool {
    let is_action = matches!(expr.kind, Kind::Action(..));
    let mut uses = expr.codes().into_iter().filter_map(|code| code.env.as_ref());
    uses.any(|env| env.whole || env.writes.unwrap_or(is_action))
}

/// The value parameters that the table has to tell apart, with their types.
pub(super) fn varying_params(rule: &Rule) -> impl Iterator<Item = (&Param, &Type)> {
    let varying = rule.params.iter().filter(|param| param.decides && !param.is_constant);
    varying.filter_map(|param| if let ParamKind::Value(written) = &param.kind { Some((param, written)) } else { None })
}
