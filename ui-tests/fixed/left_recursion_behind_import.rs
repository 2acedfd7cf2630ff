use peg_core::{Parser, grammar};

grammar! { pad = ' '*; }

grammar! {
    use self::pad;
    list = pad 'n' ','*;
}

pub fn main() {
    assert!(list().matches(" n,,"));
}
