use peg_core::{Parser, grammar};

grammar! { word = [a-z]*; }

grammar! {
    use self::word;
    words = word ++ ' ';
}

pub fn main() {
    assert!(words().matches("ab cd"));
}
