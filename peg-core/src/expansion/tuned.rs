//! Nodes that change how fast a tree runs, and nothing else.

use crate::combinator::choice::Dispatch;
use crate::combinator::prelude::*;
use crate::engine::context::Stretch;

/// A plain tree without actions, and a faster one that matches the same input.
///
/// The plain one runs whenever its value or its expectations are needed.
#[derive(Clone, Copy)]
pub struct Tuned<F, P>(pub F, pub P);

impl<I: Input, E, F: Parser<I, E>, P: Parser<I, E>> Parser<I, E> for Tuned<F, P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if (M::MAY_BUILD && mode.flags().values) || cx.is_exact::<M>() {
            return self.1.run(mode, cx, at);
        }
        Ok((mode.nothing(), step!(self.0.run(Matching::next(mode), cx, at)).1))
    }
}

/// A parser that seldom runs, and so is compiled once, in the careful mode and out of line.
#[derive(Clone, Copy)]
pub struct Rare<P>(pub P);

impl<I: Input, E, P: Parser<I, E> + Clone> Parser<I, E> for Rare<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        // A copy, because an address into the tree would keep the optimiser from folding any of it.
        mode.adopt(cx.run_with_room(&self.0.clone(), mode.flags(), at))
    }
}

/// Shorter blanks are quicker to read again than to remember.
const WORTH_REMEMBERING: usize = 16;

/// The body of a spaced grammar's `_`. Each loop and option that ends before some blanks reads them
/// again, so the fast path remembers the last long stretch.
#[derive(Clone, Copy)]
pub struct Blanks<P>(pub &'static &'static str, pub P);

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Blanks<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if M::CAREFUL || mode.flags().values {
            return self.1.run(mode, cx, at);
        }
        // The address of a name is even, which leaves a bit to say whether actions have run.
        let reader: usize = core::ptr::from_ref(self.0).addr() + usize::from(mode.flags().actions);
        let last: &Stretch = &cx.meter.blanks;
        if last.start == at && (last.reader == reader || last.reader == reader + 1) {
            return Ok((mode.nothing(), last.end));
        }
        let (value, end) = step!(self.1.run(mode, cx, at));
        if end - at > WORTH_REMEMBERING {
            cx.meter.blanks = Stretch { start: at, end, reader };
        }
        Ok((value, end))
    }
}

/// A parser behind a table of the first bytes on which it is worth calling.
#[derive(Clone, Copy)]
pub struct Gate<P>(pub &'static [u8; 256], pub P);

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Gate<P>
where
    &'static [u8; 256]: Dispatch<I>,
{
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if !cx.is_tracking::<M>() && self.0.viable(cx.input, at) == 0 {
            return Err(Stop::Mismatch);
        }
        self.1.run(mode, cx, at)
    }
}
