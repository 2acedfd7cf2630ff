//! Tokens without `type Input`

use peg_core::{Parser, grammar};

#[derive(Debug)]
pub enum Token {
    Int(i64),
    Semi,
}

grammar! {
    statement -> i64 = int:n [Token::Semi] $n;
    int -> i64 = [Token::Int(n)] { *n };
}

fn main() {
    assert_eq!(statement().parse(&[Token::Int(1), Token::Semi][..]), Ok(1));
}
