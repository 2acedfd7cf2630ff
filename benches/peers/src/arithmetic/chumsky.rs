//! Arithmetic by chumsky.

use chumsky::prelude::*;
use common::divide;

use crate::chumsky_input::{byte, text};

/// Gives the value of `source`.
#[must_use]
pub fn evaluate(source: &str) -> Option<i64> {
    let blanks = byte(|b| matches!(b, b' ' | b'\t' | b'\n')).repeated();
    let number = text(source, byte(u8::is_ascii_digit).repeated().at_least(1))
        .try_map(|digits, _| digits.parse::<i64>().map_err(|_| EmptyErr::default()));
    let sum = recursive(|sum| {
        let atom = number.or(sum.delimited_by(just(b'('), just(b')'))).padded_by(blanks);
        let factors = byte(|b| matches!(b, b'*' | b'/')).then(atom.clone()).repeated();
        let product = atom.foldl(factors, |n, (sign, m)| match sign {
            b'*' => n.wrapping_mul(m),
            _ => divide(n, m),
        });
        let terms = byte(|b| matches!(b, b'+' | b'-')).then(product.clone()).repeated();
        product.foldl(terms, |n, (sign, m)| match sign {
            b'+' => n.wrapping_add(m),
            _ => n.wrapping_sub(m),
        })
    });
    sum.parse(source.as_bytes()).into_output()
}
