use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};
use core::ops::Range;

use super::{Details, Error, ErrorKind, Place, describe_next};

fn over_tokens(span: Range<usize>) -> Details {
    Details {
        kind: ErrorKind::Mismatch,
        span,
        place: None,
        expected: vec!["'='".into()],
        found: None,
        message: None,
        advice: super::Advice::NONE,
    }
}

pub(super) fn over_text(source: impl AsRef<[u8]>, span: Range<usize>) -> Details {
    let (before, rest) = source.as_ref().split_at(span.start);
    Details {
        place: Some(Place::START.after(before).of(rest.first())),
        found: Some(describe_next(rest).0),
        ..over_tokens(span)
    }
}

fn expecting(items: &[&str], found: Option<&str>) -> Error {
    Error::new(Details {
        expected: items.iter().map(|item| item.to_string().into()).collect(),
        found: found.map(|found| found.to_string().into()),
        ..over_text("let a:1", 5..6)
    })
}

#[test]
fn is_one_pointer_and_crosses_threads() {
    fn size<E: core::error::Error + Clone + Eq + Send + Sync + 'static>() -> usize {
        size_of::<Result<(), E>>()
    }
    assert_eq!(size::<Error>(), size_of::<usize>());
}

#[test]
fn expectations_are_a_sorted_set() {
    let error = expecting(&["'='", "';'", "'='", "a name"], Some("':'"));
    assert!(error.expected().eq(["';'", "'='", "a name"]));
    assert_eq!(error, expecting(&["a name", "'='", "';'"], Some("':'")));
    assert_eq!(format!("{error:?}"), "line 1, column 6: expected ';', '=' or a name, found ':' (Mismatch at 5..6)");
}

#[test]
fn displays_whatever_is_known() {
    for (error, reason) in [
        (expecting(&["a"], Some("x")), "expected a, found x"),
        (expecting(&["a", "b"], None), "expected a or b"),
        (expecting(&[], Some("x")), "unexpected x"),
        (expecting(&[], None), "unexpected input"),
    ] {
        assert_eq!(error.to_string(), format!("line 1, column 6: {reason}"));
    }
    let deep = Error::new(Details { kind: ErrorKind::TooDeep, ..over_tokens(2..3) });
    assert_eq!(deep.to_string(), "token 3: the input is nested too deeply");
    assert_eq!((deep.offset(), deep.line(), deep.column()), (2, 1, 3));
}

#[test]
fn long_lists_and_long_tokens_are_cut() {
    let letters: Vec<String> = ('a'..='z').map(String::from).collect();
    let letters: Vec<&str> = letters.iter().map(String::as_str).collect();
    let shown = |count: usize| expecting(&letters[..count], None).to_string();
    assert!(shown(16).ends_with("n, o or p"));
    assert!(shown(26).ends_with("n, o or one of 11 others"));
    assert_eq!(expecting(&letters, None).expected().len(), 26);

    let long = expecting(&[], Some(&"é".repeat(1000))).to_string();
    assert!(long.ends_with(&format!("unexpected {}...", "é".repeat(80))));
}

#[test]
fn control_characters_are_escaped() {
    let raw = "a\n\u{1B}[2J\u{9B}\u{202E}";
    let with_message = Error::new(Details { message: Some(raw.into()), ..over_text("", 0..0) });
    assert_eq!(with_message.message(), Some(raw));
    for error in [with_message, expecting(&[raw], None), expecting(&[], Some(raw))] {
        for shown in [format!("{error}"), format!("{error:?}")] {
            assert!(shown.contains(r"a\n\u{1b}[2J\u{9b}\u{202e}"), "{shown}");
        }
    }
}

#[cfg(feature = "std")]
#[test]
fn io_errors_are_kept_and_compared_by_kind() {
    use core::error::Error as _;
    use std::io;

    let failed = |kind: io::ErrorKind, text: &str| {
        let details = Details { kind: ErrorKind::Io, ..over_text("", 0..0) };
        Error::new(details).with_io(io::Error::new(kind, text))
    };
    let error = failed(io::ErrorKind::TimedOut, "slow");
    assert_eq!(error.to_string(), "line 1, column 1: cannot read the input: slow");
    assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::TimedOut);
    assert!(error.source().is_none());
    assert_eq!(error, failed(io::ErrorKind::TimedOut, "late"));
    assert_ne!(error, failed(io::ErrorKind::BrokenPipe, "slow"));
}

#[test]
fn token_errors_move_to_the_source() {
    let source = "é let\n  x ;  \n";
    let spans = [0..2, 3..6, 9..10, 10..10, 11..12];
    for (tokens, bytes, line, column, found) in [
        (0..1, 0..2, 1, 1, Some("'é'")),
        (1..2, 3..6, 1, 3, Some("\"let\"")),
        (1..3, 3..10, 1, 3, Some("\"let\"")),
        (2..2, 9..9, 2, 3, Some("'x'")),
        (3..4, 10..10, 2, 4, None),
        (4..9, 11..12, 2, 5, Some("';'")),
        (5..5, 12..12, 2, 6, Some("end of input")),
    ] {
        let error = Error::new(over_tokens(tokens)).in_source(source, spans.clone());
        assert_eq!((error.span(), error.line(), error.column(), error.found()), (bytes, line, column, found));
    }
}

#[test]
fn in_source_shows_the_text_and_survives_wrong_spans() {
    let placed = Error::new(over_text("ab", 1..2));
    assert_eq!(placed.clone().in_source("x\ny", [0..1, 2..3]), placed);

    let named = Error::new(Details { found: Some("Comma".into()), ..over_tokens(1..2) });
    assert_eq!(named.in_source("a,", [0..1, 1..2]).found(), Some("','"));

    let error = Error::new(over_tokens(0..2));
    assert_eq!(error.clone().in_source("ab", []).span(), 0..0);
    assert_eq!(error.clone().in_source("ab", [7..9, 9..11]).span(), 2..2);
    assert_eq!(error.in_source("abc", [2..3, 0..1]).span(), 2..2);
}

#[test]
fn token_errors_are_reported_without_a_line() {
    assert_eq!(Error::new(over_tokens(2..3)).report("f", "a b c").to_string(), "error: expected '='\n --> f, token 3");
}

#[cfg(feature = "miette")]
#[test]
fn miette_marks_the_last_character_for_an_error_at_the_end() {
    use miette::Diagnostic;

    for (source, at, marked) in [("aé", 3, (1, 2)), ("a\n", 2, (1, 1)), ("ab", 1, (1, 0)), ("", 0, (0, 0))] {
        let error = Error::invalid(source, at..at, "wrong");
        assert!(error.labels().unwrap().map(|label| (label.offset(), label.len())).eq([marked]), "{source:?}");
    }
}

#[cfg(feature = "miette")]
#[test]
fn miette_labels_text_but_not_tokens() {
    use miette::Diagnostic;

    let error = Error::new(over_text("let abc", 4..7));
    let labels = error.labels().unwrap();
    assert!(labels.map(|label| (label.offset(), label.len())).eq([(4, 3)]));
    assert!(Error::new(over_tokens(4..7)).labels().is_none());
}
