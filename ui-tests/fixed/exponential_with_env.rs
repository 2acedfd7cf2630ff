use peg_core::{Parser, grammar};

grammar! {
    type Env = u32;
    group -> () = '(' { *env += 1 } group (")!" / ')') / 'a';
}

pub fn main() {
    assert_eq!(group().parse_with_env("((a)!)", 0).map(|result| result.env), Ok(2));
}
