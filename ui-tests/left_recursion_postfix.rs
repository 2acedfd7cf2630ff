//! Left recursion in postfix forms
//!
//! The loop moves the value along, so it need not be `Clone`.

use peg_core::{Parser, grammar};

pub struct Path(String);

grammar! {
    pub path -> Path = path:p '.' <[a-z]+>:f { Path(format!("({}.{f})", p.0)) }
        / path:q '[' path:i ']' { Path(format!("({}[{}])", q.0, i.0)) }
        / <[a-z]+>:name { Path(name.into()) };
}

fn main() {
    assert_eq!(path().parse("a[x].b").unwrap().0, "((a[x]).b)");
}
