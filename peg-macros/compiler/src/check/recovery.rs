//! A `recover` that takes input which a later alternative would match. The proof is an example of such input.

use super::sample::{Piece, sample, show};
use super::shapes::Shapes;
use super::trial::{self, Progress, Stop};
use super::{is_written, quoted};
use crate::diagnostic::{Lint, Report};
use crate::facts::{Facts, graph};
use crate::tree::{Expr, Grammar, Kind, Rule};

/// So many of the alternatives after one that recovers are tried.
const MOST_TRIED: usize = 32;

/// For each rule, whether it may get to a `recover` other than in blanks.
pub(super) fn recovering_rules(grammar: &Grammar, facts: &Facts) -> Vec<bool> {
    let is_plain = |id: usize| !grammar.rules[id].is_blank();
    let own = (0..grammar.rules.len()).filter(|id| is_plain(*id) && grammar.rules[*id].body.any(&is_recover));
    graph::reached(&graph::reversed(&facts.calls_between(&is_plain)), own)
}

fn is_recover(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Recover(..))
}

pub(super) fn check<'a>(shapes: &Shapes<'a>, recovers: &[bool], rule: &'a Rule, report: &mut Report) {
    let grammar: &Grammar = shapes.grammar;
    let may_recover = |expr: &Expr| is_recover(expr) || matches!(&expr.kind, Kind::Call(call) if recovers[call.rule]);
    rule.body.walk(&mut |expr| {
        let Kind::Choice(alternatives) = &expr.kind else { return };
        let Some(first) = alternatives.iter().position(|alternative| alternative.any(&may_recover)) else { return };
        let mut later = (first + 1..alternatives.len()).take(MOST_TRIED);
        let Some((hidden, theft)) = later.find_map(|index| {
            Some((&alternatives[index], find_theft(grammar, &alternatives[..index], &alternatives[index])?))
        }) else {
            return;
        };
        let (taker, hidden_text): (String, String) = (quoted(grammar, theft.taker), quoted(grammar, hidden));
        let is_direct: bool = theft
            .taker
            .elements()
            .iter()
            .find(|element| is_written(element))
            .is_some_and(|first| std::ptr::eq(first.unbound(), theft.recovery));
        let (subject, help): (String, String) = if is_direct {
            ("this `recover`".into(), "put the whole choice inside it, as in `recover(a / b, skip)`".into())
        } else {
            (
                format!("{} in {taker}", quoted(grammar, theft.recovery)),
                format!("move {hidden_text} before {taker}, or recover around the whole choice"),
            )
        };
        let message: String = format!(
            "{subject} reports an error in {}, which the later {hidden_text} would match\nhelp: {help}",
            theft.input
        );
        report.warn(Lint::EarlyRecovery, &rule.attributes.allowed, &theft.taker.source, message);
    });
}

struct Theft<'a> {
    taker: &'a Expr,
    recovery: &'a Expr,
    input: String,
}

/// Input that `later` matches without errors, and that the first of the `earlier` ones to match it needs `recover` for.
fn find_theft<'a>(grammar: &'a Grammar, earlier: &'a [Expr], later: &'a Expr) -> Option<Theft<'a>> {
    let own: Vec<Piece<'a>> = sample(grammar, later).filter(|own| !own.is_empty())?;
    // The way to skip may look for an end that follows the choice.
    let mut ends: Vec<&Expr> = Vec::new();
    for alternative in earlier {
        alternative.walk(&mut |expr| {
            ends.extend(if let Kind::Recover(_, skip) = &expr.kind { Some(terminator(skip)) } else { None });
        });
    }
    let longer = ends.into_iter().take(2).filter_map(|end| Some([own.clone(), sample(grammar, end)?].concat()));
    std::iter::once(own.clone()).chain(longer).find_map(|input| {
        trial::run(grammar, later, &input).ok().filter(|clean| clean.recovery.is_none() && clean.at > 0)?;
        let mut outcomes = earlier.iter().map(|taker| (taker, trial::run(grammar, taker, &input)));
        let (taker, outcome) = outcomes.find(|(_, outcome)| !matches!(outcome, Err(Stop::Mismatch)))?;
        let Ok(Progress { recovery: Some(recovery), .. }) = outcome else { return None };
        Some(Theft { taker, recovery, input: show(&input) })
    })
}

fn terminator(skip: &Expr) -> &Expr {
    let last: Option<&Expr> = skip.elements().iter().rfind(|element| !matches!(element.kind, Kind::Action(..)));
    if let Some(Expr { kind: Kind::Ahead(inner), .. }) = last { inner } else { skip }
}
