use peg_core::{Parser, grammar};

grammar! {
    type Input = [u8];
    port -> u16 = be::<u16>;
}

pub fn main() {
    assert!(port().matches(&[0, 80]));
}
