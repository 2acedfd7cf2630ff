use peg_core::{Parser, grammar};

grammar! { digit = [0-9]; }

grammar! {
    use self::digit;
    number = digit+;
}

pub fn main() {
    assert!(number().matches("12") && digit().matches("1"));
}
