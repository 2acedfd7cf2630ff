use peg_core::{Parser, grammar};

grammar! {
    args -> () = '(' x (',' x)* ')';
    x -> () = [a-z];
}

pub fn main() {
    assert!(args().matches("(a)"));
}
