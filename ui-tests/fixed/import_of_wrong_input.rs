use peg_core::{Parser, grammar};

grammar! { type Input = [u8]; digit = [0-9]; }

grammar! {
    type Input = [u8];
    use self::digit;
    number = digit+ ('.' digit+)?;
}

pub fn main() {
    assert!(number().matches(b"1.2"));
}
