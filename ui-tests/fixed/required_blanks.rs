use peg_core::{Parser, grammar};

grammar! {
    #[spaced]
    call -> () = 'f' '(' ')';
    _ = ' '*;
}

pub fn main() {
    assert!(call().matches("f( )"));
}
