//! Reads an S-expression into a `Value`, and prints it.
//!
//! ```text
//! cargo run --example sexpr -- -e '(CAR (LIST 0 1))'
//! ```

mod common;

use std::process::ExitCode;

use peg_core::{Parser, grammar};

grammar! {
    file   = sexpr:s _ $s;
    sexpr  = _ (list / atom);
    list   = '(' sexpr*:s _ ')' $s;
    atom   = number / symbol;
    // The cut makes a number that is too large an error, rather than a symbol.
    #[expected("a number")]
    number = [0-9]+ ![a-zA-Z] ~ $#;
    #[expected("a symbol")]
    symbol = [a-zA-Z0-9]+ $;
    _      = [' ' '\t'-'\r']*;
}

fn main() -> ExitCode {
    common::run_on_text(|text| file().parse(text).map(|value| value.to_string()))
}
