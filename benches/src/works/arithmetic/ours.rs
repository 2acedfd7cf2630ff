//! Arithmetic by peg-core.

use common::divide;
use peg_core::{Parser, grammar};

grammar! {
    expression -> i64 = _ sum;

    sum -> i64     = product:n ( '+' _ product:m { n.wrapping_add(m) }:n
                               / '-' _ product:m { n.wrapping_sub(m) }:n )* $n;
    product -> i64 = atom:n ( '*' _ atom:m { n.wrapping_mul(m) }:n
                            / '/' _ atom:m { divide(n, m) }:n )* $n;
    atom -> i64    = number:n _ $n / '(' _ sum:n ')' _ $n;
    number -> i64  = [0-9]+ $#;
    _              = [' ' '\t' '\n']*;
}

pub fn evaluate(source: &str) -> Result<i64, usize> {
    expression().parse(source).map_err(|error| error.offset())
}
