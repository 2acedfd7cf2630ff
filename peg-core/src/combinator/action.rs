//! Running Rust code on values.

use core::fmt::Display;
use core::marker::PhantomData;

use super::prelude::*;
use super::scope::{Scope, in_scope};
use super::verdict::{Always, AsText, Fallible, Passes, Verdict};
use super::{Empty, Marker};
use crate::engine::tracked::EnvRef;

/// See [`Parser::map`].
#[derive(Clone)]
pub struct Map<P, F, I, E> {
    parser: P,
    action: F,
    marker: Marker<I, E>,
}

impl<P, F, I, E> Map<P, F, I, E> {
    #[inline(always)]
    pub(crate) fn new(parser: P, action: F) -> Self {
        Self { parser, action, marker: PhantomData }
    }
}

/// `{ action }`: matches nothing, and yields what `action` gives.
pub fn action<I: Input, E: Clone, T>(action: impl Fn() -> T + Clone) -> impl Parser<I, E, Output = T> + Clone {
    Map::new(Empty, move |()| action())
}

impl<I: Input, E, P: Parser<I, E>, T, F: Fn(P::Output) -> T> Parser<I, E> for Map<P, F, I, E> {
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let (input, end) = step!(self.parser.run(Acting::next(mode), cx, at));
        if !M::MAY_ACT || M::EXPLAINS && !Acting::next(mode).builds() {
            return Ok((mode.nothing(), end));
        }
        Ok((yielded((self.action)(M::Acting::built(input)), mode, cx, at, end), end))
    }
}

/// Changes the type of a value. Unlike an action, it runs only if something reads the result.
#[derive(Clone)]
pub struct Convert<P, F> {
    pub(crate) parser: P,
    pub(crate) convert: F,
}

impl<I: Input, E, P: Parser<I, E>, T, F: Fn(P::Output) -> T> Parser<I, E> for Convert<P, F> {
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let (input, end) = step!(self.parser.run(mode, cx, at));
        if !M::MAY_BUILD || M::EXPLAINS && !mode.builds() {
            return Ok((mode.nothing(), end));
        }
        Ok((mode.give((self.convert)(M::built(input))), end))
    }
}

/// Code that runs in every mode, because it can fail or it touches `env`.
#[derive(Clone)]
pub struct Effect<P, F, V> {
    pub(crate) inputs: P,
    pub(crate) code: F,
    pub(crate) verdict: V,
}

impl<I: Input, E, P, F, R, V> Parser<I, E> for Effect<P, F, V>
where
    P: Parser<I, E>,
    F: Fn(P::Output, EnvRef<'_, E>) -> R,
    V: Verdict<I, E, R>,
{
    type Output = V::Value;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let (inputs, end) = step!(read(&self.inputs, mode, cx, at));
        if let Err(stop) = cx.check_env(end) {
            cx.abandon(inputs, at, end);
            return Err(stop);
        }
        let result = (self.code)(inputs, EnvRef(cx.env));
        let value = step!(self.verdict.decide::<M>(result, cx, at..end));
        Ok((yielded(value, mode, cx, at, end), end))
    }
}

/// A value that code has made of the input from `start` to `end`, whether or not `mode` reads it.
#[inline(always)]
pub fn yielded<I: Input, E, M: Mode, T>(
    value: T,
    mode: M,
    cx: &mut Context<'_, I, E>,
    start: usize,
    end: usize,
) -> M::Out<T> {
    if const { M::MAY_BUILD && !M::EXPLAINS } || mode.builds() {
        return mode.give(value);
    }
    cx.abandon(value, start, end);
    mode.nothing()
}

/// Runs `parser` for its value, whatever the mode.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn read<I: Input, E, P: Parser<I, E>, M: Mode>(
    parser: &P,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<P::Output> {
    let (value, end) = step!(in_scope(ForATest::new(mode), parser, Read::next(mode), cx, at));
    Ok((M::Read::built(value), end))
}

/// The scope of a value that is built where `N` may ask only for the outcome.
pub struct ForATest<N> {
    mode: N,
    was_testing: bool,
}

impl<N: Mode> ForATest<N> {
    /// One that has not been entered, at a place with that `mode`.
    #[inline(always)]
    pub fn new(mode: N) -> Self {
        Self { mode, was_testing: false }
    }
}

impl<I: Input, E, N: Mode> Scope<I, E> for ForATest<N> {
    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        if self.mode.needs() == OUTCOME {
            self.was_testing = core::mem::replace(&mut cx.is_testing, true);
        }
        Ok(at)
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, _: usize, outcome: Outcome) -> Outcome {
        if self.mode.needs() == OUTCOME {
            cx.is_testing = self.was_testing;
        }
        outcome
    }
}

fn effect<I: Input, E, P: Parser<I, E>, R, V, F>(inputs: P, verdict: V, code: F) -> Effect<P, F, V>
where
    F: Fn(P::Output, EnvRef<'_, E>) -> R,
{
    Effect { inputs, code, verdict }
}

pub(crate) fn try_map<I: Input, E, P: Parser<I, E>, T, R: Display>(
    parser: P,
    action: impl Fn(P::Output) -> Result<T, R>,
) -> impl Parser<I, E, Output = T> {
    effect(parser, Fallible::<_, AsText> { after_cut: false, blanks: Empty, keeping: PhantomData }, move |value, _| {
        action(value)
    })
}

/// `e:x { action }` with `env`: turns the value into another, and may change the environment.
pub fn with_env<I: Input, E: Clone, P: Parser<I, E>, T>(
    parser: P,
    action: impl Fn(P::Output, &mut E) -> T,
) -> impl Parser<I, E, Output = T> {
    effect(parser, Always, move |value, mut env| action(value, &mut env))
}

/// Yields what `look` finds in the environment.
pub(crate) fn read_env<I: Input, E, T>(look: impl Fn(&E) -> T) -> impl Parser<I, E, Output = T> {
    Effect { inputs: Empty, verdict: Always, code: move |(): (), env: EnvRef<'_, E>| look(&env) }
}

/// `e:x &{ test }`: matches where `parser` does, if its value and the environment pass `test`.
pub fn predicate<I: Input, E, P: Parser<I, E>>(
    parser: P,
    test: impl Fn(&P::Output, &E) -> bool,
) -> impl Parser<I, E, Output = P::Output> {
    effect(parser, Passes, move |value, env| (test(&value, &env), value))
}

/// See [`Parser::and_then`].
#[derive(Clone)]
pub struct AndThen<P, F, I, E> {
    parser: P,
    next: F,
    marker: Marker<I, E>,
}

impl<P, F, I, E> AndThen<P, F, I, E> {
    #[inline(always)]
    pub(crate) fn new(parser: P, next: F) -> Self {
        Self { parser, next, marker: PhantomData }
    }
}

impl<I: Input, E, P: Parser<I, E>, Q: Parser<I, E>, F: Fn(P::Output) -> Q> Parser<I, E> for AndThen<P, F, I, E> {
    type Output = Q::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let (value, end) = step!(read(&self.parser, mode, cx, at));
        (self.next)(value).run(mode, cx, end)
    }
}
