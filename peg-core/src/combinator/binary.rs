//! Numbers and runs of bytes of a known width.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::field::more;

use super::prelude::*;
use super::span::ITEMS_PER_STEP;
use crate::engine::mode::Explain;

mod sealed {
    pub trait Sealed: Sized {
        /// The number that `bytes` start with, if they are enough.
        fn read(bytes: &[u8], is_big_endian: bool) -> Option<Self>;
    }
}

/// What [`be`] and [`le`] read: an integer of 8 to 128 bits, `f32` or `f64`. The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a number of a fixed width",
    label = "expected an integer such as `u32`, or `f32` or `f64`"
)]
pub trait FixedWidth: sealed::Sealed {}

macro_rules! fixed_widths {
    ($($number:ty)*) => {$(
        impl FixedWidth for $number {}

        impl sealed::Sealed for $number {
            #[inline(always)]
            fn read(bytes: &[u8], is_big_endian: bool) -> Option<Self> {
                let bytes = *bytes.first_chunk()?;
                Some(if is_big_endian { Self::from_be_bytes(bytes) } else { Self::from_le_bytes(bytes) })
            }
        }
    )*};
}

fixed_widths!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128 f32 f64);

/// See [`be`] and [`le`].
#[derive(Clone, Copy, Debug)]
pub struct Fixed<T, const IS_BIG_ENDIAN: bool>(PhantomData<fn() -> T>);

/// `be::<T>`: a number whose most significant byte comes first.
#[must_use]
pub const fn be<T: FixedWidth>() -> Fixed<T, true> {
    Fixed(PhantomData)
}

/// `le::<T>`: a number whose least significant byte comes first.
#[must_use]
pub const fn le<T: FixedWidth>() -> Fixed<T, false> {
    Fixed(PhantomData)
}

impl<'i, T: FixedWidth, E, const IS_BIG_ENDIAN: bool> Parser<&'i [u8], E> for Fixed<T, IS_BIG_ENDIAN> {
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i [u8], E>, at: usize) -> Step<M::Out<T>> {
        if M::EXPLAINS {
            cx.describe_as_bytes();
            cx.declare_binary();
        }
        if M::LOOKS_BEYOND || M::RECORDS {
            step!(take::<E, M>((size_of::<T>(), size_of::<T>()), cx, at));
        }
        match cx.input.get(at..).and_then(|rest| T::read(rest, IS_BIG_ENDIAN)) {
            Some(number) => Ok((mode.give(number), at + size_of::<T>())),
            None => Err(Stop::Mismatch),
        }
    }
}

/// Passes over as many bytes as there are, from the `least` to the `most`.
#[inline(always)]
fn take<E, M: Mode>((least, most): (usize, usize), cx: &mut Context<'_, &[u8], E>, at: usize) -> Outcome {
    let left = cx.input.len() - at;
    let outcome = match () {
        () if least <= most && most <= left => Ok(at + most),
        () if M::LOOKS_BEYOND => take_beyond((least, most), cx, at),
        () if least <= most && least <= left => Ok(at + left),
        () => Err(Stop::Mismatch),
    };
    if M::RECORDS {
        cx.advance(outcome.unwrap_or(if least <= most { cx.input.len() } else { at }));
    }
    if M::TRACES && most > left {
        cx.want_item(cx.input.len());
    }
    outcome
}

#[cold]
#[inline(never)]
fn take_beyond<E>((least, most): (usize, usize), cx: &mut Context<'_, &[u8], E>, at: usize) -> Outcome {
    if least > most {
        return Err(cx.reject::<Explain>(at..at, false, &"the length is negative, or its range is empty"));
    }
    let ((end, missing), input) = (cx.pass_items(at, most)?, cx.input);
    if end - at < least {
        return Err(cx.mismatch::<Explain>(end, || more(input, least - (end - at))));
    } else if missing > 0 {
        cx.mismatch::<Explain>(end, || Expectation::Named("any byte"));
    }
    Ok(end)
}

/// `.^(n)` over bytes, with the fewest and the most. It takes constant time, unless it has to yield them.
pub struct Bytes(pub (usize, usize));

impl<'i, E> Parser<&'i [u8], E> for Bytes {
    type Output = Vec<u8>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i [u8], E>, at: usize) -> Step<M::Out<Vec<u8>>> {
        let end = step!(take::<E, M>(self.0, cx, at));
        if !M::MAY_BUILD || !mode.builds() {
            return Ok((mode.nothing(), end));
        }
        step!(cx.charge((end - at) / ITEMS_PER_STEP, end));
        Ok((mode.give(cx.input[at..end].to_vec()), end))
    }
}
