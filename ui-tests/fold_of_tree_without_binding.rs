//! The same, with a tree that is not `Clone`
//!
//! Deriving `Clone` would compile, and lose all but the first operand.

use peg_core::{Parser, grammar};

#[derive(Debug, PartialEq)]
pub enum Expr {
    Int(i64),
    Add(Box<Expr>, Box<Expr>),
}

grammar! {
    sum -> Expr = int:a ('+' int:b { Expr::Add(a.into(), b.into()) })* $a;
    int -> Expr = [0-9]+ $#:n { Expr::Int(n) };
}

fn main() {
    assert_eq!(sum().parse("1+2"), Ok(Expr::Add(Expr::Int(1).into(), Expr::Int(2).into())));
}
