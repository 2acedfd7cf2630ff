use peg_core::{Parser, grammar};

grammar! {
    word -> &'input str = <[a-z]+>;
}

pub fn main() {
    assert_eq!(word().parse("ab"), Ok("ab"));
}
