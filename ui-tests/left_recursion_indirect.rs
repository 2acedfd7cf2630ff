//! Left recursion through other rules
//!
//! One error gives the path, and a short one marks each further step.

use peg_core::{Parser, grammar};

grammar! {
    list = pad item;
    item = list ';' / 'n';
    pad = '\t'*;
}

fn main() {
    assert!(list().matches("\tn;;"));
}
