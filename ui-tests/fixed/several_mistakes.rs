use peg_core::{Parser, grammar};

grammar! {
    file = (entry / comment)* eof;
    entry = key '=' value;
    key = [a-z]+ suffix?;
    suffix = '!';
    value = [0-9] [0-9]*;
    comment = '#' [a-z]*;
}

pub fn main() {
    assert!(file().matches("a=1#b"));
}
