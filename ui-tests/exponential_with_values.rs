//! Exponential time with value parameters
//!
//! Both alternatives read the inner group, and the memo table cannot compare the values of the parameter.

#![deny(warnings)]

use peg_core::{Parser, grammar};

#[derive(Clone, Copy)]
struct Depth(u32);

grammar! {
    group(at: Depth) -> () = '(' group(Depth(at.0 + 1)) ")!" / '(' group(Depth(at.0 + 1)) ')' / 'a' &{ at.0 > 0 };
}

fn main() {
    assert_eq!(group(Depth(0)).parse("((a)!)"), Ok(()));
}
