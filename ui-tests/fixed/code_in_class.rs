use peg_core::{Parser, grammar};

grammar! {
    tab = ['\u{09}'];
}

pub fn main() {
    assert!(tab().matches("\t"));
}
