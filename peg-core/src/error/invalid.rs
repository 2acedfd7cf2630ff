//! Errors that a program finds after parsing.

use alloc::string::ToString;
use core::fmt::Display;
use core::ops::Range;

use super::{Details, Error, ErrorKind, Place};

impl Error {
    /// Makes an [`ErrorKind::Invalid`] error over the bytes `span` of `source`, so that a fault found
    /// after parsing, such as a name that is defined twice, is shown like a syntax error.
    ///
    /// A span that reaches past the end is cut short. This reads `source` up to the error.
    ///
    /// ```
    /// let error = peg_core::Error::invalid("a = 1\na = 2", 6..7, "`a` is defined twice");
    /// assert_eq!(error.to_string(), "line 2, column 1: `a` is defined twice");
    /// ```
    #[must_use]
    pub fn invalid(source: &(impl AsRef<[u8]> + ?Sized), span: Range<usize>, message: impl Display) -> Self {
        let source = source.as_ref();
        let start = span.start.min(source.len());
        let end = span.end.clamp(start, source.len());
        let mut details = Details::with_message(ErrorKind::Invalid, start..end, &message.to_string());
        Details::locate([&mut details].into_iter(), source, (0, Place::START));
        Self::new(details)
    }
}
