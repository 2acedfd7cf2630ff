//! Reads Python 3.11 into a typed tree and prints it, or reports the first error in it.
//!
//! ```text
//! cargo run --example python -- -e 'print(-x ** 2, end="")'
//! cargo run --example python -- --spans -e 'a = b + 1'
//! ```
//!
//! It follows `ast.parse`, and its statements, expressions and patterns have the same kinds and spans. These differ:
//!
//! - A string is one token. Its escapes and the parts inside an f-string are neither checked nor in the tree.
//! - A `coding` comment is ignored: the file is UTF-8, or UTF-16 with a byte order mark. Spans count the bytes of its
//!   text as UTF-8, without the mark.
//! - Names are not normalised, and may use a later version of Unicode.
//! - The limits on nesting are not the same.

#[path = "../common/mod.rs"]
mod common;
mod layout;
mod print;
mod syntax;
mod tree;
mod walk;

use std::ffi::OsString;
use std::process::ExitCode;
use std::{panic, thread};

use peg_core::Parser;

const OPTIONS: &str = "\n--spans, first, lists the kind and the bytes of each statement, expression and pattern.";

/// Printing and dropping the tree recurse as deep as the parser did.
const MAX_DEPTH: usize = 1000;

/// One level of nesting can hold a node for each level of precedence, which is too much for a main thread's stack.
const STACK_SIZE: usize = MAX_DEPTH * 64 * 1024;

fn main() -> ExitCode {
    match thread::Builder::new().stack_size(STACK_SIZE).spawn(run) {
        Ok(worker) => worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
        Err(error) => common::fail(format_args!("cannot start a thread: {error}")),
    }
}

fn run() -> ExitCode {
    let mut arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let show = if arguments.first().is_some_and(|first| first == "--spans") {
        arguments.remove(0);
        print::spans
    } else {
        print::tree
    };
    common::run_on_text_of(common::open_from(&arguments, OPTIONS), |text| {
        Ok(show(&syntax::module().max_depth(MAX_DEPTH).parse(text)?))
    })
}
