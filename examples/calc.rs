//! Evaluates integer arithmetic with `+ - * / %` and brackets.
//!
//! ```text
//! cargo run --example calc -- -e '1 + 2 * (3 - 4)'
//! ```

mod common;

use std::process::ExitCode;

use peg_core::{Parser, grammar};

grammar! {
    calculation -> i64 = sum:n _ $n;

    // Binding `n` again in each round folds the operands to the left.
    // After a cut, an `Err` is the result of the whole parse.
    #[spaced] {
        sum -> i64     = product:n ( '+' ~ product:m {? fits(n.checked_add(m)) }:n
                                   / '-' ~ product:m {? fits(n.checked_sub(m)) }:n )* $n;
        product -> i64 = factor:n ( '*' ~ factor:m {? fits(n.checked_mul(m)) }:n
                                  / '/' ~ factor:m {? fits(n.checked_div(divisor(m)?)) }:n
                                  / '%' ~ factor:m {? fits(n.checked_rem(divisor(m)?)) }:n )* $n;
        factor -> i64  = number
                       / '-' ~ factor:n {? fits(n.checked_neg()) }
                       / '(' sum:n ')' $n;
    }

    #[expected("a number")]
    number -> i64 = [0-9]+ ~ $#;
    _ -> ()       = [' ' '\t'-'\r']*;
}

fn fits(result: Option<i64>) -> Result<i64, &'static str> {
    result.ok_or("the result does not fit in 64 bits")
}

fn divisor(number: i64) -> Result<i64, &'static str> {
    if number == 0 { Err("division by zero") } else { Ok(number) }
}

fn main() -> ExitCode {
    common::run_on_text(|text| calculation().parse(text).map(|number| number.to_string()))
}
