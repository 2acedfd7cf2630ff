//! A shell that prints the tree of each SQL statement, or all of its errors. It colours as you type, completes on Tab,
//! and continues a statement on the next line, all from the one grammar in `syntax.rs`.
//!
//! ```text
//! cargo run --example sql
//! cargo run --example sql -- -e 'select a + 1 from t;'
//! ```

#[path = "../common/mod.rs"]
mod common;
mod helper;
mod syntax;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use peg_core::{Parser, Syntax};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Editor};

use helper::Schema;
use syntax::{script, statement};

/// The outlines of the statements, or the reports of the errors.
fn shown(name: &str, tree: &Syntax<&str>) -> Result<String, String> {
    if tree.errors().is_empty() {
        let statements = tree.root().children().filter(|node| node.is(statement()));
        return Ok(statements.map(|node| node.to_string()).collect::<Vec<String>>().join("\n"));
    }
    let reports = tree.errors().iter().map(|error| error.report(name, tree.root().text()).to_string());
    Err(reports.collect::<Vec<String>>().join("\n\n"))
}

fn shell() -> rustyline::Result<()> {
    let config: Config = Config::builder().completion_type(CompletionType::List).auto_add_history(true).build();
    let mut editor: Editor<Schema, DefaultHistory> = Editor::with_config(config)?;
    editor.set_helper(Some(Schema::default()));
    loop {
        let text: String = match editor.readline("sql> ") {
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Interrupted) => continue,
            read => read?,
        };
        let tree: Syntax<&str> = script().syntax(&text);
        match shown("<input>", &tree) {
            Ok(outlines) if outlines.is_empty() => {}
            Ok(outlines) => {
                println!("{outlines}");
                if let Some(schema) = editor.helper_mut() {
                    schema.learn(&tree);
                }
            }
            Err(reports) => eprintln!("{reports}"),
        }
    }
}

fn main() -> ExitCode {
    if std::env::args_os().len() == 1 && io::stdin().is_terminal() {
        return shell().map_or_else(common::fail, |()| ExitCode::SUCCESS);
    }
    common::run(|name, bytes| {
        let text = peg_core::decode(bytes).map_err(|error| error.report(name, bytes).to_string())?;
        shown(name, &script().syntax(&text))
    })
}
