//! Moves an error over tokens to the text that the tokens came from.

use alloc::vec::Vec;
use core::ops::Range;

use super::word::describe_text;
use super::{Cause, Details, Error, ErrorKind, Place, Remark, describe_next, line_breaks};

impl Error {
    /// Turns an error over tokens into one over their source text.
    ///
    /// `spans` gives the range of bytes in `source` of each token, in order. The result has a span
    /// in bytes, a line and a column, and can be shown with [`report`](Self::report). An error past
    /// the last token points just after that token. [`found`](Self::found) becomes the token's text.
    ///
    /// An error that already has a place in text, such as one from the lexer, is returned as it is.
    /// This reads `spans` and `source` from their start up to the error, so for many errors use
    /// [`all_in_source`](Self::all_in_source).
    #[must_use]
    pub fn in_source(
        mut self,
        source: &(impl AsRef<[u8]> + ?Sized),
        spans: impl IntoIterator<Item = Range<usize>>,
    ) -> Self {
        Self::all_in_source(core::slice::from_mut(&mut self), source, spans);
        self
    }

    /// Does [`in_source`](Self::in_source) to each of `errors`, and reads `spans` and `source` only once.
    pub fn all_in_source(
        errors: &mut [Self],
        source: &(impl AsRef<[u8]> + ?Sized),
        spans: impl IntoIterator<Item = Range<usize>>,
    ) {
        let source = source.as_ref();
        let mut pending: Vec<&mut Details> =
            errors.iter_mut().map(|error| &mut error.0.details).filter(|details| details.place.is_none()).collect();
        let needed = pending.iter().map(|details| details.span.end.max(details.span.start.saturating_add(1))).max();
        let within_source = |span: Range<usize>| {
            let end = span.end.min(source.len());
            span.start.min(end)..end
        };
        let spans: Vec<Range<usize>> = spans.into_iter().take(needed.unwrap_or(0)).map(within_source).collect();
        for details in &mut pending {
            move_to_text(details, source, &spans);
        }

        Details::locate(pending.into_iter(), source, (0, Place::START));
    }
}

fn move_to_text(details: &mut Details, source: &[u8], spans: &[Range<usize>]) {
    let end_of_first = |count: usize| spans[..count.min(spans.len())].last().map_or(0, |span| span.end);
    let in_text = |tokens: &Range<usize>| {
        let start = spans.get(tokens.start).map_or_else(|| end_of_first(tokens.start), |token| token.start);
        start..if tokens.is_empty() { start } else { end_of_first(tokens.end).max(start) }
    };
    match spans.get(details.span.start).map(|token| &source[token.clone()]) {
        // The end of an indented block is such a token, and keeps any words that it has.
        Some([]) => {}
        Some(text) => details.found = Some(describe_text(text)),
        None => details.found = details.found.take().or(Some(describe_next(&[]).0)),
    }
    let previous_end = end_of_first(details.span.start);
    details.span = in_text(&details.span);
    for remark in &mut details.advice.remarks {
        remark.span = in_text(&remark.span);
        remark.quote(source);
    }
    let is_far = source.get(previous_end..details.span.start).is_some_and(|between| line_breaks(between) > 1);
    if is_far && previous_end > 0 && details.kind == ErrorKind::Mismatch && details.advice.remarks.is_empty() {
        details.advice.remarks.push(Remark::new(Cause::EndedEarlier, previous_end..previous_end));
    }
}
