//! Exponential time with `env`
//!
//! Each alternative changes `env` and then reads the inner group, so no outcome can be used twice.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    type Env = u32;
    group -> () = '(' { *env += 1 } group ")!" / '(' { *env += 1 } group ')' / 'a';
}

fn main() {
    assert_eq!(group().parse_with_env("((a)!)", 0).map(|result| result.env), Ok(2));
}
