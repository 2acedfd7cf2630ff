use peg_core::{Parser, grammar};

grammar! {
    op = "<=" / '<';
}

pub fn main() {
    assert!(op().matches("<="));
}
