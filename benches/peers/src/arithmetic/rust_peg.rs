//! Arithmetic by rust-peg.

use common::divide;

peg::parser! {
    grammar arithmetic(source: &'input str) for [u8] {
        pub rule expression() -> i64 = _ n:sum() { n }

        rule sum() -> i64 = precedence! {
            n:(@) "+" _ m:@ { n.wrapping_add(m) }
            n:(@) "-" _ m:@ { n.wrapping_sub(m) }
            --
            n:(@) "*" _ m:@ { n.wrapping_mul(m) }
            n:(@) "/" _ m:@ { divide(n, m) }
            --
            n:number() _ { n }
            "(" _ n:sum() ")" _ { n }
        }

        rule number() -> i64 = start:position!() [b'0'..=b'9']+ end:position!() {?
            source[start..end].parse().or(Err("a smaller number"))
        }
        rule _ = [b' ' | b'\t' | b'\n']*
    }
}

/// Gives the value of `source`.
///
/// # Errors
/// The offset of the farthest failure.
pub fn evaluate(source: &str) -> Result<i64, usize> {
    arithmetic::expression(source.as_bytes(), source).map_err(|error| error.location)
}
