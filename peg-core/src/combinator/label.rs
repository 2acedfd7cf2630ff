//! How a parser appears in errors.

use super::Empty;
use super::prelude::*;
use crate::engine::failures::{Failures, Scope};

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

impl<I: Input, E, P: Parser<I, E>, B: Parser<I, E, Output = ()>> Parser<I, E> for Labelled<P, B> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let outer: Option<Scope> = if cx.is_tracking::<M>() { Some(cx.state.failures.open()) } else { None };
        let result: Step<M::Out<P::Output>> = self.parser.run(mode, cx, at);
        if M::CAREFUL
            && let Some(outer) = outer
        {
            let outcome: Result<usize, Stop> = crate::engine::outcome(&result);
            if self.quiet {
                silence(self.name, outcome, &mut cx.state.failures, outer, at);
            } else {
                let start: usize = step!(after_blanks(&self.blanks, cx, at));
                // Whatever could have continued a match was looked for after the blanks that follow it.
                let outcome: Result<usize, Stop> = match outcome {
                    Ok(end) if end > start => Ok(step!(after_blanks(&self.blanks, cx, end))),
                    other => other,
                };
                rename(self.name, outcome, &mut cx.state.failures, outer, start);
            }
        }
        result
    }
}

fn after_blanks<I: Input, E>(
    blanks: &dyn Erased<I, E, ()>,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Result<usize, Stop> {
    let outer: Scope = cx.state.failures.open();
    let checkpoint = cx.checkpoint::<Careful>(true);
    let result: Step<Option<()>> = blanks.run_carefully(Careful::MATCH, cx, at);
    cx.settle::<Careful>(checkpoint, false);
    cx.state.failures.discard(outer);
    match result {
        Ok((_, end)) => Ok(end),
        Err(Stop::Halt) => Err(Stop::Halt),
        Err(_) => Ok(at),
    }
}

fn has_message(failures: &Failures) -> bool {
    failures.items().iter().any(|item| matches!(item, Expectation::Message(_)))
}

fn silence(name: &'static str, outcome: Result<usize, Stop>, failures: &mut Failures, outer: Scope, start: usize) {
    match outcome {
        Ok(_) => failures.discard(outer),
        Err(Stop::Mismatch) if !has_message(failures) => {
            failures.discard(outer);
            // The place still counts, and the error needs some words if nothing else fails there.
            failures.record(start, Expectation::Weak(name));
        }
        Err(_) => failures.merge(outer),
    }
}

fn rename(name: &'static str, outcome: Result<usize, Stop>, failures: &mut Failures, outer: Scope, start: usize) {
    let has_words: bool = failures.items().iter().any(|item| !matches!(item, Expectation::Weak(_)));
    match outcome {
        // The ways in which a finished token could have gone on are noise.
        Ok(end) if end > start && failures.farthest() <= end => failures.discard(outer),
        Ok(_) if !has_words => failures.discard(outer),
        // After a cut the rule was the right one, so the place where it stopped counts even without words.
        Err(Stop::Cut) if failures.farthest() > start => failures.merge(outer),
        _ if has_message(failures) || (has_words && failures.farthest() > start) => failures.merge(outer),
        _ => {
            failures.discard(outer);
            failures.record(start, Expectation::Named(name));
        }
    }
}
