//! Tokens to trees.
//!
//! | Source | Tree |
//! |---|---|
//! | `let x = e;` | `(#LET, e, "x")` |
//! | `print e;` | `(#PRINT, e, NIL)` |
//! | `x` | `(#GET, "x", at)` |
//! | `-e` | `(#NEG, e, at)` |
//! | `a + b - c` | `(#CHAIN, a, (#ADD, b, at), (#SUB, c, at), NIL)` |
//!
//! `at` is the number of the token to blame if the operation fails. A chain is flat, so a long sum
//! makes a wide tree rather than a deep one.

use std::ops::Range;

use peg_core::{Value, grammar};

use super::lexer::Token;

grammar! {
    type Input = [Token<'src>];

    /// Every statement, with the range of its tokens.
    pub program -> Vec<(Value, Range<usize>)> = spanned(statement)*;

    #[expected("'let' or 'print'")]
    statement = [Token::Let] name:variable equals sum:value semicolon $<#LET, value, variable>
              / [Token::Print] sum:value semicolon { Value::list([Value::symbol("PRINT"), value]) };

    sum     = chain(product, adding);
    product = chain(factor, multiplying);

    chain(operand, operator) = operand:first ( (position:at operator:op operand:right $<op, right, at>)+:steps
                                               $<#CHAIN, first, steps>
                                             / $first );

    #[expected("an expression")]
    factor = [Token::Number(number)] $number
           / position:at name:variable $<#GET, variable, at>
           / position:at [Token::Mark('-')] factor:value $<#NEG, value, at>
           / [Token::Mark('(')] sum:value close $value;

    #[expected("an operator")] {
        adding      = [Token::Mark('+')] $#ADD / [Token::Mark('-')] $#SUB;
        multiplying = [Token::Mark('*')] $#MUL / [Token::Mark('/')] $#DIV / [Token::Mark('%')] $#REM;
    }

    #[expected("a name")] name -> &'src str = [Token::Name(text)] { *text };
    #[expected("'='")] equals -> ()         = [Token::Mark('=')];
    #[expected("';'")] semicolon -> ()      = [Token::Mark(';')];
    #[expected("')'")] close -> ()          = [Token::Mark(')')];
}
