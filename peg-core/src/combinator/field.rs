//! Fields that a length bounds.

use core::any::TypeId;

use super::prelude::*;
use super::scope::{Scope, in_scope};
use crate::Value;
use crate::engine::context::NO_FENCE;
use crate::engine::mode::Explain;
use crate::input::NESTED;

/// A length or an offset: any integer.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a length or an offset", label = "expected an integer")]
pub trait Integer {
    /// Its value, or the nearest that fits.
    #[doc(hidden)]
    fn widened(&self) -> i128;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Integer for $integer {
            #[inline(always)]
            fn widened(&self) -> i128 {
                i128::try_from(*self).unwrap_or(i128::MAX)
            }
        }
    )*};
}

integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

impl Integer for Value {
    fn widened(&self) -> i128 {
        match self {
            Self::Int(number) => (*number).into(),
            // A byte of the input, as a dynamic rule binds it.
            Self::Char(byte) => u32::from(*byte).into(),
            _ => -1,
        }
    }
}

#[diagnostic::do_not_recommend]
impl<N: Integer> Integer for &N {
    #[inline(always)]
    fn widened(&self) -> i128 {
        N::widened(self)
    }
}

/// What is expected where so many items are `missing`.
pub(super) fn more<I: Input>(input: I, missing: usize) -> Expectation {
    let item = if typeid::of::<I::Token>() == TypeId::of::<u8>() { "byte" } else { "token" };
    Expectation::More(missing, if input.as_text().is_some() { "character" } else { item })
}

/// Fails for a `length` that no input has room for.
#[cold]
#[inline(never)]
fn refuse_length<I: Input, E>(length: i128, cx: &mut Context<'_, I, E>, at: usize) -> Stop {
    let fault = if length < 0 { "negative" } else { "too large" };
    cx.reject::<Explain>(at..at, false, &format_args!("the length {length} is {fault}"))
}

/// See [`within`].
#[derive(Clone, Copy, Debug)]
pub struct Within<P>(i128, P);

/// `within(n, e)`: `parser` reads exactly the next `length` items, and sees their end as that of the input.
///
/// For a length that has just been read, run it from [`from_fn`](super::from_fn):
///
/// ```
/// use peg_core::Parser;
/// use peg_core::combinator::{be, from_fn, repeat, within};
///
/// fn ports<'a>() -> impl Parser<&'a [u8], Output = Vec<u16>> {
///     from_fn(|cursor| {
///         let length: u8 = cursor.parse(&be())?;
///         cursor.parse(&within(length, repeat(be::<u16>(), ..)))
///     })
/// }
/// assert_eq!(ports().parse_prefix(&[4, 0, 80, 1, 187, 0, 22]), Ok((vec![80, 443], 5)));
/// ```
pub fn within<P>(length: impl Integer, parser: P) -> Within<P> {
    Within(length.widened(), parser)
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Within<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        in_scope(Field::new(self.0), &self.1, mode, cx, at)
    }
}

/// The scope of `within(n, e)`.
pub struct Field {
    length: i128,
    /// The fence around it.
    outer: usize,
}

impl Field {
    /// One that has not been entered.
    #[inline(always)]
    #[must_use]
    pub fn new(length: i128) -> Self {
        Self { length, outer: NO_FENCE }
    }
}

impl<I: Input, E> Scope<I, E> for Field {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        let Ok(length @ ..NESTED) = usize::try_from(self.length) else {
            return Err(refuse_length(self.length, cx, at));
        };
        let (end, missing) = step!(cx.pass_items(at, length));
        if M::RECORDS && end < NESTED {
            cx.look(end);
        }
        if missing > 0 {
            let input = cx.input;
            return Err(cx.mismatch::<M>(end, || more(input, missing)));
        }
        self.outer = cx.fence;
        cx.move_fence::<M>(end);
        if cx.explains::<M>() {
            cx.open_scope();
        }
        Ok(at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, _: usize, outcome: Outcome) -> Outcome {
        let outcome = match outcome {
            Ok(end) if end != cx.fence => Err(cx.mismatch::<M>(end, || Expectation::END_OF_FIELD)),
            other => other,
        };
        // What could have gone on inside the field could not go on after it.
        if cx.explains::<M>() && outcome.is_ok() {
            cx.state.failures.discard();
        } else if cx.explains::<M>() {
            cx.note_fence();
            cx.state.failures.merge();
        }
        cx.move_fence::<M>(self.outer);
        outcome
    }
}
