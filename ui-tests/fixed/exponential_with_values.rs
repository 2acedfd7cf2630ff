use peg_core::{Parser, grammar};

grammar! {
    group(leaf: char) -> () = memo('(' group(leaf) ")!" / '(' group(leaf) ')' / [c if c == leaf]);
}

pub fn main() {
    assert_eq!(group('a').parse("((a)!)"), Ok(()));
}
