//! How a parser appears in errors.

use super::Empty;
use super::prelude::*;
use crate::engine::backtrack::Checkpoint;
use crate::engine::failures::Failures;

/// See [`expected`] and [`quiet`].
#[derive(Clone, Copy, Debug)]
pub struct Labelled<P, B = Empty> {
    #[doc(hidden)]
    pub name: &'static str,
    #[doc(hidden)]
    pub quiet: bool,
    /// The blanks that the parser starts with, which its name does not cover.
    #[doc(hidden)]
    pub blanks: B,
    #[doc(hidden)]
    pub parser: P,
}

/// `#[expected("a number")]`: names the parser in errors.
///
/// Where it fails at its start, the name replaces what it expected. A failure farther in is kept as it is.
pub fn expected<P>(name: &'static str, parser: P) -> Labelled<P> {
    Labelled { name, quiet: false, blanks: Empty, parser }
}

/// `#[quiet]`: leaves the parser out of errors.
pub fn quiet<P>(parser: P) -> Labelled<P> {
    Labelled { name: "something else", quiet: true, blanks: Empty, parser }
}

impl<I: Input, E, P: Parser<I, E>, B: Parser<I, E> + Clone> Parser<I, E> for Labelled<P, B> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if cx.explains::<M>() {
            cx.state.failures.open();
        }
        let result: Step<M::Out<P::Output>> = self.parser.run(mode, cx, at);
        if M::EXPLAINS && cx.is_explaining() {
            if self.quiet {
                silence(self.name, outcome(&result), &mut cx.state.failures, at);
            } else {
                step!(name::<I, E, B, M::Matching>(self.name, &self.blanks.clone(), outcome(&result), cx, at));
            }
        }
        result
    }
}

/// Closes the scope of a parser that has a name.
#[cold]
#[inline(never)]
fn name<I: Input, E, B: Parser<I, E>, M: Mode>(
    name: &'static str,
    blanks: &B,
    outcome: Outcome,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Result<(), Stop> {
    if outcome == Err(Stop::Halt) || (at < cx.horizon && cx.state.failures.items().is_empty()) {
        cx.state.failures.discard();
        return Ok(());
    }
    let mut after_blanks = |at: usize| -> Outcome {
        cx.state.failures.open();
        let checkpoint: Checkpoint = cx.checkpoint(Effects::ALL);
        let skipped: Outcome = crate::engine::outcome(&blanks.run(M::needing(OUTCOME), cx, at));
        cx.settle(checkpoint, false);
        cx.state.failures.discard();
        if skipped == Err(Stop::Halt) { skipped } else { skipped.or(Ok(at)) }
    };
    // Whatever could have continued a match was looked for after the blanks that follow it.
    let trimmed: Result<(usize, Outcome), Stop> = after_blanks(at).and_then(|start| match outcome {
        Ok(end) if end > start => Ok((start, Ok(after_blanks(end)?))),
        other => Ok((start, other)),
    });
    let (start, outcome): (usize, Outcome) = trimmed.unwrap_or((at, outcome));
    rename(name, outcome, &mut cx.state.failures, start);
    trimmed.map(drop)
}

fn has_message(failures: &Failures) -> bool {
    failures.items().iter().any(|item| item.message().is_some())
}

#[cold]
#[inline(never)]
fn silence(name: &'static str, outcome: Outcome, failures: &mut Failures, start: usize) {
    match outcome {
        Ok(_) | Err(Stop::Halt) => failures.discard(),
        Err(Stop::Mismatch) if !has_message(failures) => {
            failures.discard();
            // The place still counts, and the error needs some words if nothing else fails there.
            failures.record(start, Expectation::Weak(name));
        }
        Err(_) => failures.merge(),
    }
}

fn rename(name: &'static str, outcome: Outcome, failures: &mut Failures, start: usize) {
    let has_words: bool = failures.items().iter().any(|item| !matches!(item, Expectation::Weak(_)));
    match outcome {
        // The ways in which a finished token could have gone on are noise.
        Ok(end) if end > start && failures.farthest() <= end => failures.discard(),
        Ok(_) if !has_words => failures.discard(),
        // After a cut the rule was the right one, so the place where it stopped counts even without words.
        Err(Stop::Cut) if failures.farthest() > start => failures.merge(),
        _ if has_message(failures) || (has_words && failures.farthest() > start) => failures.merge(),
        _ => {
            failures.discard();
            failures.record(start, Expectation::Named(name));
        }
    }
}
