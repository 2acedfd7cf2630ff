//! One match after another.

use alloc::vec::{IntoIter, Vec};
use core::iter::FusedIterator;

use super::{Failed, Wanted, build};
use crate::engine::mode::Maybe;
use crate::engine::session::{Goal, Job, Session};
use crate::input::{Fetch, View};
use crate::{Error, Input, Parser};

/// How many tokens a stream holds on to, so that the environment need not be cloned for each match.
const MOST_HELD: usize = 4096;

/// The iterator of [`Parser::tokens`].
///
/// The environment carries over from each match to the next. A match in which `recover` logged errors
/// yields them in place of its value, and the iterator goes on. Any other error is the last item. Blanks after the
/// last match of a `#[spaced]` rule are no error.
///
/// ```
/// use peg_core::{grammar, Parser};
///
/// grammar! { word -> &'input str = <[a-z]+>:w ' '* $w; }
///
/// let mut words = word().tokens("to be 2");
/// assert_eq!(words.next(), Some(Ok("to")));
/// assert_eq!(words.next(), Some(Ok("be")));
/// assert_eq!(words.next().unwrap().unwrap_err().offset(), 6);
/// assert_eq!(words.next(), None);
/// ```
#[must_use = "iterators are lazy"]
pub struct Tokens<P, I: Input, E = ()> {
    parser: P,
    input: I,
    view: View<I>,
    session: Session<E>,
    /// Where the next match starts, until the iterator has ended.
    at: Option<usize>,
    errors: IntoIter<Error>,
}

impl<P: Parser<I, E>, I: Input, E> Tokens<P, I, E> {
    pub(crate) fn new(parser: P, input: I, env: E) -> Self {
        let at = input.start();
        let session = Session::for_many(parser.limits(), env, at);
        Self { parser, input, view: View::new(at), session, at: Some(at), errors: Vec::new().into_iter() }
    }
}

impl<P: Parser<I, E>, I: Input, E> Iterator for Tokens<P, I, E> {
    type Item = Result<P::Output, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(error) = self.errors.next() {
            return Some(Err(error));
        }
        let at = self.at.take()?;
        match self.input.inspect(&self.view, at, |_| ()) {
            Fetch::Found(..) => {}
            Fetch::End => return None,
            Fetch::Failed(error) => return Some(Err(error)),
        }
        let (input, goal) = (self.input, Goal::PastItsStart);
        let mut job = Job { input, source: None, view: &mut self.view, at, goal, events: None };
        let mut value = Maybe::No;
        match build::<I, E, P, false>(&self.parser, (&mut self.session, &mut job), &mut value, Wanted::CLEAN) {
            Ok(end) => {
                self.move_on(end);
                Some(Ok(value.built()))
            }
            Err(Failed { end: None, .. }) if self.session.found_only_blanks() => None,
            Err(Failed { errors, end }) => {
                end.inspect(|end| self.move_on(*end));
                self.errors = errors.into_iter();
                self.errors.next().map(Err)
            }
        }
    }
}

impl<P, I: Input, E> Tokens<P, I, E> {
    #[inline]
    fn move_on(&mut self, end: usize) {
        self.at = Some(end);
        if I::IS_OWNED && self.session.env.base().is_some_and(|base| end - base > MOST_HELD) {
            self.session.env.forget_base();
        }
        self.input.release(end, self.session.env.base().unwrap_or(end));
        self.session.move_on(&mut self.view, end);
    }
}

impl<P: Parser<I, E>, I: Input, E> FusedIterator for Tokens<P, I, E> {}
