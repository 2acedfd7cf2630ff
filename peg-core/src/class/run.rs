//! A repeated class.

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::marker::PhantomData;

use super::Class;
use super::vector::{WIDTH, leading_members};
use crate::engine::context::Context;
use crate::engine::memo::{Frame, Key};
use crate::engine::mode::Mode;
use crate::engine::{Step, Stop, step};
use crate::{Input, Parser, Text};

/// Scanning this many bytes counts as one step.
const BYTES_PER_STEP: usize = 4;
/// The memo table learns where a run ends once for each stretch of this many bytes.
const STRETCH: usize = 64;

/// See [`Class::at_least`].
pub struct Run<C, T: ?Sized>(pub(super) C, pub(super) usize, pub(super) PhantomData<fn(&T)>);

impl<C: Clone, T: ?Sized> Clone for Run<C, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), self.1, PhantomData)
    }
}

impl<C: Copy, T: ?Sized> Copy for Run<C, T> {}

impl<T: Text + ?Sized> Class<T> {
    /// Where the run of members from `at` ends. A short run costs no steps.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn skip<'i, E>(
        &self,
        cx: &mut Context<'_, &'i T, E>,
        mut at: usize,
        may_be_empty: bool,
    ) -> Result<usize, Stop>
    where
        &'i T: Input,
    {
        let bytes: &[u8] = cx.input.bytes();
        // An optional run of a narrow class, such as blanks, is mostly absent or single, which a branch
        // predicts. The length of a word or a string is not predictable, and a vector needs no branch for it.
        if (may_be_empty && self.is_narrow) || self.spans.is_none() {
            if self.stops(bytes, at) {
                return Ok(at);
            }
            if !self.decodes && self.stops(bytes, at + 1) {
                return Ok(at + 1);
            }
        }
        if let Some(spans) = &self.spans {
            while let Some(block) = bytes.get(at..at.wrapping_add(WIDTH)).and_then(<[u8]>::first_chunk) {
                let length: usize = leading_members(spans, block);
                if length < WIDTH {
                    at += length;
                    if self.decodes && bytes[at] >= 0x80 {
                        break;
                    }
                    return Ok(at);
                }
                at += WIDTH;
                if !cx.spend(WIDTH / BYTES_PER_STEP) {
                    break;
                }
            }
        }
        self.skip_rest(cx, at)
    }

    /// Whether a run certainly ends at `at`.
    #[inline(always)]
    fn stops(&self, bytes: &[u8], at: usize) -> bool {
        at >= bytes.len() || !(self.has_byte(bytes[at]) || (self.decodes && bytes[at] >= 0x80))
    }

    #[inline(never)]
    fn skip_rest<'i, E>(&self, cx: &mut Context<'_, &'i T, E>, at: usize) -> Result<usize, Stop>
    where
        &'i T: Input,
    {
        let end: usize = self.scan(cx.input, at, cx.input.bytes().len());
        step!(cx.charge((end - at) / BYTES_PER_STEP, end));
        Ok(end)
    }

    /// Where the run of members from `at` ends, or a position near `limit` and not before it.
    fn scan(&self, text: &T, mut at: usize, limit: usize) -> usize {
        let bytes: &[u8] = &text.bytes()[..limit];
        loop {
            at = self.scan_bytes(bytes, at);
            if !self.decodes || at >= limit || bytes[at] < 0x80 {
                return at;
            }
            match self.after_wide_member(text, at) {
                Some(next) => at = next,
                None => return at,
            }
        }
    }

    fn scan_bytes(&self, bytes: &[u8], mut at: usize) -> usize {
        // Most runs end this soon, before the vectors for a class that is not a constant would pay.
        let soon: usize = bytes.len().min(at + WIDTH);
        while at < soon {
            if !self.members[bytes[at] as usize] {
                return at;
            }
            at += 1;
        }
        if let Some(spans) = &self.spans {
            while let Some(block) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
                let length: usize = leading_members(spans, block);
                if length < WIDTH {
                    return at + length;
                }
                at += WIDTH;
            }
        }
        while at < bytes.len() && self.members[bytes[at] as usize] {
            at += 1;
        }
        at
    }

    /// [`Self::skip`] for the careful path, which never scans a long run twice.
    #[inline(never)]
    pub(crate) fn skip_carefully<'i, E>(&self, cx: &mut Context<'_, &'i T, E>, mut at: usize) -> Result<usize, Stop>
    where
        &'i T: Input,
    {
        if !cx.state.memoising {
            return self.skip_rest(cx, at);
        }
        let key: Key = self.key();
        let mut frames: Vec<Frame> = Vec::new();
        let outcome: Result<usize, Stop> = loop {
            let limit: usize = (at / STRETCH + 1) * STRETCH;
            let end: usize = self.scan(cx.input, at, limit.min(cx.input.bytes().len()));
            if let Err(stop) = cx.charge((end - at) / WIDTH, end) {
                break Err(stop);
            }
            if end < limit {
                break Ok(end);
            }
            if let Some((outcome, _)) = cx.recall(key, end) {
                break outcome;
            }
            frames.push(cx.open_frame(key, end));
            at = end;
        };
        for frame in frames.iter().rev() {
            cx.close_frame(frame, outcome, 0, None);
        }
        outcome
    }

    fn key(&self) -> Key {
        let (key, count): (Key, usize) = match self.ranges {
            super::Ranges::Chars(ranges) => (Key::ROOT.with_address(ranges), ranges.len()),
            super::Ranges::Bytes(ranges) => (Key::ROOT.with_address(ranges), ranges.len()),
        };
        key.with(count as u64 * 2 + u64::from(self.negated))
    }

    /// Whether the members from `at` to `end` number at least `least`.
    #[inline(always)]
    fn has_enough(text: &T, at: usize, end: usize, least: usize) -> bool {
        if least <= 1 || !T::IS_UTF8 {
            return end - at >= least;
        }
        text.bytes()[at..end].iter().filter(|byte| **byte & 0xC0 != 0x80).nth(least - 1).is_some()
    }
}

impl<'i, T: Text + ?Sized, C: Borrow<Class<T>>, E> Parser<&'i T, E> for Run<C, T>
where
    &'i T: Input,
{
    type Output = Vec<T::Unit>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i T, E>, at: usize) -> Step<M::Out<Vec<T::Unit>>> {
        M::shared(
            #[inline(always)]
            || {
                let class: &Class<T> = self.0.borrow();
                let end: usize =
                    step!(if M::CAREFUL { class.skip_carefully(cx, at) } else { class.skip(cx, at, self.1 == 0) });
                if M::CAREFUL && end == cx.bytes::<M>().len() {
                    step!(cx.rely_on_end::<M>());
                }
                let stop: Stop = cx.mismatch::<M>(end, class.expectation());
                if !Class::has_enough(cx.input, at, end, self.1) {
                    return Err(stop);
                }
                let units: Option<Vec<T::Unit>> =
                    if mode.flags().values { Some(cx.input.between(at..end).units()) } else { None };
                Ok((mode.pack(units), end))
            },
        )
    }
}
