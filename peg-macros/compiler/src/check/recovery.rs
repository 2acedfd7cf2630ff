//! A `recover` that takes input which a later alternative would match. The proof is an example of such input.

use super::quoting::{is_written, quoted};
use super::trial::{self, Progress, Stop};
use crate::diagnostic::{Lint, Report};
use crate::facts::{Facts, Piece, Shortest, graph};
use crate::tree::{Expr, Grammar, Kind, Rule};

/// So many of the alternatives after one that recovers are tried.
const MOST_TRIED: usize = 32;

pub(super) struct Recovery<'a> {
    grammar: &'a Grammar,
    /// For each rule, whether it may get to a `recover` other than in blanks.
    recovers: Vec<bool>,
    shortest: Shortest<'a>,
}

struct Theft<'a> {
    taker: &'a Expr,
    recovery: &'a Expr,
    input: String,
}

impl<'a> Recovery<'a> {
    /// `None` if the grammar has no `recover`.
    pub(super) fn new(grammar: &'a Grammar, facts: &Facts) -> Option<Self> {
        let own: Vec<usize> = (0..grammar.rules.len()).filter(|id| grammar.rules[*id].body.any(&is_recover)).collect();
        if own.is_empty() {
            return None;
        }
        let blank: Vec<bool> = grammar.rules.iter().map(Rule::is_blank).collect();
        let callers = graph::reversed(&facts.calls_between(&|id| !blank[id]));
        let recovers = graph::reached(&callers, own.into_iter().filter(|id| !blank[*id]));
        Some(Self { grammar, recovers, shortest: Shortest::new(grammar, facts, &blank) })
    }

    pub(super) fn check(&self, rule: &'a Rule, report: &mut Report) {
        let grammar = self.grammar;
        let may_recover =
            |expr: &Expr| is_recover(expr) || matches!(&expr.kind, Kind::Call(call) if self.recovers[call.rule]);
        rule.body.walk(&mut |expr| {
            let Kind::Choice(alternatives) = &expr.kind else { return };
            let Some(first) = alternatives.iter().position(|alternative| alternative.any(&may_recover)) else { return };
            let mut later = (first + 1..alternatives.len()).take(MOST_TRIED);
            let Some((hidden, theft)) = later.find_map(|index| {
                Some((&alternatives[index], self.find_theft(&alternatives[..index], &alternatives[index])?))
            }) else {
                return;
            };
            let (taker, hidden_text) = (quoted(grammar, theft.taker), quoted(grammar, hidden));
            let is_direct = theft
                .taker
                .elements()
                .iter()
                .find(|element| is_written(element))
                .is_some_and(|first| std::ptr::eq(first.unbound(), theft.recovery));
            let (subject, help) = if is_direct {
                ("this `recover`".into(), "put the whole choice inside it, as in `recover(a / b, skip)`".into())
            } else {
                (
                    format!("{} in {taker}", quoted(grammar, theft.recovery)),
                    format!("move {hidden_text} before {taker}, or recover around the whole choice"),
                )
            };
            let message = format!(
                "{subject} reports an error in {}, which the later {hidden_text} would match\nhelp: {help}",
                theft.input
            );
            report.warn(Lint::EarlyRecovery, &rule.attributes.allowed, &theft.taker.source, message);
        });
    }

    /// Input that `later` matches without errors, and that the first of the `earlier` ones to match it needs `recover` for.
    fn find_theft(&self, earlier: &'a [Expr], later: &'a Expr) -> Option<Theft<'a>> {
        let own = self.shortest.of(later).filter(|own| !own.is_empty())?;
        // The way to skip may look for an end that follows the choice.
        let mut ends: Vec<&Expr> = Vec::new();
        for alternative in earlier {
            alternative.walk(&mut |expr| {
                ends.extend(if let Kind::Recover(_, skip) = &expr.kind { Some(terminator(skip)) } else { None });
            });
        }
        let longer = ends.into_iter().take(2).filter_map(|end| Some([own.clone(), self.shortest.of(end)?].concat()));
        std::iter::once(own.clone()).chain(longer).find_map(|input| {
            trial::run(self.grammar, later, &input).ok().filter(|clean| clean.recovery.is_none() && clean.at > 0)?;
            let mut outcomes = earlier.iter().map(|taker| (taker, trial::run(self.grammar, taker, &input)));
            let (taker, outcome) = outcomes.find(|(_, outcome)| !matches!(outcome, Err(Stop::Mismatch)))?;
            let Ok(Progress { recovery: Some(recovery), .. }) = outcome else { return None };
            Some(Theft { taker, recovery, input: show(&input) })
        })
    }
}

fn is_recover(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Recover(..))
}

fn terminator(skip: &Expr) -> &Expr {
    let last = skip.elements().iter().rfind(|element| !matches!(element.kind, Kind::Action(..)));
    if let Some(Expr { kind: Kind::Ahead(inner), .. }) = last { inner } else { skip }
}

/// The input as a message shows it.
fn show(pieces: &[Piece<'_>]) -> String {
    let text = |piece: &Piece<'_>| match piece {
        Piece::Unit(unit) => char::from_u32(*unit).unwrap_or_default().to_string(),
        Piece::Token(_, written) => written.source.brief() + " ",
    };
    let text: String = pieces.iter().map(text).collect();
    if matches!(pieces, [Piece::Token(..), ..]) { format!("`{}`", text.trim_end()) } else { format!("{text:?}") }
}
