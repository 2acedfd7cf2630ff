//! Parsers whose entries in the memo table have to do with values.

use core::marker::PhantomData;

use super::anchor::Anchor;
use super::builder::{Builder, Type};
use super::inquiry::{Keep, Plain};
use super::lasting::{Lasts, Unnamed};
use crate::combinator::Memo;
use crate::combinator::prelude::*;
use crate::combinator::scope::Scoped;
use crate::engine::key::Key;
use crate::engine::store::Lasting;

/// How the values of a rule or a `memo` are kept for the tests that read them again, if they can be.
pub struct Keeper<K, L>(pub Type<K>, pub Type<L>);

impl<K, L> Clone for Keeper<K, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, L> Copy for Keeper<K, L> {}

impl Keeper<Plain, Unnamed<false>> {
    /// That of a rule whose value no test reads.
    pub const NONE: Self = Self(Type::NEW, Type::NEW);
}

impl<K, L> Keeper<K, L> {
    /// The proof to keep this run's value with, if that is to be done.
    #[inline(always)]
    pub(super) fn applies<I: Input, E, T, M: Mode>(
        key: Key,
        mode: M,
        cx: &Context<'_, I, E>,
    ) -> Option<Lasting<I, E, T>>
    where
        L: Lasts<I, E, T>,
        K: Keep<T>,
    {
        let is_wanted = const { K::IS_KEPT && M::MAY_BUILD } && cx.is_testing && mode.builds() && !cx.is_tracing::<M>();
        if is_wanted && cx.memoising && key != Key::NONE { L::lasting() } else { None }
    }

    /// Replays a run, or opens a frame for [`Self::end`].
    #[cold]
    pub(super) fn begin<I: Input, E, T, M: Mode>(
        (key, lasting): (Key, Lasting<I, E, T>),
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> Option<Step<M::Out<T>>>
    where
        K: Keep<T>,
    {
        Some(cx.begin_valued(key, lasting, at)?.map(|(value, end)| (mode.give(K::copy(value)), end)))
    }

    #[cold]
    pub(super) fn end<I: Input, E, T, M: Mode>(
        lasting: Lasting<I, E, T>,
        result: Step<M::Out<T>>,
        mode: M,
        cx: &mut Context<'_, I, E>,
    ) -> Step<M::Out<T>>
    where
        K: Keep<T>,
    {
        let result = result.map(|(value, end)| (M::built(value), end));
        cx.end_valued(lasting, outcome(&result), result.as_ref().ok().map(|(value, _)| K::copy(value)));
        result.map(|(value, end)| (mode.give(value), end))
    }
}

/// `memo(e)` in a grammar.
#[derive(Clone, Copy)]
pub struct Keyed<F, K, P> {
    /// Gives the key, with the bindings that the parser reads.
    key: F,
    keeper: PhantomData<K>,
    parser: P,
}

impl<I: Input, E> Builder<I, E> {
    #[inline(always)]
    pub fn memo<F: Fn(&mut Context<'_, I, E>) -> Key, K, P>(self, key: F, _: K, parser: P) -> Keyed<F, K, P> {
        Keyed { key, keeper: PhantomData, parser }
    }
}

impl<
    I: Input,
    E: Clone,
    F: Fn(&mut Context<'_, I, E>) -> Key,
    K: Keep<P::Output>,
    L: Lasts<I, E, P::Output>,
    P: Parser<I, E> + Copy,
> Parser<I, E> for Keyed<F, Keeper<K, L>, P>
{
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let key = if cx.memoising { (self.key)(cx) } else { Key::NONE };
        if M::MAY_ACT && cx.memoising && mode.needs() != OUTCOME {
            let (parser, decided) = (self.parser, key.with(1));
            let decide = |cx: &mut Context<'_, I, E>| {
                Memo { key, parser: Scoped(Anchor::<true>(key), parser) }.probe::<M::Probing>(cx, at)
            };
            step!(cx.rehearse(decided, true, &decide, at));
        }
        let lasting = Keeper::<K, L>::applies(key, mode, cx);
        if let Some(lasting) = lasting {
            step!(cx.charge(1, at));
            if let Some(result) = Keeper::<K, L>::begin((key, lasting), mode, cx, at) {
                return result;
            }
        }
        let result = Memo { key, parser: Scoped(Anchor::<true>(key), self.parser) }.run(mode, cx, at);
        match lasting {
            Some(lasting) => Keeper::<K, L>::end(lasting, result, mode, cx),
            None => result,
        }
    }
}
