//! Which literals close what, as far as their spelling tells.

use alloc::vec::Vec;
use core::ops::Range;

use super::failures::Expectation;
use crate::error::Enclosure;
use crate::error::word::word_length;

/// An opening sign lies within so many bytes of the start of its token, as in `br##"`.
const LONGEST_OPENER: usize = 12;

/// A pair of tokens, of which the first has been read.
pub(crate) struct Pair {
    /// Where the opening one lies.
    pub(crate) opener: Range<usize>,
    pub(crate) enclosure: Enclosure,
}

impl Pair {
    /// The pair that the `token` of `text` opens, and that one of `expected` would close. If it `is_open` for certain,
    /// any usual closing token will do.
    pub(crate) fn find(text: &[u8], token: Range<usize>, expected: &[Expectation], is_open: bool) -> Option<Self> {
        const USUAL: [&str; 11] = ["*/", "*)", "-}", "-->", "\"\"\"", "\"", "'", "`", ")", "]", "}"];

        let start = token.end - text.get(token.clone())?.trim_ascii_start().len();
        let head: &[u8] = &text[start..token.end.min(start + LONGEST_OPENER)];
        let pairs = expected.iter().filter_map(|item| Self::of(head, &item.spelling()?));
        let usual = USUAL.iter().filter(|_| is_open).filter_map(|closer| Self::of(head, closer.as_bytes()));
        let length = |pair: &Self| pair.opener.len();
        let Self { opener, enclosure } = pairs.max_by_key(length).or_else(|| usual.max_by_key(length))?;
        Some(Self { opener: start + opener.start..start + opener.end, enclosure })
    }

    fn of(head: &[u8], closer: &[u8]) -> Option<Self> {
        let is_word = head.first().is_some_and(u8::is_ascii_alphabetic);
        if closer.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(b"end")) {
            return Some(Self {
                opener: 0..if is_word { word_length(head, "") } else { 0 },
                enclosure: Enclosure::Block,
            });
        }
        let opener: Vec<u8> =
            if closer == b"-->" { b"<!--".to_vec() } else { closer.iter().rev().map(mirror).collect() };
        let enclosure: Enclosure = match closer {
            [b'"' | b'\'' | b'`', ..] => Enclosure::String,
            [b'*' | b'-' | b'#' | b'|' | b'+', .., b'/' | b')' | b'}' | b'>' | b'#'] => Enclosure::Comment,
            [.., b')' | b']' | b'}' | b'>'] => Enclosure::Bracket,
            _ => return None,
        };
        let start = head.windows(opener.len()).position(|window| window == opener)?;
        let is_prefixed = head[..start].iter().all(u8::is_ascii_punctuation);
        Some(Self { opener: if is_prefixed { 0 } else { start }..start + opener.len(), enclosure })
    }
}

/// The bracket that goes with this one. Any other byte goes with itself.
#[expect(clippy::trivially_copy_pass_by_ref, reason = "it maps an iterator of references")]
pub(super) fn mirror(byte: &u8) -> u8 {
    const BRACKETS: &[u8] = b"()[]{}<>";
    BRACKETS.iter().position(|bracket| bracket == byte).map_or(*byte, |index| BRACKETS[index ^ 1])
}
