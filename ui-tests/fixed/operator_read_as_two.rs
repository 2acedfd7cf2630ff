use peg_core::{Parser, grammar};

grammar! {
    expr -> String = precedence(name, a, b) {
        left   "&&" { format!("and({a}, {b})") };
        left   !"&&" '&' { format!("mask({a}, {b})") };
        prefix '&' { format!("address({b})") };
    };
    name -> String = [a-z]:letter { letter.to_string() };
}

pub fn main() {
    assert_eq!(expr().parse("x&&y").unwrap(), "and(x, y)");
}
