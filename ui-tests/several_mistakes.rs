//! Several mistakes at once
//!
//! All of them appear in one compile, and neither rules nor Rust code that call a broken rule get another.

use peg_core::{Parser, grammar};

grammar! {
    file = (entry / comment)* eof;
    entry = key '=' %value;
    key = [a-z]+ sufix?;
    suffix = '!';
    value = value [0-9] / [0-9];
    comment = '#' ([a-z]?)*;
}

fn main() {
    assert!(file().matches("a=1#b"));
}
