//! Alternatives that can never be chosen.

use std::collections::BTreeMap;

use super::cover::Cover;
use super::quoting::quoted;
use super::shapes::Shapes;
use crate::diagnostic::{Lint, Report};
use crate::sets::ByteSet;
use crate::tree::{Expr, Kind, Rule};

/// The search for a cut follows no more calls than this.
const MOST_CALLS: usize = 16;

pub(super) fn check<'a>(shapes: &Shapes<'a>, rule: &'a Rule, report: &mut Report) {
    rule.body.walk(&mut |expr| {
        let Kind::Choice(alternatives) = &expr.kind else { return };
        if start_apart(shapes, alternatives) {
            return;
        }
        let mut earlier = Cover::new(shapes);
        // One move cures all that an alternative hides, so they share a warning.
        let mut hidden: BTreeMap<usize, Vec<&Expr>> = BTreeMap::new();
        for (index, alternative) in alternatives.iter().enumerate() {
            match earlier.hides(std::slice::from_ref(alternative)) {
                Some(hider) => hidden.entry(hider).or_default().push(alternative),
                None if index + 1 == alternatives.len() => {}
                None => earlier.add(&[alternative], index),
            }
        }
        for (hider, hidden) in hidden {
            let message = explain(shapes, &alternatives[hider], hidden[0], hidden.len() - 1);
            report.warn(Lint::UnreachableAlternative, &rule.attributes.allowed, &hidden[0].source, message);
        }
    });
}

/// Whether no byte may start two of them, as in most choices. That is far quicker to see than a proof is to look for.
fn start_apart<'a>(shapes: &Shapes<'a>, alternatives: &'a [Expr]) -> bool {
    let mut starts = alternatives.iter().map(|alternative| shapes.fact(alternative).viable());
    let add = |all: ByteSet, own: ByteSet| (own != ByteSet::NONE && !all.overlaps(own)).then(|| all.union(own));
    starts.try_fold(ByteSet::NONE, add).is_some()
}

fn hides<'a>(mut cover: Cover<'_, 'a>, hider: &'a Expr, hidden: &'a Expr) -> bool {
    cover.add(&[hider], 0);
    cover.hides(std::slice::from_ref(hidden)).is_some()
}

fn explain<'a>(shapes: &Shapes<'a>, hider: &'a Expr, hidden: &'a Expr, more: usize) -> String {
    let (first, second) = (quoted(shapes.grammar, hider), quoted(shapes.grammar, hidden));
    let (subject, them) = match more {
        0 => (format!("{second} can never be chosen"), "this"),
        1 => (format!("{second} and one more alternative can never be chosen"), "they"),
        _ => (format!("{second} and {more} more alternatives can never be chosen"), "they"),
    };
    let reorder = if more == 0 { format!("move {second} before {first}") } else { format!("move {first} after them") };
    let is_mutual = more == 0 && hides(Cover::new(shapes), hidden, hider);
    let cut =
        find_cut(shapes, hider, &mut { MOST_CALLS }).filter(|_| !hides(Cover::ignoring_cuts(shapes), hider, hidden));
    let (reason, help) = match (shapes.fact(hider).can_fail, cut) {
        (false, _) if is_mutual => {
            ("never fails".into(), format!("make {first} consume something, or remove {second}"))
        }
        (false, _) => ("never fails".into(), format!("move {first} to the end, or make it consume something")),
        (true, Some(None)) => (format!("reaches its cut wherever {them} would match"), reorder),
        (true, Some(Some(rule))) => {
            (format!("reaches the cut in `{}` wherever {them} would match", rule.name), reorder)
        }
        // Only the later one can go: the two may start alike, and yet end in different places.
        (true, None) if is_mutual => ("matches wherever this would".into(), format!("remove this {second}")),
        (true, None) => (format!("matches wherever {them} would"), reorder),
    };
    format!("{subject}: {first} comes first, and {reason}\nhelp: {help}")
}

/// The first cut of `expr`, with the rule that it stands in unless it is in `expr` itself.
#[expect(clippy::option_option, reason = "the doc comment tells the two apart")]
fn find_cut<'a>(shapes: &Shapes<'a>, expr: &'a Expr, calls_left: &mut usize) -> Option<Option<&'a Rule>> {
    if !shapes.may_abort(expr) || matches!(expr.kind, Kind::Ahead(_) | Kind::Not(_) | Kind::Recover(..)) {
        return None;
    }
    if let Kind::Call(call) = &expr.kind {
        *calls_left = calls_left.checked_sub(1)?;
        let rule = &shapes.grammar.rules[call.rule];
        return find_cut(shapes, &rule.body, calls_left).map(|inner| inner.or(Some(rule)));
    }
    if expr.elements().iter().any(|element| matches!(element.kind, Kind::Cut)) {
        return Some(None);
    }
    expr.children().into_iter().find_map(|child| find_cut(shapes, child, calls_left))
}
