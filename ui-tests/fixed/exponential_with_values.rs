use peg_core::{Parser, grammar};

#[derive(Clone, Copy, PartialEq)]
struct Depth(u32);

grammar! {
    group(at: Depth) -> () = '(' group(Depth(at.0 + 1)) ")!" / '(' group(Depth(at.0 + 1)) ')' / 'a' &{ at.0 > 0 };
}

pub fn main() {
    assert_eq!(group(Depth(0)).parse("((a)!)"), Ok(()));
}
