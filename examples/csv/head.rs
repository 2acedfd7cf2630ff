//! A look at the first rows, before anything is printed.

use std::io::{self, Cursor, Read};

use peg_core::{Parser, grammar};

use crate::separator::{Row, named};
use crate::syntax::NUL;

/// How the input starts.
pub enum Head {
    /// With `sep=` and a separator. This line is not a record.
    Declared(char),
    /// With these rows, and perhaps empty ones.
    Rows(Vec<Row>),
}

enum Line {
    Empty,
    Declaration(char),
    Marks(Vec<char>),
}

// Over bytes, so that text which is not UTF-8 hides neither a separator nor a NUL. Any other fault is passed over: the
// parser of records reports it in its place.
grammar! {
    type Input = [u8];

    line -> Line = line_break { Line::Empty }
                 / (declaration / '"' declaration:it '"' $it):it (line_break / eof) { Line::Declaration(it) }
                 / field (mark:it field $it)*:marks [^ '\n' '\0']* ('\n' / eof / nul) { Line::Marks(marks) };

    declaration -> char = "sep="i <[^ '"' '\r' '\n' '\0']+>:text {? named(text).ok_or("not a separator") };

    field -> ()      = ('"' [^ '"' '\0']* ('"' / nul))+ / [^ '"' ',' ';' '\t' '\n' '\0']*;
    mark -> char     = [',' ';' '\t']:byte { char::from(byte) };
    line_break -> () = "\r\n" / '\n';
    nul -> ()        = &'\0' ~ {? Err(NUL) };
}

/// Reads up to `count` rows that are not empty, and gives the whole input back, so that errors count every line.
///
/// An error is the report of a NUL, or of a failure to read, in the input that is called `name`.
pub fn look<R: Read>(reader: R, count: usize, name: &str) -> Result<(Head, impl Read + use<R>), String> {
    let mut keeping = Keeping { reader, kept: Vec::new() };
    let head: Head = read(&mut keeping, count, name)?;
    Ok((head, Cursor::new(keeping.kept).chain(keeping.reader)))
}

fn read(reader: impl Read, count: usize, name: &str) -> Result<Head, String> {
    let mut lines = line().records(reader);
    let (mut rows, mut number): (Vec<Row>, usize) = (Vec::new(), 0);
    while rows.len() < count {
        number += 1;
        match lines.next() {
            Some(Ok(Line::Declaration(declared))) if number == 1 => return Ok(Head::Declared(declared)),
            Some(Ok(Line::Empty)) => {}
            Some(Ok(Line::Declaration(mark))) => {
                rows.push(Row { number, marks: ",;\t".chars().filter(|other| *other == mark).collect() });
            }
            Some(Ok(Line::Marks(marks))) => rows.push(Row { number, marks }),
            Some(Err(error)) => return Err(lines.report(name, &error).to_string()),
            None => break,
        }
    }
    Ok(Head::Rows(rows))
}

/// Keeps a copy of what is read.
struct Keeping<R> {
    reader: R,
    kept: Vec<u8>,
}

impl<R: Read> Read for Keeping<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count: usize = self.reader.read(buffer)?;
        self.kept.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}
