//! `<-` for `=`
//!
//! `::=`, `:=` and `:` get the same hint.

use peg_core::{Parser, grammar};

grammar! {
    digit <- [0-9];
}

fn main() {
    assert!(digit().matches("1"));
}
