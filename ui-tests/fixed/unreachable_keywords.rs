use peg_core::{Parser, grammar};

grammar! {
    word -> bool = ("if" / "do" / "end") ![a-z] { true } / [a-z]+ { false };
}

pub fn main() {
    assert!(word().matches("done"));
}
