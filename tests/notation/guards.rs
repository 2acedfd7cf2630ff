//! A guard that the macro can read behaves as one that it cannot.

use peg_core::{Parser, grammar};

fn hidden(holds: bool) -> bool {
    holds
}

macro_rules! words {
    ($module:ident, $($call:ident)?) => {
        mod $module {
            use super::*;

            grammar! {
                #[spaced]
                pub list -> Vec<&'input str> = (name / number / sign)*:all eof $all;
                name -> &'input str   = <[c if $($call)?(c == '_' || c.is_alphabetic())] part*>;
                #[expected("a digit")]
                number -> &'input str = <[c if $($call)?(c.is_ascii_digit())]+>;
                #[expected("a sign")]
                sign -> &'input str   = <[c if $($call)?(c.is_ascii_punctuation() && !(c == '#' || c == ';'))]>;
                part -> ()            = [c if $($call)?(c.is_alphanumeric())] / '_';
                _ -> ()               = [c if $($call)?(c.is_whitespace())]*;
            }
        }
    };
}

words!(read,);
words!(unread, hidden);

#[test]
fn values_places_and_nodes_are_the_same() {
    let pieces = ["a", "é", "_", "7", "٣", " ", "\u{a0}", "+", "#", ";", "€", "abcdefghijklmnopqrstuvwxyz"];
    let mut accepted = 0;
    for number in 0..pieces.len().pow(3) {
        let text: String = (0..3).map(|place| pieces[number / pieces.len().pow(place) % pieces.len()]).collect();
        let [known, unknown] = [read::list().parse(&text), unread::list().parse(&text)];
        assert_eq!(known.as_ref().map_err(peg_core::Error::offset), unknown.as_ref().map_err(peg_core::Error::offset));
        if known.is_ok() {
            assert_eq!(read::list().syntax(&text).to_string(), unread::list().syntax(&text).to_string(), "{text}");
            accepted += 1;
        }
    }
    assert!(accepted > 500, "{accepted}");
}

#[test]
fn a_run_of_a_known_guard_is_scanned() {
    let text = "a".repeat(1000);
    assert!(read::list().count_steps(&text) * 2 < unread::list().count_steps(&text));
}

#[test]
fn its_variable_is_still_bound() {
    grammar! { last -> char = { '?' }:c [c if c.is_ascii_digit()]* $c; }
    assert_eq!(last().parse("123"), Ok('3'));
}

#[test]
fn a_test_of_bytes_is_read_too() {
    grammar! {
        type Input = [u8];
        word -> &'input [u8] = <[b if b.is_ascii_alphabetic() || b == b'\xff']+> / <[b if !b.is_ascii()]>;
    }
    assert_eq!(word().tokens(&b"a\xffb\x80"[..]).flatten().collect::<Vec<_>>(), [&b"a\xffb"[..], b"\x80"]);
}
