//! Left recursion behind an import
//!
//! The compiler checks this one, because the macro cannot see into another grammar.

use peg_core::{Parser, grammar};

grammar! { pad = ' '*; }

grammar! {
    use self::pad;
    list = pad list ',' / 'n';
}

fn main() {
    assert!(list().matches(" n,,"));
}
