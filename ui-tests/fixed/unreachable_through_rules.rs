use peg_core::{Parser, grammar};

grammar! {
    token = "if" ![a-z] / name / float / int;
    name = [a-z]+;
    int = [0-9]+;
    float = int '.' int;
}

pub fn main() {
    assert!(token().matches("1.5"));
}
