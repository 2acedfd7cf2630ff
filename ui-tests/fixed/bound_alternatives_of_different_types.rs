use peg_core::{Parser, grammar};

grammar! {
    size -> usize = (<[a-z]+> / <[0-9]>):text { text.len() };
}

pub fn main() {
    assert_eq!(size().parse("ab"), Ok(2));
}
