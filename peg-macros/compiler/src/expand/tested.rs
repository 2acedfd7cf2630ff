//! The values that tests read, which are built even where only an outcome is asked for.

use proc_macro2::TokenStream;
use quote::quote;

use super::constants::Constants;
use super::hidden;
use super::lasting::lasting;
use super::signature::Signature;
use crate::facts::{Facts, graph};
use crate::tree::{Expr, Grammar, Kind, Rule, RuleId};

fn is_tested(expr: &Expr, rule: &Rule) -> bool {
    matches!(&expr.kind, Kind::Bind(_, target) if target.variables().any(|id| rule.variables[id].demanded))
}

/// Whether a test in `expr` reads the value of a call.
pub(super) fn builds_for_test(expr: &Expr, rule: &Rule) -> bool {
    expr.any(&|part| is_tested(part, rule) && part.any(&|inner| matches!(inner.kind, Kind::Call(_) | Kind::Param(_))))
}

/// For each rule, whether it may run to build what a test reads.
pub(super) fn tested_rules(grammar: &Grammar, facts: &Facts) -> Vec<bool> {
    let (mut roots, mut arguments, mut tests_an_argument): (Vec<RuleId>, Vec<RuleId>, bool) = Default::default();
    let calls_in = |expr: &Expr, calls: &mut Vec<RuleId>| {
        expr.walk(&mut |part| calls.extend(if let Kind::Call(call) = &part.kind { Some(call.rule) } else { None }));
    };
    for rule in grammar.rules.iter().filter(|rule| !rule.broken) {
        rule.body.walk(&mut |expr| {
            if is_tested(expr, rule) {
                calls_in(expr, &mut roots);
                tests_an_argument |= expr.any(&|part| matches!(part.kind, Kind::Param(_)));
            } else if let Kind::Call(_) = expr.kind {
                expr.children().into_iter().for_each(|argument| calls_in(argument, &mut arguments));
            }
        });
    }
    roots.extend(arguments.into_iter().filter(|_| tests_an_argument));
    graph::reached(&facts.calls, roots)
}

/// The `Keeper` for values of the type `output` in that rule.
pub(super) fn keeper(output: Option<&TokenStream>, signature: &Signature, constants: &mut Constants) -> TokenStream {
    let lasting = lasting(output, false, signature, constants);
    let Some(output) = output else { return quote!(__peg::Keeper(__peg::Type::<__peg::Plain>::NEW, #lasting)) };
    hidden!(__peg::Keeper((&&&__peg::Inquiry::<#output>::NEW).keeping(), #lasting))
}
