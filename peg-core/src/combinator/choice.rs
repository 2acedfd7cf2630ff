//! Ordered choice, and the option.

use alloc::vec::Vec;

use super::attempt::{attempt, has_work};
use super::prelude::*;

/// See [`choice`].
#[derive(Clone, Copy, Debug)]
pub struct Choice<A, D = (), B = Site> {
    #[doc(hidden)]
    pub dispatch: D,
    #[doc(hidden)]
    pub site: B,
    #[doc(hidden)]
    pub alternatives: A,
}

/// `a / b`: the first of the [`Alternatives`] that matches. The choice is never revisited.
pub fn choice<A>(alternatives: A) -> Choice<A> {
    Choice { dispatch: (), site: Site::UNKNOWN, alternatives }
}

/// Tells which alternatives can match at a position: bit `n` stands for alternative `n`.
///
/// It is given the input before the horizon. Beyond that each alternative is tried, to say what it expected.
pub trait Dispatch<I> {
    /// Whether it may rule anything out.
    const EXISTS: bool = true;

    fn viable(&self, input: I, at: usize) -> u8;
}

impl<I> Dispatch<I> for () {
    const EXISTS: bool = false;

    #[inline(always)]
    fn viable(&self, _: I, _: usize) -> u8 {
        u8::MAX
    }
}

/// The viable alternatives for each first byte.
// Not a bare reference: checking a closure takes the compiler time quadratic in the lifetimes of its tree's type.
#[derive(Clone, Copy)]
pub struct FirstBytes(pub &'static [u8; 256]);

impl<T: Text + ?Sized> Dispatch<&T> for FirstBytes {
    #[inline(always)]
    fn viable(&self, input: &T, at: usize) -> u8 {
        let bytes: &[u8] = input.bytes();
        if at < bytes.len() { self.0[bytes[at] as usize] } else { u8::MAX }
    }
}

/// Tables for the first byte and for the second.
impl<T: Text + ?Sized> Dispatch<&T> for [FirstBytes; 2] {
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
    fn first_match<M: Mode, B: Backtrack>(
        &self,
        viable: u8,
        site: B,
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> Step<M::Out<Self::Output>>;
}

impl<I: Input, E, A: Alternatives<I, E>, D: Dispatch<I>, B: Backtrack> Parser<I, E> for Choice<A, D, B> {
    type Output = A::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        self.alternatives.first_match(self.dispatch.viable(cx.fast_input::<M>(), at), self.site, mode, cx, at)
    }
}

macro_rules! alternatives {
    ([$($done:tt)*]) => {};
    ([$($parser:ident $index:tt)*] $last:ident $last_index:tt $($rest:tt)*) => {
        impl<I: Input, E, T, $($parser: Parser<I, E, Output = T>,)* $last: Parser<I, E, Output = T>> Alternatives<I, E>
            for ($($parser,)* $last,)
        {
            type Output = T;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn first_match<M: Mode, B: Backtrack>(&self, viable: u8, _site: B, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<T>> {
                $(if viable & 1 << $index != 0 {
                    match if const { has_work::<M, B>($index) } {
                        attempt::<I, E, _, M, B, $index>(&self.$index, _site, mode, cx, at)
                    } else {
                        self.$index.run(mode, cx, at)
                    } {
                        Err(Stop::Mismatch) => {}
                        decided => return decided,
                    }
                })*
                // Whatever encloses the choice backtracks for its last alternative.
                if viable & 1 << $last_index != 0 { self.$last_index.run(mode, cx, at) } else { Err(Stop::Mismatch) }
            }
        }
        alternatives!([$($parser $index)* $last $last_index] $($rest)*);
    };
}

alternatives!([] P0 0 P1 1 P2 2 P3 3 P4 4 P5 5 P6 6 P7 7);

impl<I: Input, E, P: Parser<I, E>> Alternatives<I, E> for Vec<P> {
    type Output = P::Output;

    fn first_match<M: Mode, B: Backtrack>(
        &self,
        _: u8,
        site: B,
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> Step<M::Out<P::Output>> {
        let mut results = self.iter().map(|alternative| attempt::<I, E, P, M, B, 0>(alternative, site, mode, cx, at));
        results.find(|result| !matches!(result, Err(Stop::Mismatch))).unwrap_or(Err(Stop::Mismatch))
    }
}

/// See [`optional`].
#[derive(Clone, Copy, Debug)]
pub struct Optional<P, B = Site, D = ()> {
    #[doc(hidden)]
    pub dispatch: D,
    #[doc(hidden)]
    pub site: B,
    #[doc(hidden)]
    pub parser: P,
}

/// `e?`: the parser's value if it matches, and `None` if not.
pub fn optional<P>(parser: P) -> Optional<P> {
    Optional { dispatch: (), site: Site::UNKNOWN, parser }
}

impl<I: Input, E, P: Parser<I, E>, B: Backtrack, D: Dispatch<I>> Parser<I, E> for Optional<P, B, D> {
    type Output = Option<P::Output>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if !D::EXISTS || self.dispatch.viable(cx.fast_input::<M>(), at) != 0 {
            match if const { has_work::<M, B>(0) } {
                attempt::<I, E, P, M, B, 0>(&self.parser, self.site, mode, cx, at)
            } else {
                self.parser.run(mode, cx, at)
            } {
                Ok((value, end)) => {
                    return Ok((
                        if M::MAY_BUILD { mode.give(M::unpack(value).into_option()) } else { mode.nothing() },
                        end,
                    ));
                }
                Err(Stop::Mismatch) => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok((if M::MAY_BUILD { mode.give(None) } else { mode.nothing() }, at))
    }
}
