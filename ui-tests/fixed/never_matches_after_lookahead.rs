use peg_core::{Parser, grammar};

grammar! {
    keyword = "if" ![a-z];
}

pub fn main() {
    assert!(keyword().matches("if"));
}
