//! Arithmetic by pest.

use common::divide;
use pest::Parser;
use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "arithmetic/grammar.pest"]
    pub struct Grammar;
}

/// Gives the value of `source`.
#[must_use]
pub fn evaluate(source: &str) -> Option<i64> {
    let left = |rule| Op::infix(rule, Assoc::Left);
    let operators =
        PrattParser::new().op(left(Rule::add) | left(Rule::subtract)).op(left(Rule::multiply) | left(Rule::divide));
    value(Grammar::parse(Rule::expression, source).ok()?.next()?, &operators)
}

fn value(pair: Pair<'_, Rule>, operators: &PrattParser<Rule>) -> Option<i64> {
    if pair.as_rule() == Rule::number {
        return pair.as_str().parse().ok();
    }
    operators
        .map_primary(|operand| value(operand, operators))
        .map_infix(|n, operator, m| {
            Some(match operator.as_rule() {
                Rule::add => n?.wrapping_add(m?),
                Rule::subtract => n?.wrapping_sub(m?),
                Rule::multiply => n?.wrapping_mul(m?),
                _ => divide(n?, m?),
            })
        })
        .parse(pair.into_inner())
}
