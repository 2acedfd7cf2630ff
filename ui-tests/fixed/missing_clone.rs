use peg_core::{Parser, grammar};

pub struct Name(char);

grammar! {
    name -> Name = [a-z]:c { Name(c) };
    call -> Name = name:n ('(' $n / '!' $n);
}

pub fn main() {
    assert_eq!(call().parse("f!").unwrap().0, 'f');
}
