//! A loop whose body can match nothing
//!
//! Such a loop would go round for ever in one place.

use peg_core::{Parser, grammar};

grammar! {
    words = (word / ' ')*;
    word = [a-z]*;
}

fn main() {
    assert!(words().matches("ab cd"));
}
