//! Parsers of one item, or of none.

use core::marker::PhantomData;

use super::prelude::*;
use super::scope::{Scope, in_scope};
use crate::engine::context::NO_FENCE;
use crate::engine::event_log::{Mark, NOT_COUNTING};
use crate::engine::tracked::{EnvRef, Tracked};
use crate::{TokenInput, Tree};

/// See [`empty`].
#[derive(Clone, Copy, Debug)]
pub struct Empty;

/// `()`: matches nothing, anywhere.
#[must_use]
pub const fn empty() -> Empty {
    Empty
}

impl<I: Input, E> Parser<I, E> for Empty {
    type Output = ();
    const IS_EMPTY: bool = true;
    const MATCHES_EMPTY: bool = true;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, _: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<()>> {
        Ok((mode.give(()), at))
    }

    #[inline(always)]
    fn probe<M: Mode>(&self, _: &mut Context<'_, I, E>, at: usize) -> Outcome {
        Ok(at)
    }
}

/// See [`eof`].
#[derive(Clone, Copy, Debug)]
pub struct Eof;

/// `eof`, `!.`: matches at the end of the input, or of a tree's elements.
#[must_use]
pub const fn eof() -> Eof {
    Eof
}

impl<I: Input, E> Parser<I, E> for Eof {
    type Output = ();
    const MATCHES_EMPTY: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if step!(cx.is_at_end::<M>(at)) && !(M::TRACES && cx.want_end(at)) {
            Ok((mode.give(()), at))
        } else {
            let is_in_field = M::LOOKS_BEYOND && cx.fence != NO_FENCE;
            Err(cx.mismatch::<M>(at, || if is_in_field { Expectation::END_OF_FIELD } else { Expectation::END }))
        }
    }
}

/// See [`fail`].
struct Fail<T>(&'static str, PhantomData<fn() -> T>);

impl<T> Clone for Fail<T> {
    fn clone(&self) -> Self {
        Self(self.0, PhantomData)
    }
}

/// `fail("message")`: never matches, and gives that message.
#[must_use]
pub fn fail<I: Input, E, T>(message: &'static str) -> impl Parser<I, E, Output = T> + Clone {
    Fail(message, PhantomData)
}

impl<I: Input, E, T> Parser<I, E> for Fail<T> {
    type Output = T;

    #[inline]
    fn run<M: Mode>(&self, _: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<T>> {
        Err(cx.reject::<M>(at..at, false, &self.0))
    }
}

/// Matches the item at `at` if it passes `test`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn one_item<I: Input, E, M: Mode>(
    test: impl FnOnce(&I::Item, &mut Tracked<E>) -> bool,
    expected: impl FnOnce() -> Expectation,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<I::Item>> {
    let look = |item: &I::Item, env: &mut Tracked<E>| {
        if test(item, env) { Some(if mode.builds() { mode.give(item.clone()) } else { mode.nothing() }) } else { None }
    };
    if M::TRACES {
        cx.want_item(at);
    }
    let Some((Some(item), next)) = step!(cx.inspect::<M, _>(at, look)) else {
        return Err(cx.mismatch::<M>(at, expected));
    };
    if M::RECORDS {
        cx.advance(next);
    }
    Ok((item, next))
}

/// See [`any`].
#[derive(Clone, Copy, Debug)]
pub struct Any;

/// `.`: any one item. Over bytes it yields a `&u8`, as over any slice; a [`Class`](super::Class) yields a `u8`.
#[must_use]
pub const fn any() -> Any {
    Any
}

impl<I: Input, E> Parser<I, E> for Any {
    type Output = I::Item;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        one_item(|_, _| true, || Expectation::Named("any item"), mode, cx, at)
    }
}

/// See [`satisfy`].
#[derive(Clone)]
pub struct Satisfy<F> {
    pub(crate) name: &'static str,
    pub(crate) test: F,
}

/// `[c if test]`, `[Token::Int(_)]`: one item that passes `test`. Errors call it `name`.
pub fn satisfy<I: Input, E: Clone, F>(name: &'static str, test: F) -> impl Parser<I, E, Output = I::Item> + Clone
where
    F: Fn(I::Item) -> bool + Clone,
{
    Satisfy { name, test: move |item: &I::Item, _: EnvRef<'_, E>, _: bool| test(item.clone()) }
}

impl<I: Input, E, F: Fn(&I::Item, EnvRef<'_, E>, bool) -> bool> Parser<I, E> for Satisfy<F> {
    type Output = I::Item;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let is_read = mode.needs() != OUTCOME;
        step!(cx.check_env(at));
        one_item(|item, env| (self.test)(item, EnvRef(env), is_read), || Expectation::Named(self.name), mode, cx, at)
    }
}

/// See [`symbol`].
#[derive(Clone, Copy, Debug)]
pub struct Symbol(#[doc(hidden)] pub &'static str);

/// `#ADD`: one token that [is that symbol](Tree::is_symbol).
#[must_use]
pub const fn symbol(name: &'static str) -> Symbol {
    Symbol(name)
}

impl<I: TokenInput<Token: Tree>, E> Parser<I, E> for Symbol {
    type Output = I::Item;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        one_item(|item, _| I::token(item).is_symbol(self.0), || Expectation::Symbol(self.0), mode, cx, at)
    }
}

/// See [`inside`].
#[derive(Clone, Copy, Debug)]
pub struct Inside<P>(P);

/// `@(e)`: one token that is a [`Tree`], all of whose elements `parser` consumes.
pub fn inside<P>(parser: P) -> Inside<P> {
    Inside(parser)
}

impl<I: TokenInput<Token: Tree>, E, P: Parser<I, E>> Parser<I, E> for Inside<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        in_scope(Elements::NEW, &self.0, mode, cx, at)
    }
}

/// The scope of `@(e)`.
pub struct Elements(Mark, usize);

impl Elements {
    /// One that has not been entered.
    pub const NEW: Self = Self(Mark::START, 0);
}

impl<I: TokenInput<Token: Tree>, E> Scope<I, E> for Elements {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        let first: Option<usize> = if step!(cx.is_at_end::<M>(at)) { None } else { cx.view.open(cx.input, at) };
        let Some(first) = first else { return Err(cx.mismatch::<M>(at, || Expectation::Named("a list"))) };
        if cx.explains::<M>() {
            cx.open_scope();
        }
        // An event log knows only the tokens of the input, and not what is inside them.
        if M::RECORDS {
            *self = Self(cx.mark(), cx.replace_reach(NOT_COUNTING));
        }
        Ok(first)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome {
        let outcome = match outcome {
            Ok(end) if cx.view.element(end).is_none() => Ok(start + 1),
            Ok(end) => Err(cx.mismatch::<M>(end, || Expectation::Named("the end of the list"))),
            Err(stop) => Err(stop),
        };
        if M::RECORDS {
            cx.rewind(self.0);
            cx.replace_reach(self.1);
            cx.advance(outcome.unwrap_or(start));
        }
        if cx.explains::<M>() && outcome.is_ok() {
            cx.state.failures.discard();
        } else if cx.explains::<M>() {
            // Seen from outside, everything inside a tree is at the tree's own place.
            cx.state.failures.move_to(start);
            cx.state.failures.merge();
        }
        outcome
    }
}
