//! Arithmetic by winnow.

use common::divide;
use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{delimited, dispatch, fail, peek, preceded, repeat, terminated};
use winnow::token::{any, one_of, take_while};

use crate::winnow_input::{Input, Parsed, parse_all, text};

/// Gives the value of `source`.
#[must_use]
pub fn evaluate(source: &str) -> Option<i64> {
    parse_all(sum, source)
}

fn sum(input: &mut Input<'_>) -> Parsed<i64> {
    let first = product(input)?;
    let apply = |n: i64, (sign, m)| match sign {
        b'+' => n.wrapping_add(m),
        _ => n.wrapping_sub(m),
    };
    repeat(0.., (one_of((b'+', b'-')), product)).fold(move || first, apply).parse_next(input)
}

#[inline]
fn product(input: &mut Input<'_>) -> Parsed<i64> {
    let first = atom(input)?;
    let apply = |n: i64, (sign, m)| match sign {
        b'*' => n.wrapping_mul(m),
        _ => divide(n, m),
    };
    repeat(0.., (one_of((b'*', b'/')), atom)).fold(move || first, apply).parse_next(input)
}

#[inline]
fn atom(input: &mut Input<'_>) -> Parsed<i64> {
    let bare = dispatch! { peek(any);
        b'0'..=b'9' => text(digit1).verify_map(|digits| digits.parse().ok()),
        b'(' => preceded(any, terminated(sum, b')')),
        _ => fail,
    };
    delimited(blanks, bare, blanks).parse_next(input)
}

#[inline]
fn blanks(input: &mut Input<'_>) -> Parsed<()> {
    take_while(0.., |byte| matches!(byte, b' ' | b'\t' | b'\n')).void().parse_next(input)
}
