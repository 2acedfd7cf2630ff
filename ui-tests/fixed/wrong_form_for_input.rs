use peg_core::{Parser, grammar};

grammar! {
    magic = "PK" $#ZIP;
}

pub fn main() {
    assert!(magic().matches("PK"));
}
