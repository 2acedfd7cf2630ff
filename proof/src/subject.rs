//! Running a compiled grammar in every way that the API offers.
//!
//! Only the macros at the end are compiled for each grammar.

use std::io::{self, Read};
use std::ops::Deref;

use fastrand::Rng;
use peg_core::{Completion, Document, Error, ErrorKind, Input, Limited, Parser, Text, Value};

use crate::actions::{Token, mix};
pub use crate::documents::Editor;
use crate::state::{Environment, Trail};
pub use crate::tools::{Snapshot, Tooled};
use crate::work::{Work, Works};

/// One grammar's parser.
#[derive(Clone, Copy)]
pub struct Compiled {
    /// Runs it in every way.
    pub answer: fn(&Request<'_>) -> Answer,
    /// Parses input that may go on.
    pub partial: fn(&Request<'_>) -> Partial,
    /// Parses, and counts the steps.
    pub measure: fn(&Request<'_>) -> Measured,
    /// Makes the syntax tree and the repair. A stream has neither.
    pub tools: Option<fn(&Request<'_>) -> Tooled>,
    /// Only text and bytes have documents.
    pub editor: Option<Editor>,
}

/// The result of `parse_partial`.
pub type Partial = Result<Option<(Value, usize)>, Error>;

/// What to parse, and how.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub(crate) input: &'a [u8],
    pub(crate) env: Trail,
    pub(crate) memoises: bool,
    pub(crate) steps: u64,
}

/// The results of every way to run a parser.
#[derive(Debug, PartialEq)]
pub struct Answer {
    pub(crate) parse: Result<Value, Error>,
    pub(crate) prefix: Result<(Value, usize), Error>,
    pub(crate) matches: bool,
    pub(crate) with_env: Result<(Value, Trail), Error>,
    pub(crate) recovering: (Option<Value>, Vec<Error>),
    /// Those errors in words, which hold the advice that comparing errors leaves out.
    pub(crate) shown: Vec<String>,
    pub(crate) tokens: Vec<Result<Value, Error>>,
    /// `None` over tokens.
    pub(crate) records: Option<Vec<Result<Value, Error>>>,
    pub(crate) works: Works,
}

/// A hash of the value or the error, and the steps unless they ran out.
pub struct Measured {
    pub(crate) result: Result<i64, Error>,
    pub(crate) steps: Option<u64>,
}

/// `str` or `[u8]`.
pub trait Source: Text {
    /// The bytes as this type.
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

impl Request<'_> {
    /// The input as text or bytes.
    #[must_use]
    pub fn text<T: Source + ?Sized>(&self) -> &T {
        T::view(self.input)
    }

    /// The input as tokens.
    #[must_use]
    pub fn tokens(&self) -> Vec<Token> {
        self.input.iter().copied().map(Token).collect()
    }

    fn limited<I: Input, E, P: Parser<I, E>>(&self, parser: P) -> Limited<Limited<Limited<P, E>, E>, E> {
        // Limits are set as often either way, which gives both parsers one type.
        let limited = parser.max_depth(1 << 20).max_steps(self.steps);
        if self.memoises { limited.always_memoise() } else { limited.max_steps(self.steps) }
    }

    /// Runs the parser that `rule` gives, in each way but over a reader.
    pub fn answer<I: Input, E: Environment + Default, P: Parser<I, E, Output: Into<Value>>>(
        &self,
        rule: fn() -> P,
        input: I,
    ) -> Answer {
        let parser = || self.limited(rule());
        let (mut works, mut env): (Works, E) = Default::default();
        env.set(self.env);
        let (value, errors): (Option<P::Output>, Vec<Error>) =
            works.recovering.watch(|| parser().parse_recovering(input));
        let with_env = works.with_env.watch(|| parser().parse_with_env(input, env));
        Answer {
            parse: works.parse.watch(|| parser().parse(input)).map(Into::into),
            prefix: works.prefix.watch(|| parser().parse_prefix(input)).map(|(value, end)| (value.into(), end)),
            matches: works.matches.watch(|| parser().matches(input)),
            with_env: with_env.map(|semantic| (semantic.acc.into(), semantic.env.trail())),
            shown: errors
                .iter()
                .map(|error| format!("{error} {:?}", error.annotations().collect::<Vec<_>>()))
                .collect(),
            recovering: (value.map(Into::into), errors),
            // Last, because it uses a stream up.
            tokens: works.tokens.watch(|| gather(&mut parser().tokens(input))),
            records: None,
            works,
        }
    }

    /// Runs it in each way, over text or bytes.
    pub fn answer_text<T, E, O, P>(&self, rule: fn() -> P) -> Answer
    where
        T: Source + ?Sized,
        for<'i> &'i T: Input,
        E: Environment + Default,
        O: Into<Value>,
        P: for<'i> Parser<&'i T, E, Output = O>,
    {
        let reader = Trickle(self.input, Rng::with_seed(self.input.len() as u64 + u64::from(self.memoises)));
        let mut answer: Answer = self.answer::<&T, E, P>(rule, self.text());
        let read = || gather(&mut Parser::<&T, E>::records(self.limited::<&T, E, P>(rule()), reader));
        answer.records = Some(answer.works.records.insert(Work::default()).watch(read));
        answer
    }

    /// Runs the tools that any slice has.
    pub fn tools<I: Input<Slice = I>, E: Environment + Default, P: Parser<I, E>>(
        &self,
        rule: fn() -> P,
        input: I,
    ) -> Tooled {
        Tooled::new(&self.limited(rule()), input)
    }

    /// Runs all the tools, over text or bytes.
    pub fn text_tools<'a, T, E: Environment + Default, P: Parser<&'a T, E>>(&'a self, rule: fn() -> P) -> Tooled
    where
        T: Source + AsRef<[u8]> + ?Sized,
        &'a T: Input<Slice = &'a T> + Deref<Target = T>,
    {
        let (mut tooled, repair) = (self.tools(rule, self.text::<T>()), self.limited(rule()).repair(self.text::<T>()));
        tooled.repair = Some((repair.text().map(|text| T::as_ref(text).to_vec()), repair.into_errors()));
        tooled
    }

    /// A document of the input, which is text.
    pub fn document<T, E, P>(&self, rule: fn() -> P) -> Document
    where
        T: Source + ?Sized,
        &'static T: Input + Deref<Target = T>,
        E: Environment + Default + 'static,
        P: Parser<&'static T, E> + Send + 'static,
    {
        self.limited(rule()).document(self.text::<str>().to_string())
    }

    /// The tree of `input`.
    pub fn syntax<I: Input<Slice = I>, E: Default, P: Parser<I, E>>(&self, rule: fn() -> P, input: I) -> Snapshot {
        Snapshot::new(&self.limited(rule()).syntax(input))
    }

    /// What may follow `input`.
    pub fn complete<I: Input<Slice = I>, E: Default, P: Parser<I, E>>(&self, rule: fn() -> P, input: I) -> Completion {
        self.limited(rule()).complete(input)
    }

    /// Parses the input as the start of a longer one.
    ///
    /// # Errors
    /// Those of the parser.
    pub fn partial<I: Input, E: Environment + Default, P: Parser<I, E, Output: Into<Value>>>(
        &self,
        rule: fn() -> P,
        input: I,
    ) -> Partial {
        Ok(self.limited(rule()).parse_partial(input)?.map(|(value, end)| (value.into(), end)))
    }

    /// Parses twice, for the result and for the steps.
    pub fn measure<I: Input, E: Environment + Default, P: Parser<I, E, Output: Into<Value>>>(
        &self,
        rule: fn() -> P,
        input: I,
    ) -> Measured {
        let parser = self.limited(rule());
        // A limit that ends the parse is the last of its errors.
        let (value, mut errors): (Option<P::Output>, Vec<Error>) = parser.parse_recovering(input);
        let result: Result<i64, Error> = errors.pop().map_or_else(|| Ok(mix(0, &[value.into()])), Err);
        let is_cut_off: bool = result.as_ref().is_err_and(|error| error.kind() == ErrorKind::TooManySteps);
        Measured { result, steps: (!is_cut_off).then(|| parser.count_steps(input)) }
    }
}

/// The [`Compiled`] of a rule over `str` or `[u8]`.
#[macro_export]
macro_rules! over_text {
    ($text:ty, $env:ty, $rule:expr) => {
        $crate::Compiled {
            answer: |request| request.answer_text::<$text, $env, _, _>($rule),
            partial: |request| request.partial::<&$text, $env, _>($rule, request.text()),
            measure: |request| request.measure::<&$text, $env, _>($rule, request.text()),
            tools: Some(|request| request.text_tools::<$text, $env, _>($rule)),
            editor: Some($crate::subject::Editor {
                document: |request| request.document::<$text, $env, _>($rule),
                syntax: |request| request.syntax::<&$text, $env, _>($rule, request.text()),
                complete: |request| request.complete::<&$text, $env, _>($rule, request.text()),
            }),
        }
    };
}

/// The [`Compiled`] of a rule over tokens, whose input `make` makes of a `Vec`.
#[macro_export]
macro_rules! over_tokens {
    (slice, $env:ty, $rule:expr) => {
        $crate::Compiled {
            tools: Some(|request| request.tools::<&[Token], $env, _>($rule, &request.tokens())),
            ..$crate::over_tokens!(Vec::from, &[Token], $env, $rule)
        }
    };
    ($make:expr, $input:ty, $env:ty, $rule:expr) => {
        $crate::Compiled {
            answer: |request| request.answer::<$input, $env, _>($rule, &$make(request.tokens())),
            partial: |request| request.partial::<$input, $env, _>($rule, &$make(request.tokens())),
            measure: |request| request.measure::<$input, $env, _>($rule, &$make(request.tokens())),
            tools: None,
            editor: None,
        }
    };
}
