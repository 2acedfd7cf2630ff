//! An error as one line of text.

use core::fmt::{self, Debug, Display, Formatter};

use super::{Error, ErrorKind};
use crate::visible::Visible;

/// The most entries in a displayed list of what was expected.
const MAX_EXPECTED: usize = 16;
/// The most characters shown of what was found, which may be a whole tree or a long token.
const MAX_FOUND: usize = 80;

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.details.place {
            Some(place) => write!(f, "line {}, column {}: ", place.line, place.column)?,
            None => write!(f, "token {}: ", self.column())?,
        }
        Display::fmt(&self.reason(), f)
    }
}

/// Leads with the sentence that `Display` gives, since this is what `unwrap` prints.
impl Debug for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{self} ({:?} at {:?})", self.kind(), self.span())
    }
}

impl Error {
    /// What went wrong, without the place.
    pub(super) fn reason(&self) -> impl Display {
        Visible(Reason(self))
    }
}

struct Reason<'a>(&'a Error);

impl Display for Reason<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(error) = self;
        if let Some(message) = error.message() {
            return f.write_str(message);
        }
        let summary = error.kind().summary();
        #[cfg(feature = "std")]
        if let Some(cause) = error.io_error() {
            return write!(f, "{summary}: {cause}");
        }
        if !matches!(error.kind(), ErrorKind::Mismatch | ErrorKind::Invalid) {
            return f.write_str(summary);
        }
        match (error.expected().len(), error.found()) {
            (0, None) => f.write_str(summary),
            (0, Some(found)) => write_found(f, "unexpected", found),
            (_, found) => {
                write_expected(f, error.expected())?;
                found.map_or(Ok(()), |found| write_found(f, ", found", found))
            }
        }
    }
}

fn write_expected<'a>(f: &mut Formatter<'_>, items: impl ExactSizeIterator<Item = &'a str>) -> fmt::Result {
    let count = items.len();
    for (index, item) in items.enumerate() {
        match index {
            0 => write!(f, "expected {item}")?,
            _ if index + 1 == count => write!(f, " or {item}")?,
            _ if index + 1 == MAX_EXPECTED => {
                return write!(f, " or one of {} others", count - index);
            }
            _ => write!(f, ", {item}")?,
        }
    }
    Ok(())
}

fn write_found(f: &mut Formatter<'_>, lead: &str, found: &str) -> fmt::Result {
    match found.char_indices().nth(MAX_FOUND) {
        Some((cut, _)) => write!(f, "{lead} {}...", &found[..cut]),
        None => write!(f, "{lead} {found}"),
    }
}
