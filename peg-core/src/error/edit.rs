//! A change that a repair makes to the input.

use alloc::boxed::Box;
use alloc::string::String;
use core::ops::Range;

/// A part of the input, and what a repair puts in its place: see [`Error::edits`](super::Error::edits).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    span: Range<usize>,
    bytes: Box<[u8]>,
    text: Box<str>,
}

impl Edit {
    pub(crate) fn new(span: Range<usize>, bytes: &[u8]) -> Self {
        Self { span, bytes: bytes.into(), text: String::from_utf8_lossy(bytes).into() }
    }

    /// The bytes of the input that it replaces. The span of an insertion is empty.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What takes their place, with any blanks that keep it apart from its neighbours. That of a deletion is empty.
    #[must_use]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The same for a grammar of bytes, where it need not be UTF-8.
    #[must_use]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}
