use peg_core::{Parser, grammar};

grammar! {
    field = [a-z] ':' r#type;
    r#type = "int";
}

pub fn main() {
    assert!(field().matches("a:int"));
}
