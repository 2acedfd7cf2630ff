//! A loop of a lookahead alone
//!
//! `!e` only looks. `.` consumes.

use peg_core::{Parser, grammar};

grammar! {
    note = '#' (!'\n')*;
}

fn main() {
    assert!(note().matches("# hi"));
}
