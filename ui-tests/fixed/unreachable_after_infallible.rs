use peg_core::{Parser, grammar};

grammar! {
    gap = '\t' / ' '*;
}

pub fn main() {
    assert!(gap().matches("\t"));
}
