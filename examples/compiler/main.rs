//! Compiles a small language to stack code, lists the code, and runs it. Each stage of the compiler is a grammar.
//!
//! A program is any number of `let name = expression;` and `print expression;`, over 64-bit integers
//! with `+ - * / %` and brackets. `#` starts a comment.
//!
//! ```text
//! cargo run --example compiler -- -e 'let x = 2 * 3; print x * (10 - 3);'
//! ```

mod arithmetic;
#[path = "../common/mod.rs"]
mod common;
mod emit;
mod fold;
mod lexer;
mod machine;
mod syntax;

use std::ops::Range;
use std::process::ExitCode;

use peg_core::{Error, Parser, Value};

use lexer::Token;
use machine::Instruction;

fn compile_and_run(source: &str) -> Result<String, Error> {
    let (tokens, spans): (Vec<Token<'_>>, Vec<Range<usize>>) = lexer::lex().parse(source)?.into_iter().unzip();
    let at_token = |error: Error| error.in_source(source, spans.iter().cloned());

    let (trees, extents): (Vec<Value>, Vec<Range<usize>>) =
        syntax::program().parse(&tokens).map_err(at_token)?.into_iter().unzip();
    // From here on, the input has one item for each statement.
    let at_statement = |error: Error| {
        error.in_source(source, extents.iter().map(|tokens| spans[tokens.start].start..spans[tokens.end - 1].end))
    };

    let trees: Vec<Value> = fold::folded().parse(&trees).map_err(at_statement)?;
    let code: Vec<Instruction<'_>> = emit::code().parse(&trees).map_err(at_statement)?;
    let printed: Vec<i64> =
        machine::run(&code).map_err(|fault| Error::invalid(source, spans[fault.token].clone(), fault.message))?;

    let listing = code.iter().map(|instruction| format!("    {instruction}"));
    Ok(listing.chain(printed.iter().map(i64::to_string)).collect::<Vec<String>>().join("\n"))
}

fn main() -> ExitCode {
    common::run_on_text(compile_and_run)
}
