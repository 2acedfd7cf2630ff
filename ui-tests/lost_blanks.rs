//! A token that would lose its leading blanks

use peg_core::{Parser, grammar};

grammar! {
    #[spaced] {
        pair -> &str = [a-z] '=' string;
        string -> &str = '"' <[^ '"']*>:text '"' $text;
    }
    _ = ' '*;
}

fn main() {
    assert_eq!(pair().parse("x = \" a\""), Ok(" a"));
}
