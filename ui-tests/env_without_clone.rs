//! An `Env` that is not `Clone`

use peg_core::{Parser, grammar};

#[derive(Default)]
pub struct Count(usize);

grammar! {
    type Env = Count;
    word -> usize = ([a-z] { env.0 += 1 })+ { env.0 };
}

fn main() {
    assert_eq!(word().parse("abc"), Ok(3));
}
