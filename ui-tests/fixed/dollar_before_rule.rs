use peg_core::{Parser, grammar};

grammar! {
    number = [0-9]+ $#:value ws $value;
    name = [a-z]+ $:value ws $value;
    ws = ' '*;
}

pub fn main() {
    assert!(number().matches("1 ") && name().matches("a "));
}
