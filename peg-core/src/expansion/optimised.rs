//! Nodes that change how fast a tree runs, and nothing else.

use crate::combinator::choice::Dispatch;
use crate::combinator::prelude::*;
use crate::engine::context::Stretch;

/// A class or a run, and the tree without actions that it was merged from, which knows what to expect.
#[derive(Clone, Copy)]
pub struct Merged<F, P> {
    pub merged: F,
    pub written: Outlined<P>,
}

impl<I: Input, E, F: Parser<I, E>, P: Parser<I, E> + Clone> Parser<I, E> for Merged<F, P> {
    type Output = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<()>> {
        let inner: M::Matching = Matching::next(mode);
        let end: usize = if cx.is_explaining() {
            seldom();
            step!(self.written.run(inner, cx, at)).1
        } else {
            step!(self.merged.run(inner, cx, at)).1
        };
        Ok((mode.give(()), end))
    }
}

#[cold]
#[inline(always)]
fn seldom() {}

/// A parser that is compiled as a function of its own, not into the code around it.
#[derive(Clone, Copy)]
pub struct Outlined<P>(pub P);

impl<I: Input, E, P: Parser<I, E> + Clone> Parser<I, E> for Outlined<P> {
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        #[inline(never)]
        #[expect(clippy::needless_pass_by_value, reason = "an address into the tree would keep it from folding")]
        fn call<I: Input, E, P: Parser<I, E>, M: Mode>(
            parser: P,
            mode: M,
            cx: &mut Context<'_, I, E>,
            at: usize,
        ) -> Step<M::Out<P::Output>> {
            parser.run(mode, cx, at)
        }
        call(self.0.clone(), mode, cx, at)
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
        // The address of a name is even, which leaves a bit to say whether actions have run.
        let reader: usize = &raw const *self.name as usize + (mode.needs() != OUTCOME) as usize;
        let last: &Stretch = &cx.blanks;
        if last.start == at && (last.reader == reader || last.reader == reader + 1) && !mode.builds() {
            return Ok((mode.nothing(), last.end));
        }
        let (value, end) = step!(self.parser.run(mode, cx, at));
        if end - at > WORTH_REMEMBERING && !cx.is_explaining() && cx.state.log.lies_before(at) {
            cx.blanks = Stretch { start: at, end, reader };
        }
        Ok((value, end))
    }
}

/// A parser behind a table of the first bytes on which it is worth calling.
#[derive(Clone, Copy)]
pub struct Predicted<P> {
    pub first_bytes: &'static [u8; 256],
    pub parser: P,
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Predicted<P>
where
    &'static [u8; 256]: Dispatch<I>,
{
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if self.first_bytes.viable(cx.fast_input, at) == 0 {
            Err(Stop::Mismatch)
        } else {
            self.parser.run(mode, cx, at)
        }
    }
}
