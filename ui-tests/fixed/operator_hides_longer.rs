use peg_core::{Parser, grammar};

grammar! {
    expr -> i64 = precedence(int, a, b) {
        left    "!=" { i64::from(a != b) };
        postfix !"!=" '!' { (1..=a).product() };
    };
    int -> i64 = [0-9]+ $#;
}

pub fn main() {
    assert_eq!(expr().parse("3!!=5"), Ok(1));
}
