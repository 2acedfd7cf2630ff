//! Digits that `$#` does not read

use peg_core::{Parser, grammar};

grammar! {
    real -> f64 = [0-9]+ '.' [0-9]+ $#;
}

fn main() {
    assert_eq!(real().parse("1.5"), Ok(1.5));
}
