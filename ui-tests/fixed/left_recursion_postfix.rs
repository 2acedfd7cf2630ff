use peg_core::{Parser, grammar};

pub struct Path(String);

grammar! {
    pub path -> Path = (<[a-z]+>:name { Path(name.into()) }):p ('.' <[a-z]+>:f { Path(format!("({}.{f})", p.0)) }:p / '[' path:i ']' { p }:q { Path(format!("({}[{}])", q.0, i.0)) }:p)* $p;
}

pub fn main() {
    assert_eq!(path().parse("a[x].b").unwrap().0, "((a[x]).b)");
}
