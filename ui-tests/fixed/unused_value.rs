use peg_core::{Parser, grammar};

grammar! {
    name = [a-z]+ $:name ';' $name;
}

pub fn main() {
    assert_eq!(name().parse("x;").unwrap().to_string(), "#x");
}
