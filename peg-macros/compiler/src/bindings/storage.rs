//! How each variable is kept, and in which modes it is built.

use proc_macro2::TokenTree;

use crate::resolve::children_read;
use crate::tree::{Action, Code, Datum, Expr, Kind, Mention, Rule, Variable, VariableId, kinds};

pub(super) fn classify(rule: &mut Rule) {
    let is_typed = !rule.is_dynamic() && rule.yields_value();
    let variables: &mut [Variable] = &mut rule.variables;
    rule.body.walk(&mut |expr| {
        if let kinds!(Repeat, Within, At) = expr.kind
            && let [code] = expr.codes()[..]
            && is_plain_count(code)
        {
            code.mentions
                .iter()
                .filter_map(|mention| mention.variable)
                .for_each(|variable| variables[variable].is_count = true);
        }
    });
    while demand(&rule.body, false, variables) {}
    rule.body.walk(&mut |expr| pass_by_value(expr.elements(), variables));
    if is_typed {
        find_results(&rule.body, variables);
    }
}

/// Whether the code is only names and numbers, with `..` or `..=`.
fn is_plain_count(code: &Code) -> bool {
    let is_plain = |token: TokenTree| match token {
        TokenTree::Group(_) => false,
        TokenTree::Ident(word) => word != "as",
        TokenTree::Punct(punct) => punct.as_char() != ':',
        TokenTree::Literal(_) => true,
    };
    code.tokens.clone().into_iter().all(is_plain)
}

pub fn mentions_in(expr: &Expr) -> Vec<&Mention> {
    let mut mentions: Vec<&Mention> = Vec::new();
    expr.walk(&mut |expr| mentions.extend(expr.codes().into_iter().flat_map(|code| &code.mentions)));
    mentions
}

pub fn bound_in(expr: &Expr) -> Vec<VariableId> {
    let mut bound: Vec<VariableId> = Vec::new();
    expr.walk(&mut |expr| bound.extend(expr.binders().iter().filter_map(|binder| binder.variable)));
    bound
}

/// The variables that `expr` may read as they were before it.
pub fn exposed_in(expr: &Expr) -> impl Iterator<Item = VariableId> {
    mentions_in(expr)
        .into_iter()
        .filter(|mention| mention.born < expr.region.start)
        .filter_map(|mention| mention.variable)
}

/// A variable that is bound in one mode and used in another has to be built in all of them.
pub(super) fn demand_across_modes(expr: &Expr, variables: &mut [Variable]) {
    match &expr.kind {
        Kind::Slice(inner) | Kind::Ahead(inner) => {
            let mentions = mentions_in(inner);
            for variable in bound_in(inner) {
                let uses_inside = mentions.iter().filter(|mention| mention.variable == Some(variable)).count();
                variables[variable].demanded |= uses_inside < variables[variable].uses;
            }
        }
        // The callee chooses the modes of its arguments.
        Kind::Call(_) => {
            expr.children().into_iter().flat_map(exposed_in).for_each(|variable| variables[variable].demanded = true);
        }
        kinds!(
            Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Param, Eof, Position, Fail, Spanned,
            Memo, Recover, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Not, Cut, Bind, Sequence,
            Choice, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
        ) => {}
    }
}

/// Whether a node's own code runs in every mode.
fn always_runs(expr: &Expr) -> bool {
    !matches!(&expr.kind, Kind::Action(Action::Block | Action::Datum(_), code) if code.env.is_none())
}

/// Marks what is read by code that runs in every mode. Returns whether anything was new.
fn demand(expr: &Expr, forced: bool, variables: &mut [Variable]) -> bool {
    let mut changed = false;
    if forced || always_runs(expr) {
        for variable in expr.codes().into_iter().flat_map(|code| &code.mentions).filter_map(|mention| mention.variable)
        {
            changed |= !std::mem::replace(&mut variables[variable].demanded, true);
        }
    }
    let forced = forced || is_demanded_binding(expr, variables);
    // Values flow forwards, so demand settles soonest backwards.
    expr.children().into_iter().rev().fold(changed, |changed, child| demand(child, forced, variables) || changed)
}

fn is_demanded_binding(expr: &Expr, variables: &[Variable]) -> bool {
    matches!(&expr.kind, Kind::Bind(_, target) if target.variables().any(|variable| variables[variable].demanded))
}

/// Whether `expr` uses values that were built before it. Its own value may then be taller than its input is long, and only a
/// slot is dropped with room for that.
pub(super) fn takes_earlier_values(expr: &Expr, variables: &[Variable]) -> bool {
    let bound = bound_in(expr);
    let is_earlier = |id: VariableId| !bound.contains(&id) && variables.get(id).is_some_and(|it| it.param.is_none());
    let takes = |code: &&Code| code.mentions.iter().filter_map(|mention| mention.variable).any(is_earlier);
    // A count or an offset is no part of any value.
    expr.any(&|part| !matches!(part.kind, kinds!(Repeat, Within, At)) && part.codes().iter().any(takes))
}

/// A variable needs no slot if its one use is the next action of the sequence that binds it.
fn pass_by_value(elements: &[Expr], variables: &mut [Variable]) {
    for (index, consumer) in elements.iter().enumerate() {
        let Kind::Action(_, code) = &consumer.unbound().kind else { continue };
        let is_forced = always_runs(consumer.unbound()) || is_demanded_binding(consumer, variables);
        for element in
            elements[..index].iter().rev().take_while(|element| !matches!(element.unbound().kind, Kind::Action(..)))
        {
            let direct: Option<VariableId> = if let Kind::Bind(_, target) = &element.kind {
                target.whole().and_then(|binder| binder.variable)
            } else {
                None
            };
            let is_private = |variable: &VariableId| {
                let Variable { bindings, uses, .. } = variables[*variable];
                bindings == 1 && uses == 1 && code.mentions.iter().any(|mention| mention.variable == Some(*variable))
            };
            if let Some(variable) = direct.filter(is_private).filter(|_| !takes_earlier_values(element, variables)) {
                variables[variable].by_value = true;
            } else if is_forced && !bound_in(element).is_empty() {
                // Among a forced action's inputs it would run while the slots that it reads are empty.
                break;
            }
        }
    }
}

/// Marks the variables whose values become the rule's, so that their type is known from the start.
fn find_results(expr: &Expr, variables: &mut [Variable]) {
    match &expr.kind {
        Kind::Action(Action::Datum(Datum::Variable(_)), code) => {
            code.mentions
                .iter()
                .filter_map(|mention| mention.variable)
                .for_each(|variable| variables[variable].is_result = true);
        }
        Kind::Sequence(_)
        | Kind::Choice(_)
        | Kind::Climb(_)
        | Kind::Inside(_)
        | Kind::Within(..)
        | Kind::At(..)
        | Kind::Memo(_)
        | Kind::Padded(..)
        | Kind::Recover(..)
        | Kind::Operator { .. } => {
            let results =
                expr.children().into_iter().zip(children_read(expr, true, &|_, _| false)).filter(|(_, read)| *read);
            results.for_each(|(child, _)| find_results(child, variables));
        }
        kinds!(
            Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
            Spanned, Slice, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Bind, Operand, Keyword, Run,
            Merged, Words
        ) => {}
    }
}
