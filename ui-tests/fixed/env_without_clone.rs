use peg_core::{Parser, grammar};

#[derive(Clone, Default)]
pub struct Count(usize);

grammar! {
    type Env = Count;
    word -> usize = ([a-z] { env.0 += 1 })+ { env.0 };
}

pub fn main() {
    assert_eq!(word().parse("abc"), Ok(3));
}
