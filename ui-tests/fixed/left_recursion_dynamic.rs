use peg_core::{Parser, grammar};

grammar! {
    sum = int:x ('+' int:y $<x, y, #ADD>:x / '-' int:r { x }:l $<l, r, #SUB>:x)* $x;
    int = [0-9]+ $#;
}

pub fn main() {
    assert_eq!(sum().parse("1-2+3").unwrap().to_string(), "((1, 2, #SUB), 3, #ADD)");
}
