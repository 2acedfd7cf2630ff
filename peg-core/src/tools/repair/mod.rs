//! Mending input so that it parses. docs/architecture.md has the method.

mod candidates;
mod closing;
mod contest;
mod edit;
mod excerpt;
mod layout;
mod mender;
mod search;
mod strategy;
mod way;
mod wording;

use alloc::vec::Vec;
use core::fmt::{self, Debug};
use core::ops::{Deref, Range};

pub(super) use edit::Shift;
pub(super) use excerpt::Searches;
pub(super) use mender::{Mended, mend, viable_prefix};

use super::Call;
use super::runner::Runner;
use crate::{Error, Input, Parser, Text};

/// What [`Parser::repair`] has made of an input.
#[derive(Clone)]
pub struct Repair<I> {
    input: I,
    mended: Mended,
}

impl<I: Input + Deref<Target: Text>> Repair<I> {
    pub(crate) fn new<E, P: Parser<I, E>>(call: &Call<'_, P, I, E>) -> Self {
        Self { input: call.input, mended: mend(&mut Runner::new(call, false, None), &mut Searches::default(), None) }
    }

    /// Text that parses. It is the input itself if that does.
    ///
    /// `None` if a limit was passed first, or if the parser is one that cannot be repaired. The last error says which.
    #[must_use]
    pub fn text(&self) -> Option<&I::Target> {
        match &self.mended.text {
            Some(text) => Text::from_any(text.text()),
            None => self.mended.errors.is_empty().then_some(&*self.input),
        }
    }

    /// One error for each mistake, in order of position in the input. Its message says what was assumed.
    #[must_use]
    pub fn errors(&self) -> &[Error] {
        &self.mended.errors
    }

    /// The same, to keep.
    #[must_use]
    pub fn into_errors(self) -> Vec<Error> {
        self.mended.errors
    }

    /// The part of the input that a `range` of [`text`](Self::text) stands for.
    ///
    /// What was inserted stands for an empty range, and a replacement for what it has replaced.
    #[must_use]
    pub fn original(&self, range: Range<usize>) -> Range<usize> {
        Shift::original(&self.mended.shifts, range)
    }
}

impl<I> Debug for Repair<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Repair").field("errors", &self.mended.errors).finish_non_exhaustive()
    }
}
