//! The stack machine.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

use super::arithmetic::{Operator, negate};

/// One step of the machine. A step that can fail carries the number of the token to blame.
#[derive(Clone, Copy)]
pub enum Instruction<'a> {
    Push(i64),
    Load(&'a str, usize),
    Store(&'a str),
    Negate(usize),
    Apply(Operator, usize),
    Print,
}

/// Why the machine stopped.
pub struct Fault {
    /// The number of the token to blame.
    pub token: usize,
    pub message: String,
}

/// Runs `code`, and gives the numbers that it prints.
pub fn run(code: &[Instruction<'_>]) -> Result<Vec<i64>, Fault> {
    let mut variables: HashMap<&str, i64> = HashMap::new();
    let (mut stack, mut printed): (Vec<i64>, Vec<i64>) = (Vec::new(), Vec::new());
    let blame = |token: usize| move |message: &str| Fault { token, message: message.to_string() };
    for instruction in code {
        let mut pop = || stack.pop().expect("the code of an operand comes before its use");
        let result: i64 = match *instruction {
            Instruction::Push(number) => number,
            Instruction::Load(name, token) => {
                *variables.get(name).ok_or_else(|| Fault { token, message: format!("`{name}` has no value") })?
            }
            Instruction::Negate(token) => negate(pop()).map_err(blame(token))?,
            Instruction::Apply(operator, token) => {
                let right: i64 = pop();
                operator.apply(pop(), right).map_err(blame(token))?
            }
            Instruction::Store(name) => {
                variables.insert(name, pop());
                continue;
            }
            Instruction::Print => {
                printed.push(pop());
                continue;
            }
        };
        stack.push(result);
    }
    Ok(printed)
}

impl Display for Instruction<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Push(number) => write!(f, "Push {number}"),
            Self::Load(name, _) => write!(f, "Load {name}"),
            Self::Store(name) => write!(f, "Store {name}"),
            Self::Negate(_) => f.write_str("Negate"),
            Self::Apply(operator, _) => write!(f, "{operator:?}"),
            Self::Print => f.write_str("Print"),
        }
    }
}
