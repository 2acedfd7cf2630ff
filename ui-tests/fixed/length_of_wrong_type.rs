use peg_core::{Parser, grammar};

grammar! {
    type Input = [u8];
    field -> () = .:length within(length, .*);
}

pub fn main() {
    assert!(field().matches(&[1, 7]));
}
