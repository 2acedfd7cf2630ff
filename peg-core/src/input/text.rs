//! What `str` and `[u8]` have in common.

use alloc::vec::Vec;
use core::ops::Range;

use super::buffer::Encoding;
use super::sealed::Sealed;

/// A `str` or a `[u8]`, for code that is compiled once for both.
#[derive(Clone, Copy)]
pub enum AnyText<'a> {
    Utf8(&'a str),
    Bytes(&'a [u8]),
}

impl<'a> AnyText<'a> {
    pub(crate) fn new(bytes: &'a [u8], is_utf8: bool) -> Option<Self> {
        if is_utf8 { str::from_utf8(bytes).ok().map(Self::Utf8) } else { Some(Self::Bytes(bytes)) }
    }

    pub(crate) fn bytes(self) -> &'a [u8] {
        match self {
            Self::Utf8(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
        }
    }

    /// `at`, or the start of the character that it lies in, or the end if that comes first.
    pub(crate) fn floor(self, at: usize) -> usize {
        match self {
            Self::Utf8(text) => (0..=at.min(text.len())).rfind(|at| text.is_char_boundary(*at)).unwrap_or(0),
            Self::Bytes(bytes) => at.min(bytes.len()),
        }
    }

    /// The text between the [floors](Self::floor) of two positions.
    pub(crate) fn part(self, range: Range<usize>) -> Self {
        let range = self.floor(range.start)..self.floor(range.end);
        match self {
            Self::Utf8(text) => Self::Utf8(&text[range]),
            Self::Bytes(bytes) => Self::Bytes(&bytes[range]),
        }
    }
}

/// What literals and classes read: `str` or `[u8]`. The trait is sealed.
pub trait Text: Sealed + Encoding + 'static {
    /// One item: `char` or `u8`.
    type Unit: Copy + Into<u32>;

    /// Whether bytes from 0x80 up are parts of wider units.
    #[doc(hidden)]
    const IS_UTF8: bool;

    #[doc(hidden)]
    fn bytes(&self) -> &[u8];

    /// The text, if it is of this type.
    #[doc(hidden)]
    fn from_any(text: AnyText<'_>) -> Option<&Self>;

    #[doc(hidden)]
    fn between(&self, range: Range<usize>) -> &Self;

    /// The unit at `at`, and the position after it.
    #[doc(hidden)]
    fn unit_at(&self, at: usize) -> Option<(Self::Unit, usize)>;

    #[doc(hidden)]
    fn units(&self) -> Vec<Self::Unit>;

    #[doc(hidden)]
    fn to_str(&self) -> Option<&str>;

    #[doc(hidden)]
    fn same_ignoring_case(left: Self::Unit, right: Self::Unit) -> bool;
}

impl Sealed for str {}
impl Sealed for [u8] {}

impl Text for str {
    type Unit = char;
    const IS_UTF8: bool = true;

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.as_bytes()
    }

    #[inline]
    fn from_any(text: AnyText<'_>) -> Option<&str> {
        if let AnyText::Utf8(text) = text { Some(text) } else { None }
    }

    #[inline(always)]
    fn between(&self, range: Range<usize>) -> &str {
        &self[range]
    }

    #[inline(always)]
    fn unit_at(&self, at: usize) -> Option<(char, usize)> {
        let byte = *self.as_bytes().get(at)?;
        if byte.is_ascii() {
            return Some((char::from(byte), at + 1));
        }
        wide_char_at(self, at).map(|character| (character, at + character.len_utf8()))
    }

    fn units(&self) -> Vec<char> {
        // One allocation. A list that doubles its way up makes the allocator fetch and return pages again and again.
        if self.is_ascii() {
            return self.bytes().map(char::from).collect();
        }
        let mut units: Vec<char> = Vec::with_capacity(self.chars().count());
        units.extend(self.chars());
        units
    }

    #[inline(always)]
    fn to_str(&self) -> Option<&str> {
        Some(self)
    }

    #[inline]
    fn same_ignoring_case(left: char, right: char) -> bool {
        // ASCII only ever matches ASCII, which is what dispatch on the first byte relies on.
        if left.is_ascii() || right.is_ascii() {
            return left.eq_ignore_ascii_case(&right);
        }
        left.to_lowercase().eq(right.to_lowercase()) || left.to_uppercase().eq(right.to_uppercase())
    }
}

#[inline(never)]
fn wide_char_at(text: &str, at: usize) -> Option<char> {
    text.get(at..)?.chars().next()
}

impl Text for [u8] {
    type Unit = u8;
    const IS_UTF8: bool = false;

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self
    }

    #[inline]
    fn from_any(text: AnyText<'_>) -> Option<&[u8]> {
        if let AnyText::Bytes(bytes) = text { Some(bytes) } else { None }
    }

    #[inline(always)]
    fn between(&self, range: Range<usize>) -> &[u8] {
        &self[range]
    }

    #[inline(always)]
    fn unit_at(&self, at: usize) -> Option<(u8, usize)> {
        self.get(at).map(|byte| (*byte, at + 1))
    }

    fn units(&self) -> Vec<u8> {
        self.to_vec()
    }

    #[inline]
    fn to_str(&self) -> Option<&str> {
        core::str::from_utf8(self).ok()
    }

    #[inline]
    fn same_ignoring_case(left: u8, right: u8) -> bool {
        left.eq_ignore_ascii_case(&right)
    }
}
