//! What the start of the input says about its separator.

use std::io::{self, Cursor, Read};

use peg_core::{Parser, grammar};

/// What the first line holds.
#[derive(Clone, Copy)]
pub enum Start {
    /// `sep=` and a separator. This line is not a record.
    Declared(char),
    /// No comma outside quotes, but this.
    Guessed(char),
    /// A comma outside quotes.
    Comma,
    /// No separator, as in a single column or a title.
    Unknown,
}

// Over bytes, so that a first line which is not UTF-8 is refused for that, and not for its separator.
grammar! {
    type Input = [u8];

    start -> Start = (declaration / '"' declaration:named '"' $named):named (['\r' '\n'] / eof) { Start::Declared(named) }
                   / ['\r' '\n']* field ([',' ';' '\t']:mark field $mark)*:marks { guess(&marks) };

    declaration -> char = "sep="i <[^ '"' '\r' '\n']+>:text {? named(text).ok_or("not a separator") };

    field -> () = ('"' [^ '"']* '"')+ / [^ '"' ',' ';' '\t' '\r' '\n']*;
}

/// The separator that a flag or a `sep=` line names.
pub fn named(text: &[u8]) -> Option<char> {
    match text {
        b"tab" | b"\\t" => Some('\t'),
        b"\"" | b"\r" | b"\n" => None,
        _ => str::from_utf8(text).ok()?.parse().ok(),
    }
}

/// A tab wins a tie, as it is the less likely of the two to be part of a field.
fn guess(marks: &[u8]) -> Start {
    let (tabs, semicolons): (Vec<u8>, Vec<u8>) = marks.iter().partition(|mark| **mark == b'\t');
    if marks.is_empty() {
        Start::Unknown
    } else if marks.contains(&b',') {
        Start::Comma
    } else {
        Start::Guessed(if semicolons.len() > tabs.len() { ';' } else { '\t' })
    }
}

/// Looks at the first line that is not blank, and gives the whole input back, so that errors count every line.
pub fn look(reader: impl Read) -> (Start, impl Read) {
    let mut keeping = Keeping { reader, kept: Vec::new() };
    // The parser of records meets any fault again, and reports it in its place.
    let found: Start = start().records(&mut keeping).next().and_then(Result::ok).unwrap_or(Start::Unknown);
    (found, Cursor::new(keeping.kept).chain(keeping.reader))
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
