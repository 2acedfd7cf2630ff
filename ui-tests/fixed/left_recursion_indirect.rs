use peg_core::{Parser, grammar};

grammar! {
    list = pad item ';'*;
    item = 'n';
    pad = '\t'*;
}

pub fn main() {
    assert!(list().matches("\tn;;"));
}
