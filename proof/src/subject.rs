//! Running a compiled grammar in every way that the API offers.
//!
//! All but [`answer`] is independent of the grammar, and so is compiled only once.

use std::io::{self, Read};

use fastrand::Rng;
use peg_core::{Error, Input, Parser, Text, Value};

use crate::actions::Trail;

/// [`answer`], for one grammar.
pub type Compiled = fn(&Request<'_>) -> Answer;

/// Many times the interpreter's fuel, so that reaching it is a fault, and one that shows soon.
const STEPS: u64 = 400_000;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub(crate) input: &'a [u8],
    pub(crate) env: Trail,
    pub(crate) memoises: bool,
}

#[derive(Debug, PartialEq)]
pub struct Answer {
    pub(crate) parse: Result<Value, Error>,
    pub(crate) prefix: Result<(Value, usize), Error>,
    pub(crate) matches: bool,
    pub(crate) with_env: Result<(Value, Trail), Error>,
    pub(crate) recovering: (Option<Value>, Vec<Error>),
    pub(crate) tokens: Vec<Result<Value, Error>>,
    pub(crate) records: Vec<Result<Value, Error>>,
}

pub trait Source: Text {
    fn view(bytes: &[u8]) -> &Self;
}

impl Source for str {
    fn view(bytes: &[u8]) -> &Self {
        str::from_utf8(bytes).expect("a text grammar gets text")
    }
}

impl Source for [u8] {
    fn view(bytes: &[u8]) -> &Self {
        bytes
    }
}

pub trait Environment: Default {
    fn from_trail(trail: Trail) -> Self;
    fn into_trail(self) -> Trail;
}

impl Environment for Trail {
    fn from_trail(trail: Trail) -> Self {
        trail
    }

    fn into_trail(self) -> Trail {
        self
    }
}

impl Environment for () {
    fn from_trail(_: Trail) {}

    fn into_trail(self) -> Trail {
        Trail::default()
    }
}

/// Gives its bytes in pieces of arbitrary sizes, which may split characters.
struct Trickle<'a>(&'a [u8], Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most: usize = [1, 3, self.0.len().max(1)][self.1.usize(..3)];
        let length: usize = self.1.usize(1..=most).min(buffer.len());
        self.0.read(&mut buffer[..length])
    }
}

fn gather<O: Into<Value>>(items: &mut dyn Iterator<Item = Result<O, Error>>) -> Vec<Result<Value, Error>> {
    items.map(|item| item.map(Into::into)).collect()
}

/// Runs the parser that `rule` gives.
pub fn answer<T, E, O, P>(rule: fn() -> P, request: &Request<'_>) -> Answer
where
    T: Source + ?Sized,
    for<'i> &'i T: Input,
    E: Environment,
    O: Into<Value>,
    P: for<'i> Parser<&'i T, E, Output = O>,
{
    // Limits are set twice either way, which gives both parsers one type.
    let parser = || {
        let limited = rule().max_steps(STEPS);
        if request.memoises { limited.always_memoise() } else { limited.max_steps(STEPS) }
    };
    let input: &T = T::view(request.input);
    let reader = Trickle(request.input, Rng::with_seed(request.input.len() as u64 + u64::from(request.memoises)));
    let (value, errors): (Option<O>, Vec<Error>) = parser().parse_recovering(input);
    let with_env = parser().parse_with_env(input, E::from_trail(request.env));
    Answer {
        parse: parser().parse(input).map(Into::into),
        prefix: parser().parse_prefix(input).map(|(value, end)| (value.into(), end)),
        matches: parser().matches(input),
        with_env: with_env.map(|semantic| (semantic.acc.into(), semantic.env.into_trail())),
        recovering: (value.map(Into::into), errors),
        tokens: gather(&mut parser().tokens(input)),
        records: gather(&mut Parser::<&T, E>::records(parser(), reader)),
    }
}
