//! Trees to trees: does at compile time the arithmetic that needs no variable.

use peg_core::{Parser, Value, grammar};

use super::arithmetic::negate;

grammar! {
    type Input = [Value];
    use super::arithmetic::{integer, operator};

    /// The statements, with their constants folded.
    pub folded -> Vec<Value> = statement*;

    statement = @(#LET expression:value .:variable $<#LET, value, variable>)
              / @(#PRINT expression:value { Value::list([Value::symbol("PRINT"), value]) });

    // The operands come first, so that `constant` sees them folded.
    expression = @(#NEG expression:value .:at $<#NEG, value, at>):node $simplify(node)
               / @(#CHAIN expression:first step+:steps $<#CHAIN, first, steps>):node $simplify(node)
               / .;
    step       = @(.:op expression:right .:at $<op, right, at>);

    // An operation that fails does not match. It stays in the tree, and the machine reports it.
    constant -> Value = @(#NEG integer:number . {? negate(number).map(Value::Int) })
                      / @(#CHAIN integer:left (@(operator:op integer:right . {? op.apply(left, right) }):left)*
                          (.+:steps $<#CHAIN, left, steps> / { Value::Int(left) }));
}

fn simplify(node: Value) -> Value {
    constant().parse(std::slice::from_ref(&node)).unwrap_or(node)
}
