//! One match after another, from a reader.

use alloc::string::String;
use alloc::vec::{IntoIter, Vec};
use alloc::{format, vec};
use core::fmt::Display;
use std::io::{self, Read};

use super::limits::Limits;
use crate::engine::explain::with_message;
use crate::engine::session::{Goal, Job, Session};
use crate::engine::state::Halt;
use crate::error::{Details, Place};
use crate::input::View;
use crate::{Error, ErrorKind, Input, Parser, Text};

const DEFAULT_MAX_SIZE: usize = 16 * 1024 * 1024;
const READ_SIZE: usize = 64 * 1024;
/// An unfinished record is parsed again after each read, so that a pipe gets a prompt answer, until
/// that has cost this many times its size. From then on it has to grow first, which keeps time linear.
const REREAD_FACTOR: usize = 64;

/// The iterator of [`Parser::records`].
///
/// Its items, and the places in its errors, are those of [`Parser::tokens`] over the whole input.
/// A failure of the reader, text that is not UTF-8, or a record that is too large is one last `Err`.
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
    source: Source<R>,
    buffer: T::Buffer,
    /// Where in the buffer the next record starts.
    at: usize,
    max_size: usize,
    errors: IntoIter<Error>,
    ended: bool,
}

struct Source<R> {
    reader: R,
    chunk: Vec<u8>,
    /// The start of a character, left at the front of `chunk` by the last read.
    carried: usize,
    /// Why nothing can follow the buffer, although the input has not ended.
    obstacle: Option<Obstacle>,
}

enum Obstacle {
    Io(io::Error),
    NotUtf8(u8),
}

impl<R: Read> Source<R> {
    /// Reads once. Gives whether more may follow.
    fn read<T: Text + ?Sized>(&mut self, buffer: &mut T::Buffer) -> bool {
        match self.reader.read(&mut self.chunk[self.carried..]) {
            Ok(0) if self.carried == 0 => return false,
            Ok(count) => {
                let filled: usize = self.carried + count;
                let (taken, invalid): (usize, bool) = T::append(buffer, &self.chunk[..filled]);
                if invalid || count == 0 {
                    self.obstacle = Some(Obstacle::NotUtf8(self.chunk[taken]));
                }
                self.chunk.copy_within(taken..filled, 0);
                self.carried = filled - taken;
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => self.obstacle = Some(Obstacle::Io(error)),
        }
        true
    }
}

impl<P, T: Text + ?Sized, R: Read, E: Default> Records<P, T, R, E> {
    pub(crate) fn new(parser: P, limits: Limits, reader: R) -> Self {
        let mut session: Session<E> = Session::new(limits, E::default(), 0);
        // Only the careful path notices that it has looked past the end of the buffer.
        session.careful = true;
        session.state.partial = true;
        Self {
            parser,
            session,
            source: Source { reader, chunk: vec![0; READ_SIZE], carried: 0, obstacle: None },
            buffer: T::Buffer::default(),
            at: 0,
            max_size: DEFAULT_MAX_SIZE,
            errors: Vec::new().into_iter(),
            ended: false,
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
        let mut reread: usize = 0;
        while self.errors.as_slice().is_empty() && !self.ended {
            let input: &T = &self.buffer;
            let pending: usize = input.bytes().len() - self.at;
            if pending == 0 && !self.session.state.partial {
                return None;
            }
            if pending > 0 {
                let mut view: View<&T> = View::new(self.at);
                view.as_bytes = Some(|input| input.bytes());
                let mut job = Job { input, view: &mut view, at: self.at, goal: Goal::PastItsStart };
                self.session.state.halt = Halt::Retry;
                let (matched, errors) = self.session.build(&self.parser, &mut job);
                let starved: bool = matches!(self.session.state.halt, Halt::Starved);
                match matched {
                    Some((_, end)) if end - self.at > self.max_size => {
                        self.ended = true;
                        return Some(Err(self.too_large()));
                    }
                    Some((record, end)) => {
                        self.at = end;
                        self.session.move_on(&mut view, end);
                        if errors.is_empty() {
                            return Some(Ok(take(record)));
                        }
                        self.errors = errors.into_iter();
                        break;
                    }
                    None if starved || errors.last().is_some_and(|error| self.is_cut_short(error)) => {}
                    None => {
                        (self.errors, self.ended) = (errors.into_iter(), true);
                        break;
                    }
                }
            }
            reread += pending;
            if let Err(error) = self.refill(reread.saturating_sub(READ_SIZE) / REREAD_FACTOR) {
                self.ended = true;
                return Some(Err(error));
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
        error.report_from(name, self.buffer.bytes(), self.session.state.origin)
    }

    /// Whether the character that `error` found may not have been read in full.
    fn is_cut_short(&self, error: &Error) -> bool {
        let rest: &[u8] = &self.buffer.bytes()[error.offset() - self.session.state.origin..];
        let whole: bool = rest.first().is_some_and(|first| first.leading_ones() as usize <= rest.len());
        !whole && self.session.state.partial && self.source.obstacle.is_none()
    }

    /// Drops the records that are done, and reads once, or until `wanted` bytes are pending.
    fn refill(&mut self, wanted: usize) -> Result<(), Error> {
        let length: usize = self.buffer.bytes().len();
        if length - self.at > self.max_size {
            return Err(self.too_large());
        }
        match self.source.obstacle.take() {
            Some(Obstacle::Io(error)) => {
                return Err(self
                    .error(ErrorKind::Io, length, &format!("cannot read the input: {error}"))
                    .with_io(error));
            }
            Some(Obstacle::NotUtf8(byte)) => {
                return Err(self.error(ErrorKind::Encoding, length, &format!("the byte 0x{byte:02X} is not UTF-8")));
            }
            None => {}
        }
        self.session.known_place = (0, self.place(self.at));
        self.session.state.origin += self.at;
        T::drop_front(&mut self.buffer, self.at);
        self.at = 0;
        self.session.restart(0);
        loop {
            self.session.state.partial = self.source.read::<T>(&mut self.buffer);
            let enough: bool = self.buffer.bytes().len() >= wanted.min(self.max_size);
            if enough || !self.session.state.partial || self.source.obstacle.is_some() {
                return Ok(());
            }
        }
    }

    fn place(&self, at: usize) -> Place {
        let (known, place): (usize, Place) = self.session.known_place;
        place.after(&self.buffer.bytes()[known..at])
    }

    fn error(&self, kind: ErrorKind, at: usize, message: &str) -> Error {
        let offset: usize = self.session.state.origin + at;
        Error::new(Details { place: Some(self.place(at)), ..with_message(kind, offset..offset, message) })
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
