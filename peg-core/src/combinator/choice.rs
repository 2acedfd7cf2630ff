//! Ordered choice, and the option.

use alloc::vec::Vec;

use super::attempt::tried;
use super::inline::value;
use super::prelude::*;
use super::scope::in_scope;

/// See [`choice`].
#[derive(Clone, Copy, Debug)]
pub struct Choice<A>(A);

/// `a / b`: the first of the [`Alternatives`] that matches. The choice is never revisited.
pub fn choice<A>(alternatives: A) -> Choice<A> {
    Choice(alternatives)
}

/// What [`choice`] takes: a tuple of up to 8 parsers with one output type, or a `Vec` of parsers.
pub trait Alternatives<I: Input, E> {
    /// The value of each alternative.
    type Output;

    #[doc(hidden)]
    fn first_match<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>>;
}

impl<I: Input, E, A: Alternatives<I, E>> Parser<I, E> for Choice<A> {
    type Output = A::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        self.0.first_match(mode, cx, at)
    }
}

/// Runs a parser that the parse may return from.
#[inline(always)]
fn attempt<I: Input, E, P: Parser<I, E>, M: Mode>(
    parser: &P,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    let mark = cx.mark_if::<M>();
    let step = in_scope(tried(parser, mode), parser, mode, cx, at);
    if M::RECORDS && step.is_err() {
        cx.rewind(mark);
    }
    step
}

macro_rules! alternatives {
    ([$($done:tt)*]) => {};
    ([$($parser:ident $index:tt)*] $last:ident $last_index:tt $($rest:tt)*) => {
        impl<I: Input, E, T, $($parser: Parser<I, E, Output = T>,)* $last: Parser<I, E, Output = T>> Alternatives<I, E>
            for ($($parser,)* $last,)
        {
            type Output = T;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn first_match<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<T>> {
                $(match attempt(&self.$index, mode, cx, at) {
                    Err(Stop::Mismatch) => {}
                    decided => return decided,
                })*
                // Whatever encloses the choice backtracks for its last alternative.
                self.$last_index.run(mode, cx, at)
            }
        }

        alternatives!([$($parser $index)* $last $last_index] $($rest)*);
    };
}

alternatives!([] P0 0 P1 1 P2 2 P3 3 P4 4 P5 5 P6 6 P7 7);

impl<I: Input, E, P: Parser<I, E>> Alternatives<I, E> for Vec<P> {
    type Output = P::Output;

    fn first_match<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<P::Output>> {
        let mut results = self.iter().map(|alternative| attempt(alternative, mode, cx, at));
        results.find(|result| !matches!(result, Err(Stop::Mismatch))).unwrap_or(Err(Stop::Mismatch))
    }
}

/// See [`optional`].
#[derive(Clone, Copy, Debug)]
pub struct Optional<P>(P);

/// `e?`: the parser's value if it matches, and `None` if not.
pub fn optional<P>(parser: P) -> Optional<P> {
    Optional(parser)
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Optional<P> {
    type Output = Option<P::Output>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        match attempt(&self.0, mode, cx, at) {
            Ok((found, end)) => Ok((value!(M, mode, Some(M::built(found))), end)),
            Err(Stop::Mismatch) => Ok((value!(M, mode, None), at)),
            Err(stop) => Err(stop),
        }
    }
}
