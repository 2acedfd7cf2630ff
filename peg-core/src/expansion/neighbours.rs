//! What the earlier elements of a sequence change about the errors of a later one.

use core::cell::Cell;

use super::frame::Locals;
use crate::combinator::prelude::*;
use crate::engine::log::Rope;

/// A parser after lookaheads that forbid these literals at its start.
#[derive(Clone, Copy)]
pub struct Excluding<P>(pub &'static [&'static [u8]], pub P);

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Excluding<P> {
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if cx.explains::<M>() {
            cx.open_scope();
        }
        let result = self.1.run(mode, cx, at);
        if cx.explains::<M>() {
            cx.state.failures.merge_without(self.0, at);
        }
        result
    }
}

/// How things stood where some elements of a sequence started.
#[derive(Default)]
pub struct Before(Cell<(usize, Rope, u64)>);

impl Locals for Before {
    #[inline(always)]
    fn clear(&self) {}
}

impl<I: Input, E> Parser<I, E> for Before {
    type Output = ();

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<()>> {
        self.0.set((at, cx.logged, cx.env.version()));
        Ok((mode.give(()), at))
    }
}

/// A parser that may log errors, after `earlier` elements that may have failed beyond the first of those.
#[derive(Clone, Copy)]
pub struct Following<'a, Q, P> {
    pub before: &'a Before,
    pub earlier: Q,
    pub parser: P,
}

impl<I: Input, E, Q: Parser<I, E> + Copy, P: Parser<I, E>> Parser<I, E> for Following<'_, Q, P> {
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let (start, logged, version) = self.before.0.get();
        let was_clean = cx.logged == logged && cx.env.version() == version && start < at;
        let (value, end) = step!(self.parser.run(mode, cx, at));
        if !was_clean || cx.logged == logged || cx.env.version() != version {
            return Ok((value, end));
        }
        let earlier = self.earlier;
        let looked = cx.look_back(start, logged, &|cx| earlier.probe::<M::Probing>(cx, start));
        cx.keep_if(looked.map(|()| end), value, at, end)
    }
}
