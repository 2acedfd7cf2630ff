//! What changes how fast a rule runs, and nothing else.

use crate::combinator::prelude::*;
use crate::combinator::scope::Scope;
use crate::engine::context::Stretch;
use crate::engine::tape::{Detail, Mark};

/// A keyword, or the call of a small rule. The modes that explain have more code for each, so they share one function.
pub struct Shared<P: 'static>(pub &'static P);

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Shared<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if M::EXPLAINS { run_apart(self.0, mode, cx, at) } else { self.0.run(mode, cx, at) }
    }
}

#[inline(never)]
fn run_apart<I: Input, E, P: Parser<I, E>, M: Mode>(
    parser: &P,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    parser.run(mode, cx, at)
}

/// Runs a part of a small rule that is seldom needed, in a function of its own.
#[inline(never)]
pub fn apart<I: Input, E>(
    part: impl Fn(&mut Context<'_, I, E>, usize) -> Outcome,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Outcome {
    part(cx, at)
}

/// Shorter blanks are quicker to read again than to remember.
const WORTH_REMEMBERING: usize = 16;

/// The scope of the body of a spaced grammar's `_`. Each loop and option that ends before some blanks reads them again, so the
/// last long stretch is remembered.
pub struct Blanks {
    reader: usize,
    mark: Mark,
}

impl Blanks {
    #[inline(always)]
    pub fn new<M: Mode>(name: &'static &'static str, mode: M) -> Self {
        // The address of a name is even, which leaves a bit to say whether actions have run.
        Self { reader: &raw const *name as usize + usize::from(mode.needs() != OUTCOME), mark: Mark::START }
    }

    /// Where the blanks at `at` end, if they are the ones that were read last.
    #[inline(always)]
    pub fn recall<I: Input, E, M: Mode>(&self, cx: &mut Context<'_, I, E>, at: usize) -> Option<usize> {
        let last = cx.blanks;
        let is_known = last.start == at
            && (last.reader == self.reader || last.reader == self.reader + 1)
            && !gathers_wants::<I, E, M>(cx)
            && (!M::RECORDS || cx.tape().is_none_or(|tape| tape.repeat_blanks((at, last.reader))));
        if is_known { Some(last.end) } else { None }
    }
}

#[inline(always)]
fn gathers_wants<I: Input, E, M: Mode>(cx: &mut Context<'_, I, E>) -> bool {
    M::TRACES && cx.tape().is_some_and(|tape| tape.detail == Detail::Wants)
}

impl<I: Input, E> Scope<I, E> for Blanks {
    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        self.mark = cx.mark_if::<M>();
        Ok(at)
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome {
        let end = step!(outcome);
        if end - start > WORTH_REMEMBERING
            && !cx.explains::<M>()
            && cx.state.log.lies_before(start)
            && !gathers_wants::<I, E, M>(cx)
        {
            cx.blanks = Stretch { start, end, reader: self.reader };
            if M::RECORDS
                && let Some(tape) = cx.tape()
            {
                tape.remember_blanks((start, self.reader), self.mark);
            }
        }
        outcome
    }
}
