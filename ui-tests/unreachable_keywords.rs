//! Keywords after a name

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    word -> () = [a-z]+ / "if" / "do" / "end";
}

fn main() {
    assert!(word().matches("done"));
}
