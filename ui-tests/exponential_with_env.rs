//! Exponential time with `env`
//!
//! Each alternative changes `env` and then reads the inner group. The memo table does not compare states that own memory.

#![deny(warnings)]

use peg_core::{Parser, Stack, grammar};

grammar! {
    type Env = Stack<char>;
    group -> () = '(' { env.push('(') } group ")!" / '(' { env.push('(') } group ')' / 'a' &{ env.len() > 1 };
}

fn main() {
    assert!(group().matches("((a)!)"));
}
