//! A `recover` that takes what a later alternative would match

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    statement -> () = recover(set, [^ ';']* ';') / call;
    set -> () = [a-z] '=' [0-9] ';';
    call -> () = [a-z] "();";
}

fn main() {
    assert!(statement().parse("f();").is_ok());
}
