//! Trees to stack code.

use peg_core::{Value, grammar};

use super::machine::Instruction;

type Code<'a> = Vec<Instruction<'a>>;

grammar! {
    type Input = [Value];
    use super::arithmetic::{integer, operator};

    /// The code of all the statements.
    pub code -> Code<'input> = statement*:parts { parts.concat() };

    statement -> Code<'input> = @(#LET expression:code name:variable { then(code, Instruction::Store(variable)) })
                              / @(#PRINT expression:code { then(code, Instruction::Print) });

    expression -> Code<'input> = integer:number { vec![Instruction::Push(number)] }
                               / @(#GET name:variable token:at { vec![Instruction::Load(variable, at)] })
                               / @(#NEG expression:code token:at { then(code, Instruction::Negate(at)) })
                               / @(#CHAIN expression:code (step:more { join(code, more) }:code)+ $code);

    step -> Code<'input> = @(operator:op expression:code token:at { then(code, Instruction::Apply(op, at)) });

    name -> &'input str = .:item {? item.as_str().ok_or("expected a name") };
    token -> usize      = integer:number {? usize::try_from(number) };
}

fn then<'a>(code: Code<'a>, last: Instruction<'a>) -> Code<'a> {
    join(code, [last])
}

fn join<'a>(mut code: Code<'a>, more: impl IntoIterator<Item = Instruction<'a>>) -> Code<'a> {
    code.extend(more);
    code
}
