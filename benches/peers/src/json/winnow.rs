//! JSON by winnow.

use common::Json;
use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{
    alt, delimited, dispatch, empty, fail, opt, peek, preceded, repeat, separated, separated_pair, terminated,
};
use winnow::error::EmptyError;
use winnow::stream::{Accumulate, AsChar};
use winnow::token::{any, one_of, take_while};

use crate::winnow_input::{Input, Parsed, parse_all, text};

/// Tells whether `source` is JSON.
#[must_use]
pub fn recognise(source: &str) -> bool {
    parse_all((blanks, skip_value), source).is_some()
}

/// Builds the tree of `source`.
#[must_use]
pub fn tree(source: &str) -> Option<Json<'_>> {
    parse_all(preceded(blanks, value), source)
}

fn skip_value(input: &mut Input<'_>) -> Parsed<()> {
    let bare = dispatch! { peek(any);
        b'"' => skip_string,
        b'-' | b'0'..=b'9' => number,
        b'{' => list(b'{', (skip_string, colon, skip_value).void(), b'}'),
        b'[' => list(b'[', skip_value, b']'),
        b't' => b"true".void(),
        b'f' => b"false".void(),
        b'n' => b"null".void(),
        _ => fail,
    };
    terminated(bare, blanks).parse_next(input)
}

fn value<'a>(input: &mut Input<'a>) -> Parsed<Json<'a>> {
    let bare = dispatch! { peek(any);
        b'"' => string.map(Json::String),
        b'-' | b'0'..=b'9' => text(number).map(Json::number),
        b'{' => list(b'{', separated_pair(string, colon, value), b'}').map(Json::Object),
        b'[' => list(b'[', value, b']').map(Json::Array),
        b't' => b"true".map(|_| Json::Bool(true)),
        b'f' => b"false".map(|_| Json::Bool(false)),
        b'n' => b"null".map(|_| Json::Null),
        _ => fail,
    };
    terminated(bare, blanks).parse_next(input)
}

fn list<'a, Item, List: Accumulate<Item>>(
    open: u8,
    item: impl Parser<Input<'a>, Item, EmptyError>,
    close: u8,
) -> impl Parser<Input<'a>, List, EmptyError> {
    delimited((open, blanks), separated(0.., item, (b',', blanks)), close)
}

#[inline]
fn colon(input: &mut Input<'_>) -> Parsed<()> {
    (blanks, b':', blanks).void().parse_next(input)
}

#[inline]
fn skip_string(input: &mut Input<'_>) -> Parsed<()> {
    delimited(b'"', characters, b'"').parse_next(input)
}

#[inline]
fn string<'a>(input: &mut Input<'a>) -> Parsed<&'a str> {
    delimited(b'"', text(characters), b'"').parse_next(input)
}

#[inline]
fn characters(input: &mut Input<'_>) -> Parsed<()> {
    let plain = || take_while(0.., |byte: u8| byte >= 0x20 && byte != b'"' && byte != b'\\');
    preceded(plain(), repeat(0.., (b'\\', escaped, plain()))).parse_next(input)
}

fn escaped(input: &mut Input<'_>) -> Parsed<()> {
    dispatch! { any;
        b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => empty,
        b'u' => take_while(4, AsChar::is_hex_digit).void(),
        _ => fail,
    }
    .parse_next(input)
}

#[inline]
fn number(input: &mut Input<'_>) -> Parsed<()> {
    let whole = alt((b'0'.void(), digit1.void()));
    let fraction = (b'.', digit1).void();
    let exponent = (one_of((b'e', b'E')), opt(one_of((b'+', b'-'))), digit1).void();
    (opt(b'-'), whole, opt(fraction), opt(exponent)).void().parse_next(input)
}

#[inline]
fn blanks(input: &mut Input<'_>) -> Parsed<()> {
    take_while(0.., |byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')).void().parse_next(input)
}
