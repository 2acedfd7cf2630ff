//! JSON by chumsky.

use chumsky::prelude::*;
use common::Json;

use crate::chumsky_input::{byte, text};

/// Tells whether `source` is JSON.
#[must_use]
pub fn recognise(source: &str) -> bool {
    !json(source).check(source.as_bytes()).has_errors()
}

/// Builds the tree of `source`.
#[must_use]
pub fn tree(source: &str) -> Option<Json<'_>> {
    json(source).parse(source.as_bytes()).into_output()
}

fn json(source: &str) -> impl Parser<'_, &[u8], Json<'_>> {
    let blanks = byte(|b| matches!(b, b' ' | b'\t' | b'\n' | b'\r')).repeated();
    let sign = move |sign: u8| just(sign).then_ignore(blanks);

    let digits = byte(u8::is_ascii_digit).repeated().at_least(1);
    let number = just(b'-')
        .or_not()
        .then(just(b'0').ignored().or(digits))
        .then(just(b'.').then(digits).or_not())
        .then(one_of(b"eE").then(one_of(b"+-").or_not()).then(digits).or_not());

    let plain = byte(|&b| b >= 0x20 && b != b'"' && b != b'\\').repeated();
    let unicode = just(b'u').ignore_then(byte(u8::is_ascii_hexdigit).repeated().exactly(4));
    let escape = just(b'\\').then(one_of(b"\"\\/bfnrt").ignored().or(unicode));
    let string = text(source, plain.then(escape.then(plain).repeated())).delimited_by(just(b'"'), just(b'"'));

    blanks.ignore_then(recursive(|value| {
        let key = string.clone().then_ignore(blanks).then_ignore(sign(b':'));
        let members = key.then(value.clone()).separated_by(sign(b',')).collect();
        let elements = value.separated_by(sign(b',')).collect();
        choice((
            string.map(Json::String),
            text(source, number).map(Json::number),
            members.delimited_by(sign(b'{'), just(b'}')).map(Json::Object),
            elements.delimited_by(sign(b'['), just(b']')).map(Json::Array),
            just(b"true").map(|_| Json::Bool(true)),
            just(b"false").map(|_| Json::Bool(false)),
            just(b"null").map(|_| Json::Null),
        ))
        .then_ignore(blanks)
    }))
}
