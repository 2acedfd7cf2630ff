//! The standard types that are wholly what they spell, so that the memo table needs neither a clone nor a comparison of them.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use arrayvec::ArrayVec;

/// A value that does not fit is no part of a key. So one costs constant time.
pub type Spelt = ArrayVec<u8, 1024>;

pub trait Exact {
    /// Adds bytes that no other value of the type starts with, if they fit.
    fn spell(&self, bytes: &mut Spelt) -> Option<()>;
}

impl Exact for u128 {
    #[expect(clippy::cast_possible_truncation, reason = "each byte takes the seven lowest bits")]
    fn spell(&self, bytes: &mut Spelt) -> Option<()> {
        let mut rest = *self;
        while rest >= 0x80 {
            bytes.try_push(rest as u8 | 0x80).ok()?;
            rest >>= 7;
        }
        bytes.try_push(rest as u8).ok()
    }
}

/// Each type is spelt as what it converts to.
macro_rules! exact {
    (@one [$($generics:tt)*] $subject:ty => |$value:ident| $spelt:expr) => {
        impl<$($generics)*> Exact for $subject {
            #[inline]
            fn spell(&self, bytes: &mut Spelt) -> Option<()> {
                let $value = self;
                Exact::spell($spelt, bytes)
            }
        }
    };
    ($($generics:tt $($subject:ty),+ => |$value:ident| $spelt:expr;)+) => {$($(
        exact!(@one $generics $subject => |$value| $spelt);
    )+)+};
}

exact! {
    [] u8, u16, u32, u64, bool, char => |value| &u128::from(*value);
    [] usize => |value| &(*value as u128);
    [] i8, i16, i32, i64, i128, isize => |value| &value.cast_unsigned();
    [] f32, f64 => |value| &value.to_bits();
    [] str, String => |value| value.as_bytes();
    [T: Exact] Vec<T>, Option<T> => |value| value.as_slice();
    [T: Exact, const N: usize] [T; N] => |value| value.as_slice();
    [T: Exact] Range<T> => |value| &(&value.start, &value.end);
    [T: Exact + ?Sized] &T => |value| *value;
}

impl<T: Exact> Exact for [T] {
    fn spell(&self, bytes: &mut Spelt) -> Option<()> {
        Some(self.len()).filter(|length| *length <= bytes.remaining_capacity())?.spell(bytes)?;
        self.iter().try_for_each(|item| item.spell(bytes))
    }
}

macro_rules! tuples {
    ($(($($part:ident $index:tt)+))+) => {$(
        impl<$($part: Exact),+> Exact for ($($part,)+) {
            fn spell(&self, bytes: &mut Spelt) -> Option<()> {
                $(self.$index.spell(bytes)?;)+
                Some(())
            }
        }
    )+};
}

tuples!((A 0) (A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3) (A 0 B 1 C 2 D 3 E 4) (A 0 B 1 C 2 D 3 E 4 F 5));
