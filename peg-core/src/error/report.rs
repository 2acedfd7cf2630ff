//! An error shown against its source.

use alloc::string::String;
use core::fmt::{self, Display, Formatter};
use core::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::excerpt::Excerpt;
use super::hex::{Offset, write_rows};
use super::{Error, Place};
use crate::visible::Visible;

impl Error {
    /// Displays the error with its line of `source` and a caret. `name` is usually the file's path.
    ///
    /// ```
    /// let bytes = b"name = Ren\xE9e\n";
    /// let error = peg_core::decode(bytes).unwrap_err();
    /// assert_eq!(
    ///     error.report("staff.ini", bytes).to_string(),
    ///     r"error: byte 0xE9 is not valid UTF-8; convert the text to UTF-8
    ///  --> staff.ini:1:11
    ///   |
    /// 1 | name = Ren\xE9e
    ///   |           ^^^^"
    /// );
    /// ```
    ///
    /// A long line or span is cut to a window, and the time taken doesn't depend on the size of
    /// the source. Control characters and bytes that aren't UTF-8 are shown as escapes.
    ///
    /// Binary data is shown as a few rows of hexadecimal bytes.
    ///
    /// No line is shown if the error lies outside `source`, or is over tokens: give those a place in
    /// the text with [`in_source`](Self::in_source) first.
    #[must_use]
    pub fn report<'a>(&'a self, name: impl Display, source: &'a (impl AsRef<[u8]> + ?Sized)) -> impl Display {
        self.report_from(name, source.as_ref(), 0)
    }

    /// A report against the part of a source that starts at the offset `origin`.
    pub(crate) fn report_from<'a>(&'a self, name: impl Display, source: &'a [u8], origin: usize) -> impl Display {
        Report { error: self, name: Visible(name), source, origin }
    }
}

struct Report<'a, N> {
    error: &'a Error,
    name: Visible<N>,
    source: &'a [u8],
    origin: usize,
}

impl<N: Display> Display for Report<'_, N> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { error, name, .. } = self;
        writeln!(f, "error: {}", error.reason())?;
        let Some(place) = error.0.details.place else {
            return write!(f, " --> {name}, token {}", error.column());
        };
        if let Some(cause) = error.remark().filter(|remark| remark.replaces_error()) {
            return self.show(f, &cause.span, cause.place.unwrap_or(place));
        }
        self.show(f, &error.span(), place)?;
        error.other_places().try_for_each(|remark| {
            writeln!(f, "\nnote: {}", Visible(remark.label()))?;
            self.show(f, &remark.span, remark.place.unwrap_or(place))
        })
    }
}

impl<N: Display> Report<'_, N> {
    fn show(&self, f: &mut Formatter<'_>, span: &Range<usize>, place: Place) -> fmt::Result {
        // An offset that has reached the largest `usize` no longer tells the place.
        let start = span.start.checked_sub(self.origin).filter(|_| span.start != usize::MAX);
        if self.error.0.details.advice.is_binary {
            write!(f, " --> {}, {}", self.name, Offset(span.start))?;
            return start.map_or(Ok(()), |_| write_rows(f, self.source, self.origin, span));
        }
        let span = start.map(|start| start..start + span.len());
        let snippet = span.and_then(|span| Excerpt::new(self.source, span)).map(|it| render(&it, place.line));
        let gutter = snippet.as_ref().and_then(|snippet| snippet.find(" |"));
        let indent = gutter.unwrap_or(1);
        // The renderer would count the column from the start of the window, so the heading is ours.
        write!(f, "{:indent$}--> {}:{}:{}", "", self.name, place.line, place.column)?;
        snippet.map_or(Ok(()), |snippet| write!(f, "\n{snippet}"))
    }
}

fn render(excerpt: &Excerpt, first_line: usize) -> String {
    /// Wider than any excerpt, so that it isn't cut a second time.
    const UNLIMITED_WIDTH: usize = 1000;

    let snippet = Snippet::source(&excerpt.text)
        .line_start(first_line)
        .fold(false)
        .annotation(AnnotationKind::Primary.span(excerpt.mark.clone()));
    Renderer::plain().term_width(UNLIMITED_WIDTH).render(&[Group::with_level(Level::ERROR).element(snippet)])
}

#[cfg(test)]
mod tests {
    use alloc::format;
    use alloc::string::{String, ToString};
    use alloc::vec::Vec;
    use core::ops::Range;

    use crate::error::Error;
    use crate::error::tests::over_text;

    /// The report without its first line.
    fn shown(source: impl AsRef<[u8]>, span: Range<usize>) -> String {
        let error = Error::new(over_text(&source, span));
        let report = error.report("f", &source).to_string();
        report.split_once('\n').unwrap().1.into()
    }

    #[test]
    fn the_caret_is_under_the_span() {
        for (source, span, place, line, caret) in [
            ("let a:1", 5..6, "1:6", " let a:1", "      ^"),
            ("a\n256;\nb", 2..5, "2:1", " 256;", " ^^^"),
            ("\ta\tb", 3..4, "1:4", "     a    b", "          ^"),
            ("漢字x", 3..6, "1:2", " 漢字x", "   ^^"),
            ("e\u{301}x", 3..4, "1:3", " e\u{301}x", "  ^"),
            ("k\r\nk?\r\n", 4..5, "2:2", " k?", "  ^"),
            ("ab\r\nc", 2..3, "1:3", " ab", "   ^"),
            ("ab\r\nc", 3..4, "1:4", " ab", "   ^"),
            ("ab\nc", 2..3, "1:3", " ab", "   ^"),
            ("ab\nc", 0..3, "1:1", " ab", " ^^"),
            ("ab", 2..2, "1:3", " ab", "   ^"),
            ("ab\n", 3..3, "2:1", "", " ^"),
            ("", 0..0, "1:1", "", " ^"),
            ("\u{1B}c!", 2..3, "1:3", r" \u{1b}c!", "        ^"),
            ("\u{FEFF}ok", 0..3, "1:1", r" \u{feff}ok", " ^^^^^^^^"),
        ] {
            let number = &place[..1];
            let expected = format!(" --> f:{place}\n  |\n{number} |{line}\n  |{caret}");
            assert_eq!(shown(source, span), expected, "{source:?}");
        }
    }

    #[test]
    fn the_caret_stays_in_place_however_the_line_is_cut() {
        let columns = |line: &str, target: char| -> usize {
            let before = line.split_once(target).unwrap().0;
            before.chars().count() + before.matches(['漢', '\u{3000}']).count() - before.matches('\u{301}').count()
        };
        for piece in [" ", "\t", "\u{A0}", "\u{3000}", "\u{3000} ", "漢", "e\u{301}", "\u{301}", "\0"] {
            for count in 0..150 {
                let before = piece.repeat(count);
                let report = shown(format!("{before}?{before}"), before.len()..before.len() + 1);
                let lines: Vec<&str> = report.lines().collect();
                assert_eq!(columns(lines[2], '?'), columns(lines[3], '^'), "{report}");
            }
        }
    }

    #[test]
    fn a_span_may_cover_several_lines() {
        let source = "\n".repeat(8) + "a (b\r\nc) d\ne";
        assert_eq!(shown(source, 10..16), "  --> f:9:3\n   |\n 9 |   a (b\n   |  ___^\n10 | | c) d\n   | |__^");
    }

    #[test]
    fn a_huge_line_is_shown_through_a_window() {
        let side = "é".repeat(2_500_000);
        let (before, after, blanks) = ("é".repeat(80), "é".repeat(36), " ".repeat(83));
        assert_eq!(
            shown(format!("{side}?{side}"), 5_000_000..5_000_001),
            format!(" --> f:1:2500001\n  |\n1 | ...{before}?{after}...\n  | {blanks}^")
        );
    }

    #[test]
    fn a_huge_span_is_cut() {
        for piece in ["a", "a\n", "\n"] {
            let source = piece.repeat(1_000_000);
            let report = shown(&source, 0..source.len());
            assert!(report.len() < 400 && report.contains("..."), "{report}");
        }
    }

    #[test]
    fn a_source_that_is_too_short_gives_no_line() {
        let error = Error::new(over_text("a\nbcd", 4..5));
        assert_eq!(error.report("a\nb", "x").to_string(), "error: expected '=', found 'd'\n --> a\\nb:2:3");
    }

    #[test]
    fn any_span_of_any_source_is_reported_safely() {
        let pieces: Vec<&[u8]> = "a| |\t|\n|\r|\r\n|漢|\u{301}|\u{3000}|\u{A0}|\u{1B}|\u{85}|\u{202E}"
            .split('|')
            .map(str::as_bytes)
            .chain([&b"\xFF"[..], b"\x80", b"\xE2\x82"])
            .collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let mut source: Vec<u8> = Vec::new();
            for _ in 0..random.usize(..8) {
                let count = if random.bool() { 1 } else { random.usize(..150) };
                source.extend(random.choice(&pieces).unwrap().repeat(count));
            }
            let start = random.usize(..=source.len());
            let length = if random.bool() { 1 } else { random.usize(..400) };
            let error = Error::new(over_text(&source, start..start + length));
            let report = error.report("f", &source).to_string();
            let is_unsafe = |c: char| c != '\n' && c.is_control() || c == '\u{202E}';
            assert!(!report.contains(is_unsafe), "{report:?}");
            assert!(report.contains('^'), "{report}");
        }
    }
}
