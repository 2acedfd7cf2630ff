//! Constructors that know the grammar's input and environment, so that each closure's types are inferred.

use core::cell::Cell;
use core::marker::PhantomData;

use super::bindings::{Bind, Store};
use super::checks::{Reason, Yields};
use super::deferred::Deferred;
use crate::combinator::action::{Action, Convert, Effect, Lazy};
use crate::combinator::erased::InMode;
use crate::combinator::item::Satisfy;
use crate::combinator::verdict::{Always, Fallible, Holds};
use crate::combinator::{Boxed, Empty};
use crate::engine::key::Key;
use crate::engine::mode::Mode;
use crate::engine::tracked::EnvRef;
use crate::{Input, Parser};

/// It is invariant, and what it makes names neither `I` nor `E`. Each lifetime in a tree's type that may be longer than
/// the input's makes the borrow checker compare all the others, pair by pair.
pub struct Builder<I, E>(PhantomData<Type<(I, E)>>);

impl<I, E> Clone for Builder<I, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I, E> Copy for Builder<I, E> {}

impl<I: Input, E> Builder<I, E> {
    pub const NEW: Self = Self(PhantomData);

    /// `{ action }`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn map<P: Parser<I, E>, T, F: Fn(P::Output) -> T>(self, inputs: P, action: F) -> Action<P, F> {
        Action { parser: inputs, action }
    }

    /// `$name` and `$<…>`, which are built only if something reads them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn build<P: Parser<I, E>, T, F: Fn(P::Output) -> T>(self, inputs: P, build: F) -> Convert<P, F> {
        Convert { parser: inputs, convert: build }
    }

    /// Changes the type of a value, if something reads it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn convert<P: Parser<I, E>, T>(self, parser: P, convert: fn(P::Output) -> T) -> Convert<P, fn(P::Output) -> T> {
        Convert { parser, convert }
    }

    /// The first half of `check(parser).yields(wanted)`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn check<P: Parser<I, E>>(self, parser: P) -> Unchecked<P, P::Output> {
        Unchecked(parser, PhantomData)
    }

    /// `{ action }` with `env`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn effect<P: Parser<I, E>, T, F>(self, inputs: P, code: F) -> Effect<P, F, Always>
    where
        F: Fn(P::Output, EnvRef<'_, E>) -> T,
    {
        Effect { inputs, code, verdict: Always }
    }

    /// `{? action }`. An inquiry about the error type `R` tells how it is kept.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fallible<P: Parser<I, E>, T, R: Reason, F, B, K>(
        self,
        (start, after_cut, blanks): (Option<&Cell<usize>>, bool, B),
        inputs: P,
        code: F,
        _: (Type<R>, Type<K>),
    ) -> Effect<P, F, Fallible<'_, B, K>>
    where
        F: Fn(P::Output, EnvRef<'_, E>) -> Result<T, R>,
    {
        Effect { inputs, code, verdict: Fallible { start, after_cut, blanks, keeping: PhantomData } }
    }

    /// `&{ test }` and `!{ test }`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn test<F: Fn((), EnvRef<'_, E>) -> bool, B>(
        self,
        (start, wanted, blanks): (Option<&Cell<usize>>, bool, B),
        code: F,
    ) -> Effect<Empty, F, Holds<'_, B>> {
        Effect { inputs: Empty, code, verdict: Holds { wanted, start, blanks } }
    }

    /// `[c if test]` and `[Pattern]`. The test's last argument says whether anything will read its variables.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn item<F: Fn(&I::Item, EnvRef<'_, E>, bool) -> bool>(self, name: &'static str, test: F) -> Satisfy<F> {
        Satisfy { name, test }
    }

    /// A parser that depends on Rust values.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn lazy<Q, F: Fn(EnvRef<'_, E>) -> Q>(self, make: F) -> Lazy<F> {
        Lazy(make)
    }

    /// A parser that a probe may run.
    #[inline(always)]
    pub fn defer<S, Q, F: Fn(S) -> Q>(self, slots: S, make: F) -> Deferred<S, F, false> {
        Deferred { slots, make }
    }

    /// A loop whose outcome the memo table may hold.
    #[inline(always)]
    pub fn defer_loop<S, Q, F: Fn(S) -> Q>(self, slots: S, make: F) -> Deferred<S, F, true> {
        Deferred { slots, make }
    }

    /// `e:name`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bind<H, S: Store, P: Parser<I, E, Output = S::Value>>(self, when: H, slot: S, parser: P) -> Bind<H, S, P> {
        Bind { when, slot, parser }
    }

    /// Hides a deep tree's type. The compiler's work to check a tree doubles with each choice inside another.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn seal<P: Parser<I, E>>(self, parser: P) -> impl Parser<I, E, Output = P::Output> {
        parser
    }

    /// A part of a tree that runs in modes whose [`Mode::Erased`] is `D`, and whose type would be too deep or grow without end.
    pub fn erase_for<'a, D: Mode + 'a, P: Parser<I, E> + 'a>(self, parser: P) -> Boxed<'a, I, P::Output, E> {
        InMode::<P, D>(parser, PhantomData).boxed()
    }

    /// The same for any mode.
    pub fn erase<'a, P: Parser<I, E> + 'a>(self, parser: P) -> Boxed<'a, I, P::Output, E> {
        parser.boxed()
    }

    /// What identifies a rule's argument for the memo table.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn identity<P: Parser<I, E>>(self, argument: &P) -> Key {
        argument.identity()
    }
}

/// A type that several values have to share.
pub struct Type<T>(PhantomData<fn(T) -> T>);

impl<T> Clone for Type<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Type<T> {}

impl<T> Type<T> {
    pub const NEW: Self = Self(PhantomData);

    /// Says what the type is, after the tree that uses it has settled the types that it depends on.
    #[inline(always)]
    pub fn is(self, _: Self) {}

    /// A copy.
    #[inline(always)]
    #[must_use]
    pub fn again(&self) -> Self {
        *self
    }

    /// Learns the type from a value.
    #[inline(always)]
    pub fn of(self, value: T) -> T {
        value
    }

    /// A value in code that never runs.
    #[must_use]
    pub fn never(self) -> T {
        super::rule::never()
    }

    /// Lends the type to a parser that never yields a value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn marker(self) -> PhantomData<fn() -> T> {
        PhantomData
    }

    /// The identity. A value of another type gets one short error here, and none from the tree around it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn same<V>(self) -> fn(V) -> T
    where
        (): Yields<V, T>,
    {
        <()>::yielded
    }
}

impl Type<()> {
    /// Hides the deprecated method by which the expansion warns of a value that nothing reads.
    #[inline(always)]
    pub fn unused_value(&self) {}
}

/// A parser that yields a `V`. It is covariant, so that the lifetimes of the value may shrink to those wanted.
pub struct Unchecked<P, V>(P, PhantomData<fn() -> V>);

impl<P, V> Unchecked<P, V> {
    /// Gives the parser the wanted type, with one short error if it has another.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn yields<W: Wanted<V>>(self, _: W) -> Convert<P, fn(V) -> W::Type> {
        Convert { parser: self.0, convert: W::accept }
    }
}

/// Holds the comparison back until the compiler has seen both types. It would otherwise infer one from the other.
pub trait Wanted<V> {
    type Type;

    fn accept(value: V) -> Self::Type;
}

impl<V, T> Wanted<V> for Type<T>
where
    (): Yields<V, T>,
{
    type Type = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn accept(value: V) -> T {
        <()>::yielded(value)
    }
}
