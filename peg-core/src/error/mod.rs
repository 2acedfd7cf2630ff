//! Why a parse failed, and where.

mod advice;
mod case;
#[cfg(feature = "miette")]
mod diagnostic;
mod display;
mod edit;
mod excerpt;
mod found;
mod hex;
mod in_source;
mod invalid;
mod kind;
mod place;
mod report;
#[cfg(test)]
mod tests;
pub(crate) mod word;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
#[cfg(feature = "std")]
use std::io;

use crate::visible::Words;
pub(crate) use advice::{Advice, Cause, Enclosure, Remark};
pub use edit::Edit;
pub(crate) use found::describe_next;
pub(crate) use hex::{Offset, is_control, looks_binary};
pub use kind::ErrorKind;
pub(crate) use place::{Place, line_breaks};

/// Why a parse failed, and where.
///
/// It displays as one line, such as `line 1, column 6: expected ';' or '=', found ':'`, and
/// [`report`](Self::report) adds the source line with a caret. Both write control characters as
/// escapes, so they are safe to print whatever the input held.
///
/// Comparing two errors leaves out what only helps a reader: the rest of a word that was found, and any advice.
#[derive(Clone)]
pub struct Error(Box<Inner>);

#[derive(Clone)]
struct Inner {
    details: Details,
    source: Option<Underlying>,
    edits: Vec<Edit>,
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
    pub advice: Advice,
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
            advice: Advice::NONE,
        }
    }
}

/// The error value of a `{? }` action or of a reader.
pub type Underlying = Arc<dyn core::error::Error + Send + Sync>;

/// An error value has its text in the message.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        #[cfg(feature = "std")]
        if self.io_error().map(io::Error::kind) != other.io_error().map(io::Error::kind) {
            return false;
        }
        self.0.details == other.0.details && self.0.edits == other.0.edits
    }
}

impl Eq for Error {}

impl Error {
    pub(crate) fn new(mut details: Details) -> Self {
        details.expected.sort_unstable();
        details.expected.dedup();
        Self(Box::new(Inner { details, source: None, edits: Vec::new() }))
    }

    pub(crate) fn caused_by(mut self, source: Option<Underlying>) -> Self {
        self.0.source = source;
        self
    }

    #[cfg(feature = "std")]
    pub(crate) fn with_io(self, cause: io::Error) -> Self {
        self.caused_by(Some(Arc::new(cause)))
    }

    pub(crate) fn mended_by(mut self, edits: Vec<Edit>) -> Self {
        self.0.edits = edits;
        self
    }

    pub(crate) fn details_mut(&mut self) -> &mut Details {
        &mut self.0.details
    }

    fn remark(&self) -> Option<&Remark> {
        self.0.details.advice.remarks.first()
    }

    /// Makes what [`Self::found`] gives independent of the advice.
    pub(crate) fn keep_word_found(&mut self) {
        self.0.details.found = self.found().map(|found| String::from(found).into());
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
        let Details { span, advice, .. } = &self.0.details;
        span.start..advice.word.as_ref().map_or(span.end, |(_, length)| span.start.saturating_add(*length))
    }

    /// The line where the error starts, from 1. A line ends at LF, CR LF or a lone CR. Tokens are all on line 1.
    ///
    /// In binary data only the [`offset`](Self::offset) means something.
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

    /// What stood there instead, such as `'x'`, `"SELCT"`, `tab` or `end of input`, if that is known.
    #[must_use]
    pub fn found(&self) -> Option<&str> {
        let Details { found, advice, .. } = &self.0.details;
        let refused = self.remark().filter(|remark| remark.cause.is_what_was_found());
        let word = advice.word.as_ref().map(|(word, _)| word);
        refused.and_then(|remark| remark.quoted.as_ref()).or(word).or(found.as_ref()).map(AsRef::as_ref)
    }

    /// The explanation, if there is more to say than what was expected.
    ///
    /// It is given as it was written: only displaying the error escapes control characters.
    #[must_use]
    pub fn message(&self) -> Option<&str> {
        self.0.details.message.as_deref()
    }

    /// What a [repair](crate::Parser::repair) has changed for this error, in order. It is empty for any other error.
    ///
    /// The edits of all of a repair's errors together turn the input into its [text](crate::Repair::text).
    #[must_use]
    pub fn edits(&self) -> &[Edit] {
        &self.0.edits
    }

    /// The reader's own error, if reading failed. Comparing two errors compares only its kind.
    #[cfg(feature = "std")]
    #[must_use]
    pub fn io_error(&self) -> Option<&io::Error> {
        self.downcast_ref().filter(|_| matches!(self.kind(), ErrorKind::Io | ErrorKind::Encoding))
    }

    /// The error value of the `{? }` action that refused the input, if it is a `T`.
    ///
    /// A value is kept if it is an `Error + Send + Sync`.
    ///
    /// ```
    /// use std::net::{AddrParseError, Ipv4Addr};
    /// use peg_core::{grammar, Parser};
    ///
    /// grammar! { address -> Ipv4Addr = <[0-9 '.']+>:text {? text.parse() }; }
    ///
    /// assert!(address().parse("1.2.3").unwrap_err().downcast_ref::<AddrParseError>().is_some());
    /// ```
    #[must_use]
    pub fn downcast_ref<T: core::error::Error + 'static>(&self) -> Option<&T> {
        self.0.source.as_ref()?.downcast_ref()
    }
}

/// The text of an error value is part of the message, so the chain of causes goes on with that value's own source.
impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.source.as_ref()?.source()
    }
}

impl Details {
    /// Gives each its line and column in `text`, going on from a `known` place before them all.
    pub(crate) fn locate<'a>(all: impl Iterator<Item = &'a mut Self>, text: &[u8], known: (usize, Place)) {
        let mut wanted: Vec<(usize, &mut Option<Place>)> = Vec::new();
        for Self { kind, span, place, advice, .. } in all {
            if span.start == text.len() {
                let length = text.iter().rev().take(4).position(|byte| byte & 0xC0 != 0x80);
                advice.last_character = length.map_or(text.len().min(1), |index| index + 1);
            }
            advice.is_on_mark = !advice.is_binary
                && matches!(kind, ErrorKind::Mismatch | ErrorKind::Invalid)
                && matches!(
                    (span.start, &text[span.start..]),
                    (_, [0xEF, 0xBB, 0xBF, ..]) | (0, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..])
                );
            wanted.push((span.start, place));
            wanted.extend(advice.remarks.iter_mut().map(|remark| (remark.span.start, &mut remark.place)));
        }
        Place::find_all(text, known, &mut wanted);
    }
}
