//! Quoted characters and strings.

use proc_macro2::TokenTree;
use syn::Lit;

use super::cursor::Cursor;
use super::reader::Reader;
use crate::diagnostic::{Diagnostic, Result};
use crate::sets::UnitSet;
use crate::source::{Source, has_gap};
use crate::tree::{Input, Kind, Literal};

/// A quoted token, before it is fitted to the grammar's input.
pub(super) struct Quoted {
    pub(super) literal: Literal,
    is_bytes: bool,
    suffix: String,
}

impl Quoted {
    #[expect(clippy::wildcard_enum_match_arm, reason = "syn's `Lit` is open-ended")]
    pub(super) fn new(token: &TokenTree) -> Option<Self> {
        let TokenTree::Literal(token) = token else { return None };
        let written = Lit::new(token.clone());
        let (units, single, is_bytes) = match &written {
            Lit::Char(character) => (vec![character.value().into()], true, false),
            Lit::Str(text) => (text.value().chars().map(u32::from).collect(), false, false),
            Lit::Byte(byte) => (vec![byte.value().into()], true, true),
            Lit::ByteStr(bytes) => (bytes.value().into_iter().map(u32::from).collect(), false, true),
            _ => return None,
        };
        let suffix = written.suffix().to_string();
        Some(Self { literal: Literal { units, single, ignore_case: suffix == "i" }, is_bytes, suffix })
    }

    /// The literal in the input's units. A string is its UTF-8 over bytes, unless it stands for `separate` items.
    pub(super) fn fit(mut self, input: &Input, separate: bool, source: &Source) -> Result<Literal> {
        let text = || source.brief();
        let is_ascii = self.literal.units.iter().all(|unit| *unit < 0x80);
        let problem = match input {
            _ if !self.suffix.is_empty() && (separate || self.suffix != "i") => {
                let help = if separate {
                    "put a blank after the closing quote"
                } else {
                    "only `i`, which ignores case, may touch a literal"
                };
                Some(format!("unexpected `{}` after the closing quote\nhelp: {help}", self.suffix))
            }
            Input::Slice(_) | Input::Stream(_) => Some(format!(
                "`{}` matches text, but this grammar reads tokens\nhelp: match a token with a pattern in brackets, such as `[Token::Plus]`",
                text()
            )),
            Input::Text if self.is_bytes => Some(format!(
                "`{}` matches bytes, but this grammar reads `str`\nhelp: drop the `b`, or declare `type Input = [u8];`",
                text()
            )),
            Input::Bytes if !self.is_bytes && !is_ascii && (separate || self.literal.single) => Some(format!(
                "`{}` is not one byte, and this grammar reads bytes\nhelp: write a string for its UTF-8, or a byte such as `b'\\xe9'`",
                text()
            )),
            Input::Bytes if !self.is_bytes => {
                let characters: String = self.literal.units.iter().copied().filter_map(char::from_u32).collect();
                self.literal.units = characters.bytes().map(u32::from).collect();
                None
            }
            Input::Text | Input::Bytes => None,
        };
        problem.map_or(Ok(self.literal), |message| Err(Diagnostic::new(source, message)))
    }
}

/// The byte that `token` is, if it is spelt as in `0x89`.
pub(super) fn hex_byte(token: &TokenTree, input: &Input) -> Option<Result<u32>> {
    let text = token.to_string();
    let digits = text.strip_prefix("0x").filter(|_| matches!(token, TokenTree::Literal(_)))?.replace('_', "");
    let digits = digits.strip_suffix("u8").unwrap_or(&digits);
    let message = match (input, u8::from_str_radix(digits, 16)) {
        (Input::Bytes, Ok(byte)) if digits.len() <= 2 => return Some(Ok(byte.into())),
        (Input::Bytes, _) => format!("`{text}` is not one byte\nhelp: write each byte by itself, as in `0xca 0xfe`"),
        (Input::Text, _) => format!(
            "`{text}` is a byte, but this grammar reads `str`\nhelp: write `'\\u{{{digits}}}'` for that character, or declare `type Input = [u8];`"
        ),
        (Input::Slice(_) | Input::Stream(_), _) => {
            format!(
                "`{text}` is a byte, but this grammar reads tokens\nhelp: a pattern for a token goes in brackets: `[{text}]`"
            )
        }
    };
    Some(Err(Diagnostic::new(token.span(), message)))
}

impl Reader<'_> {
    pub(super) fn literal(&mut self, cursor: &mut Cursor) -> Result<Kind> {
        let start = cursor.at;
        let token = cursor.next_token();
        let source = cursor.since(start);
        let Some(quoted) = token.as_ref().and_then(Quoted::new) else {
            let text = source.brief();
            if let Some(byte) = token.as_ref().and_then(|token| hex_byte(token, &self.grammar.input)) {
                if cursor.sees("..=") || cursor.sees("-") {
                    return Err(Diagnostic::new(cursor.span(), "a range of bytes goes in brackets: `[0x00..=0x1f]`"));
                }
                return Ok(byte.map_or_else(
                    |error| self.mistake(&source, error.message),
                    |byte| Kind::Class(UnitSet::one(byte)),
                ));
            } else if let (Input::Bytes, Ok(byte)) =
                (&self.grammar.input, syn::parse_str(&text).and_then(|it: syn::LitInt| it.base10_parse::<u8>()))
            {
                let help = format!(
                    "`{byte:#04x}` matches that byte, `\"{text}\"` its digits, and `{{ {text} }}` yields the value"
                );
                return Ok(self.mistake(&source, format!("`{text}` is a Rust value, not a pattern\nhelp: {help}")));
            }
            let message = format!(
                "`{text}` is a Rust value, not a pattern\nhelp: `\"{text}\"` matches this text, and `{{ {text} }}` yields the value"
            );
            return Ok(self.mistake(&source, message));
        };
        if quoted.literal.single
            && cursor.sees("..")
            && cursor.peek_at(2).and_then(Quoted::new).is_some()
            && cursor.peek_at(1).is_some_and(|dot| !has_gap(cursor.span(), dot.span()))
            && !has_gap(source.span(), cursor.span())
        {
            return Err(Diagnostic::new(
                cursor.span(),
                "a range of characters goes in brackets: `['a'..='z']` or `[a-z]`",
            ));
        }
        Ok(match quoted.fit(&self.grammar.input, false, &source) {
            Ok(literal) => Kind::Literal(literal),
            Err(error) => self.mistake(&source, error.message),
        })
    }
}
