use peg_core::{Parser, grammar};

grammar! {
    type Input = [u8];
    magic -> () = 0xca 0xfe;
}

pub fn main() {
    assert!(magic().matches(&[0xca, 0xfe]));
}
