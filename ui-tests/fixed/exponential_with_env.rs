use peg_core::{Parser, Stack, grammar};

grammar! {
    type Env = Stack<char>;
    group -> () = '(' { env.push('(') } group (")!" / ')') / 'a' &{ env.len() > 1 };
}

pub fn main() {
    assert!(group().matches("((a)!)"));
}
