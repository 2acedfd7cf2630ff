//! A guess at the tokens of a text. A grammar need not have any, and cannot split what it has failed to read.
//!
//! A wrong guess costs only quality, because the grammar judges each edit.

use core::ops::Range;

use arrayvec::ArrayVec;

use crate::engine::rules::Rule;
use crate::error::word::{starts_with_letter, word_length};

/// A quote that is not closed within so many bytes stands alone.
const LONGEST_STRING: usize = 4096;

/// Whether `token` has a quote, and is no whole string.
pub(super) fn has_lone_quote(token: &[u8]) -> bool {
    let quote = token.iter().find(|byte| is_quote(**byte));
    token.iter().filter(|byte| Some(*byte) == quote).count() % 2 == 1
}

pub(super) fn is_quote(byte: u8) -> bool {
    matches!(byte, b'"' | b'\'' | b'`')
}

/// Whether `byte` may be a part of a word. Any that is not ASCII is taken for one.
pub(super) fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// Whether two tokens that end and start with these bytes could be read as one.
pub(super) fn would_join(left: u8, right: u8) -> bool {
    let is_operator = |byte: u8| b"+-*/%<>=!&|^~.:#?@\\".contains(&byte);
    (is_in_word(left) && is_in_word(right))
        || (is_operator(left) && is_operator(right))
        || (left == right && (is_quote(left) || left == b'['))
}

#[derive(Clone, Copy)]
pub(super) struct Lexer {
    /// The grammar's keywords and operators.
    pub(super) literals: &'static [&'static [u8]],
    is_utf8: bool,
}

impl Lexer {
    pub(super) fn new(rule: Option<Rule>, is_utf8: bool) -> Self {
        Self { literals: rule.map_or(&[], |rule| rule.0.literals), is_utf8 }
    }

    /// The length of the token that `rest` starts with.
    pub(super) fn length(self, rest: &[u8]) -> usize {
        let word = whole_word(rest);
        match *rest {
            [] => 0,
            [b'\r', b'\n', ..] => 2,
            [b'0'..=b'9', ..] if matches!(rest[word..], [b'.', b'0'..=b'9', ..]) => {
                word + 1 + whole_word(&rest[word + 1..])
            }
            _ if word > 0 => word,
            [first, ..] if is_quote(first) => string_length(rest).unwrap_or(1),
            [first, ..] => {
                let is_operator = |literal: &&&[u8]| {
                    literal[0] == first && rest.starts_with(literal) && !literal.iter().any(u8::is_ascii_alphanumeric)
                };
                let character = self.unit_length(rest);
                self.literals.iter().filter(is_operator).map(|literal| literal.len()).fold(character, usize::max)
            }
        }
    }

    /// The lengths that the token at the start of `rest` may have, the likeliest first.
    pub(super) fn lengths(self, rest: &[u8]) -> ArrayVec<usize, 3> {
        let likeliest = self.length(rest);
        let window = &rest[..rest.len().min(LONGEST_STRING)];
        let longer = match *rest {
            [] => return ArrayVec::new(),
            [b'[', b'[', ..] => memchr::memmem::find(window, b"]]").map(|at| at + 2),
            // As in `-1.5e+3`, `max-width` and `07:32:00`.
            _ => window
                .iter()
                .position(|byte| !is_in_word(*byte) && !b"+-.:".contains(byte))
                .or(Some(rest.len()).filter(|all| *all == window.len()))
                .filter(|end| *end > 0 && is_in_word(rest[end - 1])),
        };
        let is_sign = rest[0].is_ascii_punctuation() && !is_quote(rest[0]);
        let shorter = (likeliest == 2 && (is_sign || rest[0] == b'\r')).then_some(1);
        [likeliest].into_iter().chain(longer.filter(|longer| *longer > likeliest)).chain(shorter).collect()
    }

    /// Whether `word` is one of the grammar's literals, in any case.
    pub(super) fn is_keyword(self, word: &[u8]) -> bool {
        starts_with_letter(word) && self.literals.iter().any(|literal| literal.eq_ignore_ascii_case(word))
    }

    /// The length of the character or byte that `rest` starts with.
    pub(super) fn unit_length(self, rest: &[u8]) -> usize {
        rest.first().map_or(0, |first| if self.is_utf8 { (first.leading_ones() as usize).max(1) } else { 1 })
    }

    /// Where the first token from `at` on starts.
    pub(super) fn next(text: &[u8], at: usize) -> usize {
        text.len() - text[at..].trim_ascii_start().len()
    }

    /// The spans of the tokens from `at` on.
    pub(super) fn tokens(self, text: &[u8], at: usize) -> impl Iterator<Item = Range<usize>> {
        let token = move |at: usize| {
            let start = Some(Self::next(text, at)).filter(|start| *start < text.len())?;
            Some(start..start + self.length(&text[start..]))
        };
        core::iter::successors(token(at), move |last| token(last.end))
    }
}

fn whole_word(rest: &[u8]) -> usize {
    let mut length = 0;
    while let more @ 1.. = word_length(&rest[length..], "") {
        length += more;
    }
    length
}

/// The length of a string that is closed on its line, or is in three quotes.
fn string_length(rest: &[u8]) -> Option<usize> {
    if rest.starts_with(&[rest[0]; 3])
        && let Some(length) = memchr::memmem::find(&rest[3..rest.len().min(LONGEST_STRING)], &rest[..3])
    {
        return Some(length + 6);
    }
    let mut at = 1;
    while at < LONGEST_STRING {
        match *rest.get(at)? {
            b'\\' => at += 2,
            b'\n' | b'\r' => return None,
            byte if byte == rest[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
    None
}
