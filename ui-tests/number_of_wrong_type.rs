//! `$#` for a type that is not `FromStr`
//!
//! `$#` converts with `str::parse`.

use peg_core::{Parser, grammar};

pub struct Id(u32);

grammar! {
    id -> Id = [0-9]+ $#;
}

fn main() {
    assert_eq!(id().parse("7").unwrap().0, 7);
}
