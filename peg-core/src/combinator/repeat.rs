//! Repetitions, and folds over them.

use alloc::vec::Vec;
use core::ops::{Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};

use super::action::yielded;
use super::choice::Dispatch;
use super::iteration::{Repeat, Shortcut, Sink, Undo, iterate};
use super::list::List;
use super::plan::{Loop, Plan};
use super::prelude::*;
use super::{Empty, Skip, seq, skip};
use crate::Value;

/// How often to repeat: an integer, or a range of integers. A count that is negative, or an empty
/// range, never matches.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a count",
    label = "expected an integer, or a range of integers"
)]
pub trait Count {
    /// The fewest repetitions, and the most.
    #[doc(hidden)]
    fn bounds(self) -> (usize, usize);
}

const IMPOSSIBLE: (usize, usize) = (1, 0);

macro_rules! integer_counts {
    ($($integer:ty)*) => {$(
        impl Count for $integer {
            #[inline]
            fn bounds(self) -> (usize, usize) {
                usize::try_from(self).map_or(IMPOSSIBLE, |count| (count, count))
            }
        }
    )*};
}
integer_counts!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);

impl Count for Value {
    fn bounds(self) -> (usize, usize) {
        match self {
            Value::Int(count) => count.bounds(),
            // A byte of the input, as a dynamic rule binds it.
            Value::Char(byte) => u32::from(byte).bounds(),
            _ => IMPOSSIBLE,
        }
    }
}

#[diagnostic::do_not_recommend]
impl<C: Count + Clone> Count for &C {
    fn bounds(self) -> (usize, usize) {
        self.clone().bounds()
    }
}

#[inline]
fn range_bounds<C: Count + Clone>(range: &impl RangeBounds<C>) -> Option<(usize, usize)> {
    let exactly = |count: &C| Some(count.bounds()).filter(|(least, most)| least == most).map(|(count, _)| count);
    let least: usize = match range.start_bound() {
        Bound::Included(count) | Bound::Excluded(count) => exactly(count)?,
        Bound::Unbounded => 0,
    };
    let most: usize = match range.end_bound() {
        Bound::Included(count) => exactly(count)?,
        Bound::Excluded(count) => exactly(count)?.checked_sub(1)?,
        Bound::Unbounded => usize::MAX,
    };
    Some((least, most))
}

macro_rules! range_counts {
    ($($range:ident)*) => {$(
        impl<C: Count + Clone> Count for $range<C> {
            #[inline]
            fn bounds(self) -> (usize, usize) {
                range_bounds::<C>(&self).unwrap_or(IMPOSSIBLE)
            }
        }
    )*};
}
range_counts!(Range RangeFrom RangeInclusive RangeTo RangeToInclusive);

impl Count for RangeFull {
    #[inline]
    fn bounds(self) -> (usize, usize) {
        (0, usize::MAX)
    }
}

fn plan(count: impl Count, separated: bool) -> Loop {
    Loop { count: count.bounds(), site: Site::UNKNOWN, must_advance: false, may_retry: true, separated }
}

/// `e*`, `e+`, `e^3`: as many matches as there are, within `count` (`..`, `1..`, `3`).
///
/// A loop without an upper limit ends when an iteration matches nothing.
pub fn repeat<P>(parser: P, count: impl Count) -> Repeat<P> {
    Repeat { plan: plan(count, false), dispatch: (), undo: (), shortcut: (), item: parser, separator: Empty }
}

/// `e ** sep`, `e ++ sep`: [`repeat`] with a separator between the matches. A trailing one is left unread.
pub fn separated<P, S>(parser: P, separator: S, count: impl Count) -> Repeat<P, Skip<(S,)>> {
    Repeat {
        plan: plan(count, true),
        dispatch: (),
        undo: (),
        shortcut: (),
        item: parser,
        separator: skip((separator,)),
    }
}

impl<I: Input, E, P, S, U, K, L, D> Parser<I, E> for Repeat<P, S, U, K, L, D>
where
    P: Parser<I, E>,
    S: Parser<I, E, Output = ()>,
    U: Undo,
    K: Shortcut<I, E>,
    L: Plan,
    D: Dispatch<I>,
{
    type Output = Vec<P::Output>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        macro_rules! collect {
            ($waiting:literal) => {{
                let mut values: List<P::Output, $waiting> = List::new();
                let (end, stop) = iterate!(self, L, &mut values, mode, cx, at);
                if let Some(stop) = stop {
                    if const { core::mem::needs_drop::<P::Output>() } {
                        cx.abandon(values.finish(), at, end);
                    }
                    return Err(stop);
                }
                Ok((if mode.builds() { mode.give(values.finish()) } else { mode.nothing() }, end))
            }};
        }
        if !M::MAY_BUILD {
            match iterate!(self, L, &mut (), mode, cx, at) {
                (end, None) => Ok((mode.nothing(), end)),
                (_, Some(stop)) => Err(stop),
            }
        } else if const { size_of::<P::Output>() <= SMALL_VALUE } {
            collect!(8)
        } else {
            collect!(0)
        }
    }
}

/// Larger values go straight to the heap, to keep the frames of a recursive rule small.
const SMALL_VALUE: usize = 128;

impl<T, const WAITING: usize> Sink<T> for List<T, WAITING> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(&mut self, value: T) {
        self.push(value);
    }
}

/// Matches `first`, then `next` as often as it can, and combines the values from the left.
///
/// ```
/// use peg_core::combinator::{Class, character, fold, number, preceded};
/// use peg_core::Parser;
///
/// fn int<'a>() -> impl Parser<&'a str, Output = i64> {
///     number(Class::of(&[('0', '9')]).at_least(1))
/// }
/// let difference = fold(int(), preceded(character('-'), int()), |left, right| left - right);
/// assert_eq!(difference.parse("1-2-3"), Ok(-4));
/// ```
pub fn fold<I: Input, E, P: Parser<I, E>, Q: Parser<I, E>>(
    first: P,
    next: Q,
    combine: impl Fn(P::Output, Q::Output) -> P::Output,
) -> impl Parser<I, E, Output = P::Output> {
    Fold { first, next, combine }
}

struct Fold<P, Q, F> {
    first: P,
    next: Q,
    combine: F,
}

impl<I: Input, E, P: Parser<I, E>, Q: Parser<I, E>, F: Fn(P::Output, Q::Output) -> P::Output> Parser<I, E>
    for Fold<P, Q, F>
{
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let inner: M::Acting = Acting::next(mode);
        let (first, second) = step!(self.first.run(inner, cx, at));
        let mut folding = Folding { total: M::Acting::unpack(first).into_option(), combine: &self.combine };
        let rest: &Repeat<&Q> = &repeat(&self.next, ..);
        let (end, stop) = iterate!(rest, Loop, &mut folding, inner, cx, second);
        let (total, ()) = step!(cx.keep_if(stop.map_or(Ok(()), Err), folding.total, at, end));
        Ok((total.map_or_else(|| mode.nothing(), |total| yielded(total, mode, cx, at, end)), end))
    }
}

struct Folding<T, F> {
    total: Option<T>,
    combine: F,
}

impl<T, N, F: Fn(T, N) -> T> Sink<N> for Folding<T, F> {
    #[inline]
    fn take(&mut self, next: N) {
        self.total = self.total.take().map(|total| (self.combine)(total, next));
    }
}

/// Operands between operators, grouped to the left into tuples: `1+2` yields `(1, 2, op)`.
///
/// Pass a reference to an operand that is not `Clone`. For other types of value, use [`fold`].
pub fn infix<I: Input, E, P, O>(operand: P, operator: O) -> impl Parser<I, E, Output = Value>
where
    P: Parser<I, E, Output: Into<Value>> + Clone,
    O: Parser<I, E, Output: Into<Value>>,
{
    fold(operand.clone().map(Into::into), seq((operator, operand)), |left: Value, (operator, right)| {
        Value::tuple([left, right.into(), operator.into()])
    })
}
