//! The one loop behind every repetition.

use alloc::string::ToString;

use super::attempt::attempt;
use super::prelude::*;
use crate::engine::key::Key;
use crate::error::ErrorKind;

/// A loop that ends this soon is a constant cost of its rule, and counts no steps.
const SHORT_LOOP: usize = 4;

/// Bindings whose updates are undone when the parser backtracks. Calls nest.
pub trait Undo {
    const IS_EMPTY: bool = false;

    fn begin(&self);
    fn end(&self, keep: bool);
}

impl Undo for () {
    const IS_EMPTY: bool = true;

    #[inline(always)]
    fn begin(&self) {}
    #[inline(always)]
    fn end(&self, _: bool) {}
}

impl<A: Undo, B: Undo> Undo for (&A, B) {
    fn begin(&self) {
        self.0.begin();
        self.1.begin();
    }
    fn end(&self, keep: bool) {
        self.0.end(keep);
        self.1.end(keep);
    }
}

/// Passes over input before the horizon on which each iteration would match one item and do nothing else.
pub trait Shortcut<I: Input, E> {
    const EXISTS: bool = true;

    fn pass_over<M: Mode>(&self, cx: &mut Context<'_, I, E>, at: usize) -> Result<usize, Stop>;
}

impl<I: Input, E> Shortcut<I, E> for () {
    const EXISTS: bool = false;

    #[inline(always)]
    fn pass_over<M: Mode>(&self, _: &mut Context<'_, I, E>, at: usize) -> Result<usize, Stop> {
        Ok(at)
    }
}

/// How often a loop runs, and what is known about it.
#[derive(Clone, Copy, Debug)]
pub struct Loop<B> {
    /// The fewest iterations, and the most. `usize::MAX` is no limit.
    pub count: (usize, usize),
    /// What is known about an iteration.
    pub site: B,
    /// An iteration that matches nothing is an error, not the end of the loop.
    pub must_advance: bool,
    /// An iteration may be recursive, and uses no binding from outside, so it can be abandoned and run again.
    pub may_retry: bool,
    /// The separator runs before every iteration but the first.
    pub separated: bool,
}

/// The separator unless the iteration is the first, then the item.
pub(crate) struct Iteration<'a, P, S, U> {
    pub(crate) item: &'a P,
    pub(crate) separator: &'a S,
    pub(crate) undo: &'a U,
    pub(crate) is_separated: bool,
}

impl<I: Input, E, P: Parser<I, E>, S: Parser<I, E>, U: Undo> Parser<I, E> for Iteration<'_, P, S, U> {
    type Output = P::Output;
    const IS_PREDICTED: bool = P::IS_PREDICTED;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if const { S::IS_EMPTY && U::IS_EMPTY } {
            return self.item.run(mode, cx, at);
        }
        self.undo.begin();
        let start: Outcome = if self.is_separated { outcome(&self.separator.run(mode, cx, at)) } else { Ok(at) };
        let result: Step<M::Out<P::Output>> = match start {
            Ok(start) if P::IS_PREDICTED && self.is_separated && !self.item.is_viable::<M>(cx, start) => {
                Err(Stop::Mismatch)
            }
            Ok(start) => self.item.run(mode, cx, start),
            Err(stop) => Err(stop),
        };
        self.undo.end(result.is_ok());
        result
    }

    #[inline(always)]
    fn is_viable<M: Mode>(&self, cx: &Context<'_, I, E>, at: usize) -> bool {
        self.is_separated || self.item.is_viable::<M>(cx, at)
    }

    #[inline(always)]
    fn probe<M: Mode>(&self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        self.undo.begin();
        let start: Outcome = if self.is_separated { self.separator.probe::<M>(cx, at) } else { Ok(at) };
        let outcome: Outcome = match start {
            Ok(start) => self.item.probe::<M>(cx, start),
            Err(stop) => Err(stop),
        };
        self.undo.end(false);
        outcome
    }
}

impl<B: Backtrack> Loop<B> {
    #[inline(always)]
    fn key(&self) -> Key {
        let Site { key, replayable, .. } = self.site.site();
        if replayable && self.count.1 == usize::MAX { key } else { Key::NONE }
    }

    /// Runs the loop, and gives each value that is built to `take`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn run<I: Input, E, P: Parser<I, E>, S: Parser<I, E>, U: Undo, K: Shortcut<I, E>, M: Mode>(
        &self,
        (mut iteration, shortcut): (Iteration<'_, P, S, U>, &K),
        mut take: impl FnMut(P::Output),
        mode: M,
        cx: &mut Context<'_, I, E>,
        mut at: usize,
    ) -> Outcome {
        let (least, most): (usize, usize) = self.count;
        let is_remembered: bool = M::EXPLAINS && cx.memoising && mode.needs() == OUTCOME && self.key() != Key::NONE;
        if M::EXPLAINS && is_remembered {
            cx.begin_loop();
        }
        let mut count: usize = 0;
        let mut outcome: Outcome = loop {
            // Earlier iterations differ from the later ones.
            if M::EXPLAINS
                && is_remembered
                && count >= least.max(usize::from(self.separated))
                && let Some(outcome) = cx.visit_loop(self.key(), at)
            {
                break outcome;
            }
            if most != usize::MAX && count >= most {
                break if count >= least { Ok(at) } else { Err(cx.mismatch::<M>(at, || IMPOSSIBLE_COUNT)) };
            }
            if K::EXISTS && !mode.builds() {
                let Ok(end) = shortcut.pass_over::<M>(cx, at) else { break Err(Stop::Halt) };
                (count, at) = (count + (least > 0 && end != at) as usize, end);
            }
            iteration.is_separated = self.separated && count > 0;
            let version: u64 = cx.env.version();
            let (value, end) = match attempt::<I, E, _, M, B, 0>(&iteration, self.site, mode, cx, at) {
                Ok(matched) => matched,
                Err(Stop::Mismatch) if count >= least => break Ok(at),
                Err(Stop::Mismatch) if least > most => break Err(cx.mismatch::<M>(at, || IMPOSSIBLE_COUNT)),
                Err(Stop::Halt) if self.may_retry && cx.retries(at, version) => continue,
                Err(stop) => break Err(stop),
            };
            if end == at {
                if most == usize::MAX && count >= least && iteration.is_separated == self.separated {
                    break if self.must_advance { Err(report_stall(cx, end)) } else { Ok(at) };
                }
                // The input does not bound these iterations, so the step budget has to.
                if let Err(stop) = cx.charge(1, end) {
                    break Err(stop);
                }
            }
            if M::MAY_BUILD
                && let Maybe::Yes(value) = M::unpack(value)
            {
                take(value);
            }
            (count, at) = (count + 1, end);
        };
        if M::EXPLAINS && is_remembered {
            cx.end_loop(outcome);
        }
        if count > SHORT_LOOP && !matches!(outcome, Err(Stop::Halt)) && cx.charge(count, at).is_err() {
            outcome = Err(Stop::Halt);
        }
        outcome
    }
}

const IMPOSSIBLE_COUNT: Expectation = Expectation::Weak("a count that is possible");

#[cold]
fn report_stall<I: Input, E>(cx: &mut Context<'_, I, E>, at: usize) -> Stop {
    let message: &str = "the grammar repeats something that matches nothing here: \
        make it consume input, or put `#[allow(empty_loop)]` on the rule to end the loop instead";
    cx.state.fault(ErrorKind::EmptyLoop, at, message.to_string())
}
