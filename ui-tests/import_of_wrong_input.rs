//! An import that reads another input
//!
//! Both grammars need the same `type Input`.

use peg_core::{Parser, grammar};

grammar! { digit = [0-9]; }

grammar! {
    type Input = [u8];
    use self::digit;
    number = digit+ ('.' digit+)?;
}

fn main() {
    assert!(number().matches(b"1.2"));
}
