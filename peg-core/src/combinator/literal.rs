//! Fixed text.

use super::prelude::*;
use crate::Text;

/// See [`character`] and [`byte`].
#[derive(Clone, Copy, Debug)]
pub struct Unit<U>(#[doc(hidden)] pub U);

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

impl<'i, E> Parser<&'i str, E> for Unit<char> {
    type Output = char;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i str, E>, at: usize) -> Step<M::Out<Self::Output>> {
        M::shared(
            #[inline(always)]
            || {
                let bytes: &[u8] = cx.input.as_bytes();
                if at >= bytes.len() {
                    step!(cx.rely_on_end::<M>());
                } else if (self.0 as u32) < 0x80 {
                    if bytes[at] == self.0 as u8 {
                        return Ok((mode.give(self.0), at + 1));
                    }
                } else if bytes[at..].starts_with(self.0.encode_utf8(&mut [0; 4]).as_bytes()) {
                    return Ok((mode.give(self.0), at + self.0.len_utf8()));
                }
                Err(cx.mismatch::<M>(at, Expectation::Char(self.0)))
            },
        )
    }
}

impl<'i, E> Parser<&'i [u8], E> for Unit<u8> {
    type Output = u8;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i [u8], E>, at: usize) -> Step<M::Out<Self::Output>> {
        M::shared(
            #[inline(always)]
            || {
                let bytes: &[u8] = cx.bytes::<M>();
                if at >= bytes.len() {
                    step!(cx.rely_on_end::<M>());
                } else if bytes[at] == self.0 {
                    return Ok((mode.give(self.0), at + 1));
                }
                Err(cx.mismatch::<M>(at, Expectation::Byte(self.0)))
            },
        )
    }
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
        let (found, after): (T::Unit, usize) = input.unit_at(at).ok_or(true)?;
        if !T::same_ignoring_case(wanted, found) {
            return Err(false);
        }
        (done, at) = (next, after);
    }
    Ok(at)
}

impl<'i, T: Text + ?Sized, E, const IGNORE_CASE: bool> Parser<&'i T, E> for Literal<T, IGNORE_CASE>
where
    &'i T: Input,
{
    type Output = &'i T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i T, E>, at: usize) -> Step<M::Out<Self::Output>> {
        M::shared(
            #[inline(always)]
            || {
                let (bytes, literal): (&[u8], &'static [u8]) = (cx.bytes::<M>(), self.0.bytes());
                let compared: Result<usize, bool> = if IGNORE_CASE {
                    compare_ignoring_case(self.0, cx.input, at)
                } else {
                    match bytes.get(at..at + literal.len()) {
                        Some(found) if found == literal => Ok(at + literal.len()),
                        Some(_) => Err(false),
                        None => Err(M::CAREFUL && literal.starts_with(&bytes[at..])),
                    }
                };
                match compared {
                    Ok(end) => {
                        Ok((mode.pack(if mode.flags().values { Some(cx.input.between(at..end)) } else { None }), end))
                    }
                    Err(ran_out) => {
                        if ran_out {
                            step!(cx.rely_on_end::<M>());
                        }
                        Err(cx.mismatch::<M>(at, Expectation::Text(literal, IGNORE_CASE)))
                    }
                }
            },
        )
    }
}
