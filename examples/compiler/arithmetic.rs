//! The operators, which mean the same to the optimiser and to the machine.

use peg_core::{Value, grammar};

/// An operation on two numbers.
#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

grammar! {
    type Input = [Value];

    /// The symbol that stands for an operator in a tree.
    pub operator -> Operator = #ADD { Operator::Add } / #SUB { Operator::Subtract } / #MUL { Operator::Multiply }
                             / #DIV { Operator::Divide } / #REM { Operator::Remainder };

    /// A constant in a tree.
    pub integer -> i64 = [Value::Int(number)] { *number };
}

impl Operator {
    /// The result, or why there is none.
    pub fn apply(self, left: i64, right: i64) -> Result<i64, &'static str> {
        let result: Option<i64> = match self {
            Self::Divide | Self::Remainder if right == 0 => return Err("division by zero"),
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div(right),
            Self::Remainder => Some(left.wrapping_rem(right)),
        };
        result.ok_or("the result does not fit in 64 bits")
    }
}

/// `-number`, or why there is no such number.
pub fn negate(number: i64) -> Result<i64, &'static str> {
    Operator::Subtract.apply(0, number)
}
