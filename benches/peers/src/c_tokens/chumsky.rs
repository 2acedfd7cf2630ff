//! C tokens by chumsky, with a `match` on whole words.

use chumsky::prelude::*;
use common::Token;

use super::classify::{is_blank, is_punctuation, is_word_part, word};
use crate::chumsky_input::{byte, text};

/// Splits `source` into tokens.
#[must_use]
pub fn tokens(source: &str) -> Option<Vec<Token<'_>>> {
    let word_part = byte(|&b| is_word_part(b));
    let identifier = byte(|&b| b.is_ascii_alphabetic() || b == b'_').then(word_part.repeated());
    let exponent = one_of(b"eEpP").ignore_then(one_of(b"+-"));
    let number =
        just(b'.').or_not().then(byte(u8::is_ascii_digit)).then(choice((exponent, word_part, just(b'.'))).repeated());
    let quoted = |quote: u8| {
        let plain = byte(move |&b| b != quote && b != b'\\' && b != b'\n');
        plain.or(just(b'\\').ignore_then(any())).repeated().delimited_by(just(quote), just(quote))
    };
    let operator = choice((
        just(b"<<").or(just(b">>")).then(just(b'=').or_not()).ignored(),
        choice([b"->", b"++", b"--", b"&&", b"||"].map(just)).ignored(),
        one_of(b"<>=!+-*/&|^").then(just(b'=')).ignored(),
    ));
    let token = choice((
        text(source, identifier).map(word),
        text(source, number).map(Token::Number),
        text(source, quoted(b'"')).map(Token::String),
        text(source, quoted(b'\'')).map(Token::Char),
        text(source, operator).map(Token::Operator),
        text(source, byte(|&b| is_punctuation(b))).map(Token::Punctuation),
    ));

    let line = just(b"//").ignore_then(byte(|&b| b != b'\n').repeated());
    let block = any().and_is(just(b"*/").not()).repeated().delimited_by(just(b"/*"), just(b"*/"));
    let blanks = byte(|&b| is_blank(b)).repeated();
    let gap = blanks.then(line.or(block).then(blanks).repeated());

    let tokens = gap.ignore_then(token.then_ignore(gap).repeated().collect());
    tokens.parse(source.as_bytes()).into_output()
}
