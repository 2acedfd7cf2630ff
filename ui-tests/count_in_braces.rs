//! A count in braces
//!
//! Braces hold an action. A count follows `^`.

use peg_core::{Parser, grammar};

grammar! {
    year = [0-9]{2,4};
}

fn main() {
    assert!(year().matches("1999"));
}
