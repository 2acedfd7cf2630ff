//! Reads CSV (RFC 4180) of any size, and prints each record as a JSON array as soon as it is complete.
//!
//! As the RFC has it, blanks belong to their field, and an empty line is one empty field. Empty lines at the end are
//! dropped. A line ends in LF, CRLF or CR. A lone CR inside quotes is data.
//!
//! The separator is the first of these:
//!
//! 1. That of `-s` or `--separator`.
//! 2. That of a first line such as `sep=;`, which is never printed.
//! 3. A semicolon or a tab, if the first line that is not empty has one outside quotes and no comma. This is a guess,
//!    and standard error says so.
//! 4. A comma. If the first line has no separator and a later one seems to have another, standard error says so.
//!
//! ```text
//! cargo run --example csv -- -e 'name,"says ""hi"""'
//! cargo run --example csv -- -s '|' -e 'name|1,5'
//! ```

#[path = "../common/mod.rs"]
mod common;
mod line;
mod line_ends;
mod separator;
mod syntax;

use std::borrow::Cow;
use std::cell::RefCell;
use std::ffi::OsString;
use std::io::{self, BufWriter, Read, Write};
use std::process::ExitCode;

use peg_core::{Decoder, ErrorKind, Parser};

use line_ends::LineFeeds;
use separator::Start;

const OPTIONS: &str = "

  -s, --separator CHAR    one character, or `tab`. By default it is that of a `sep=` line, or else a comma,
                          unless the first line has none and has a semicolon or a tab";

const DOUBT: &str = "note: the first line has no separator, so a comma is assumed; set another with --separator";

/// Flushes the output before each read, so that no record is held back while the input is idle.
struct Flushing<'a, R, W> {
    reader: R,
    output: &'a RefCell<W>,
}

impl<R: Read, W: Write> Read for Flushing<'_, R, W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // What cannot be written stays buffered, and a later write or flush reports why.
        let _ = self.output.borrow_mut().flush();
        self.reader.read(buffer)
    }
}

fn print(output: &mut impl Write, fields: &[Cow<'_, str>]) -> io::Result<()> {
    serde_json::to_writer(&mut *output, fields)?;
    output.write_all(b"\n")
}

/// Prints the empty lines that were held back, now that they are known not to be the end.
fn release(output: &mut impl Write, empty_lines: &mut u64) -> io::Result<()> {
    (0..std::mem::take(empty_lines)).try_for_each(|_| print(output, &[Cow::Borrowed("")]))
}

/// The separator that the command line names, if any, and its input.
fn open() -> Result<(Option<char>, common::Source), ExitCode> {
    let (mut chosen, mut rest): (Option<char>, Vec<OsString>) = (None, Vec::new());
    let mut arguments = std::env::args_os().skip(1);
    while let Some(argument) = arguments.next() {
        if argument == "-s" || argument == "--separator" {
            chosen = arguments.next().and_then(|text| separator::named(text.as_encoded_bytes()));
            if chosen.is_none() {
                eprintln!("error: {} takes `tab`, or one character but a quote or a line end", argument.display());
                return Err(ExitCode::from(2));
            }
        } else {
            // The text after `-e` is no flag, whatever it looks like.
            let text: Option<OsString> = if argument == "-e" { arguments.next() } else { None };
            rest.push(argument);
            rest.extend(text);
        }
    }
    Ok((chosen, common::open_from(&rest, OPTIONS)?))
}

fn main() -> ExitCode {
    let (chosen, source): (Option<char>, common::Source) = match open() {
        Ok(opened) => opened,
        Err(code) => return code,
    };
    let output = RefCell::new(BufWriter::with_capacity(64 * 1024, io::stdout().lock()));
    // `Decoder` drops a byte order mark, and turns UTF-16 into UTF-8, so it comes before all that looks at bytes.
    let text = LineFeeds::new(Decoder::new(Flushing { reader: source.reader, output: &output }));
    let (start, text) = separator::look(text);
    let separator: char = chosen.unwrap_or_else(|| match start {
        Start::Declared(declared) => declared,
        Start::Guessed(guessed) => {
            eprintln!("note: guessed that the separator is {guessed:?}, from the first line; set it with --separator");
            guessed
        }
        Start::Comma | Start::Unknown => ',',
    });

    let mut records = line::line(separator).records(text);
    let mut is_declaration: bool = matches!(start, Start::Declared(_));
    // A title may stand above a table of semicolons. The first line with any separator settles that.
    let mut is_in_doubt: bool = chosen.is_none() && matches!(start, Start::Unknown);
    let mut empty_lines: u64 = 0;
    loop {
        let printed = records.next_with(|fields| {
            if std::mem::take(&mut is_declaration) {
                return Ok(());
            }
            if fields.is_empty() {
                empty_lines += 1;
                return Ok(());
            }
            if is_in_doubt && fields[0].contains([';', '\t']) {
                eprintln!("{DOUBT}");
                is_in_doubt = false;
            }
            is_in_doubt &= fields.len() == 1;
            let output = &mut *output.borrow_mut();
            release(output, &mut empty_lines)?;
            print(output, &fields)
        });
        match printed {
            Some(Ok(Ok(()))) => {}
            Some(Ok(unwritten)) => return common::finish(unwritten),
            Some(Err(error)) => {
                let output = &mut *output.borrow_mut();
                common::finish(release(output, &mut empty_lines).and_then(|()| output.flush()));
                eprintln!("{}", records.report(&source.name, &error));
                if is_in_doubt && error.kind() == ErrorKind::Mismatch {
                    eprintln!("{DOUBT}");
                }
                return ExitCode::FAILURE;
            }
            None => return common::finish(output.borrow_mut().flush()),
        }
    }
}
