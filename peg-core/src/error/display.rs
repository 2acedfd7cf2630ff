//! An error as one line of text.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};
use core::ops::Range;

use super::hex::Offset;
use super::{Cause, Enclosure, Error, ErrorKind, Place, Remark};
use crate::visible::Visible;

/// The most entries in a displayed list of what was expected.
const MAX_EXPECTED: usize = 16;
/// The most characters shown of what was found, which may be a whole tree or a long token.
const MAX_FOUND: usize = 80;

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.details.place {
            _ if self.0.details.advice.is_binary => write!(f, "{}: ", Offset(self.offset()))?,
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
    /// What went wrong, without the place: the part of the displayed error after its colon.
    #[must_use]
    pub fn reason(&self) -> impl Display {
        Visible(Reason { error: self, is_advised: true })
    }

    /// The spans to mark in the source, each with a short text, for a renderer of your own. The first is the main one.
    ///
    /// That is usually [`span`](Self::span), but may be the cause, such as the start of a string that is not closed.
    pub fn annotations(&self) -> impl Iterator<Item = (Range<usize>, String)> {
        let own = || (self.span(), Visible(Reason { error: self, is_advised: false }).to_string());
        let own = (!self.remark().is_some_and(Remark::replaces_error)).then(own);
        own.into_iter()
            .chain(self.other_places().map(|remark| (remark.span.clone(), Visible(remark.label()).to_string())))
    }

    /// The remarks that are not just about the error's own span.
    pub(super) fn other_places(&self) -> impl Iterator<Item = &Remark> {
        self.0
            .details
            .advice
            .remarks
            .iter()
            .filter(|remark| remark.replaces_error() || remark.span.start != self.offset())
    }
}

impl Remark {
    /// What to say at its span.
    pub(super) fn label(&self) -> String {
        match &self.cause {
            Cause::Misspelt(keyword) => format!("did you mean {keyword:?}?"),
            Cause::RunsOn { keyword, .. } => format!("this is not {keyword:?}"),
            Cause::Reserved => "this word is reserved".to_string(),
            Cause::Refused => "this is not allowed here".to_string(),
            Cause::Unclosed(enclosure) => format!("this {} is not closed", enclosure.noun()),
            Cause::EndedEarlier => "something may be missing here".to_string(),
        }
    }
}

impl Enclosure {
    fn noun(self) -> &'static str {
        match self {
            Self::String => "string",
            Self::Comment => "comment",
            Self::Bracket => "bracket",
            Self::Block => "block",
        }
    }
}

struct Reason<'a> {
    error: &'a Error,
    /// The cause is told too, even if it lies elsewhere.
    is_advised: bool,
}

impl Display for Reason<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_fault(f)?;
        if self.error.0.details.advice.is_on_mark {
            f.write_str("; drop the byte order mark with `peg_core::decode` or `Decoder`")
        } else {
            Ok(())
        }
    }
}

impl Reason<'_> {
    fn write_fault(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let error = self.error;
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
        match error.remark().filter(|remark| self.is_advised || remark.span.start == error.offset()) {
            Some(remark) => write_with_remark(f, error, remark),
            None => write_mismatch(f, error, ""),
        }
    }
}

fn write_with_remark(f: &mut Formatter<'_>, error: &Error, remark: &Remark) -> fmt::Result {
    let text = remark.quoted.as_deref().unwrap_or("this");
    let Place { line, column, .. } = remark.place.unwrap_or(Place::START);
    match &remark.cause {
        Cause::Refused => write!(f, "{text} is not allowed here"),
        Cause::Reserved
            if error.expected().all(|item| item.starts_with("anything but") || item == "something else") =>
        {
            write!(f, "{text} is a reserved word")
        }
        // A name would have done, but the lookahead kept it from being tried.
        Cause::Reserved
            if !error.expected().any(|item| item.starts_with(char::is_alphabetic) && item != "end of input") =>
        {
            write_expected(f, ["a name"].into_iter().chain(error.expected()).collect::<Vec<&str>>().into_iter())?;
            write!(f, ", found the reserved word {text}")
        }
        Cause::Reserved => write_mismatch(f, error, " the reserved word"),
        Cause::RunsOn { keyword, is_near: true } => write!(f, "unexpected {text}; did you mean {keyword:?}?"),
        Cause::RunsOn { keyword, .. } => write!(f, "unexpected {text}, which only starts with {keyword:?}"),
        Cause::Unclosed(enclosure @ (Enclosure::String | Enclosure::Comment)) => {
            write!(f, "the {} that starts at line {line}, column {column} is not closed", enclosure.noun())
        }
        Cause::Unclosed(enclosure) => {
            write_mismatch(f, error, "")?;
            let name = remark.quoted.as_deref().unwrap_or(enclosure.noun());
            write!(f, "; the {name} at line {line}, column {column} is not closed")
        }
        Cause::Misspelt(keyword) if remark.span.start == error.offset() => {
            write_mismatch(f, error, "").and_then(|()| write!(f, "; did you mean {keyword:?}?"))
        }
        Cause::Misspelt(keyword) => {
            write_mismatch(f, error, "").and_then(|()| write!(f, "; did you mean {keyword:?} in place of {text}?"))
        }
        Cause::EndedEarlier => write_mismatch(f, error, ""),
    }
}

/// `role` stands before what was found.
fn write_mismatch(f: &mut Formatter<'_>, error: &Error, role: &str) -> fmt::Result {
    match (error.expected().len(), error.found()) {
        (0, None) => f.write_str(error.kind().summary()),
        (0, Some(found)) => write_found(f, "unexpected", found),
        (_, None) => write_expected(f, error.expected()),
        (_, Some(found)) => {
            write_expected(f, error.expected())?;
            f.write_str(", found")?;
            write_found(f, role, found)
        }
    }
}

fn write_expected<'a>(f: &mut Formatter<'_>, items: impl ExactSizeIterator<Item = &'a str> + Clone) -> fmt::Result {
    let count = items.len();
    // A list that is cut short starts with what is most often missing: a sign that ends something, or a named rule.
    let is_likely = |item: &&str| {
        count > MAX_EXPECTED
            && (matches!(item.trim_matches(['\'', '"']), ";" | "," | ")" | "]" | "}")
                || item.starts_with(char::is_alphabetic))
    };
    for (index, item) in items.clone().filter(is_likely).chain(items.filter(|item| !is_likely(item))).enumerate() {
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
