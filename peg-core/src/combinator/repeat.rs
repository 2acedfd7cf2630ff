//! Repetitions, and folds over them.

use alloc::vec::Vec;
use core::ops::{Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};

use super::action::yielded;
use super::attempt::tried;
use super::inline::{self, Iterations, Loop, body, run};
use super::list::{List, Room};
use super::prelude::*;
use super::{Empty, Skip, preceded, seq, skip};
use crate::Value;
use crate::engine::key::Key;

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
integer_counts!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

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
    let least = match range.start_bound() {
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

/// See [`repeat`] and [`separated`].
#[derive(Clone, Copy, Debug)]
pub struct Repeat<P, S = Empty> {
    plan: Loop,
    item: P,
    separator: S,
}

fn plan(count: impl Count, separated: bool) -> Loop {
    Loop { count: count.bounds(), key: Key::NONE, must_advance: false, separated }
}

/// `e*`, `e+`, `e^3`: as many matches as there are, within `count` (`..`, `1..`, `3`).
///
/// A loop without an upper limit ends when an iteration matches nothing.
pub fn repeat<P>(parser: P, count: impl Count) -> Repeat<P> {
    Repeat { plan: plan(count, false), item: parser, separator: Empty }
}

/// `e ** sep`, `e ++ sep`: [`repeat`] with a separator between the matches. A trailing one is left unread.
pub fn separated<P, S>(parser: P, separator: S, count: impl Count) -> Repeat<P, Skip<(S,)>> {
    Repeat { plan: plan(count, true), item: parser, separator: skip((separator,)) }
}

impl<P, S> Repeat<P, S> {
    /// Gives `take` each value that is built. Gives where the last iteration ended, and the loop's outcome.
    #[inline(always)]
    fn for_each<I: Input, E, M: Mode>(
        &self,
        mut take: impl FnMut(P::Output),
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> (usize, Outcome)
    where
        P: Parser<I, E>,
        S: Parser<I, E>,
    {
        let mut reached = at;
        let [first, later] = [None, Some(&self.separator)].map(|separator| preceded(Separator(separator), &self.item));
        let iteration = |is_later: bool| if is_later { &later } else { &first };
        let step = body!([mode, cx, at, stop, 'fail] inline::repeat!(
            [mode, cx, at, stop, 'fail] 'outer 'inner all = Iterations::<M, false>::begin(self.plan, mode, cx, at),
            [] in scope = tried(iteration(all.is_later()), mode), [true] [true] [true] => run!([mode, cx, at, stop, 'inner] *iteration(all.is_later())),
            value => {
                reached = at;
                if M::MAY_BUILD && mode.builds() {
                    take(M::built(value));
                }
            }
        ));
        (reached, outcome(&step))
    }
}

/// The separator of any iteration but the first.
struct Separator<'a, S>(Option<&'a S>);

impl<I: Input, E, S: Parser<I, E>> Parser<I, E> for Separator<'_, S> {
    type Output = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let end = if let Some(separator) = self.0 { step!(separator.run(mode, cx, at)).1 } else { at };
        Ok((mode.give(()), end))
    }
}

impl<I: Input, E, P: Parser<I, E>, S: Parser<I, E, Output = ()>> Parser<I, E> for Repeat<P, S> {
    type Output = Vec<P::Output>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let mut room = Room::new(mode);
        let mut values = List::new(&mut room);
        let (reached, outcome) = self.for_each(|value| values.push(mode.give(value)), mode, cx, at);
        match outcome {
            Ok(end) => Ok((values.finish(), end)),
            Err(stop) => {
                values.abandon(cx, at, reached);
                Err(stop)
            }
        }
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
        let inner = Acting::next(mode);
        let (first, second) = step!(self.first.run(inner, cx, at));
        let mut total = M::Acting::unpack(first).into_option();
        let combine = |next| total = total.take().map(|total| (self.combine)(total, next));
        let (reached, outcome) = repeat(&self.next, ..).for_each(combine, inner, cx, second);
        let (total, end) = step!(cx.keep_if(outcome, total, at, reached));
        Ok((total.map_or_else(|| mode.nothing(), |total| yielded(total, mode, cx, at, end)), end))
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
