//! Errors as `miette` diagnostics.

use alloc::boxed::Box;
use alloc::string::ToString;
use core::iter;

use miette::{Diagnostic, LabeledSpan};

use super::Error;

/// Labels the error's span. Attach the text with `miette::Report::with_source_code`.
///
/// An error over tokens has no label until [`Error::in_source`] gives it a place in the text.
impl Diagnostic for Error {
    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        self.0.details.place?;
        let label = LabeledSpan::new_primary_with_span(Some("here".to_string()), self.span());
        Some(Box::new(iter::once(label)))
    }
}
