use peg_core::{Parser, grammar};

grammar! {
    list(item, separator) = item ** separator;
    digits = list([0-9], ',');
}

pub fn main() {
    assert!(digits().matches("1,2"));
}
