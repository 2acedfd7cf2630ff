//! The forms that read input.

use std::ops::Range;

use peg_core::Value;

use super::{Interpreter, State, Step};
use crate::actions::passes;
use crate::notation::spelling;
use crate::tree::{Expr, encode};

pub const END: &str = "end of input";
pub const END_OF_FIELD: &str = "the end of the field";

impl Interpreter<'_> {
    pub(super) fn text(&self, range: Range<usize>) -> String {
        Value::from(&self.input[range]).as_str().unwrap_or_default().to_string()
    }

    pub(super) fn slice(&self, range: Range<usize>) -> Value {
        let bytes: &[u8] = &self.input[range];
        if self.grammar.input.is_tokens() {
            Value::list(bytes.iter().map(|byte| char::from(*byte)))
        } else {
            bytes.into()
        }
    }

    pub(super) fn is_white_space(&self, range: Range<usize>) -> bool {
        !self.grammar.input.is_tokens() && self.input.get(range).is_some_and(|text| text.trim_ascii().is_empty())
    }

    pub(super) fn end(&mut self, state: State) -> Step {
        self.has_seen_end |= !self.is_in_field && state.at == self.input.len();
        if state.at == self.input.len() {
            Ok((Value::Nil, state))
        } else {
            self.expect(if self.is_in_field { END_OF_FIELD } else { END }.to_string(), state)
        }
    }

    /// The character or the byte at `at`, and its length.
    pub(super) fn item(&self, at: usize) -> Option<(char, usize)> {
        if self.grammar.input.is_bytes() {
            return self.input.get(at).map(|byte| (char::from(*byte), 1));
        }
        let window: &[u8] = &self.input[at..self.input.len().min(at + 4)];
        window.utf8_chunks().next()?.valid().chars().next().map(|character| (character, character.len_utf8()))
    }

    pub(super) fn terminal(&mut self, expr: &Expr, mut state: State) -> Step {
        let item: Option<(char, usize)> = self.item(state.at);
        self.has_seen_end |= !self.is_in_field && item.is_none();
        let length: Option<usize> = match (expr, item) {
            (Expr::Literal { units, ignores_case, .. }, _) => {
                let wanted: Vec<u8> = encode(units, self.grammar.input.is_bytes());
                let is_wanted =
                    |found: &&[u8]| *found == wanted || (*ignores_case && found.eq_ignore_ascii_case(&wanted));
                let rest: &[u8] = &self.input[state.at..];
                self.has_seen_end |=
                    !self.is_in_field && rest.len() < wanted.len() && rest.eq_ignore_ascii_case(&wanted[..rest.len()]);
                self.input.get(state.at..state.at + wanted.len()).filter(is_wanted).map(<[u8]>::len)
            }
            (Expr::Class { ranges, negated }, Some((item, length))) => {
                (ranges.iter().any(|(first, last)| (*first..=*last).contains(&item.into())) != *negated)
                    .then_some(length)
            }
            (Expr::Guarded(name, code), Some((item, length))) => {
                state = state.bind(*name, item.into());
                passes(state.evaluate(code)).then_some(length)
            }
            (_, item) => item.map(|(_, length)| length),
        };
        let Some(length) = length else { return self.expect(self.words(expr), state) };
        let value: Value = match expr {
            Expr::Literal { single: false, .. } => self.input[state.at..state.at + length].into(),
            _ => item.map(|(item, _)| item).into(),
        };
        Ok((value, State { at: state.at + length, ..state }))
    }

    /// How an error names a terminal: as it is written, but as text where bytes are text.
    fn words(&self, expr: &Expr) -> String {
        let reads_bytes: bool = self.grammar.input.is_bytes();
        match expr {
            Expr::Any => if reads_bytes { "any byte" } else { "any character" }.to_string(),
            Expr::Guarded(..) => if reads_bytes { "a valid byte" } else { "a valid character" }.to_string(),
            Expr::Literal { units, single, ignores_case } => match String::from_utf8(encode(units, reads_bytes)) {
                Ok(text) => {
                    let units: Vec<u32> = text.chars().map(u32::from).collect();
                    spelling(
                        &Expr::Literal { units, single: *single && !ignores_case, ignores_case: *ignores_case },
                        false,
                    )
                }
                Err(_) => spelling(expr, true),
            },
            _ => spelling(expr, reads_bytes),
        }
    }
}
