//! Which rules are copied into their callers.
//!
//! Such a rule neither counts a step nor checks the stack. That is safe because every cycle keeps a
//! rule that does, and because its size, with all that is copied into it, is bounded.

use std::collections::BTreeSet;

use crate::facts::Facts;
use crate::facts::graph;
use crate::tree::{Expr, Grammar, Kind, Rule, RuleId, kinds};

/// The most nodes in a rule that is copied to every call.
const TINY: usize = 4;
/// The most nodes in a rule that is copied to many calls, and counted over all of them.
const SMALL: usize = 12;
const SMALL_BUDGET: usize = 2400;
/// The most nodes in a rule that is copied to its few calls, counted over all of them.
const SHARED_BUDGET: usize = 96;
/// A cycle of this many rules or fewer is likely to be where a parser spends its time.
const SMALL_CYCLE: usize = 6;
const CYCLE_BUDGET: usize = 600;
/// A copy of a recursive rule is large for its nodes, and the optimiser's time grows faster than a function does.
const MOST_COPIES_IN_A_CYCLE: usize = 16;

pub(super) fn small_rules(grammar: &Grammar, facts: &Facts) -> Vec<bool> {
    let calls = facts.call_counts();
    let (candidates, is_alone) = candidates(grammar, facts, &calls);
    let mut sizes: Vec<Option<usize>> = vec![None; grammar.rules.len()];
    for id in
        graph::postorder(&facts.calls_between(&|id| candidates[id]), (0..calls.len()).filter(|id| candidates[*id]))
    {
        let budget = if facts.is_recursive(id) && !is_alone[id] { CYCLE_BUDGET } else { SHARED_BUDGET };
        let has_few_calls = !facts.is_recursive(id) || calls[id] <= MOST_COPIES_IN_A_CYCLE;
        let fits = |size: usize| size * calls[id].max(1) <= if size <= SMALL { SMALL_BUDGET } else { budget };
        sizes[id] =
            Some(size(&grammar.rules[id].body, &sizes)).filter(|size| *size <= TINY || has_few_calls && fits(*size));
    }
    sizes.iter().map(Option::is_some).collect()
}

/// The rules that may be copied. They form no cycle among themselves. And those of them that have one call in a large cycle.
fn candidates(grammar: &Grammar, facts: &Facts, calls: &[usize]) -> (Vec<bool>, Vec<bool>) {
    let is_import = |id: &RuleId| grammar.rules[*id].import.is_some();
    let is_plain = |id: RuleId| {
        !is_import(&id) && runs_each_argument_once(&grammar.rules[id]) && !facts.calls[id].iter().any(is_import)
    };
    let mut candidates: Vec<bool> =
        (0..grammar.rules.len()).map(|id| is_plain(id) && !facts.is_recursive(id)).collect();
    let mut cycle_sizes: Vec<usize> = vec![0; grammar.rules.len()];
    facts.component.iter().for_each(|component| cycle_sizes[*component] += 1);
    let in_small_cycle =
        |id: &RuleId| is_plain(*id) && facts.is_recursive(*id) && cycle_sizes[facts.component[*id]] <= SMALL_CYCLE;
    let mut recursive: Vec<RuleId> = facts.order.iter().copied().filter(in_small_cycle).collect();
    // The calls that remain should be those of the loops, which come once for a list and not once for each element.
    recursive.sort_by_key(|id| grammar.rules[*id].body.any(&|expr| matches!(expr.kind, Kind::Repeat(_))));
    for id in recursive {
        candidates[id] = !reaches(facts, &candidates, id, id);
    }
    // A cycle of rules with one call each would be all of its component.
    let mut has_fork = vec![false; calls.len()];
    (0..calls.len()).for_each(|id| has_fork[facts.component[id]] |= calls[id] > 1);
    let is_alone = |id: RuleId| {
        let component = facts.component[id];
        calls[id] == 1 && cycle_sizes[component] > SMALL_CYCLE && has_fork[component] && is_plain(id)
    };
    let is_alone: Vec<bool> = (0..calls.len()).map(is_alone).collect();
    (
        candidates.into_iter().zip(&is_alone).map(|(is_candidate, is_alone)| is_candidate || *is_alone).collect(),
        is_alone,
    )
}

/// Otherwise nested calls of the rule would multiply their arguments' size.
fn runs_each_argument_once(rule: &Rule) -> bool {
    let mut uses: Vec<usize> = vec![0; rule.params.len()];
    rule.body.walk(&mut |expr| {
        if let Kind::Param(index) = expr.kind {
            uses[index] += 1;
        }
    });
    uses.iter().all(|count| *count <= 1)
}

/// Whether `from` calls `goal`, directly or through candidates in their cycle.
fn reaches(facts: &Facts, candidates: &[bool], from: RuleId, goal: RuleId) -> bool {
    let in_cycle: BTreeSet<RuleId> =
        facts.calls[from].iter().copied().filter(|callee| facts.component[*callee] == facts.component[goal]).collect();
    in_cycle
        .into_iter()
        .any(|callee| callee == goal || (candidates[callee] && reaches(facts, candidates, callee, goal)))
}

fn size(expr: &Expr, sizes: &[Option<usize>]) -> usize {
    let own = match &expr.kind {
        Kind::Call(call) => sizes[call.rule].unwrap_or(1),
        Kind::Merged(fast, _) => return size(fast, sizes),
        Kind::Recover(parser, _) => return 2 + size(parser, sizes),
        Kind::Run { .. } => 4,
        Kind::Repeat(repeat) if repeat.shortcut.is_some() => 6,
        Kind::Repeat(_) => 2,
        Kind::Sequence(_) | Kind::Bind(..) | Kind::Slice(_) => 0,
        kinds!(
            Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Param, Eof, Position, Fail, Spanned,
            Memo, Inside, Within, At, Action, Test, Capture, Optional, Ahead, Not, Cut, Choice, Climb, Operand,
            Operator, Keyword, Padded, Words
        ) => 1,
    };
    own + expr.children().into_iter().map(|child| size(child, sizes)).sum::<usize>()
}
