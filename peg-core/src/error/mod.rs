//! Why a parse failed, and where.

#[cfg(feature = "miette")]
mod diagnostic;
mod display;
mod excerpt;
mod found;
mod in_source;
mod invalid;
mod kind;
mod place;
mod report;
#[cfg(test)]
mod tests;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
#[cfg(feature = "std")]
use std::{io, sync::Arc};

use crate::visible::Words;
pub(crate) use found::describe_next;
pub use kind::ErrorKind;
pub(crate) use place::Place;

/// Why a parse failed, and where.
///
/// It displays as one line, such as `line 1, column 6: expected ';' or '=', found ':'`, and
/// [`report`](Self::report) adds the source line with a caret. Both write control characters as
/// escapes, so they are safe to print whatever the input held.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Inner>);

#[derive(Clone, PartialEq, Eq)]
struct Inner {
    details: Details,
    #[cfg(feature = "std")]
    cause: Option<IoCause>,
}

/// What an [`Error`] is made from.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Details {
    pub kind: ErrorKind,
    pub span: Range<usize>,
    /// Where the span starts, or `None` if the input is tokens.
    pub place: Option<Place>,
    /// In any order, with repeats allowed.
    pub expected: Vec<Words>,
    pub found: Option<Words>,
    pub message: Option<String>,
}

impl Details {
    /// An error whose message is also the one thing in its `expected` set, which is never empty.
    pub(crate) fn with_message(kind: ErrorKind, span: Range<usize>, message: &str) -> Self {
        Self {
            kind,
            span,
            place: None,
            expected: vec![String::from(message).into()],
            found: None,
            message: Some(message.into()),
        }
    }
}

/// Lends an `io::Error` the `Clone` and `Eq` that it lacks.
#[cfg(feature = "std")]
#[derive(Clone)]
struct IoCause(Arc<io::Error>);

#[cfg(feature = "std")]
impl PartialEq for IoCause {
    fn eq(&self, other: &Self) -> bool {
        self.0.kind() == other.0.kind()
    }
}

#[cfg(feature = "std")]
impl Eq for IoCause {}

impl Error {
    pub(crate) fn new(mut details: Details) -> Self {
        details.expected.sort_unstable();
        details.expected.dedup();
        Self(Box::new(Inner {
            details,
            #[cfg(feature = "std")]
            cause: None,
        }))
    }

    #[cfg(feature = "std")]
    pub(crate) fn with_io(mut self, cause: io::Error) -> Self {
        self.0.cause = Some(IoCause(Arc::new(cause)));
        self
    }

    pub(crate) fn details_mut(&mut self) -> &mut Details {
        &mut self.0.details
    }

    /// What sort of failure this is.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.0.details.kind
    }

    /// Where the error starts, in bytes or tokens from 0.
    #[must_use]
    pub fn offset(&self) -> usize {
        self.0.details.span.start
    }

    /// The input at fault, in bytes or tokens from 0. It is empty at the end of the input.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.0.details.span.clone()
    }

    /// The line where the error starts, from 1. Lines end at `'\n'`. Tokens are all on line 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.0.details.place.map_or(1, |place| place.line)
    }

    /// The column where the error starts, in characters or tokens from 1.
    #[must_use]
    pub fn column(&self) -> usize {
        let token = self.offset().saturating_add(1);
        self.0.details.place.map_or(token, |place| place.column)
    }

    /// What would have let the parse go on, sorted and without repeats.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.details.expected.iter().map(AsRef::as_ref)
    }

    /// What stood there instead, such as `'x'`, `tab` or `end of input`, if that is known.
    #[must_use]
    pub fn found(&self) -> Option<&str> {
        self.0.details.found.as_deref()
    }

    /// The explanation, if there is more to say than what was expected.
    ///
    /// It is given as it was written: only displaying the error escapes control characters.
    #[must_use]
    pub fn message(&self) -> Option<&str> {
        self.0.details.message.as_deref()
    }

    /// The reader's own error, if reading failed. Comparing two errors compares only its kind.
    #[cfg(feature = "std")]
    #[must_use]
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.cause.as_ref().map(|cause| &*cause.0)
    }
}

impl core::error::Error for Error {
    #[cfg(feature = "std")]
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(self.io_error()?)
    }
}
