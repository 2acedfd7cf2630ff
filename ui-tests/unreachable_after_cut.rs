//! An alternative behind a cut in another rule

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    item -> () = call / "f[]";
    call -> () = 'f' ~ "()";
}

fn main() {
    assert!(item().matches("f[]"));
}
