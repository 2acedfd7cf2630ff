//! A name that is not certainly bound
//!
//! A binding can be used only where every path has bound it.

use peg_core::{Parser, grammar};

grammar! {
    signed -> bool = ('-':sign)? [0-9] { sign == '-' };
}

fn main() {
    assert_eq!(signed().parse("-1"), Ok(true));
}
