//! Fixed text.

use alloc::string::String;
use alloc::vec::Vec;

use super::prelude::*;
use crate::engine::event_log::MARGIN;
use crate::engine::mode::Explain;

/// See [`character`] and [`byte`].
#[derive(Clone, Copy, Debug)]
pub struct Unit<U, const IS_ASCII: bool = false>(#[doc(hidden)] pub U);

/// `'a'`: that character.
#[must_use]
pub const fn character(character: char) -> Unit<char> {
    Unit(character)
}

/// `b'a'`: that byte.
#[must_use]
pub const fn byte(byte: u8) -> Unit<u8> {
    Unit(byte)
}

impl<'i, E, const IS_ASCII: bool> Parser<&'i str, E> for Unit<char, IS_ASCII> {
    type Output = char;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i str, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if M::TRACES {
            cx.want_literal(at, || String::from(self.0).into_bytes().into(), false);
        }
        let bytes = cx.fast_input::<M>().as_bytes();
        let end = if at >= bytes.len() {
            if M::LOOKS_BEYOND { step!(char_beyond(cx, at, self.0)) } else { return Err(Stop::Mismatch) }
        } else if IS_ASCII || (self.0 as u32) < 0x80 {
            if bytes[at] == self.0 as u8 { at + 1 } else { return Err(Stop::Mismatch) }
        } else if bytes[at..].starts_with(self.0.encode_utf8(&mut [0; 4]).as_bytes()) {
            at + self.0.len_utf8()
        } else {
            return Err(Stop::Mismatch);
        };
        if M::RECORDS {
            cx.advance(end);
        }
        Ok((mode.give(self.0), end))
    }
}

impl<'i, E> Parser<&'i [u8], E> for Unit<u8> {
    type Output = u8;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i [u8], E>, at: usize) -> Step<M::Out<Self::Output>> {
        if M::TRACES {
            cx.want_literal(at, || Vec::from([self.0]).into(), false);
        }
        if at >= cx.fast_input::<M>().len() {
            step!(if M::LOOKS_BEYOND { byte_beyond(cx, at, self.0) } else { Err(Stop::Mismatch) });
        } else if cx.fast_input::<M>()[at] != self.0 {
            return Err(Stop::Mismatch);
        }
        if M::RECORDS {
            cx.advance(at + 1);
        }
        Ok((mode.give(self.0), at + 1))
    }
}

#[cold]
#[inline(never)]
fn char_beyond<E>(cx: &mut Context<'_, &str, E>, at: usize, wanted: char) -> Outcome {
    let compare =
        |input: &str| input.unit_at(at).map_or(Err(true), |(found, end)| (found == wanted).then_some(end).ok_or(false));
    beyond_fast_input(compare, || Expectation::Char(wanted), cx, at)
}

#[cold]
#[inline(never)]
fn byte_beyond<E>(cx: &mut Context<'_, &[u8], E>, at: usize, wanted: u8) -> Outcome {
    beyond_fast_input(|input| compare(&[wanted], input, at), || Expectation::Byte(wanted), cx, at)
}

/// See [`text`] and [`bytes`].
#[derive(Debug)]
pub struct Literal<T: Text + ?Sized, const IGNORE_CASE: bool = false>(#[doc(hidden)] pub &'static T);

/// `"abc"`: that text. It yields the slice of the input.
#[must_use]
pub const fn text(text: &'static str) -> Literal<str> {
    Literal(text)
}

/// `b"abc"`: those bytes. It yields the slice of the input.
#[must_use]
pub const fn bytes(bytes: &'static [u8]) -> Literal<[u8]> {
    Literal(bytes)
}

impl<T: Text + ?Sized> Literal<T> {
    /// `"abc"i`: the same in any case. Characters are compared one by one, and bytes as ASCII.
    #[must_use]
    pub const fn ignore_case(self) -> Literal<T, true> {
        Literal(self.0)
    }
}

impl<T: Text + ?Sized, const IGNORE_CASE: bool> Clone for Literal<T, IGNORE_CASE> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Text + ?Sized, const IGNORE_CASE: bool> Copy for Literal<T, IGNORE_CASE> {}

/// Where `literal` ends if it is at `at`. Otherwise, whether the input ended before they differed.
#[inline]
fn compare_ignoring_case<T: Text + ?Sized>(literal: &T, input: &T, mut at: usize) -> Result<usize, bool> {
    let mut done: usize = 0;
    while let Some((wanted, next)) = literal.unit_at(done) {
        let Some((found, after)) = input.unit_at(at) else { return Err(true) };
        if !T::same_ignoring_case(wanted, found) {
            return Err(false);
        }
        (done, at) = (next, after);
    }
    Ok(at)
}

/// The same, exactly.
#[inline]
pub(crate) fn compare(literal: &[u8], input: &[u8], at: usize) -> Result<usize, bool> {
    let rest: &[u8] = &input[at..];
    if literal.iter().zip(rest).any(|(wanted, found)| wanted != found) {
        return Err(false);
    }
    if rest.len() < literal.len() { Err(true) } else { Ok(at + literal.len()) }
}

/// Matches text that reaches beyond the fast input: reads as much more as `compare` needs, and records a mismatch.
#[inline(always)]
pub(crate) fn beyond_fast_input<'i, T: Text + ?Sized, E>(
    compare: impl Fn(&T) -> Result<usize, bool>,
    expected: impl FnOnce() -> Expectation,
    cx: &mut Context<'_, &'i T, E>,
    at: usize,
) -> Outcome
where
    &'i T: Input,
{
    loop {
        cx.describe_as_bytes();
        match compare(cx.input) {
            Ok(end) => return Ok(end),
            Err(true) if step!(cx.read_more()) => {}
            Err(_) => return Err(cx.mismatch::<Explain>(at, expected)),
        }
    }
}

#[cold]
#[inline(never)]
fn literal_beyond<'i, T: Text + ?Sized, E, const IGNORE_CASE: bool>(
    cx: &mut Context<'_, &'i T, E>,
    at: usize,
    literal: Literal<T, IGNORE_CASE>,
) -> Outcome
where
    &'i T: Input,
{
    let compare = |input: &T| {
        if IGNORE_CASE {
            compare_ignoring_case(literal.0, input, at)
        } else {
            compare(literal.0.bytes(), input.bytes(), at)
        }
    };
    let outcome = beyond_fast_input(compare, || Expectation::Text(literal.0.bytes(), IGNORE_CASE), cx, at);
    cx.compare_spelling((literal.0.bytes(), IGNORE_CASE), at, outcome)
}

impl<'i, T: Text + ?Sized, E, const IGNORE_CASE: bool> Parser<&'i T, E> for Literal<T, IGNORE_CASE>
where
    &'i T: Input,
{
    type Output = &'i T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i T, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let (bytes, literal) = (cx.fast_input::<M>().bytes(), self.0.bytes());
        if M::TRACES {
            cx.want_literal(at, || self.0.bytes().into(), IGNORE_CASE);
        }
        // A character may be twice as long in another case.
        let longest = if IGNORE_CASE { 2 * literal.len() + 4 } else { literal.len() };
        if M::RECORDS && longest > MARGIN {
            cx.look(at + longest);
        }
        let compared: Result<usize, bool> = if IGNORE_CASE {
            compare_ignoring_case(self.0, cx.fast_input::<M>(), at)
        } else {
            match bytes.get(at..at.wrapping_add(literal.len())) {
                Some(found) if found == literal => Ok(at + literal.len()),
                Some(_) => Err(false),
                None => Err(true),
            }
        };
        let end = match compared {
            Ok(end) => end,
            Err(true) if M::LOOKS_BEYOND => step!(literal_beyond(cx, at, *self)),
            Err(_) => return Err(Stop::Mismatch),
        };
        if M::RECORDS {
            cx.advance(end);
        }
        Ok((if mode.builds() { mode.give(cx.input.between(at..end)) } else { mode.nothing() }, end))
    }
}
