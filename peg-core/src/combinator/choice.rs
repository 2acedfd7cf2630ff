//! Ordered choice, and the option.

use alloc::vec::Vec;

use super::prelude::*;
use crate::Text;

/// See [`choice`].
#[derive(Clone, Copy, Debug)]
pub struct Choice<A, D = ()>(#[doc(hidden)] pub D, #[doc(hidden)] pub Hints, #[doc(hidden)] pub A);

/// `a / b`: the first of the [`Alternatives`] that matches. The choice is never revisited.
pub fn choice<A>(alternatives: A) -> Choice<A> {
    Choice((), Hints::UNKNOWN, alternatives)
}

/// Tells which alternatives can match at a position: bit `n` stands for alternative `n`.
pub trait Dispatch<I> {
    fn viable(&self, input: I, at: usize) -> u8;
}

impl<I> Dispatch<I> for () {
    #[inline(always)]
    fn viable(&self, _: I, _: usize) -> u8 {
        u8::MAX
    }
}

/// A table with the viable alternatives for each first byte.
impl<T: Text + ?Sized> Dispatch<&T> for &[u8; 256] {
    #[inline(always)]
    fn viable(&self, input: &T, at: usize) -> u8 {
        let bytes: &[u8] = input.bytes();
        if at < bytes.len() { self[bytes[at] as usize] } else { u8::MAX }
    }
}

/// Tables for the first byte and for the second.
impl<T: Text + ?Sized> Dispatch<&T> for [&[u8; 256]; 2] {
    #[inline(always)]
    fn viable(&self, input: &T, at: usize) -> u8 {
        self[0].viable(input, at) & self[1].viable(input, at + 1)
    }
}

/// What [`choice`] takes: a tuple of up to 8 parsers with one output type, or a `Vec` of parsers.
pub trait Alternatives<I: Input, E> {
    /// The value of each alternative.
    type Output;

    #[doc(hidden)]
    fn first_match<M: Mode>(
        &self,
        viable: u8,
        hints: Hints,
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> Step<M::Out<Self::Output>>;
}

impl<I: Input, E, A: Alternatives<I, E>, D: Dispatch<I>> Parser<I, E> for Choice<A, D> {
    type Output = A::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        // An alternative that is passed over could not say what it expected.
        let viable: u8 = if cx.is_tracking::<M>() { u8::MAX } else { self.0.viable(cx.input, at) };
        self.2.first_match(viable, self.1, mode, cx, at)
    }
}

fn first_match_carefully<I: Input, E, T>(
    alternatives: &[&dyn Erased<I, E, T>],
    mut viable: u8,
    hints: Hints,
    mode: Careful,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<Option<T>> {
    while viable != 0 {
        let index: usize = viable.trailing_zeros() as usize;
        viable &= viable - 1;
        // Whatever encloses the choice backtracks for its last alternative.
        if index + 1 >= alternatives.len() {
            return alternatives[alternatives.len() - 1].run_carefully(mode, cx, at);
        }
        match cx.attempt_carefully(alternatives[index], hints, mode, at) {
            Err(Stop::Mismatch) => {}
            decided => return decided,
        }
    }
    Err(Stop::Mismatch)
}

macro_rules! alternatives {
    ([$($done:tt)*]) => {};
    ([$($parser:ident $index:tt)*] $last:ident $last_index:tt $($rest:tt)*) => {
        impl<I: Input, E, T, $($parser: Parser<I, E, Output = T>,)* $last: Parser<I, E, Output = T>> Alternatives<I, E>
            for ($($parser,)* $last,)
        {
            type Output = T;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn first_match<M: Mode>(&self, viable: u8, hints: Hints, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<T>> {
                if M::CAREFUL {
                    let all: &[&dyn Erased<I, E, T>] = &[$(&self.$index,)* &self.$last_index];
                    return mode.adopt(first_match_carefully(all, viable, hints, mode.flags(), cx, at));
                }
                $(if viable & 1 << $index != 0 {
                    match cx.attempt(&self.$index, hints, mode, at) {
                        Err(Stop::Mismatch) => {}
                        decided => return decided,
                    }
                })*
                if viable & 1 << $last_index != 0 { self.$last_index.run(mode, cx, at) } else { Err(Stop::Mismatch) }
            }
        }
        alternatives!([$($parser $index)* $last $last_index] $($rest)*);
    };
}

alternatives!([] P0 0 P1 1 P2 2 P3 3 P4 4 P5 5 P6 6 P7 7);

impl<I: Input, E, P: Parser<I, E>> Alternatives<I, E> for Vec<P> {
    type Output = P::Output;

    fn first_match<M: Mode>(
        &self,
        _: u8,
        hints: Hints,
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> Step<M::Out<P::Output>> {
        let mut results = self.iter().map(|alternative| cx.attempt(alternative, hints, mode, at));
        results.find(|result| !matches!(result, Err(Stop::Mismatch))).unwrap_or(Err(Stop::Mismatch))
    }
}

/// See [`optional`].
#[derive(Clone, Copy, Debug)]
pub struct Optional<P>(#[doc(hidden)] pub Hints, #[doc(hidden)] pub P);

/// `e?`: the parser's value if it matches, and `None` if not.
pub fn optional<P>(parser: P) -> Optional<P> {
    Optional(Hints::UNKNOWN, parser)
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Optional<P> {
    type Output = Option<P::Output>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        match cx.attempt(&self.1, self.0, mode, at) {
            Ok((value, end)) => Ok((mode.give(M::unpack(value).into_option()), end)),
            Err(Stop::Mismatch) => Ok((mode.give(None), at)),
            Err(stop) => Err(stop),
        }
    }
}
