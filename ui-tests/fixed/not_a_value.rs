use peg_core::{Parser, grammar};

pub struct Origin;

grammar! {
    origin -> Origin = 'o' { Origin };
}

pub fn main() {
    assert!(origin().matches("o"));
}
