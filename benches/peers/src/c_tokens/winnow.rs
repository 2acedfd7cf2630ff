//! C tokens by winnow, with a `match` on whole words.

use common::Token;
use winnow::Parser;
use winnow::combinator::{alt, dispatch, empty, fail, opt, peek, preceded, repeat, terminated};
use winnow::error::EmptyError;
use winnow::token::{any, one_of, rest, take_until, take_while};

use super::classify::{is_blank, is_punctuation, is_word_part, word};
use crate::winnow_input::{Input, Parsed, parse_all, text};

/// Splits `source` into tokens.
#[must_use]
pub fn tokens(source: &str) -> Option<Vec<Token<'_>>> {
    parse_all(preceded(gap, repeat(0.., terminated(token, gap))), source)
}

#[inline]
fn token<'a>(input: &mut Input<'a>) -> Parsed<Token<'a>> {
    dispatch! { peek(any);
        b'a'..=b'z' | b'A'..=b'Z' | b'_' => text(take_while(1.., is_word_part)).map(word),
        b'0'..=b'9' => text(number).map(Token::Number),
        b'.' => alt((text((any, number)).map(Token::Number), punctuation)),
        b'"' => text(quoted(b'"')).map(Token::String),
        b'\'' => text(quoted(b'\'')).map(Token::Char),
        b'<' | b'>' | b'-' | b'+' | b'=' | b'!' | b'&' | b'|' | b'*' | b'/' | b'^' =>
            alt((text(operator).map(Token::Operator), punctuation)),
        _ => punctuation,
    }
    .parse_next(input)
}

#[inline]
fn operator(input: &mut Input<'_>) -> Parsed<()> {
    dispatch! { (any, any);
        (b'<', b'<') | (b'>', b'>') => opt(b'=').void(),
        (b'-', b'>' | b'-') | (b'+', b'+') | (b'&', b'&') | (b'|', b'|') | (_, b'=') => empty,
        _ => fail,
    }
    .parse_next(input)
}

#[inline]
fn punctuation<'a>(input: &mut Input<'a>) -> Parsed<Token<'a>> {
    text(one_of(is_punctuation)).map(Token::Punctuation).parse_next(input)
}

fn number(input: &mut Input<'_>) -> Parsed<()> {
    let part = dispatch! { any;
        b'e' | b'E' | b'p' | b'P' => opt(one_of((b'+', b'-'))).void(),
        byte if is_word_part(byte) || byte == b'.' => empty,
        _ => fail,
    };
    preceded(one_of(b'0'..=b'9'), repeat(0.., part)).parse_next(input)
}

fn quoted<'a>(quote: u8) -> impl Parser<Input<'a>, (), EmptyError> {
    let plain = || take_while(0.., move |byte| byte != quote && byte != b'\\' && byte != b'\n');
    let escapes = repeat::<_, _, (), _, _>(0.., (b'\\', any, plain()));
    (quote, plain(), escapes, quote).void()
}

#[inline]
fn gap(input: &mut Input<'_>) -> Parsed<()> {
    let blanks = || take_while(0.., is_blank);
    preceded(blanks(), repeat(0.., (b'/', comment_after_slash, blanks()))).parse_next(input)
}

fn comment_after_slash(input: &mut Input<'_>) -> Parsed<()> {
    dispatch! { any;
        b'/' => alt((take_until(0.., b'\n'), rest)).void(),
        b'*' => (take_until(0.., "*/"), "*/").void(),
        _ => fail,
    }
    .parse_next(input)
}
