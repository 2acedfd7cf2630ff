//! The fields of syntax trees: which elements put their nodes into one, and which a rule's nodes may have.

use std::collections::BTreeSet;

use crate::facts::Facts;
use crate::tree::{Expr, Field, Grammar, Kind, Rule, RuleId, Shape, kinds};

/// Marks each bound element that may make a node.
pub fn mark(grammar: &mut Grammar) {
    let is_blank: Vec<bool> = grammar.rules.iter().map(Rule::is_blank).collect();
    for rule in &mut grammar.rules {
        rule.body.walk_mut(&mut |expr| {
            let Kind::Bind(inner, target) = &mut expr.kind else { return };
            let bound = operand(inner);
            if makes_nodes(bound, &is_blank) && !bound.fields.contains(&Field::Prefix) {
                bound.fields.extend(target.field().map(Field::Own));
            }
        });
    }
}

/// What is bound, without its other names. The first operand of a table is its atom: an operator makes its own node.
fn operand(expr: &mut Expr) -> &mut Expr {
    let has_operator = |expr: &Expr| expr.any(&|part| matches!(part.kind, Kind::Operator { .. }));
    if !matches!(expr.kind, Kind::Bind(..)) && !has_operator(expr) {
        return expr;
    }
    let Some(last) = expr.children_mut().pop() else { unreachable!("it has something inside it") };
    operand(last)
}

fn makes_nodes(expr: &Expr, is_blank: &[bool]) -> bool {
    if let Kind::Call(call) = &expr.kind {
        return !is_blank[call.rule];
    }
    let has_inner = || expr.children().iter().any(|part| makes_nodes(part, is_blank));
    matches!(expr.kind, Kind::Param(_)) || (!matches!(expr.kind, kinds!(Ahead, Not, Inside, At)) && has_inner())
}

/// The field of the left operand, if the rule is an operator table.
pub fn left_operand(rule: &Rule) -> Option<String> {
    let is_table = rule.is_table();
    let mut left = None;
    // Its first binding is that of the first operand.
    let mut pending = vec![&rule.body];
    while let Some(expr) = pending.pop().filter(|_| is_table && left.is_none()) {
        if let Kind::Bind(_, target) = &expr.kind {
            left = target.field();
        }
        pending.extend(expr.children().into_iter().rev());
    }
    left
}

type Names<'a> = BTreeSet<&'a str>;

/// For each rule, the fields that its nodes may have.
pub fn of_rules<'a>(grammar: &'a Grammar, facts: &Facts) -> Vec<Names<'a>> {
    let empty = || vec![Names::new(); grammar.rules.len()];
    let mut search = Search { grammar, own: empty(), given: empty(), has_changed: true };
    while std::mem::take(&mut search.has_changed) {
        // A hidden rule's fields flow to its callers, and those of an argument to the callee.
        for &id in facts.order.iter().chain(facts.order.iter().rev()) {
            let names = search.within(id, &grammar.rules[id].body);
            search.has_changed |= grow(&mut search.own[id], names);
        }
    }
    let Search { own, given, .. } = search;
    let all = own.into_iter().zip(given).map(|(own, given)| &own | &given);
    all.zip(&grammar.rules)
        .map(|(all, rule)| if rule.attributes.shape == Shape::Token { Names::new() } else { all })
        .collect()
}

struct Search<'a> {
    grammar: &'a Grammar,
    /// The fields that each rule's own elements make, and those that its arguments do.
    own: Vec<Names<'a>>,
    given: Vec<Names<'a>>,
    has_changed: bool,
}

impl<'a> Search<'a> {
    /// The fields of the nodes that `expr`, a part of that rule, makes side by side.
    fn within(&mut self, id: RuleId, expr: &'a Expr) -> Names<'a> {
        let mut names: Names<'a> = expr.children().into_iter().flat_map(|part| self.within(id, part)).collect();
        if let Kind::Call(call) = &expr.kind {
            let passes_on = expr.any(&|part| matches!(part.kind, Kind::Param(_)));
            let given = if passes_on { &names | &self.given[id] } else { names.clone() };
            self.has_changed |= grow(&mut self.given[call.rule], given);
            let is_hidden = self.grammar.rules[call.rule].attributes.shape == Shape::Hidden;
            names = if is_hidden { &names | &self.own[call.rule] } else { Names::new() };
        }
        names.extend(expr.fields.iter().filter_map(Field::name).map(String::as_str));
        names
    }
}

/// Gives whether anything was new.
fn grow<'a>(names: &mut Names<'a>, more: Names<'a>) -> bool {
    let count = names.len();
    names.extend(more);
    names.len() > count
}
