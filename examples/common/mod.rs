//! The command line that the examples share: `FILE`, standard input, or `-e TEXT`.
#![allow(dead_code, reason = "each example uses a part of this")]

use std::ffi::OsString;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::process::ExitCode;

use peg_core::Error;

/// Where the input comes from.
pub struct Source {
    /// What errors call it.
    pub name: String,
    /// Its bytes.
    pub reader: Box<dyn Read>,
}

/// Opens what the command line names. On a mistake, says so and gives the exit code.
pub fn open() -> Result<Source, ExitCode> {
    open_from(&std::env::args_os().skip(1).collect::<Vec<OsString>>(), "")
}

/// [`open`] for an example that has taken out its own options. `options` describes them, below the usage.
pub fn open_from(arguments: &[OsString], options: &str) -> Result<Source, ExitCode> {
    let source = |name: &str, reader: Box<dyn Read>| Ok(Source { name: name.to_string(), reader });
    match arguments {
        [] => source("<stdin>", Box::new(io::stdin())),
        [dash] if dash == "-" => source("<stdin>", Box::new(io::stdin())),
        [flag, text] if flag == "-e" => source("<text>", Box::new(io::Cursor::new(text.as_encoded_bytes().to_vec()))),
        [path] if !path.as_encoded_bytes().starts_with(b"-") => match File::open(path) {
            Ok(file) => source(&path.to_string_lossy(), Box::new(file)),
            Err(error) => Err(fail(format_args!("cannot open {}: {error}", path.display()))),
        },
        _ => {
            let name: &str = env!("CARGO_CRATE_NAME");
            eprintln!("usage: {name} [FILE | -e TEXT]\nWithout either, reads standard input.{options}");
            Err(if matches!(arguments, [flag] if flag == "-h" || flag == "--help") {
                ExitCode::SUCCESS
            } else {
                ExitCode::from(2)
            })
        }
    }
}

/// Prints an error that has no place in the input.
pub fn fail(message: impl Display) -> ExitCode {
    eprintln!("error: {message}");
    ExitCode::FAILURE
}

/// The exit code after writing the output. A reader that has had enough, as `head` has, is no failure.
pub fn finish(written: io::Result<()>) -> ExitCode {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            fail(format_args!("cannot write the output: {error}"))
        }
        _ => ExitCode::SUCCESS,
    }
}

/// Prints what `process` makes of the input's text, or its error with the line and a caret.
pub fn run_on_text(process: impl FnOnce(&str) -> Result<String, Error>) -> ExitCode {
    run_on_text_of(open(), process)
}

/// [`run_on_text`] for an example that has called [`open_from`].
pub fn run_on_text_of(
    source: Result<Source, ExitCode>,
    process: impl FnOnce(&str) -> Result<String, Error>,
) -> ExitCode {
    run_on(source, |name, bytes| {
        let text = peg_core::decode(bytes).map_err(|error| error.report(name, bytes).to_string())?;
        process(&text).map_err(|error| error.report(name, &*text).to_string())
    })
}

/// Prints what `process` makes of the input's name and bytes: a result, or a report of what is wrong.
pub fn run(process: impl FnOnce(&str, &[u8]) -> Result<String, String>) -> ExitCode {
    run_on(open(), process)
}

fn run_on(source: Result<Source, ExitCode>, process: impl FnOnce(&str, &[u8]) -> Result<String, String>) -> ExitCode {
    let mut source: Source = match source {
        Ok(source) => source,
        Err(code) => return code,
    };
    let mut bytes: Vec<u8> = Vec::new();
    if let Err(error) = source.reader.read_to_end(&mut bytes) {
        return fail(format_args!("cannot read {}: {error}", source.name));
    }
    match process(&source.name, &bytes) {
        Ok(result) => {
            let mut output = BufWriter::new(io::stdout().lock());
            finish(writeln!(output, "{result}").and_then(|()| output.flush()))
        }
        Err(report) => {
            eprintln!("{report}");
            ExitCode::FAILURE
        }
    }
}
