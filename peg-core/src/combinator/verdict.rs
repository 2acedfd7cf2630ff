//! How the result of the user's code decides a match.

use alloc::string::ToString;
use core::fmt::Display;
use core::marker::PhantomData;
use core::ops::Range;

use super::Empty;
use super::prelude::*;
use crate::engine::failures::FINAL;
use crate::engine::hints::{Hint, HintKind};
use crate::engine::horizon::Reason;
use crate::engine::mode::Explain;

/// Decides by the result `R` of code that has read `span`.
pub trait Verdict<I: Input, E, R> {
    type Value;

    fn decide<M: Mode>(&self, result: R, cx: &mut Context<'_, I, E>, span: Range<usize>) -> Result<Self::Value, Stop>;
}

/// The result is the value.
#[derive(Clone, Copy)]
pub struct Always;

impl<I: Input, E, T> Verdict<I, E, T> for Always {
    type Value = T;

    #[inline(always)]
    fn decide<M: Mode>(&self, result: T, _: &mut Context<'_, I, E>, _: Range<usize>) -> Result<T, Stop> {
        Ok(result)
    }
}

/// What an error keeps of the error value `R`.
pub trait Keeping<R> {
    fn keep(error: R) -> Reason;
}

/// Only its text.
pub struct AsText;

impl<R: Display> Keeping<R> for AsText {
    fn keep(error: R) -> Reason {
        (error.to_string(), None)
    }
}

/// An `Err` rejects the match with its message.
pub struct Fallible<B, K> {
    pub(crate) after_cut: bool,
    /// Those of a spaced rule. The ways in which the text could have gone on lie after them, so the message does too.
    pub(crate) blanks: B,
    pub(crate) keeping: PhantomData<fn() -> K>,
}

impl<I: Input, E, T, R, B: Parser<I, E> + Copy, K: Keeping<R>> Verdict<I, E, Result<T, R>> for Fallible<B, K> {
    type Value = T;

    #[inline(always)]
    fn decide<M: Mode>(&self, result: Result<T, R>, cx: &mut Context<'_, I, E>, span: Range<usize>) -> Result<T, Stop> {
        let error = match result {
            Ok(value) => return Ok(value),
            Err(error) => error,
        };
        if cx.explains::<M>() {
            let at = if self.after_cut { FINAL } else { step!(after(self.blanks, cx, span.end)) };
            let mut error = Some(error);
            cx.record_message(at, span, &mut || error.take().map(K::keep).unwrap_or_default());
        }
        Err(if self.after_cut { Stop::Cut } else { Stop::Mismatch })
    }
}

#[cold]
fn after<I: Input, E, B: Parser<I, E>>(blanks: B, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
    if B::IS_EMPTY { Ok(at) } else { cx.skip_quietly(at, &|cx| blanks.probe::<Explain>(cx, at)) }
}

/// A value that has not passed is a mismatch without a message.
#[derive(Clone, Copy)]
pub(super) struct Passes;

impl<I: Input, E, T> Verdict<I, E, (bool, T)> for Passes {
    type Value = T;

    fn decide<M: Mode>(
        &self,
        (passes, value): (bool, T),
        cx: &mut Context<'_, I, E>,
        span: Range<usize>,
    ) -> Result<T, Stop> {
        if passes {
            return Ok(value);
        }
        cx.abandon(value, span.start, span.end);
        Err(refused::<I, E, M, _>(span, Empty, cx))
    }
}

/// The stop of a test that has refused the text in `span`, which the `blanks` of a spaced rule may follow.
#[inline(always)]
pub fn refused<I: Input, E, M: Mode, B: Parser<I, E>>(
    span: Range<usize>,
    blanks: B,
    cx: &mut Context<'_, I, E>,
) -> Stop {
    if cx.explains::<M>() { refuse(span, blanks, cx) } else { Stop::Mismatch }
}

#[cold]
#[inline(never)]
fn refuse<I: Input, E, B: Parser<I, E>>(span: Range<usize>, blanks: B, cx: &mut Context<'_, I, E>) -> Stop {
    if !span.is_empty() {
        let Ok(reach) = after(blanks, cx, span.end) else { return Stop::Halt };
        if reach >= cx.horizon {
            let kind = HintKind::Refused { reach, outranked: None };
            cx.state.failures.hint(Hint { start: span.start, end: span.end, kind });
        }
    }
    cx.mismatch::<Explain>(span.end, || Expectation::Weak("input that passes a test"))
}
