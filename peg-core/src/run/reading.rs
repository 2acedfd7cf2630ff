//! A reader as the source of one record.

use std::io::{self, Read};

use crate::input::{Filler, Source, Supply, Text};

/// Room beyond the limit on a record, for the character that shows it to be too large.
const LOOKAHEAD: usize = 8;

/// What follows the text that has been read.
pub(super) enum Status {
    Open,
    Ended,
    /// Nothing can follow, although the input has not ended.
    Blocked(Obstacle),
}

pub(super) enum Obstacle {
    Io(io::Error),
    NotUtf8(u8),
}

pub(super) struct Reading<'b, T: ?Sized, R> {
    filler: Filler<'b, T>,
    reader: &'b mut R,
    status: &'b mut Status,
    /// Where the record has to end. The parser sees one unit more, however much the reads have brought.
    limit: usize,
}

impl<'b, T: Text + ?Sized, R: Read> Reading<'b, T, R> {
    #[inline]
    pub(super) fn new(filler: Filler<'b, T>, reader: &'b mut R, status: &'b mut Status, limit: usize) -> Self {
        Self { filler, reader, status, limit }
    }

    /// The text that the parser may see.
    #[inline]
    pub(super) fn text(&self) -> &'b T {
        let text = self.filler.text();
        let bytes = text.bytes();
        if bytes.len() <= self.limit {
            return text;
        }
        text.between(0..(self.limit + 1..bytes.len()).find(|end| T::starts_unit(bytes[*end])).unwrap_or(bytes.len()))
    }

    fn read(&mut self) {
        self.filler.reserve(self.limit.saturating_add(LOOKAHEAD));
        *self.status = match self.filler.fill(|room| self.reader.read(room)) {
            Ok((0, _) | (_, true)) => {
                self.filler.stray_byte().map_or(Status::Ended, |byte| Status::Blocked(Obstacle::NotUtf8(byte)))
            }
            Err(error) if error.kind() != io::ErrorKind::Interrupted => Status::Blocked(Obstacle::Io(error)),
            _ => Status::Open,
        };
    }
}

impl<'b, T: Text + ?Sized, R: Read> Source<&'b T> for Reading<'b, T, R> {
    fn more(&mut self) -> Supply<&'b T> {
        let known = self.filler.text().bytes().len();
        while self.filler.text().bytes().len() == known {
            match self.status {
                _ if known > self.limit => return Supply::Stalled,
                Status::Open => self.read(),
                Status::Ended => return Supply::Ended,
                Status::Blocked(_) => return Supply::Stalled,
            }
        }
        Supply::More(self.text())
    }
}
