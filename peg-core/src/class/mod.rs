//! Sets of characters or bytes.

mod byte_set;
mod scan;
mod spans;
mod vector;

use core::fmt::{self, Display};
use core::marker::PhantomData;

use byte_set::{ByteSet, END};
use spans::Spans;
pub(crate) use vector::WIDTH;

use crate::input::Text;
use crate::visible::{Words, quote_byte, quote_char};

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
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub struct Class<T: ?Sized> {
    /// 1 for the bytes that belong to members whatever follows them.
    members: [u8; END],
    spans: Option<Spans>,
    /// Characters beyond ASCII have to be decoded, because only some of them are members.
    pub(crate) decodes: bool,
    /// It has few members, as the classes of blanks and digits do.
    pub(crate) is_narrow: bool,
    /// Everything is a member, so a run takes the rest of the input unseen.
    pub(crate) is_full: bool,
    pub(crate) ranges: Ranges,
    pub(crate) negated: bool,
    pub(crate) name: Option<&'static str>,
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
    pub(crate) fn address(self) -> usize {
        match self {
            Self::Chars(ranges) => ranges.as_ptr().addr(),
            Self::Bytes(ranges) => ranges.as_ptr().addr(),
        }
    }

    pub(crate) fn is_utf8(self) -> bool {
        matches!(self, Self::Chars(_))
    }

    /// The code points or bytes, in order.
    pub(crate) fn units(self) -> impl Iterator<Item = u32> + Clone {
        let units = (0..).map_while(move |index| self.get(index)).flat_map(|(low, high)| low..=high);
        units.filter_map(|unit| unit.try_into().ok())
    }

    pub(crate) fn len(self) -> usize {
        (0..).map_while(|index| self.get(index)).count()
    }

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
        let one_byte = if T::IS_UTF8 { 0x80 } else { 0x100 };
        let mut members = ByteSet::EMPTY;
        let (mut some_wide, mut all_wide) = (false, false);
        let mut index = 0;
        let mut listed = 0;
        while let Some((low, high)) = ranges.get(index) {
            some_wide |= high >= one_byte;
            all_wide |= low <= one_byte && high == char::MAX as usize;
            let end = if high < one_byte { high + 1 } else { one_byte };
            members = members.with(low, end);
            listed += end.saturating_sub(low);
            index += 1;
        }
        // Negated or not, a byte that has to be decoded is no member by itself.
        if all_wide || negated && some_wide {
            members = members.with(one_byte, END);
        }
        if negated {
            members = members.complement();
        }
        let is_narrow = !negated && listed <= NARROW;
        Self {
            members: members.table(),
            spans: Spans::of(members),
            is_narrow,
            is_full: if negated { index == 0 } else { listed == one_byte && (all_wide || !T::IS_UTF8) && index == 1 },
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

    /// A bit for each member in ASCII.
    pub(crate) fn ascii(&self) -> u128 {
        self.members[..128].iter().rev().fold(0, |bits, is_member| bits << 1 | u128::from(*is_member))
    }

    /// Its members, unless it is negated.
    pub(crate) fn listed(&self) -> Option<Ranges> {
        Some(self.ranges).filter(|_| !self.negated)
    }

    #[inline(always)]
    fn has_byte(&self, byte: u8) -> bool {
        if cfg!(debug_assertions) {
            return self.members[byte as usize] != 0;
        }
        match &self.spans {
            // A comparison needs no load, and lets the compiler merge it with its neighbours.
            Some(spans) if spans.count() <= 1 => {
                spans.get(0).is_some_and(|(low, high)| byte.wrapping_sub(low) <= high - low) != spans.inverted
            }
            _ => self.members[byte as usize] != 0,
        }
    }

    /// The position after the member at `at`, if there is one. `at` lies in `text`.
    #[inline(always)]
    pub(crate) fn after_member(&self, text: &T, at: usize) -> Option<usize> {
        let byte = text.bytes()[at];
        if self.has_byte(byte) {
            let wide = T::IS_UTF8 && self.members[0xFF] != 0 && byte >= 0x80;
            return Some(at + if wide { byte.leading_ones() as usize } else { 1 });
        }
        if self.decodes && byte >= 0x80 { self.after_wide_member(text, at) } else { None }
    }

    #[inline(never)]
    fn after_wide_member(&self, text: &T, at: usize) -> Option<usize> {
        let (unit, next) = text.unit_at(at)?;
        let code = unit.into() as usize;
        let listed = (0..).map_while(|index| self.ranges.get(index)).any(|(low, high)| (low..=high).contains(&code));
        (listed != self.negated).then_some(next)
    }
}

impl<T: ?Sized> Clone for Class<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Class<T> {}

impl Display for Ranges {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn list<U: Copy + PartialEq>(
            f: &mut fmt::Formatter<'_>,
            ranges: &[(U, U)],
            quote: fn(U) -> Words,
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
