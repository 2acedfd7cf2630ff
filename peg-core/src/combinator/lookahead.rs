//! Looking without consuming, and the cut.

use super::prelude::*;
use crate::engine::failures::Scope;

/// Whether `parser` matches at `at`. Its effects are undone. Its failures are kept only if it is
/// `wanted` and fails.
#[cfg_attr(not(debug_assertions), inline(always))]
fn peek<I: Input, E, P: Parser<I, E>, M: Mode>(
    parser: &P,
    wanted: bool,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Result<bool, Stop> {
    let outer: Option<Scope> = if cx.is_tracking::<M>() { Some(cx.state.failures.open()) } else { None };
    let checkpoint = cx.checkpoint::<M>(true);
    let matched: Result<bool, Stop> = match parser.run(Matching::next(mode), cx, at) {
        Ok(_) => Ok(true),
        Err(Stop::Halt) => Err(Stop::Halt),
        Err(_) => Ok(false),
    };
    cx.settle::<M>(checkpoint, false);
    match outer {
        Some(outer) if wanted && matched == Ok(false) => {
            cx.state.failures.contain_cut();
            cx.state.failures.merge(outer);
        }
        Some(outer) => cx.state.failures.discard(outer),
        None => {}
    }
    matched
}

/// See [`ahead`].
#[derive(Clone, Copy, Debug)]
pub struct Ahead<P>(#[doc(hidden)] pub P);

/// `&e`: matches nothing, where `parser` matches.
pub fn ahead<P>(parser: P) -> Ahead<P> {
    Ahead(parser)
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Ahead<P> {
    type Output = ();
    const MATCHES_EMPTY: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if step!(peek(&self.0, true, mode, cx, at)) { Ok((mode.give(()), at)) } else { Err(Stop::Mismatch) }
    }
}

/// See [`not`].
#[derive(Clone, Copy, Debug)]
pub struct Not<P>(#[doc(hidden)] pub &'static str, #[doc(hidden)] pub P);

/// `!e`: matches nothing, where `parser` does not match.
pub fn not<P>(parser: P) -> Not<P> {
    Not("something else", parser)
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Not<P> {
    type Output = ();
    const MATCHES_EMPTY: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if step!(peek(&self.1, false, mode, cx, at)) {
            Err(cx.mismatch::<M>(at, Expectation::Weak(self.0)))
        } else {
            Ok((mode.give(()), at))
        }
    }
}

/// See [`all_of`].
#[derive(Clone, Copy, Debug)]
pub struct AllOf<T>(T);

/// Matches where every one of a tuple of up to 6 parsers does. The last gives the value and the end;
/// the others are lookaheads.
pub fn all_of<T>(parsers: T) -> AllOf<T> {
    AllOf(parsers)
}

macro_rules! all_of {
    ([$($done:tt)*]) => {};
    ([$($parser:ident $index:tt)*] $last:ident $last_index:tt $($rest:tt)*) => {
        impl<I: Input, E, $($parser: Parser<I, E>,)* $last: Parser<I, E>> Parser<I, E> for AllOf<($($parser,)* $last,)> {
            type Output = $last::Output;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
                $(step!(Ahead(&self.0.$index).run(mode, cx, at));)*
                self.0.$last_index.run(mode, cx, at)
            }
        }
        all_of!([$($parser $index)* $last $last_index] $($rest)*);
    };
}

all_of!([] P0 0 P1 1 P2 2 P3 3 P4 4 P5 5);

/// See [`cut`].
#[derive(Clone, Copy, Debug)]
pub struct Cut<P>(#[doc(hidden)] pub P);

/// `~ e`: if `parser` fails, so does the parse. Only a lookahead or [`recover`](super::recover()) contains that.
pub fn cut<P>(parser: P) -> Cut<P> {
    Cut(parser)
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Cut<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        match self.0.run(mode, cx, at) {
            Err(Stop::Mismatch) => Err(Stop::Cut),
            other => other,
        }
    }
}
