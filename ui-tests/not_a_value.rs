//! A result that cannot become a `Value`
//!
//! A rule without `-> Type` yields a `Value`.

use peg_core::{Parser, grammar};

pub struct Origin;

grammar! {
    origin = 'o' { Origin };
}

fn main() {
    assert!(origin().matches("o"));
}
