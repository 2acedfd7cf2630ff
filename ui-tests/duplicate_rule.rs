//! A rule defined twice
//!
//! Both definitions are shown.

use peg_core::{Parser, grammar};

grammar! {
    sign = '+';
    sign = '-';
}

fn main() {
    assert!(sign().matches("-"));
}
