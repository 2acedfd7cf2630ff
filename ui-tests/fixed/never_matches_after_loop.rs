use peg_core::{Parser, grammar};

grammar! {
    text = '"' (!'"' .)* '"';
}

pub fn main() {
    assert!(text().matches("\"a\""));
}
