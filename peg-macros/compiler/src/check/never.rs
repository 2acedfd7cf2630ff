//! Expressions and rules that can never match.

use super::cover::Cover;
use super::quoting::{is_written, quoted};
use super::shapes::{Shapes, is_inert};
use crate::diagnostic::{Lint, Report};
use crate::facts::graph::{self, Graph};
use crate::facts::{Emptiness, Facts};
use crate::sets::ByteSet;
use crate::tree::{Capture, Expr, Grammar, Kind, Rule, RuleId, kinds};

/// The search for the loop that an expression ends with goes no deeper than this.
const DEEPEST: usize = 16;

pub(super) fn check<'a>(shapes: &Shapes<'a>, rule: &'a Rule, report: &mut Report) {
    let mut warn = |at: &Expr, message: String| {
        report.warn(Lint::NeverMatches, &rule.attributes.allowed, &at.source, message);
    };
    let text = |expr: &Expr| quoted(shapes.grammar, expr);
    rule.body.walk(&mut |expr| match &expr.kind {
        Kind::Not(inner) if !shapes.fact(inner).can_fail && !shapes.may_abort(inner) => {
            let (whole, inner) = (text(expr), text(inner));
            warn(expr, format!("{whole} can never match, because {inner} never fails\nhelp: look ahead for something that has to be there, without `?` or `*`"));
        }
        Kind::Sequence(elements) => {
            for (index, element) in elements.iter().enumerate() {
                let rest = &elements[index + 1..];
                let Some(absent) = absent_after(shapes, element).filter(|_| !rest.is_empty()) else { continue };
                // What has to start with a byte that the other cannot start with needs no search.
                let (starts, ruled_out) = (shapes.fact(&rest[0]).viable(), shapes.fact(absent).viable());
                if starts != ByteSet::NONE && !starts.overlaps(ruled_out) {
                    continue;
                }
                let mut cover = Cover::new(shapes);
                cover.add(&[absent], 0);
                if cover.hides(rest).is_none() {
                    continue;
                }
                // In `!"ab" 'a' 'b'` the `'a'` can match: the blame is on the element that completes the proof.
                let last = (0..rest.len()).find(|last| cover.hides(&rest[..=*last]).is_some());
                let Some(next) = last.map(|last| &rest[last]).filter(|next| is_written(next)) else { continue };
                let (before, after) = (text(element), text(next));
                let reason = if matches!(element.kind, Kind::Not(_)) {
                    format!("{before} has just ruled it out\nhelp: remove the lookahead, or narrow it")
                } else {
                    let (end, item) = (next.unbound().source.line(), absent.source.line());
                    format!(
                        "{before} has already taken it, and a loop gives nothing back\n\
                         help: repeat less, or stop the loop early with a lookahead, as in `(!{end} {item})*`"
                    )
                };
                warn(next, format!("{after} can never match here: {reason}"));
                break;
            }
        }
        kinds!(Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail, Spanned, Memo, Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Bind, Choice, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words) => {}
    });
}

/// An expression that mismatches at the place where `element` ends.
fn absent_after<'a>(shapes: &Shapes<'a>, element: &'a Expr) -> Option<&'a Expr> {
    if let Kind::Not(inner) = &element.kind {
        return (shapes.fact(inner).can_fail && !shapes.may_abort(inner)).then_some(inner);
    }
    let mut last = element;
    for _ in 0..DEEPEST {
        last = match &last.kind {
            Kind::Repeat(repeat) if repeat.is_unbounded() && repeat.separator.is_none() => {
                let item = shapes.fact(&repeat.item);
                return (item.empty == Emptiness::No && !item.touches_env).then_some(&repeat.item);
            }
            Kind::Sequence(elements) => elements.iter().rfind(|element| !is_inert(element.unbound()))?,
            Kind::Capture(Capture::Number { .. }, inner) => inner,
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
                Spanned, Memo, Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not,
                Cut, Bind, Choice, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => shapes.inside(last)?,
        };
    }
    None
}

/// Reports each cycle of rules that need each other in order to match.
pub(super) fn check_base_cases(grammar: &Grammar, facts: &Facts, doubtful: &[bool], report: &mut Report) {
    let needs: Graph = (0..grammar.rules.len())
        .map(|id| {
            let mut needed: Vec<RuleId> = Vec::new();
            if !doubtful[id] {
                hopeless_calls(grammar, facts, &grammar.rules[id].body, &mut needed);
            }
            needed
        })
        .collect();
    let component = graph::components(&needs);
    // A cycle that also needs a hopeless rule outside it may be cured along with that.
    let mut is_settled = vec![false; needs.len()];
    for (id, needed) in needs.iter().enumerate() {
        is_settled[component[id]] |= needed.iter().any(|callee| component[*callee] != component[id]);
    }
    for (id, rule) in grammar.rules.iter().enumerate() {
        if let Some(&callee) = needs[id].first()
            && !std::mem::replace(&mut is_settled[component[id]], true)
        {
            let (name, other) = (&rule.name, &grammar.rules[callee].name);
            let through = if callee == id { String::new() } else { format!(", through `{other}`") };
            let message = format!(
                "`{name}` can never match: every way through it needs another `{name}`{through}\n\
                 help: add an alternative that ends the recursion, or make the call optional"
            );
            report.warn(Lint::NeverMatches, &rule.attributes.allowed, name.span(), message);
        }
    }
}

/// The calls that keep `expr` from ever matching.
fn hopeless_calls(grammar: &Grammar, facts: &Facts, expr: &Expr, found: &mut Vec<RuleId>) {
    if facts.of(grammar, expr).can_match {
        return;
    }
    if let Kind::Call(call) = &expr.kind {
        found.push(call.rule);
    } else {
        expr.children().into_iter().for_each(|child| hopeless_calls(grammar, facts, child, found));
    }
}
