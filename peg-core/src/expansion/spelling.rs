//! The values that `literal(…)` takes.

use alloc::string::ToString;

use super::builder::Builder;
use crate::combinator::verbatim::{Compared, Comparison, Verbatim};
use crate::engine::tracked::EnvRef;
use crate::{Input, Text, Value};

/// Keep the impls of [`Spelling`] apart.
pub struct ByReference;
pub struct ByValue;

#[diagnostic::on_unimplemented(
    message = "`literal` cannot match a `{Self}` in a grammar that reads `{T}`",
    label = "expected a string, a character, or in a grammar of bytes some bytes",
    note = "`<e>` yields the text that `e` has matched"
)]
pub trait Spelling<T: ?Sized, Which> {
    fn compare(&self, comparison: Comparison<'_>) -> Compared;
}

#[diagnostic::do_not_recommend]
impl<T: Text + ?Sized, S: AsRef<T> + ?Sized> Spelling<T, ByReference> for S {
    #[inline]
    fn compare(&self, comparison: Comparison<'_>) -> Compared {
        comparison.with(self.as_ref().bytes())
    }
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized> Spelling<T, ByValue> for char {
    #[inline]
    fn compare(&self, comparison: Comparison<'_>) -> Compared {
        comparison.with(self.encode_utf8(&mut [0; 4]).as_bytes())
    }
}

#[diagnostic::do_not_recommend]
impl Spelling<[u8], ByValue> for u8 {
    #[inline]
    fn compare(&self, comparison: Comparison<'_>) -> Compared {
        comparison.with(&[*self])
    }
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized> Spelling<T, ByValue> for Value {
    fn compare(&self, comparison: Comparison<'_>) -> Compared {
        match (self, self.as_str().or_else(|| self.as_symbol())) {
            (Self::Char(character), _) => Spelling::<T, ByValue>::compare(character, comparison),
            (_, Some(text)) => comparison.with(text.as_bytes()),
            (other, None) => comparison.with(other.to_string().as_bytes()),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized, S: Spelling<T, ByValue>> Spelling<T, ByValue> for &S {
    #[inline]
    fn compare(&self, comparison: Comparison<'_>) -> Compared {
        S::compare(self, comparison)
    }
}

#[inline(always)]
pub fn spell<T: ?Sized, Which, S: Spelling<T, Which> + ?Sized>(text: &S, comparison: Comparison<'_>) -> Compared {
    text.compare(comparison)
}

impl<I: Input, E> Builder<I, E> {
    #[inline(always)]
    pub fn literal<F, B>(self, lend: F, boundary: B) -> Verbatim<F, B>
    where
        F: Fn(Comparison<'_>, EnvRef<'_, E>) -> Compared,
    {
        Verbatim { lend, boundary }
    }
}
