//! Nodes that change how fast a tree runs, and nothing else.

use crate::combinator::iteration::Shortcut;
use crate::combinator::prelude::*;
use crate::engine::context::Stretch;
use crate::engine::tape::{Detail, Mark};

/// A class or a run, and the tree without actions that it was merged from, which knows what to expect.
#[derive(Clone, Copy)]
pub struct Merged<F, P, const HIDES_CALLS: bool> {
    pub merged: F,
    pub written: P,
}

impl<I: Input, E, F: Parser<I, E>, P: Parser<I, E>, const HIDES_CALLS: bool> Parser<I, E>
    for Merged<F, P, HIDES_CALLS>
{
    type Output = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<()>> {
        let end: usize = if M::EXPLAINS && cx.is_explaining() {
            step!(self.written.probe::<M::Probing>(cx, at))
        } else if const { M::OUTLINES && HIDES_CALLS } && cx.sees_calls::<M>() {
            step!(self.written.run(Matching::next(mode), cx, at)).1
        } else {
            step!(self.merged.run(Matching::next(mode), cx, at)).1
        };
        Ok((mode.give(()), end))
    }
}

/// A loop's shortcut over iterations that would call rules.
#[derive(Clone, Copy)]
pub struct OverCalls<K>(pub K);

impl<I: Input, E, K: Shortcut<I, E>> Shortcut<I, E> for OverCalls<K> {
    const HIDES_CALLS: bool = true;

    #[inline(always)]
    fn pass_over<M: Mode>(&self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        self.0.pass_over::<M>(cx, at)
    }
}

/// Shorter blanks are quicker to read again than to remember.
const WORTH_REMEMBERING: usize = 16;

/// The body of a spaced grammar's `_`. Each loop and option that ends before some blanks reads them
/// again, so the last long stretch is remembered.
#[derive(Clone, Copy)]
pub struct Blanks<P> {
    pub name: &'static &'static str,
    pub parser: P,
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Blanks<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if M::TRACES && cx.tape().is_some_and(|tape| tape.detail == Detail::Wants) {
            return self.parser.run(mode, cx, at);
        }
        // The address of a name is even, which leaves a bit to say whether actions have run.
        let reader: usize = &raw const *self.name as usize + usize::from(mode.needs() != OUTCOME);
        let last: Stretch = cx.blanks;
        if last.start == at
            && (last.reader == reader || last.reader == reader + 1)
            && !mode.builds()
            && (!M::RECORDS || cx.tape().is_none_or(|tape| tape.repeat_blanks((at, last.reader))))
        {
            return Ok((mode.nothing(), last.end));
        }
        let mark: Mark = if M::RECORDS { cx.mark() } else { Mark::START };
        let (value, end) = step!(self.parser.run(mode, cx, at));
        if end - at > WORTH_REMEMBERING && !cx.explains::<M>() && cx.state.log.lies_before(at) {
            cx.blanks = Stretch { start: at, end, reader };
            if M::RECORDS
                && let Some(tape) = cx.tape()
            {
                tape.remember_blanks((at, reader), mark);
            }
        }
        Ok((value, end))
    }
}
