//! Exponential time with value parameters
//!
//! Both alternatives read the inner group, and the memo table does not cover a rule with value parameters.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    group(leaf: char) -> () = '(' group(leaf) ")!" / '(' group(leaf) ')' / [c if c == leaf];
}

fn main() {
    assert_eq!(group('a').parse("((a)!)"), Ok(()));
}
