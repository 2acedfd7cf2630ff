//! Looking without consuming, and the cut.

use core::ops::Range;

use super::choice::Dispatch;
use super::prelude::*;
use crate::engine::backtrack::Checkpoint;
use crate::engine::hints::{Hint, HintKind};
use crate::engine::tape::Mark;

/// Where `parser` ends, if it matches at `at`. Its effects are undone. Its failures are kept only if it is
/// `wanted` and fails.
#[cfg_attr(not(debug_assertions), inline(always))]
fn peek<I: Input, E, P: Parser<I, E>, M: Mode>(
    parser: &P,
    (wanted, effects): (bool, Effects),
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Result<Option<usize>, Stop> {
    if cx.explains::<M>() {
        cx.open_scope();
    }
    let checkpoint: Checkpoint = cx.checkpoint(effects, at);
    let mark: Mark = if M::RECORDS { cx.mark() } else { Mark::START };
    let reach: usize = if M::SCOUTS { cx.begin_lookahead(wanted) } else { 0 };
    let outcome: Outcome = outcome(&parser.run(Matching::next(mode), cx, at));
    // As in errors, only a wanted parser that fails counts. One that the memo table may replay has to.
    if M::SCOUTS && (!wanted || (outcome.is_ok() && !cx.memoising)) {
        cx.replace_reach(reach);
    }
    if M::RECORDS {
        cx.rewind(mark);
    }
    cx.settle(checkpoint, false);
    if cx.explains::<M>() {
        close_scope(wanted && matches!(outcome, Err(Stop::Mismatch | Stop::Cut)), cx);
    }
    match outcome {
        Ok(end) => Ok(Some(end)),
        Err(Stop::Halt) => Err(Stop::Halt),
        Err(_) => Ok(None),
    }
}

#[cold]
#[inline(never)]
fn close_scope<I: Input, E>(is_kept: bool, cx: &mut Context<'_, I, E>) {
    if is_kept {
        cx.state.failures.contain_cut();
        cx.state.failures.merge();
    } else {
        cx.state.failures.discard();
    }
}

#[cold]
#[inline(never)]
fn hint_reserved<I: Input, E>(start: usize, end: usize, cx: &mut Context<'_, I, E>) {
    cx.state.failures.hint(Hint { start, end, kind: HintKind::Reserved });
}

/// See [`ahead`].
#[derive(Clone, Copy, Debug)]
pub struct Ahead<P, D = ()> {
    #[doc(hidden)]
    pub dispatch: D,
    #[doc(hidden)]
    pub effects: Effects,
    #[doc(hidden)]
    pub parser: P,
}

/// `&e`: matches nothing, where `parser` matches.
pub fn ahead<P>(parser: P) -> Ahead<P> {
    Ahead { dispatch: (), effects: Effects::ALL, parser }
}

impl<I: Input, E, P: Parser<I, E>, D: Dispatch<I>> Parser<I, E> for Ahead<P, D> {
    type Output = ();
    const MATCHES_EMPTY: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let is_viable: bool = !D::EXISTS || self.dispatch.viable(cx.fast_input::<M>(), at) != 0;
        if is_viable && step!(peek(&self.parser, (true, self.effects), mode, cx, at)).is_some() {
            Ok((mode.give(()), at))
        } else {
            Err(Stop::Mismatch)
        }
    }
}

/// See [`not`].
#[derive(Clone, Copy, Debug)]
pub struct Not<P, D = ()> {
    #[doc(hidden)]
    pub dispatch: D,
    #[doc(hidden)]
    pub name: &'static str,
    /// The parser matches keywords.
    #[doc(hidden)]
    pub reserves: bool,
    #[doc(hidden)]
    pub effects: Effects,
    #[doc(hidden)]
    pub parser: P,
}

/// `!e`: matches nothing, where `parser` does not match.
pub fn not<P>(parser: P) -> Not<P> {
    Not { dispatch: (), name: "something else", reserves: false, effects: Effects::ALL, parser }
}

impl<I: Input, E, P: Parser<I, E>, D: Dispatch<I>> Parser<I, E> for Not<P, D> {
    type Output = ();
    const MATCHES_EMPTY: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let is_viable: bool = !D::EXISTS || self.dispatch.viable(cx.fast_input::<M>(), at) != 0;
        let Some(end) = (if is_viable { step!(peek(&self.parser, (false, self.effects), mode, cx, at)) } else { None })
        else {
            return Ok((mode.give(()), at));
        };
        if M::EXPLAINS && self.reserves && at >= cx.horizon {
            hint_reserved(at, end, cx);
        }
        Err(cx.mismatch::<M>(at, || Expectation::Weak(self.name)))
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
                $(step!(ahead(&self.0.$index).run(mode, cx, at));)*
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
        let guards: Range<usize> =
            if M::TRACES { cx.wants().map_or(0..0, |wants| wants.last_guards(at)) } else { 0..0 };
        match self.0.run(mode, cx, at) {
            Err(Stop::Mismatch) => {
                if M::TRACES
                    && let Some(wants) = cx.wants()
                {
                    wants.admit(guards);
                }
                Err(Stop::Cut)
            }
            other => other,
        }
    }
}
