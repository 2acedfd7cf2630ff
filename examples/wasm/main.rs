//! Lists the sections of a WebAssembly module, with its types, imports and exports. It does not read the code, nor
//! check that the indices fit.
//!
//! ```text
//! cargo run --example wasm -- module.wasm
//! ```

#[path = "../common/mod.rs"]
mod common;
mod print;
mod syntax;
mod tree;

use std::process::ExitCode;

use peg_core::Parser;

fn main() -> ExitCode {
    common::run(|name, bytes| {
        let sections = syntax::module().parse(bytes).map_err(|error| error.report(name, bytes).to_string())?;
        Ok(sections.iter().map(print::section).collect::<Vec<String>>().join("\n"))
    })
}
