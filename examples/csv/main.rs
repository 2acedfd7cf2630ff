//! Reads CSV (RFC 4180) of any size, and prints each record as a JSON array as soon as it is complete.
//!
//! As the RFC has it, only a comma separates, blanks belong to their field, and an empty line is one empty field.
//!
//! ```text
//! cargo run --example csv -- -e 'name,"says ""hi"""'
//! ```

#[path = "../common/mod.rs"]
mod common;
mod syntax;

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{self, BufWriter, Read, Write};
use std::process::ExitCode;

use peg_core::{Decoder, Parser};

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

fn main() -> ExitCode {
    let source: common::Source = match common::open() {
        Ok(source) => source,
        Err(code) => return code,
    };
    let output = RefCell::new(BufWriter::with_capacity(64 * 1024, io::stdout().lock()));
    // `Decoder` drops a byte order mark, and turns UTF-16 into UTF-8.
    let mut records = syntax::record().records(Decoder::new(Flushing { reader: source.reader, output: &output }));
    loop {
        match records.next_with(|fields| print(&mut *output.borrow_mut(), &fields)) {
            Some(Ok(Ok(()))) => {}
            Some(Ok(unwritten)) => return common::finish(unwritten),
            Some(Err(error)) => {
                common::finish(output.borrow_mut().flush());
                eprintln!("{}", records.report(&source.name, &error));
                return ExitCode::FAILURE;
            }
            None => return common::finish(output.borrow_mut().flush()),
        }
    }
}
