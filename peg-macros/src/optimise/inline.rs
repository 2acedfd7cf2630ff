//! Which rules are copied into their callers.
//!
//! Such a rule neither counts a step nor checks the stack. That is safe because it is not recursive,
//! and its size, with all that is copied into it, is bounded.

use crate::facts::Facts;
use crate::tree::{Expr, Grammar, Kind};

/// The most nodes in a rule that is copied to every call.
const SMALL: usize = 12;
/// The most nodes in a rule that is copied to its few calls, counted over all of them.
const SHARED_BUDGET: usize = 96;

pub(super) fn small_rules(grammar: &Grammar, facts: &Facts) -> Vec<bool> {
    let mut calls: Vec<usize> = vec![0; grammar.rules.len()];
    facts.calls.iter().flatten().for_each(|callee| calls[*callee] += 1);
    let mut sizes: Vec<Option<usize>> = vec![None; grammar.rules.len()];
    for &id in &facts.order {
        let rule = &grammar.rules[id];
        let is_opaque: bool = rule.import.is_some()
            || rule.has_pattern_params()
            || facts.calls[id].iter().any(|callee| grammar.rules[*callee].import.is_some());
        if !is_opaque && !facts.is_recursive(id) {
            sizes[id] = Some(size(&rule.body, &sizes))
                .filter(|size| *size <= SMALL || size * calls[id].max(1) <= SHARED_BUDGET);
        }
    }
    sizes.iter().map(Option::is_some).collect()
}

fn size(expr: &Expr, sizes: &[Option<usize>]) -> usize {
    let own: usize = match &expr.kind {
        Kind::Call(call) => sizes[call.rule].unwrap_or(1),
        Kind::Tuned(fast, _) => return size(fast, sizes),
        Kind::Run { .. } => 4,
        Kind::Repeat(repeat) => {
            if repeat.shortcut.is_some() {
                6
            } else {
                2
            }
        }
        Kind::Sequence(_) | Kind::Bind(..) | Kind::Slice(_) => 0,
        _ => 1,
    };
    own + expr.children().into_iter().map(|child| size(child, sizes)).sum::<usize>()
}
