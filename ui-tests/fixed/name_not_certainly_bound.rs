use peg_core::{Parser, grammar};

grammar! {
    signed -> bool = '-'?:sign [0-9] { sign.is_some() };
}

pub fn main() {
    assert_eq!(signed().parse("-1"), Ok(true));
}
