//! One match after another, from a reader.

use alloc::format;
use alloc::string::String;
use alloc::vec::{IntoIter, Vec};
use core::fmt::Display;
use std::io::{self, Read};

use super::reading::{Obstacle, Reading, Status};
use super::{Failed, Wanted, build};
use crate::engine::limits::Limits;
use crate::engine::mode::Maybe;
use crate::engine::session::{Goal, Job, Session};
use crate::error::{Advice, Details, Error, ErrorKind, Place, looks_binary};
use crate::input::{Buffer, Input, Source, Supply, Text, View};
use crate::parser::Parser;

const DEFAULT_MAX_SIZE: usize = 16 * 1024 * 1024;
const FIRST_CAPACITY: usize = 64 * 1024;

/// The iterator of [`Parser::records`].
///
/// Its items, and the places in its errors, are those of [`Parser::tokens`] over the whole input.
/// A failure of the reader, text that is not UTF-8, or a record that is too large is one last `Err`.
/// After [`WouldBlock`](io::ErrorKind::WouldBlock) or [`TimedOut`](io::ErrorKind::TimedOut), the next call tries again.
///
/// ```
/// use peg_core::{grammar, Parser};
///
/// grammar! { line -> u32 = [0-9]+ $#:n '\n' $n; }
///
/// let total: Result<u32, _> = line().records("1\n2\n".as_bytes()).sum();
/// assert_eq!(total, Ok(3));
/// ```
#[must_use = "iterators are lazy"]
pub struct Records<P, T: Text + ?Sized, R, E = ()> {
    parser: P,
    session: Session<E>,
    reader: R,
    status: Status,
    buffer: Buffer<T>,
    /// The offset of the buffer in the whole input.
    origin: usize,
    /// Where in the buffer the next record starts.
    at: usize,
    max_size: usize,
    errors: IntoIter<Error>,
    ended: bool,
    /// The record needs more input, and the reader had none yet.
    is_waiting: bool,
    /// The grammar has said that its input is no text.
    is_binary: bool,
}

impl<P, T: Text + ?Sized, R: Read, E> Records<P, T, R, E> {
    pub(crate) fn new(parser: P, limits: Limits, reader: R, env: E) -> Self {
        Self {
            parser,
            session: Session::for_many(limits, env, 0),
            reader,
            status: Status::Open,
            buffer: Buffer::new(FIRST_CAPACITY),
            origin: 0,
            at: 0,
            max_size: DEFAULT_MAX_SIZE,
            errors: Vec::new().into_iter(),
            ended: false,
            is_waiting: false,
            is_binary: false,
        }
    }
}

impl<P, T: Text + ?Sized, R: Read, E> Records<P, T, R, E> {
    /// Sets the size in bytes past which a record is refused with
    /// [`TooLarge`](ErrorKind::TooLarge). The default is 16 MiB.
    pub fn max_record_size(mut self, bytes: usize) -> Self {
        self.max_size = bytes;
        self
    }

    /// Shows the next record to `take`. Unlike an iterator's item, the record may borrow from the input.
    ///
    /// ```
    /// use peg_core::{grammar, Parser};
    ///
    /// grammar! { line -> &'input str = <[^ '\n']*>:text '\n' $text; }
    ///
    /// let mut lines = line().records("one\nthree\n".as_bytes());
    /// assert_eq!(lines.next_with(|text| text.len()), Some(Ok(3)));
    /// ```
    pub fn next_with<U>(
        &mut self,
        take: impl for<'i> FnOnce(<P as Parser<&'i T, E>>::Output) -> U,
    ) -> Option<Result<U, Error>>
    where
        for<'i> &'i T: Input,
        P: for<'i> Parser<&'i T, E>,
    {
        while self.errors.as_slice().is_empty() && !self.ended {
            // Within a record the buffer can only grow. With this, it does so only for a large one.
            if self.at > self.buffer.capacity() / 8 * 7 {
                self.make_room();
            }
            let (at, limit): (usize, usize) = (self.at, self.at.saturating_add(self.max_size));
            let mut reading = Reading::new(self.buffer.lend(), &mut self.reader, &mut self.status, limit);
            let input: &T = match reading.text() {
                text if at < text.bytes().len() && !self.is_waiting => text,
                _ => match reading.more() {
                    Supply::More(text) => text,
                    Supply::Ended if at < reading.text().bytes().len() => reading.text(),
                    Supply::Ended => return None,
                    Supply::Stalled => {
                        self.unstall();
                        continue;
                    }
                },
            };
            self.is_waiting = false;
            let mut view: View<&T> = View::new(at);
            view.origin = self.origin;
            view.as_bytes = Some(|input| input.bytes());
            let (source, goal) = (Some(&mut reading as &mut dyn Source<&T>), Goal::PastItsStart);
            let mut job = Job { input, source, view: &mut view, at, goal, events: None };
            let mut record = Maybe::No;
            let (errors, end): (Vec<Error>, Option<usize>) = match build::<&T, E, P, true>(
                &self.parser,
                (&mut self.session, &mut job),
                &mut record,
                Wanted::CleanUpTo(limit),
            ) {
                Ok(end) if end <= limit => {
                    self.at = end;
                    self.session.move_on(&mut view, end);
                    return Some(Ok(take(record.built())));
                }
                Ok(end) => (Vec::new(), Some(end)),
                Err(Failed { errors, end }) => (errors, end),
            };
            end.inspect(|end| self.session.move_on(&mut view, *end));
            self.is_binary = view.is_binary;
            drop((view, record));
            // Where a read ended, the parser could not look ahead and took more steps. That must not decide the result.
            let is_unfair: bool = errors.last().is_some_and(|error| error.kind() == ErrorKind::TooManySteps)
                && !self.session.env.has_no_start
                && {
                    let length: usize = reading.text().bytes().len();
                    length > input.bytes().len()
                        || (self.session.has_come_near(length) && matches!(reading.more(), Supply::More(_)))
                };
            match end {
                Some(end) if end > limit => self.end_with(self.too_large()),
                Some(end) => (self.at, self.errors) = (end, errors.into_iter()),
                None if self.session.found_only_blanks() => (self.at, self.ended) = (self.buffer.text().len(), true),
                None if is_unfair => self.session.restart(at),
                None if errors.is_empty() => self.unstall(),
                None => (self.errors, self.ended) = (errors.into_iter(), true),
            }
        }
        self.errors.next().map(Err)
    }

    /// [`Error::report`] for the error that was just returned, against the text that is still held.
    ///
    /// That is the whole of the record as far as it has been read. An earlier error may get no line.
    ///
    /// ```
    /// use peg_core::{grammar, Parser};
    ///
    /// grammar! { line -> u32 = [0-9]+ $#:n '\n' $n; }
    ///
    /// let mut lines = line().records("1\n2x\n".as_bytes());
    /// let error = lines.find_map(Result::err).unwrap();
    /// assert!(lines.report("sizes", &error).to_string().ends_with("2 | 2x\n  |  ^"));
    /// ```
    #[must_use]
    pub fn report<'a>(&'a self, name: impl Display, error: &'a Error) -> impl Display {
        error.report_from(name, self.buffer.text(), self.origin)
    }

    /// Gives back the reader, and the bytes that have been read from it beyond the last record.
    ///
    /// ```
    /// use std::io::Read;
    /// use peg_core::{grammar, Parser};
    ///
    /// grammar! { head -> usize = "Length: " [0-9]+ $#:length "\r\n\r\n" $length; }
    ///
    /// let mut heads = head().records(&b"Length: 2\r\n\r\n\xFF\x00"[..]);
    /// let mut body: Vec<u8> = vec![0; heads.next().unwrap().unwrap()];
    /// let (reader, unused) = heads.into_parts();
    /// unused.chain(reader).read_exact(&mut body).unwrap();
    /// assert_eq!(body, [0xFF, 0]);
    /// ```
    #[must_use]
    pub fn into_parts(self) -> (R, Vec<u8>) {
        (self.reader, self.buffer.into_bytes_from(self.at))
    }

    /// Ends with the reason why no more can be read.
    #[cold]
    fn unstall(&mut self) {
        let length: usize = self.buffer.text().len();
        if length - self.at > self.max_size {
            return self.end_with(self.too_large());
        }
        self.is_waiting = false;
        let error: Error = match core::mem::replace(&mut self.status, Status::Open) {
            Status::Blocked(Obstacle::Io(error)) => {
                self.is_waiting = matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut);
                self.session.restart(self.at);
                self.error(ErrorKind::Io, length, &format!("cannot read the input: {error}")).with_io(error)
            }
            Status::Blocked(Obstacle::NotUtf8(byte @ (0xFE | 0xFF))) if self.origin == 0 && length == 0 => {
                let advice = "if it starts a byte order mark, decode the input with `peg_core::Decoder`";
                self.error(ErrorKind::Encoding, length, &format!("the byte 0x{byte:02X} is not UTF-8; {advice}"))
            }
            Status::Blocked(Obstacle::NotUtf8(byte)) => {
                self.error(ErrorKind::Encoding, length, &format!("the byte 0x{byte:02X} is not UTF-8"))
            }
            Status::Open | Status::Ended => unreachable!("an open reader is read, and an ended one does not stall"),
        };
        self.end_with(error);
        self.ended = !self.is_waiting;
    }

    /// Drops the records that are done.
    fn make_room(&mut self) {
        self.session.known_place = (0, self.place(self.at));
        self.origin = self.origin.saturating_add(self.at);
        self.session.env.forget_base();
        self.buffer.make_room(core::mem::take(&mut self.at));
        self.session.restart(0);
    }

    fn end_with(&mut self, error: Error) {
        (self.errors, self.ended) = (Vec::from([error]).into_iter(), true);
    }

    fn place(&self, at: usize) -> Place {
        let (known, place): (usize, Place) = self.session.known_place;
        place.after(&self.buffer.text()[known..at])
    }

    fn error(&self, kind: ErrorKind, at: usize, message: &str) -> Error {
        let offset: usize = self.origin.saturating_add(at);
        Error::new(Details {
            place: Some(self.place(at).of(self.buffer.text().get(at))),
            advice: Advice {
                is_binary: !T::IS_UTF8 && (self.is_binary || looks_binary(&self.buffer.text()[self.at..])),
                ..Advice::NONE
            },
            ..Details::with_message(kind, offset..offset, message)
        })
    }

    fn too_large(&self) -> Error {
        let message: String =
            format!("this record is larger than {} bytes: raise the limit with `.max_record_size(…)`", self.max_size);
        self.error(ErrorKind::TooLarge, self.at, &message)
    }
}

impl<P, T: Text + ?Sized, R: Read, E, O> Iterator for Records<P, T, R, E>
where
    for<'i> &'i T: Input,
    P: for<'i> Parser<&'i T, E, Output = O>,
{
    type Item = Result<O, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_with(|record| record)
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;
    use alloc::vec::Vec;

    use super::FIRST_CAPACITY;
    use crate::combinator::{character, position, terminated};
    use crate::{Error, Parser};

    /// A 32-bit target gets there after 4 GiB.
    #[test]
    fn offsets_stop_at_the_largest_and_lines_go_on() {
        let (text, first): (String, usize) = ("\n".repeat(3 * FIRST_CAPACITY) + "?", usize::MAX - FIRST_CAPACITY - 9);
        let mut records = Parser::<&str>::records(terminated(position(), character('\n')), text.as_bytes());
        records.origin = first;
        let mut items: Vec<Result<usize, Error>> = records.by_ref().collect();
        let error: Error = items.pop().and_then(Result::err).expect("the last item is an error");
        assert!(items.into_iter().eq((0..3 * FIRST_CAPACITY).map(|at| Ok(first.saturating_add(at)))));
        assert_eq!((error.offset(), error.line(), error.found()), (usize::MAX, 3 * FIRST_CAPACITY + 1, Some("'?'")));
        assert!(!alloc::format!("{}", records.report("log", &error)).contains('^'));
    }
}
