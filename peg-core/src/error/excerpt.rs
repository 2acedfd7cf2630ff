//! Cuts the text around a span out of a source of any size, and makes it safe to print.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::iter;
use core::ops::Range;

use super::found::first_character;
use crate::visible::Visible;

/// The most characters shown before the span.
const MAX_BEFORE: usize = 80;
/// The number of characters after which a line is cut.
const MAX_WIDTH: usize = 120;
/// The most lines shown of one span.
const MAX_LINES: usize = 5;
const ELLIPSIS: &str = "...";

/// The lines that a span touches, or a window on them.
pub(super) struct Excerpt {
    /// Has no control character but the `'\n'` between lines.
    pub text: String,
    /// The span, within `text`.
    pub mark: Range<usize>,
}

/// One character, line break or stray byte of the source.
struct Unit {
    /// The offset in the source just after it.
    end: usize,
    shown: String,
}

impl Unit {
    fn is_line_break(&self) -> bool {
        self.shown == "\n"
    }

    fn width(&self) -> usize {
        self.shown.chars().count()
    }
}

fn units(source: &[u8], mut offset: usize) -> impl Iterator<Item = Unit> {
    iter::from_fn(move || {
        let rest = &source[offset..];
        let (length, shown) = match (rest, first_character(rest)) {
            ([], _) => return None,
            ([b'\r', b'\n', ..], _) => (2, "\n".into()),
            ([b'\n' | b'\r', ..], _) => (1, "\n".into()),
            ([b'\t', ..], _) => (1, "    ".into()),
            (_, Some(character)) => (character.len_utf8(), Visible(character).to_string()),
            ([byte, ..], None) => (1, format!("\\x{byte:02X}")),
        };
        offset += length;
        Some(Unit { end: offset, shown })
    })
}

impl Excerpt {
    /// Gives `None` if the span starts outside the source.
    pub(super) fn new(source: &[u8], span: Range<usize>) -> Option<Self> {
        // Further back than can be shown, so a character cut in two there is never seen.
        let window = span.start.saturating_sub(4 * (MAX_BEFORE + 3));
        let is_in_line_break = span.start > 0 && source.get(span.start - 1..=span.start) == Some(b"\r\n");
        let line_start =
            memchr::memrchr2(b'\n', b'\r', source.get(window..span.start - usize::from(is_in_line_break))?)
                .map_or(window, |line_break| window + line_break + 1);
        let mut units = units(source, line_start).peekable();
        let before: Vec<Unit> = iter::from_fn(|| units.next_if(|unit| unit.end <= span.start)).collect();

        let text = end_of(&before);
        let mut excerpt = Self { mark: text.len()..text.len(), text };
        excerpt.extend(units, &span);
        Some(excerpt)
    }

    /// Adds the span and the rest of its last line, as far as they fit.
    fn extend(&mut self, units: impl Iterator<Item = Unit>, span: &Range<usize>) {
        let mut width = self.text.chars().count();
        let mut lines = 1;
        let mut in_span = !span.is_empty();
        for unit in units {
            let span_goes_on = in_span && unit.end < span.end;
            let is_cut = if unit.is_line_break() {
                // A span that ends with a line break doesn't touch the next line.
                if !span_goes_on {
                    return;
                }
                (lines, width) = (lines + 1, 0);
                lines > MAX_LINES
            } else {
                width += unit.width();
                width > MAX_WIDTH
            };
            self.text += if is_cut { ELLIPSIS } else { &unit.shown };
            if in_span {
                self.mark.end = self.text.len();
            }
            if is_cut {
                return;
            }
            in_span = span_goes_on;
        }
    }
}

/// The text of as many of the last units as fit before a span.
fn end_of(units: &[Unit]) -> String {
    let mut width = 0;
    let last_cut = units.iter().rposition(|unit| {
        width += unit.width();
        width > MAX_BEFORE
    });
    let (lead, kept) = last_cut.map_or(("", units), |cut| (ELLIPSIS, &units[cut + 1..]));
    iter::once(lead).chain(kept.iter().map(|unit| unit.shown.as_str())).collect()
}
