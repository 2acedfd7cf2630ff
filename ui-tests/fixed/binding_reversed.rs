use peg_core::{Parser, grammar};

grammar! {
    double -> u32 = int:n { n * 2 };
    int -> u32 = [0-9]+ $#;
}

pub fn main() {
    assert_eq!(double().parse("21"), Ok(42));
}
