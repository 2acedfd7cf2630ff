use peg_core::{Parser, grammar};

grammar! {
    type Input = [u8];

    control = [0x00..=0x1f];
}

pub fn main() {
    assert!(control().matches(b"\n"));
}
