use peg_core::{Parser, grammar};

grammar! {
    code = [0-9]^(2..=4);
}

pub fn main() {
    assert!(code().matches("123"));
}
