//! Constructors that know the grammar's input and environment, so that each closure's types are inferred.

use core::marker::PhantomData;
use core::ops::Range;

use super::checks::{Reason, Yields};
use crate::combinator::action::{Convert, yielded};
use crate::combinator::item::Satisfy;
use crate::combinator::verdict::{Fallible, Keeping, Verdict};
use crate::engine::context::Context;
use crate::engine::key::Key;
use crate::engine::mode::Mode;
use crate::engine::tracked::EnvRef;
use crate::engine::{Stop, step};
use crate::{Input, Parser};

/// It is invariant, so that the borrow checker need not compare the input's lifetime with others that may be longer.
pub struct Builder<I, E>(PhantomData<Type<(I, E)>>);

impl<I, E> Clone for Builder<I, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I, E> Copy for Builder<I, E> {}

impl<I: Input, E> Builder<I, E> {
    pub const NEW: Self = Self(PhantomData);

    /// Changes the type of a value, if something reads it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn convert<P: Parser<I, E>, T>(self, parser: P, convert: fn(P::Output) -> T) -> Convert<P, fn(P::Output) -> T> {
        Convert { parser, convert }
    }

    /// The end of `{? action }`, whose message would cover `span`. An inquiry about the error type `R` tells how it is kept.
    /// Its value is made of the input from `start` on.
    ///
    /// # Errors
    /// A mismatch or a cut, for an `Err`.
    #[inline(always)]
    pub fn fallible<M: Mode, T, R: Reason, B: Parser<I, E> + Copy, K: Keeping<R>>(
        self,
        result: Result<T, R>,
        (span, after_cut, blanks): (Range<usize>, bool, B),
        _: (Type<R>, Type<K>),
        (mode, start): (M, usize),
        cx: &mut Context<'_, I, E>,
    ) -> Result<M::Out<T>, Stop> {
        if M::RECORDS && result.is_err() && cx.note_refusal(span.clone()) && !mode.builds() {
            return Ok(mode.nothing());
        }
        let end = span.end;
        let value = step!(Fallible::<B, K> { after_cut, blanks, keeping: PhantomData }.decide::<M>(result, cx, span));
        Ok(yielded(value, mode, cx, start, end))
    }

    /// `[c if test]` and `[Pattern]`. The test's last argument says whether anything will read its variables.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn item<F: Fn(&I::Item, EnvRef<'_, E>, bool) -> bool>(self, name: &'static str, test: F) -> Satisfy<F> {
        Satisfy { name, test }
    }

    /// The first half of `check(parser).yields(wanted)`, for an argument.
    #[inline(always)]
    pub fn check<P: Parser<I, E>>(self, parser: P) -> Unchecked<P, P::Output> {
        Unchecked(parser, PhantomData)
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
        never()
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

/// A value whose type has yet to be compared. It is covariant, so that its lifetimes may shrink to those wanted.
pub struct Found<V>(pub V);

impl<V> Found<V> {
    /// Gives the value the wanted type, with one short error if it has another.
    #[inline(always)]
    pub fn yields<W: Wanted<V>>(self, _: W) -> W::Type {
        W::accept(self.0)
    }
}

/// The same for a parser of such values.
pub struct Unchecked<P, V>(P, PhantomData<fn() -> V>);

impl<P, V> Unchecked<P, V> {
    #[inline(always)]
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

/// A value in code that never runs.
#[must_use]
pub fn never<T>() -> T {
    unreachable!("the code is under `if false`")
}
