//! Reads Lua 5.4 into a typed tree and prints it, or reports the errors in it.
//!
//! ```text
//! cargo run --example lua -- -e 'for i = 1, 3 do print(-i ^ 2 .. "!") end'
//! ```
//!
//! It accepts what `luac -p` does, and has none of the limits that come from Lua's virtual machine:
//! on registers, local variables, upvalues, labels and the length of jumps. Its limit on nesting is higher.

mod check;
#[path = "../common/mod.rs"]
mod common;
mod literal;
mod print;
mod read;
mod syntax;
mod tree;

use std::process::ExitCode;

fn main() -> ExitCode {
    common::run(|name, source| match read::read(source) {
        Ok(block) => Ok(print::program(&block)),
        Err(errors) => {
            let mut reports: Vec<String> = errors.iter().map(|error| error.report(name, source).to_string()).collect();
            if errors.len() == read::MAX_ERRORS {
                reports.push(format!("stopped after {} errors", read::MAX_ERRORS));
            }
            Err(reports.join("\n\n"))
        }
    })
}
