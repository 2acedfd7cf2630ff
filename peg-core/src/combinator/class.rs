//! A class as a parser, and a repeated class.

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt::{self, Debug};
use core::marker::PhantomData;

use super::literal::beyond_fast_input;
use super::prelude::*;
use crate::class::{Class, WIDTH};
use crate::engine::key::Key;

/// No position is this far.
const HALTED: usize = usize::MAX;

/// Scanning one vector counts as this many steps.
const STEPS_PER_VECTOR: usize = 4;
/// The memo table learns where a run ends once for each stretch of this many bytes.
const STRETCH: usize = 4 * WIDTH;

impl<'i, T: Text + ?Sized, E> Parser<&'i T, E> for Class<T>
where
    &'i T: Input,
{
    type Output = T::Unit;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i T, E>, at: usize) -> Step<M::Out<T::Unit>> {
        if M::TRACES {
            cx.want_class(at, self);
        }
        let end: usize = if at < cx.fast_input::<M>().bytes().len() {
            let Some(end) = self.after_member(cx.fast_input::<M>(), at) else { return Err(Stop::Mismatch) };
            end
        } else if M::LOOKS_BEYOND {
            step!(self.member_beyond(cx, at))
        } else {
            return Err(Stop::Mismatch);
        };
        if M::RECORDS {
            cx.advance(end);
        }
        match if mode.builds() { cx.input.unit_at(at) } else { None } {
            Some((unit, _)) => Ok((mode.give(unit), end)),
            None => Ok((mode.nothing(), end)),
        }
    }
}

impl<T: Text + ?Sized> Debug for Class<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.expectation().words())
    }
}

impl<'i, T: Text + ?Sized> Class<T>
where
    &'i T: Input,
{
    /// Passes over the members before the horizon, on each of which a loop would match just that one.
    #[inline(always)]
    pub(super) fn pass_over<M: Mode, E>(&self, cx: &mut Context<'_, &'i T, E>, at: usize) -> Outcome {
        let end = match self.skip::<M, E>(cx, at, true) {
            Ok(end) => end,
            Err(reached) if M::EXPLAINS => step!(self.skip_to_horizon::<M, E>(cx, reached)),
            Err(reached) => step!(self.skip_rest::<M, E>(cx, reached, true)),
        };
        if M::RECORDS {
            cx.advance(end);
        }
        Ok(end)
    }
}

/// See [`Class::at_least`].
pub struct Run<C, T: ?Sized> {
    class: C,
    least: usize,
    /// Its end is never listed in an error.
    is_quiet: bool,
    text: PhantomData<fn(&T)>,
}

impl<C: Clone, T: ?Sized> Clone for Run<C, T> {
    fn clone(&self) -> Self {
        Self { class: self.class.clone(), ..*self }
    }
}

impl<C: Copy, T: ?Sized> Copy for Run<C, T> {}

impl<'i, T: Text + ?Sized, C: Borrow<Class<T>>, E> Parser<&'i T, E> for Run<C, T>
where
    &'i T: Input,
{
    type Output = Vec<T::Unit>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i T, E>, at: usize) -> Step<M::Out<Vec<T::Unit>>> {
        let class = self.class.borrow();
        let end = match class.skip::<M, E>(cx, at, self.least == 0) {
            Ok(end) => end,
            Err(reached) => step!(class.skip_rest::<M, E>(cx, reached, self.is_quiet)),
        };
        if M::RECORDS {
            cx.advance(end);
        }
        if M::TRACES {
            cx.want_class(end, class);
        }
        let has_enough = if self.least <= 1 || !T::IS_UTF8 {
            end - at >= self.least
        } else {
            cx.input.bytes()[at..end].iter().filter(|byte| T::starts_unit(**byte)).nth(self.least - 1).is_some()
        };
        if !has_enough {
            return Err(Stop::Mismatch);
        }
        if !M::MAY_BUILD || !mode.builds() {
            return Ok((mode.nothing(), end));
        }
        if end - at > WIDTH {
            step!(cx.charge(end - at, end));
        }
        Ok((mode.give(cx.input.between(at..end).units()), end))
    }
}

impl<T: Text + ?Sized> Class<T> {
    /// `[a-z]*`, `[a-z]+`: as many members as there are, and at least `least`, scanned 16 bytes at a time.
    #[must_use]
    pub const fn at_least(self, least: usize) -> Run<Self, T> {
        Run { class: self, least, is_quiet: false, text: PhantomData }
    }

    /// [`Self::at_least`] without a copy of the class.
    #[doc(hidden)]
    #[inline(always)]
    #[must_use]
    pub const fn run_of(&self, least: usize, is_quiet: bool) -> Run<&Self, T> {
        Run { class: self, least, is_quiet, text: PhantomData }
    }

    fn expectation(&self) -> Expectation {
        self.name.map_or(Expectation::Class(self.ranges, self.negated), Expectation::Named)
    }

    fn key(&self) -> Key {
        Key::ROOT.with(self.ranges.address() as u64).with(self.ranges.len() as u64 * 2 + u64::from(self.negated))
    }
}

impl<'i, T: Text + ?Sized> Class<T>
where
    &'i T: Input,
{
    #[cold]
    #[inline(never)]
    fn member_beyond<E>(&self, cx: &mut Context<'_, &'i T, E>, at: usize) -> Outcome {
        let compare =
            |input: &T| if at < input.bytes().len() { self.after_member(input, at).ok_or(false) } else { Err(true) };
        beyond_fast_input(compare, || self.expectation(), cx, at)
    }

    /// Where the run of members from `at` ends, if that is quick to find and before the horizon. Otherwise, how far
    /// the run is known to reach. A short run costs no steps.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip<M: Mode, E>(
        &self,
        cx: &mut Context<'_, &'i T, E>,
        mut at: usize,
        may_be_empty: bool,
    ) -> Result<usize, usize> {
        let bytes = cx.fast_input::<M>().bytes();
        if self.is_full && !M::LOOKS_BEYOND {
            return Ok(bytes.len());
        }
        // An optional run of a narrow class, such as blanks, is mostly absent or single, which a branch
        // predicts. The length of a word or a string is not predictable, and a vector needs no branch for it.
        if (may_be_empty && self.is_narrow) || !self.has_vectors() {
            if self.stops(bytes, at, !M::LOOKS_BEYOND) {
                return Ok(at);
            }
            if !self.decodes && self.stops(bytes, at + 1, !M::LOOKS_BEYOND) {
                return Ok(at + 1);
            }
        }
        while let Some(length) = self.leading_members(bytes, at) {
            if length < WIDTH {
                return if self.decodes && bytes[at + length] >= 0x80 { Err(at) } else { Ok(at + length) };
            }
            at += WIDTH;
            if !cx.spend(STEPS_PER_VECTOR) {
                break;
            }
        }
        Err(at)
    }

    #[inline(always)]
    fn skip_rest<M: Mode, E>(&self, cx: &mut Context<'_, &'i T, E>, at: usize, is_quiet: bool) -> Outcome {
        if M::LOOKS_BEYOND {
            return self.skip_to_more(cx, at, is_quiet);
        }
        match self.skip_to_end(cx, at) {
            HALTED => Err(Stop::Halt),
            end => Ok(end),
        }
    }

    /// There is no source to read from, so this cannot unwind.
    #[inline(never)]
    extern "C" fn skip_to_end<E>(&self, cx: &mut Context<'_, &'i T, E>, at: usize) -> usize {
        self.scan_tail(cx.input, cx, at).unwrap_or_else(|| self.skip_beyond(cx, at, true).unwrap_or(HALTED))
    }

    #[inline(never)]
    fn skip_to_more<E>(&self, cx: &mut Context<'_, &'i T, E>, at: usize, is_quiet: bool) -> Outcome {
        match self.scan_tail(cx.fast_input, cx, at) {
            Some(end) if end < cx.fast_input.bytes().len() => Ok(end),
            _ => self.skip_beyond(cx, at, is_quiet),
        }
    }

    /// Where the run ends, if less than a vector of `text` is left. That goes for all the runs of a short input.
    #[inline(always)]
    fn scan_tail<E>(&self, text: &T, cx: &mut Context<'_, &'i T, E>, at: usize) -> Option<usize> {
        let is_short = text.bytes().len() < at + WIDTH && !self.decodes && cx.spend(0);
        is_short.then(|| self.scan_bytewise(text.bytes(), at))
    }

    #[inline(never)]
    fn skip_beyond<E>(&self, cx: &mut Context<'_, &'i T, E>, mut at: usize, is_quiet: bool) -> Outcome {
        loop {
            step!(cx.charge(0, at));
            at = step!(if cx.memoising { self.scan_once(cx, at) } else { self.scan_counted(cx, at, usize::MAX) });
            if at < cx.input.bytes().len() || !step!(cx.read_more()) {
                break;
            }
            // The vector that a read has cut in two must count no less than a whole one.
            cx.spend(STEPS_PER_VECTOR);
        }
        if at >= cx.horizon && !is_quiet {
            cx.describe_as_bytes();
            cx.state.failures.record(at, self.expectation(), cx.logged);
        }
        Ok(at)
    }

    #[inline(never)]
    fn skip_to_horizon<M: Mode, E>(&self, cx: &mut Context<'_, &'i T, E>, at: usize) -> Outcome {
        if cx.is_explaining() && at >= cx.fast_input.bytes().len() {
            return Ok(at);
        }
        Ok(step!(self.skip_rest::<M, E>(cx, at, true)).min(cx.fast_input.bytes().len()))
    }

    fn scan_counted<E>(&self, cx: &mut Context<'_, &'i T, E>, at: usize, limit: usize) -> Outcome {
        if self.is_full {
            return Ok(cx.input.bytes().len());
        }
        let end = self.scan(cx.input, at, limit.min(cx.input.bytes().len()));
        step!(cx.charge((end - at) / WIDTH * STEPS_PER_VECTOR, end));
        Ok(end)
    }

    /// Scans with the memo table's help, so that no long run is scanned twice.
    #[cold]
    fn scan_once<E>(&self, cx: &mut Context<'_, &'i T, E>, mut at: usize) -> Outcome {
        let (key, mut passed) = (cx.fenced(self.key()), Vec::new());
        let end: usize = loop {
            let limit: usize = (at / STRETCH + 1) * STRETCH;
            at = step!(self.scan_counted(cx, at, limit));
            if at < limit {
                break at;
            }
            // The input may have grown since, so the run is followed on from there.
            passed.push(at);
            at = cx.state.table().end_of_run(key, at).unwrap_or(at);
        };
        if cx.memoising {
            for at in passed {
                cx.state.table().store_end(key, at, end);
            }
        }
        Ok(end)
    }
}
