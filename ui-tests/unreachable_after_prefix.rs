//! An alternative hidden by a shorter one
//!
//! A choice takes the first alternative that matches, not the longest.

#![deny(warnings)]

use peg_core::{Parser, grammar};

grammar! {
    op = '<' / "<=";
}

fn main() {
    assert!(op().matches("<="));
}
