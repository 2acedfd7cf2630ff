//! An impossible count
//!
//! The range holds no number.

use peg_core::{Parser, grammar};

grammar! {
    code = [0-9]^(4..=2);
}

fn main() {
    assert!(code().matches("123"));
}
