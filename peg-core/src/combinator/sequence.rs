//! One parser after another.

use super::Empty;
use super::prelude::*;
use super::scope::by_passing;

/// See [`seq`].
#[derive(Clone, Copy, Debug)]
pub struct Seq<T>(#[doc(hidden)] pub T);

/// Runs a tuple of up to 12 parsers in order, and yields a tuple of their values.
pub fn seq<T>(parsers: T) -> Seq<T> {
    Seq(parsers)
}

/// See [`skip`].
#[derive(Clone, Copy, Debug)]
pub struct Skip<T, H = Unread> {
    #[doc(hidden)]
    pub how: H,
    #[doc(hidden)]
    pub parsers: T,
}

/// Runs a tuple of up to 12 parsers in order, and builds none of their values.
pub fn skip<T>(parsers: T) -> Skip<T> {
    Skip { how: Unread, parsers }
}

/// Declares the value of each parser. Where one fails, those that are `done` are abandoned.
macro_rules! elements {
    ($locals:tt $done:tt) => {};
    (($parsers:expr, $mode:ident, $cx:ident, $start:ident, $at:ident) [$($done:ident)*] $value:ident $index:tt $($rest:tt)*) => {
        let $value = match $parsers.$index.run($mode, $cx, $at) {
            Ok((value, end)) => {
                $at = end;
                value
            }
            Err(stop) => {
                $($cx.abandon($done, $start, $at);)*
                return Err(stop);
            }
        };
        elements!(($parsers, $mode, $cx, $start, $at) [$($done)* $value] $($rest)*);
    };
}

macro_rules! sequences {
    ([$($done:tt)*]) => {};
    ([$($parser:ident $value:ident $index:tt)*] $next:ident $next_value:ident $next_index:tt $($rest:tt)*) => {
        sequences!(@impl $($parser $value $index)* $next $next_value $next_index);
        sequences!([$($parser $value $index)* $next $next_value $next_index] $($rest)*);
    };
    (@impl $($parser:ident $value:ident $index:tt)*) => {
        impl<I: Input, E, $($parser: Parser<I, E>),*> Parser<I, E> for Seq<($($parser,)*)> {
            type Output = ($($parser::Output,)*);

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
                if !M::MAY_BUILD {
                    $(let at: usize = step!(self.0.$index.run(mode, cx, at)).1;)*
                    return Ok((mode.nothing(), at));
                }
                let (_start, mut at) = (at, at);
                elements!((self.0, mode, cx, _start, at) [] $($value $index)*);
                if M::EXPLAINS && !mode.builds() {
                    return Ok((mode.nothing(), at));
                }
                Ok((mode.give(($(M::built::<$parser::Output>($value),)*)), at))
            }
        }

        impl<I: Input, E, H: Transition, $($parser: Parser<I, E>),*> Parser<I, E> for Skip<($($parser,)*), H> {
            type Output = ();

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
                by_passing(self, mode, cx, at)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn pass<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: &mut usize, stop: &mut Stop) -> bool {
                let inner = H::next(mode);
                $(self.parsers.$index.pass(inner, cx, at, stop))&&*
            }
        }
    };
}

sequences!([] P0 v0 0 P1 v1 1 P2 v2 2 P3 v3 3 P4 v4 4 P5 v5 5 P6 v6 6 P7 v7 7 P8 v8 8 P9 v9 9 P10 v10 10 P11 v11 11);

/// See [`delimited`].
#[derive(Clone, Copy, Debug)]
pub struct Around<A, P, B> {
    before: A,
    parser: P,
    after: B,
}

/// Runs three parsers in order, and yields the value of the second.
pub fn delimited<A, P, B>(before: A, parser: P, after: B) -> Around<Skip<(A,)>, P, Skip<(B,)>> {
    Around { before: skip((before,)), parser, after: skip((after,)) }
}

/// Runs two parsers in order, and yields the value of the second.
pub fn preceded<A, P>(before: A, parser: P) -> Around<Skip<(A,)>, P, Empty> {
    Around { before: skip((before,)), parser, after: Empty }
}

/// Runs two parsers in order, and yields the value of the first.
pub fn terminated<P, B>(parser: P, after: B) -> Around<Empty, P, Skip<(B,)>> {
    Around { before: Empty, parser, after: skip((after,)) }
}

impl<I: Input, E, A: Parser<I, E>, P: Parser<I, E>, B: Parser<I, E>> Parser<I, E> for Around<A, P, B> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let at = if A::IS_EMPTY { at } else { step!(self.before.run(mode, cx, at)).1 };
        if B::IS_EMPTY {
            return self.parser.run(mode, cx, at);
        }
        let (value, end) = step!(self.parser.run(mode, cx, at));
        match self.after.run(mode, cx, end) {
            Ok((_, end)) => Ok((value, end)),
            Err(stop) => {
                cx.abandon(value, at, end);
                Err(stop)
            }
        }
    }
}
