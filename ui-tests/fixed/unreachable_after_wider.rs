use peg_core::{Parser, grammar};

grammar! {
    digits -> () = [0-9] [0-9 _]*;
}

pub fn main() {
    assert!(digits().matches("1_0"));
}
