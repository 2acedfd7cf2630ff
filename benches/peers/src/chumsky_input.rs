//! Parts that the chumsky parsers share. All use its default error, which is empty.

use chumsky::prelude::*;

/// Matches one byte that passes `test`.
pub fn byte<'a>(test: impl Fn(&u8) -> bool + Copy) -> impl Parser<'a, &'a [u8], u8> + Copy {
    any().filter(test)
}

/// Yields the part of `source` that `parser` matches, and builds none of `parser`'s values.
pub fn text<'a, T>(
    source: &'a str,
    parser: impl Parser<'a, &'a [u8], T> + Clone,
) -> impl Parser<'a, &'a [u8], &'a str> + Clone {
    parser.ignored().to_span().map(|span: SimpleSpan| &source[span.into_range()])
}
