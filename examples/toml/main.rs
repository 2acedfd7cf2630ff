//! Reads TOML 1.0.0, and prints it as the tagged JSON of toml-test.
//!
//! ```text
//! cargo run --example toml -- -e 'server.ports = [80, 443]'
//! ```

#[path = "../common/mod.rs"]
mod common;
mod datetime;
mod document;
mod read;
mod syntax;
mod tagged;

use std::process::ExitCode;

fn main() -> ExitCode {
    common::run(|name, bytes| match read::read(bytes) {
        Ok(table) => Ok(table.to_string()),
        Err(error) => Err(error.report(name, read::without_mark(bytes)).to_string()),
    })
}
