//! Errors as `miette` diagnostics.

use alloc::boxed::Box;

use miette::{Diagnostic, LabeledSpan};

use super::Error;

/// Has the error's [`annotations`](Error::annotations) as labels. Attach the text with `miette::Report::with_source_code`.
///
/// An error over tokens has no label until [`Error::in_source`] gives it a place in the text.
impl Diagnostic for Error {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        self.0.details.place?;
        Some(Box::new(self.annotations().enumerate().map(|(index, (mut span, text))| {
            // miette draws nothing at the very end of its source, so the last character is marked.
            if span == (self.offset()..self.offset()) {
                span.start -= self.0.details.advice.last_character;
            }
            match index {
                0 => LabeledSpan::new_primary_with_span(Some(text), span),
                _ => LabeledSpan::new_with_span(Some(text), span),
            }
        })))
    }
}
