//! Parts of a rule that can be run on their own.

use alloc::vec::Vec;

use crate::combinator::choice::{Dispatch, FirstBytes};
use crate::combinator::prelude::*;

/// A parser that is made where it runs. An address into a tree would keep the optimiser from folding any of it, but
/// a probe can be given a copy of this.
#[derive(Clone, Copy)]
pub struct Deferred<S, F> {
    /// The bindings that no probe needs. It gets none of them, so that they can stay in registers.
    pub(super) slots: S,
    pub(super) make: F,
}

impl<I: Input, E, P: Parser<I, E>, S: Copy + Default, F: Fn(S) -> P + Copy> Parser<I, E> for Deferred<S, F> {
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        // Code that explains is larger and runs less, so it is not copied, and a probe can share it.
        if M::EXPLAINS { run_apart(*self, mode, cx, at) } else { (self.make)(self.slots).run(mode, cx, at) }
    }

    #[inline(always)]
    fn probe<M: Mode>(&self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        outcome(&run_apart(Self { slots: S::default(), ..*self }, M::needing(OUTCOME), cx, at))
    }
}

#[inline(never)]
fn run_apart<I: Input, E, P: Parser<I, E>, S, F: Fn(S) -> P, M: Mode>(
    Deferred { slots, make }: Deferred<S, F>,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    make(slots).run(mode, cx, at)
}

/// A loop whose outcome the memo table may hold. Only the modes that explain have the code for that.
#[derive(Clone, Copy)]
pub struct Memoisable<P>(pub P);

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Memoisable<P> {
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if const { !M::EXPLAINS && !M::MAY_ACT } && cx.memoising {
            seldom();
            return Ok((mode.nothing(), step!(self.0.probe::<M::Probing>(cx, at))));
        }
        self.0.run(mode, cx, at)
    }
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
    Memoisable(whole).run(mode, cx, at)
}

#[cold]
#[inline(always)]
fn seldom() {}
