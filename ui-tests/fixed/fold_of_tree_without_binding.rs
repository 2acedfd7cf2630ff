use peg_core::{Parser, grammar};

#[derive(Debug, PartialEq)]
pub enum Expr {
    Int(i64),
    Add(Box<Expr>, Box<Expr>),
}

grammar! {
    sum -> Expr = int:a ('+' int:b { Expr::Add(a.into(), b.into()) }:a)* $a;
    int -> Expr = [0-9]+ $#:n { Expr::Int(n) };
}

pub fn main() {
    assert_eq!(sum().parse("1+2"), Ok(Expr::Add(Expr::Int(1).into(), Expr::Int(2).into())));
}
