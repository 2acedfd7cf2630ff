//! An alternative that adds nothing

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    digits -> () = [0-9] [0-9 _]* / [0-9];
}

fn main() {
    assert!(digits().matches("1_0"));
}
