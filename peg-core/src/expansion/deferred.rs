//! Parts of a rule that can be run on their own.

use alloc::vec::Vec;

use crate::combinator::choice::{Dispatch, FirstBytes};
use crate::combinator::prelude::*;

/// A parser that is made where it runs. An address into a tree would keep the optimiser from folding any of it, but
/// a probe can be given a copy of this.
///
/// If it `IS_LOOP`, the memo table may hold its outcome. Only the modes that explain have the code for that.
#[derive(Clone, Copy)]
pub struct Deferred<S, F, const IS_LOOP: bool> {
    /// The bindings that no probe needs. It gets none of them, so that they can stay in registers.
    pub(super) slots: S,
    pub(super) make: F,
}

impl<I: Input, E, P: Parser<I, E>, S: Copy + Default, F: Fn(S) -> P + Copy, const IS_LOOP: bool> Parser<I, E>
    for Deferred<S, F, IS_LOOP>
{
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if const { IS_LOOP && !M::EXPLAINS && !M::MAY_ACT } && cx.memoising {
            seldom();
            return Ok((mode.nothing(), step!(self.probe::<M::Probing>(cx, at))));
        }
        // Code that explains is larger and runs less, so it is not copied, and a probe can share it.
        if M::EXPLAINS {
            run_apart(self.slots, self.make, mode, cx, at)
        } else {
            (self.make)(self.slots).run(mode, cx, at)
        }
    }

    #[inline(always)]
    fn probe<M: Mode>(&self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        outcome(&run_apart(S::default(), self.make, M::needing(OUTCOME), cx, at))
    }
}

#[inline(never)]
fn run_apart<I: Input, E, P: Parser<I, E>, S, F: Fn(S) -> P, M: Mode>(
    slots: S,
    make: F,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    make(slots).run(mode, cx, at)
}

/// A lexeme, or calls that a probe may run. It needs no closure, so the modes that explain compile one for each type.
pub struct Constant<P: 'static>(pub &'static P);

impl<P> Clone for Constant<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Constant<P> {}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Constant<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<P::Output>> {
        if M::EXPLAINS { run_constant(self.0, mode, cx, at) } else { self.0.run(mode, cx, at) }
    }

    #[inline(always)]
    fn probe<M: Mode>(&self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        outcome(&run_constant(self.0, M::needing(OUTCOME), cx, at))
    }
}

#[inline(never)]
fn run_constant<I: Input, E, P: Parser<I, E>, M: Mode>(
    parser: &P,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    parser.run(mode, cx, at)
}

/// A loop that may be empty, in a rule that is copied often. Each copy holds only the test of whether it starts.
#[derive(Clone, Copy)]
pub struct Seldom<P> {
    pub first_bytes: FirstBytes,
    pub whole: P,
}

impl<I: Input, E, T, P: Parser<I, E, Output = Vec<T>> + Copy> Parser<I, E> for Seldom<P>
where
    FirstBytes: Dispatch<I>,
{
    type Output = Vec<T>;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if self.first_bytes.viable(cx.fast_input::<M>(), at) == 0 {
            return Ok((mode.give(Vec::new()), at));
        }
        run_seldom(self.whole, mode, cx, at)
    }
}

#[inline(never)]
fn run_seldom<I: Input, E, P: Parser<I, E>, M: Mode>(
    whole: P,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    whole.run(mode, cx, at)
}

#[cold]
#[inline(always)]
fn seldom() {}
