use peg_core::{Parser, grammar};

grammar! {
    last -> &'input str = name:acc ('.' name:next $next:acc)* $acc;
    name -> &'input str = <[a-z]+>;
}

pub fn main() {
    assert_eq!(last().parse("a.b.c"), Ok("c"));
}
