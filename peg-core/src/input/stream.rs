//! An input that pulls its tokens from an iterator.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::fmt;
use core::ops::Range;

use super::sealed::Sealed;
use super::{Fetch, Input, NESTED, TokenInput, Tree, View};
use crate::error::{Details, Error, ErrorKind};

/// The most tokens that positions can count. Only a 32-bit target can get there.
const LONGEST: usize = NESTED - 1;

/// An input that pulls tokens from an iterator when the parser first looks at them.
///
/// It keeps them for backtracking. [`Parser::tokens`](crate::Parser::tokens) frees those that it has
/// passed, and a later parse of the same stream starts after them.
///
/// ```
/// use peg_core::{grammar, Parser, Stream};
///
/// grammar! { number -> u32 = [0-9]+ $#:n ' '* $n; }
/// grammar! {
///     type Input = Stream<u32>;
///     total -> u32 = .*:all { all.iter().sum() };
/// }
///
/// assert_eq!(total().parse(&Stream::new([1, 2, 3])), Ok(6));
/// assert_eq!(total().parse(&Stream::new(number().tokens("1 2 3"))), Ok(6));
/// // The first stage's error is the result, with its place in the text.
/// assert_eq!(total().parse(&Stream::new(number().tokens("1 2 x"))).unwrap_err().offset(), 4);
/// ```
pub struct Stream<'source, T> {
    buffer: RefCell<Buffer<'source, T>>,
}

struct Buffer<'source, T> {
    source: Source<'source, T>,
    tokens: VecDeque<T>,
    /// The position of `tokens[0]`.
    first: usize,
    /// Where a new parse starts.
    start: usize,
}

enum Source<'source, T> {
    Open(Box<dyn Iterator<Item = Result<T, Error>> + 'source>),
    Ended,
    Failed(Error),
}

/// What a [`Stream`] of `T` can be made of: a `T`, or an earlier stage's `Result<T, Error>`.
pub trait StreamItem<T> {
    #[doc(hidden)]
    fn into_token(self) -> Result<T, Error>;
}

impl<T> StreamItem<T> for T {
    fn into_token(self) -> Result<T, Error> {
        Ok(self)
    }
}

impl<T> StreamItem<T> for Result<T, Error> {
    fn into_token(self) -> Result<T, Error> {
        self
    }
}

impl<'source, T: 'source> Stream<'source, T> {
    /// Makes an input of `items`. An `Err` among them ends any parse that reaches it, with that error.
    pub fn new<S>(items: S) -> Self
    where
        S: IntoIterator<Item: StreamItem<T> + 'source, IntoIter: 'source>,
    {
        let source = Source::Open(Box::new(items.into_iter().map(StreamItem::into_token)));
        Self { buffer: RefCell::new(Buffer { source, tokens: VecDeque::new(), first: 0, start: 0 }) }
    }
}

impl<T> Buffer<'_, T> {
    fn pull_to(&mut self, at: usize) {
        while let Source::Open(source) = &mut self.source
            && self.first + self.tokens.len() <= at
        {
            match source.next() {
                Some(Ok(_)) if self.first + self.tokens.len() == LONGEST => self.source = Source::Failed(too_long()),
                Some(Ok(token)) => self.tokens.push_back(token),
                Some(Err(error)) => self.source = Source::Failed(error),
                None => self.source = Source::Ended,
            }
        }
    }
}

impl<T> fmt::Debug for Stream<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}

impl<T> Sealed for &Stream<'_, T> {}

impl<T: Clone> Input for &Stream<'_, T> {
    type Item = T;
    type Slice = Vec<T>;
    type Token = T;
    const IS_OWNED: bool = true;

    #[inline]
    fn token(item: &T) -> &T {
        item
    }

    #[inline]
    fn inspect<R>(self, view: &View<Self>, at: usize, look: impl FnOnce(&T) -> R) -> Fetch<R> {
        if at >= NESTED {
            return view.element(at).map_or(Fetch::End, |item| Fetch::Found(look(item), at + 1));
        }
        self.buffer.borrow_mut().pull_to(at);
        let buffer = self.buffer.borrow();
        let Some(index) = at.checked_sub(buffer.first) else { return Fetch::Failed(freed(at)) };
        match (buffer.tokens.get(index), &buffer.source) {
            (Some(token), _) => Fetch::Found(look(token), at + 1),
            (None, Source::Failed(error)) => Fetch::Failed(error.clone()),
            (None, _) => Fetch::End,
        }
    }

    fn slice(self, view: &View<Self>, range: Range<usize>) -> Option<Vec<T>> {
        let token = |at: usize| match self.inspect(view, at, T::clone) {
            Fetch::Found(token, _) => Some(token),
            Fetch::End | Fetch::Failed(_) => None,
        };
        range.map(token).collect()
    }

    fn likely_length(self) -> usize {
        LONGEST
    }

    fn start(self) -> usize {
        self.buffer.borrow().start
    }

    fn release(self, at: usize, held: usize) {
        let mut buffer = self.buffer.borrow_mut();
        buffer.start = buffer.start.max(at);
        while buffer.first < held && buffer.tokens.pop_front().is_some() {
            buffer.first += 1;
        }
    }
}

#[cold]
fn too_long() -> Error {
    let message = "the stream has more tokens than this target can count";
    Error::new(Details::with_message(ErrorKind::TooLarge, LONGEST..LONGEST, message))
}

#[cold]
fn freed(at: usize) -> Error {
    let message = "another `.tokens` over the same stream has already freed this token";
    Error::new(Details::with_message(ErrorKind::Unsupported, at..at, message))
}

impl<T: Clone> TokenInput for &Stream<'_, T> {
    fn elements(item: &T, add: impl FnMut(T)) -> bool
    where
        T: Tree,
    {
        item.elements().map(|elements| elements.cloned().for_each(add)).is_some()
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::{ErrorKind, LONGEST, Stream};
    use crate::Parser;
    use crate::combinator::any;

    #[test]
    fn a_stream_that_outgrows_its_positions_ends_with_an_error() {
        let stream = Stream::new(1..=9);
        stream.buffer.borrow_mut().first = LONGEST - 2;
        stream.buffer.borrow_mut().start = LONGEST - 2;
        let items: Vec<Result<u8, ErrorKind>> =
            Parser::<_>::tokens(any(), &stream).map(|item| item.map_err(|error| error.kind())).collect();
        assert_eq!(items, [Ok(1), Ok(2), Err(ErrorKind::TooLarge)]);
    }
}
