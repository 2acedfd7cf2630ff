//! Loops whose bodies can match nothing.

use std::collections::{BTreeMap, BTreeSet};

use super::quoting::{is_written, quoted};
use crate::diagnostic::{Lint, Report};
use crate::facts::graph::{self, Graph};
use crate::facts::{Emptiness, Facts, Instance, general};
use crate::tree::{Expr, Grammar, Kind, Repeat, Rule, RuleId, kinds};

const OVERRIDE: &str = "note: with `#[allow(empty_loop)]` on the rule, the loop ends when it stops advancing";

/// Reports the loops, and the calls whose arguments make such loops. Returns the rules that they stand in.
pub(super) fn check(grammar: &Grammar, facts: &Facts, report: &mut Report) -> Vec<RuleId> {
    let mut faulty: Vec<RuleId> = Vec::new();
    let mut caused: BTreeMap<Instance, Option<(RuleId, &Expr)>> = BTreeMap::new();
    for (id, rule) in grammar.rules.iter().enumerate().filter(|(_, rule)| !is_allowed(rule)) {
        rule.body.walk(&mut |expr| match &expr.kind {
            Kind::Repeat(repeat) if is_endless(grammar, facts, &[], expr) => {
                let (place, message) = explain(grammar, facts, expr, repeat);
                report.error(&place.source, message);
                faulty.push(id);
            }
            Kind::Call(call) if !call.args.is_empty() => {
                let callee = facts.callee(grammar, &[], call);
                let found = *caused.entry(callee).or_insert_with_key(|callee| caused_by(grammar, facts, callee));
                let Some((owner, endless)) = found else { return };
                let empty = expr.children().into_iter().filter(|arg| facts.of(grammar, arg).empty == Emptiness::Yes);
                let empty: Vec<String> = empty.map(|arg| quoted(grammar, arg)).collect();
                let message = format!(
                    "this call would never end: {} can match nothing, and `{}` repeats it in {}\n\
                     help: pass a pattern that always consumes something\n{OVERRIDE}",
                    empty.join(" or "),
                    grammar.rules[owner].name,
                    quoted(grammar, endless)
                );
                report.error(&expr.source, message);
                faulty.push(id);
            }
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
                Spanned, Memo, Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not,
                Cut, Bind, Sequence, Choice, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => {}
        });
    }
    faulty
}

fn is_allowed(rule: &Rule) -> bool {
    rule.attributes.allowed.contains(&Lint::EmptyLoop)
}

fn is_endless(grammar: &Grammar, facts: &Facts, args: &[Emptiness], expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Repeat(repeat) if repeat.is_unbounded())
        && expr.children().into_iter().all(|part| facts.given(grammar, args, part).empty == Emptiness::Yes)
}

/// A loop that is endless with the arguments of `callee` and not with others, and the rule that has it.
fn caused_by<'a>(grammar: &'a Grammar, facts: &Facts, callee: &Instance) -> Option<(RuleId, &'a Expr)> {
    // Each instance goes with the one that unknown arguments would have led to.
    let mut pending = vec![(callee.clone(), general(grammar, callee.0))];
    let mut seen: BTreeSet<(Instance, Instance)> = BTreeSet::new();
    let mut found: Option<(RuleId, &Expr)> = None;
    while let Some(pair) = pending.pop().filter(|_| found.is_none()) {
        let ((id, actual), (_, unknown)) = &pair;
        if actual == unknown || is_allowed(&grammar.rules[*id]) || !seen.insert(pair.clone()) {
            continue;
        }
        grammar.rules[*id].body.walk(&mut |expr| {
            if let Kind::Call(call) = &expr.kind {
                pending.push((facts.callee(grammar, actual, call), facts.callee(grammar, unknown, call)));
            } else if is_endless(grammar, facts, actual, expr) && !is_endless(grammar, facts, unknown, expr) {
                found.get_or_insert((*id, expr));
            }
        });
    }
    found
}

/// Where to report an endless loop, and what to say.
fn explain<'a>(grammar: &Grammar, facts: &Facts, whole: &'a Expr, repeat: &'a Repeat) -> (&'a Expr, String) {
    let mut cause = repeat.item.unbound();
    loop {
        let written: Vec<&Expr> = cause.children().into_iter().filter(|part| is_written(part)).collect();
        let is_empty = |part: &&Expr| facts.of(grammar, part).empty == Emptiness::Yes;
        cause = match &cause.kind {
            Kind::Choice(parts) => match parts.iter().find(is_empty) {
                Some(part) => part,
                None => break,
            },
            Kind::Sequence(_) | Kind::Bind(..) | Kind::Slice(_) if written.len() == 1 => written[0],
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
                Spanned, Memo, Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not,
                Cut, Bind, Sequence, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => break,
        };
    }
    let text = quoted(grammar, cause);
    let only_looks = cause.elements().iter().all(|part| matches!(part.kind, Kind::Not(_) | Kind::Ahead(_)));
    let help = match &cause.kind {
        Kind::Operator { .. } => {
            return (
                cause,
                "this operator can match nothing, so it would apply for ever\nhelp: start it with a token".into(),
            );
        }
        _ if only_looks => {
            let looks: Vec<String> = cause.elements().iter().map(|part| part.source.line()).collect();
            let looks = looks.join(" ");
            let bare = looks.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(&looks);
            format!("a lookahead consumes nothing: add `.` to step over an item, as in `({bare} .)`")
        }
        Kind::Optional(inner) => format!("drop the `?`, and repeat {} itself", quoted(grammar, inner)),
        Kind::Repeat(inner) if inner.is_unbounded() && inner.least() == Some(0) => {
            let (none, one) = if inner.separator.is_some() { ("**", "++") } else { ("*", "+") };
            format!("write `{one}` for the inner `{none}`")
        }
        Kind::Call(call) => {
            format!("make the rule `{}` consume something, or call it without the loop", grammar.rules[call.rule].name)
        }
        kinds!(
            Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Param, Eof, Position, Fail, Spanned,
            Memo, Recover, Slice, Inside, Within, At, Action, Test, Capture, Repeat, Ahead, Not, Cut, Bind, Sequence,
            Choice, Climb, Operand, Keyword, Padded, Run, Merged, Words
        ) => "make each round of the loop consume something".to_string(),
    };
    let also = if repeat.separator.is_some() { ", and so can the separator" } else { "" };
    (whole, format!("this loop would never end: {text} can match nothing{also}\nhelp: {help}\n{OVERRIDE}"))
}

/// Lets the loops of rules with `#[allow(empty_loop)]` stall, and those that repeat their arguments.
pub(super) fn allow_stalls(grammar: &mut Grammar, facts: &Facts) {
    let is_template = |id: &usize| grammar.rules[*id].has_pattern_params();
    let templates: Graph =
        facts.calls.iter().map(|calls| calls.iter().copied().filter(is_template).collect()).collect();
    let allowed = (0..grammar.rules.len()).filter(|id| is_allowed(&grammar.rules[*id]));
    for id in graph::postorder(&templates, allowed) {
        let is_own = is_allowed(&grammar.rules[id]);
        grammar.rules[id].body.walk_mut(&mut |expr| {
            let is_loop = matches!(expr.kind, Kind::Repeat(_));
            let stalls = is_loop && (is_own || expr.any(&|part| matches!(part.kind, Kind::Param(_))));
            if let Kind::Repeat(repeat) = &mut expr.kind {
                repeat.may_stall |= stalls;
            }
        });
    }
}
