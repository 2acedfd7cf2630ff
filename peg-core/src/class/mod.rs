//! Sets of characters or bytes.

mod run;
mod spans;
mod vector;

use core::fmt::{self, Display};
use core::marker::PhantomData;

pub use run::Run;
use spans::Spans;

use crate::engine::context::Context;
use crate::engine::explain::{quote_byte, quote_char};
use crate::engine::failures::Expectation;
use crate::engine::mode::Mode;
use crate::engine::{Step, step};
use crate::{Input, Parser, Text};

/// The most members of a narrow class.
const NARROW: usize = 16;

/// `[a-z]`: a parser of one character or byte from a set.
///
/// The constructors are `const`. A class in a `const` item compiles to the same code as one in a grammar.
///
/// ```
/// use peg_core::{combinator::{Class, slice}, Parser};
///
/// fn word<'a>() -> impl Parser<&'a str, Output = &'a str> {
///     slice(Class::of(&[('a', 'z'), ('_', '_')]).at_least(1))
/// }
/// assert_eq!(word().parse_prefix("snake_case!"), Ok(("snake_case", 10)));
/// ```
pub struct Class<T: ?Sized> {
    /// The bytes that belong to members whatever follows them.
    members: [bool; 256],
    spans: Option<Spans>,
    /// Characters beyond ASCII have to be decoded, because only some of them are members.
    decodes: bool,
    /// It has few members, as the classes of blanks and digits do.
    is_narrow: bool,
    ranges: Ranges,
    negated: bool,
    name: Option<&'static str>,
    text: PhantomData<fn(&T)>,
}

/// Inclusive ranges, as a class was given them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ranges {
    /// Of characters.
    Chars(&'static [(char, char)]),
    /// Of bytes.
    Bytes(&'static [(u8, u8)]),
}

impl Class<str> {
    /// The characters in any of the inclusive `ranges`.
    #[must_use]
    pub const fn of(ranges: &'static [(char, char)]) -> Self {
        Self::new(Ranges::Chars(ranges), false)
    }

    /// The characters in none of the inclusive `ranges`.
    #[must_use]
    pub const fn except(ranges: &'static [(char, char)]) -> Self {
        Self::new(Ranges::Chars(ranges), true)
    }
}

impl Class<[u8]> {
    /// The bytes in any of the inclusive `ranges`.
    #[must_use]
    pub const fn of_bytes(ranges: &'static [(u8, u8)]) -> Self {
        Self::new(Ranges::Bytes(ranges), false)
    }

    /// The bytes in none of the inclusive `ranges`.
    #[must_use]
    pub const fn except_bytes(ranges: &'static [(u8, u8)]) -> Self {
        Self::new(Ranges::Bytes(ranges), true)
    }
}

impl Ranges {
    const fn get(self, index: usize) -> Option<(usize, usize)> {
        match self {
            Self::Chars(ranges) if index < ranges.len() => Some((ranges[index].0 as usize, ranges[index].1 as usize)),
            Self::Bytes(ranges) if index < ranges.len() => Some((ranges[index].0 as usize, ranges[index].1 as usize)),
            _ => None,
        }
    }
}

impl<T: Text + ?Sized> Class<T> {
    const fn new(ranges: Ranges, negated: bool) -> Self {
        let one_byte: usize = if T::IS_UTF8 { 0x80 } else { 0x100 };
        let mut members: [bool; 256] = [negated; 256];
        let (mut some_wide, mut all_wide): (bool, bool) = (false, false);
        let (mut index, mut listed): (usize, usize) = (0, 0);
        while let Some((mut unit, high)) = ranges.get(index) {
            some_wide |= high >= one_byte;
            all_wide |= unit <= one_byte && high == char::MAX as usize;
            while unit <= high && unit < one_byte {
                members[unit] = !negated;
                unit += 1;
                listed += 1;
            }
            index += 1;
        }
        let mut byte: usize = one_byte;
        while some_wide && byte < members.len() {
            members[byte] = all_wide && !negated;
            byte += 1;
        }
        let spans: Option<Spans> = Spans::of(&members);
        let is_narrow: bool = !negated && listed <= NARROW;
        Self {
            members,
            spans,
            is_narrow,
            decodes: some_wide && !all_wide,
            ranges,
            negated,
            name: None,
            text: PhantomData,
        }
    }

    /// Gives the class a name for errors.
    #[must_use]
    pub const fn named(mut self, name: &'static str) -> Self {
        self.name = Some(name);
        self
    }

    /// `[a-z]*`, `[a-z]+`: as many members as there are, and at least `least`, scanned 16 bytes at a time.
    #[must_use]
    pub const fn at_least(self, least: usize) -> Run<Self, T> {
        Run(self, least, PhantomData)
    }

    /// [`Self::at_least`] without a copy of the class.
    #[doc(hidden)]
    #[inline(always)]
    #[must_use]
    pub const fn run_of(&self, least: usize) -> Run<&Self, T> {
        Run(self, least, PhantomData)
    }

    #[inline(always)]
    fn has_byte(&self, byte: u8) -> bool {
        match &self.spans {
            // A comparison needs no load, and lets the compiler merge it with its neighbours.
            Some(spans) if cfg!(not(debug_assertions)) && spans.count() <= 1 => {
                spans.get(0).is_some_and(|(low, high)| byte.wrapping_sub(low) <= high - low) != spans.inverted
            }
            _ => self.members[byte as usize],
        }
    }

    /// The position after the member at `at`, if there is one.
    #[inline(always)]
    fn after_member(&self, text: &T, at: usize) -> Option<usize> {
        let bytes: &[u8] = text.bytes();
        if at >= bytes.len() {
            return None;
        }
        let byte: u8 = bytes[at];
        if self.has_byte(byte) {
            let wide: bool = T::IS_UTF8 && self.members[0xFF] && byte >= 0x80;
            return Some(at + if wide { byte.leading_ones() as usize } else { 1 });
        }
        if self.decodes && byte >= 0x80 { self.after_wide_member(text, at) } else { None }
    }

    #[inline(never)]
    fn after_wide_member(&self, text: &T, at: usize) -> Option<usize> {
        let (unit, next): (T::Unit, usize) = text.unit_at(at)?;
        let code: usize = unit.into() as usize;
        let listed: bool =
            (0..).map_while(|index| self.ranges.get(index)).any(|(low, high)| (low..=high).contains(&code));
        (listed != self.negated).then_some(next)
    }

    #[inline(always)]
    fn expectation(&self) -> Expectation {
        match self.name {
            Some(name) => Expectation::Named(name),
            None => Expectation::Class(self.ranges, self.negated),
        }
    }
}

impl<'i, T: Text + ?Sized, E> Parser<&'i T, E> for Class<T>
where
    &'i T: Input,
{
    type Output = T::Unit;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i T, E>, at: usize) -> Step<M::Out<T::Unit>> {
        M::shared(
            #[inline(always)]
            || {
                let length: usize = cx.bytes::<M>().len();
                if let Some(end) = self.after_member(cx.input, at) {
                    let unit: Option<T::Unit> =
                        if mode.flags().values { cx.input.unit_at(at).map(|(unit, _)| unit) } else { None };
                    return Ok((mode.pack(unit), end));
                }
                if at >= length {
                    step!(cx.rely_on_end::<M>());
                }
                Err(cx.mismatch::<M>(at, self.expectation()))
            },
        )
    }
}

impl<T: ?Sized> Clone for Class<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Class<T> {}

impl<T: Text + ?Sized> fmt::Debug for Class<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.expectation(), f)
    }
}

impl Display for Ranges {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn list<U: Copy + PartialEq>(
            f: &mut fmt::Formatter<'_>,
            ranges: &[(U, U)],
            quote: fn(U) -> alloc::string::String,
        ) -> fmt::Result {
            for (index, &(low, high)) in ranges.iter().enumerate() {
                write!(f, "{}{}", if index == 0 { "" } else { " " }, quote(low))?;
                if low != high {
                    write!(f, "-{}", quote(high))?;
                }
            }
            Ok(())
        }
        match self {
            Self::Chars(ranges) => list(f, ranges, quote_char),
            Self::Bytes(ranges) => list(f, ranges, quote_byte),
        }
    }
}
