//! Telling by the first bytes which alternatives can match.

use crate::combinator::prelude::*;

impl<'i, T: Text + ?Sized, E> Context<'_, &'i T, E>
where
    &'i T: Input,
{
    /// The entry of `table` for the byte at `at`: a bit for each alternative that is worth trying.
    ///
    /// Beyond the horizon each of them is, to say what it expected.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn viable<M: Mode>(&self, _: M, table: &[u8; 256], at: usize) -> u8 {
        let bytes = self.fast_input::<M>().bytes();
        if at < bytes.len() { table[bytes[at] as usize] } else { u8::MAX }
    }
}
