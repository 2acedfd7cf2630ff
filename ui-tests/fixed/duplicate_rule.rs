use peg_core::{Parser, grammar};

grammar! {
    sign = '+' / '-';
}

pub fn main() {
    assert!(sign().matches("-"));
}
