use peg_core::{Parser, grammar};

grammar! {
    take(n: usize) = .^(n);
    twice(x) = x x;
    len -> usize = [0-9] $#;
    field -> () = len:n take(n) twice('0');
}

pub fn main() {
    assert!(field().matches("2ab00"));
}
