//! Moves an error over tokens to the text that the tokens came from.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use super::{Error, Place, describe_next};

impl Error {
    /// Turns an error over tokens into one over their source text.
    ///
    /// `spans` gives the range of bytes in `source` of each token, in order. The result has a span
    /// in bytes, a line and a column, and can be shown with [`report`](Self::report). An error past
    /// the last token points just after that token. If [`found`](Self::found) was unknown, it
    /// becomes the token's text.
    ///
    /// An error that already has a place in text, such as one from the lexer, is returned as it is.
    /// This reads `spans` and `source` from their start up to the error.
    #[must_use]
    pub fn in_source(
        mut self,
        source: &(impl AsRef<[u8]> + ?Sized),
        spans: impl IntoIterator<Item = Range<usize>>,
    ) -> Self {
        let details = &mut self.0.details;
        if details.place.is_some() {
            return self;
        }
        let source = source.as_ref();
        let tokens = details.span.clone();
        let mut first: Option<Range<usize>> = None;
        let mut end = 0;
        let needed = tokens.end.max(tokens.start.saturating_add(1));
        for (index, span) in spans.into_iter().take(needed).enumerate() {
            end = span.end.min(source.len());
            if index == tokens.start {
                first = Some(span.start.min(end)..end);
            }
        }

        let start = first.as_ref().map_or(end, |token| token.start);
        details.span = start..if tokens.is_empty() { start } else { end.max(start) };
        details.place = Some(Place::START.after(&source[..start]));
        details.found = details.found.take().or_else(|| match first {
            Some(token) => describe_token(&source[token]),
            None => Some(describe_next(&[]).0),
        });
        self
    }
}

/// Gives nothing for a token without text, such as the end of an indented block.
fn describe_token(text: &[u8]) -> Option<String> {
    match describe_next(text) {
        (_, 0) => None,
        (character, length) if length == text.len() => Some(character),
        _ => Some(format!("{:?}", String::from_utf8_lossy(text))),
    }
}
