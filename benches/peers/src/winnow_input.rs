//! The input and the error of all the winnow parsers.

use winnow::error::EmptyError;
use winnow::{Parser, Stateful};

/// The bytes still to read, with the whole source beside them.
pub type Input<'a> = Stateful<&'a [u8], &'a str>;

pub type Parsed<T> = Result<T, EmptyError>;

/// Runs `parser`, which must read all of `source`.
pub fn parse_all<'a, T>(mut parser: impl Parser<Input<'a>, T, EmptyError>, source: &'a str) -> Option<T> {
    let input = Stateful { input: source.as_bytes(), state: source };
    parser.parse(input).ok()
}

/// Yields the text that `parser` matches, without a second pass to check its UTF-8.
#[inline]
pub fn text<'a, T>(mut parser: impl Parser<Input<'a>, T, EmptyError>) -> impl Parser<Input<'a>, &'a str, EmptyError> {
    move |input: &mut Input<'a>| {
        let source = input.state;
        let start = source.len() - input.input.len();
        parser.parse_next(input)?;
        Ok(&source[start..source.len() - input.input.len()])
    }
}
