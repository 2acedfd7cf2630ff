//! Reads CSV (RFC 4180) of any size, and prints each record as a JSON array as soon as it is complete.
//!
//! As the RFC has it, blanks belong to their field, and an empty line is one empty field. Empty lines at the end are
//! dropped. A line ends in LF, CRLF or CR. A lone CR inside quotes is data.
//!
//! The separator is the first of these:
//!
//! 1. That of `-s` or `--separator`.
//! 2. That of a first line such as `sep=;`, which is never printed.
//! 3. The comma, semicolon or tab that the first row has outside quotes. Standard error names any but a comma. A row
//!    with two kinds is refused.
//! 4. A comma.
//!
//! The first row may be a title, so a guess stays open until a later row is split by it too. Till then a row with only
//! another separator is an error. So is the end of the input, if commas were guessed and each later row that has one
//! also has another separator. Such an error voids the records before it.
//!
//! A NUL is refused, as it most often means UTF-16 without a byte order mark.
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

use peg_core::{Decoder, Parser};

use line_ends::LineFeeds;
use separator::{Basis, Guess};
use syntax::NUL;

const OPTIONS: &str = "

  -s, --separator CHAR    one character, or `tab`. By default it is that of a `sep=` line, or else the comma,
                          semicolon or tab of the first row";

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
            chosen = arguments.next().and_then(|text| line::named().parse(text.to_str()?).ok());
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
    let mut guess: Guess = Guess::new(chosen);
    let mut records = line::line().with_env(guess).records(text);
    let (mut empty_lines, mut has_printed): (u64, bool) = (0, false);
    loop {
        let printed = records.next_with(|(fields, latest)| {
            guess = latest;
            let Some(fields) = fields else { return Ok(()) };
            if fields.is_empty() {
                empty_lines += 1;
                return Ok(());
            }
            if !std::mem::replace(&mut has_printed, true) && guess.basis == Basis::OneRow && guess.separator != ',' {
                eprintln!("note: guessed that the separator is {:?}; set it with --separator", guess.separator);
            }
            let output = &mut *output.borrow_mut();
            release(output, &mut empty_lines)?;
            print(output, &fields)
        });
        match printed {
            Some(Ok(Ok(()))) => {}
            Some(Ok(unwritten)) => return common::finish(unwritten),
            Some(Err(error)) => {
                let output = &mut *output.borrow_mut();
                if has_printed {
                    common::finish(release(output, &mut empty_lines).and_then(|()| output.flush()));
                }
                eprintln!("{}", records.report(&source.name, &error));
                // The bytes of UTF-16 may look like another fault before the first NUL.
                if !has_printed && error.message() != Some(NUL) && records.into_parts().1.contains(&0) {
                    eprintln!("note: {NUL}");
                }
                return ExitCode::FAILURE;
            }
            None => {
                let code: ExitCode = common::finish(output.borrow_mut().flush());
                let Basis::Contested { row, rival } = guess.basis else { return code };
                return common::fail(format_args!("{}: {}", source.name, guess.doubt(row, &[rival])));
            }
        }
    }
}
