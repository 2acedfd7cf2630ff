//! Conversions into [`Value`], which a dynamic rule applies to whatever its parts yield.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::Value;

macro_rules! from_small_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Value {
            fn from(number: $integer) -> Self {
                Self::Int(number.into())
            }
        }
    )*};
}
from_small_integers!(i8, i16, i32, i64, u8, u16, u32);

macro_rules! from_sizes {
    ($($integer:ty),*) => {$(
        /// An integer, or `Undefined` if it doesn't fit an `i64`.
        impl From<$integer> for Value {
            fn from(number: $integer) -> Self {
                i64::try_from(number).map_or(Self::Undefined, Self::Int)
            }
        }
    )*};
}
from_sizes!(usize, isize);

macro_rules! from_references {
    ($($target:ty),*) => {$(
        impl From<&$target> for Value {
            fn from(target: &$target) -> Self {
                Self::from(*target)
            }
        }
    )*};
}
from_references!(i8, i16, i32, i64, u8, u16, u32, usize, isize, char, &str);

macro_rules! from_strings {
    ($($string:ty),*) => {$(
        impl From<$string> for Value {
            fn from(text: $string) -> Self {
                Self::string(&text)
            }
        }
    )*};
}
from_strings!(&str, String, &String, Box<str>, Cow<'_, str>);

/// Covers the tuple of all the given fields, then each shorter one down to two.
macro_rules! from_tuples {
    ($last:ident: $Last:ident) => {};
    ($head:ident: $Head:ident, $($field:ident: $Field:ident),+) => {
        impl<$Head: Into<Value>, $($Field: Into<Value>),+> From<($Head, $($Field),+)> for Value {
            fn from(($head, $($field),+): ($Head, $($Field),+)) -> Self {
                Self::pair($head, ($($field),+))
            }
        }
        from_tuples!($($field: $Field),+);
    };
}
from_tuples!(a: A, b: B, c: C, d: D, e: E, f: F, g: G, h: H, i: I, j: J, k: K, l: L);

impl From<char> for Value {
    fn from(character: char) -> Self {
        Self::Char(character)
    }
}

impl From<&Value> for Value {
    fn from(value: &Value) -> Self {
        value.clone()
    }
}

/// `NIL`.
impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::Nil
    }
}

/// The value inside, or `NIL`.
impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Self {
        option.map_or(Self::Nil, Into::into)
    }
}

/// A list.
impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().rfold(Self::Nil, |tail, head| Self::pair(head, tail))
    }
}

/// The tuple `(start, end)`.
impl From<Range<usize>> for Value {
    fn from(range: Range<usize>) -> Self {
        Self::pair(range.start, range.end)
    }
}

/// A string: the bytes read as UTF-8 if they are valid, and otherwise one character for each byte.
impl From<&[u8]> for Value {
    fn from(bytes: &[u8]) -> Self {
        if let Ok(text) = core::str::from_utf8(bytes) {
            return text.into();
        }
        let text: String = bytes.iter().copied().map(char::from).collect();
        text.into()
    }
}
