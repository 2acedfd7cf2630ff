//! A part of a rule as a parser, for another rule, `recover` or `memo` to run.
//!
//! Its code needs the rule's bindings, so it is a closure. A closure cannot be generic over the mode: one is compiled for
//! the mode that its place has, and a second serves the others.

use core::marker::PhantomData;

use super::builder::Builder;
use crate::combinator::attempt::Probed;
use crate::combinator::prelude::*;
use crate::engine::mode::ACTIONS;

/// A closure that yields a `T` in the mode `O`, which does all that it is run for.
pub struct Lent<O, T, F>(F, PhantomData<fn(O) -> T>);

impl<O, T, F: Copy> Clone for Lent<O, T, F> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<O, T, F: Copy> Copy for Lent<O, T, F> {}

impl<I: Input, E, O: Mode, T, F> Parser<I, E> for Lent<O, T, F>
where
    F: Fn(O, &mut Context<'_, I, E>, usize) -> Step<O::Out<T>>,
{
    type Output = T;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<T>> {
        // An action needs its inputs.
        let needs = if M::MAY_ACT && mode.needs() == ACTIONS { Acting::next(mode).needs() } else { mode.needs() };
        let (value, end) = step!((self.0)(O::needing(needs), cx, at));
        if M::MAY_BUILD && mode.builds() {
            return Ok((mode.give(O::built(value)), end));
        }
        cx.abandon(value, at, end);
        Ok((mode.nothing(), end))
    }

    #[inline(always)]
    fn probe<M: Mode>(&self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        outcome(&self.run(M::needing(OUTCOME), cx, at))
    }
}

/// The same part for its own mode, and for the others.
#[derive(Clone, Copy)]
pub struct Twice<A, B>(A, B);

impl<I: Input, E, O: Mode, T, F, B: Parser<I, E, Output = T>> Parser<I, E> for Twice<Lent<O, T, F>, B>
where
    F: Fn(O, &mut Context<'_, I, E>, usize) -> Step<O::Out<T>>,
{
    type Output = T;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<T>> {
        if const { M::KIND == O::KIND } { self.0.run(mode, cx, at) } else { self.1.run(mode, cx, at) }
    }

    #[inline(always)]
    fn probe<M: Mode>(&self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        outcome(&self.run(M::needing(OUTCOME), cx, at))
    }
}

/// A closure with its type hidden, so that the types of arguments stop growing.
type Hidden<'a, O, T, I, E> = &'a (dyn Fn(O, &mut Context<'_, I, E>, usize) -> Step<<O as Mode>::Out<T>> + 'a);

impl<I: Input, E> Builder<I, E> {
    #[inline(always)]
    pub fn lend<O: Mode, T, F>(self, part: F) -> Lent<O, T, F>
    where
        F: Fn(O, &mut Context<'_, I, E>, usize) -> Step<O::Out<T>>,
    {
        Lent(part, PhantomData)
    }

    #[inline(always)]
    pub fn twice<O, P, T, F, G>(self, own: Lent<O, T, F>, other: Lent<P, T, G>) -> Twice<Lent<O, T, F>, Lent<P, T, G>> {
        Twice(own, other)
    }

    #[inline(always)]
    pub fn hide<O: Mode, T, F>(self, lent: &Lent<O, T, F>) -> Lent<O, T, Hidden<'_, O, T, I, E>>
    where
        F: Fn(O, &mut Context<'_, I, E>, usize) -> Step<O::Out<T>>,
    {
        Lent(&lent.0, PhantomData)
    }

    /// Gives a closure that finds an outcome its signature.
    #[inline(always)]
    pub fn outcome<G: Fn(&mut Context<'_, I, E>, usize) -> Outcome>(self, probe: G) -> G {
        probe
    }

    #[inline(always)]
    pub fn probed<N: Mode, G>(self, mode: N, site: Site, probe: G) -> Probed<N, G> {
        Probed { mode, site, probe }
    }
}
