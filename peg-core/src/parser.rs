//! The trait that every parser implements.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

use crate::combinator::{self, Boxed};
use crate::engine::context::Context;
use crate::engine::key::Key;
use crate::engine::limits::Limits;
use crate::engine::mode::{Mode, OUTCOME};
use crate::engine::rules::Rule;
use crate::engine::session::Goal;
use crate::engine::{Outcome, Step, Stop, outcome};
use crate::run::once;
use crate::run::record::{Recorded, Rerun};
use crate::tools::Call;
use crate::{Completion, Document, Error, Input, Limited, Repair, Semantic, Syntax, Tokens, Trace, WithEnv};

/// A parser of the input `I`, with the environment `E`.
///
/// A rule of [`grammar!`](crate::grammar) returns one, and so does every function in [`combinator`].
/// The trait is not for implementing: write a parser of your own with [`combinator::from_fn`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a parser of `{I}` with the environment `{E}`",
    label = "expected a parser of the same `Input` and `Env`",
    note = "to pass a string, declare the parameter as `text: &str`, and match it with `literal(text)`"
)]
pub trait Parser<I: Input, E = ()> {
    /// The value of a match.
    type Output;

    /// Whether the parser is known to be able to match nothing.
    #[doc(hidden)]
    const MATCHES_EMPTY: bool = false;

    /// Whether running the parser does nothing at all.
    #[doc(hidden)]
    const IS_EMPTY: bool = false;

    #[doc(hidden)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>>;

    /// Runs the parser and drops its value. A match moves the position, and any other outcome sets the stop.
    ///
    /// The optimiser follows a `bool` through the parsers that it has inlined, and loses track of a `Step`.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: &mut usize, stop: &mut Stop) -> bool {
        match self.run(mode, cx, *at) {
            Ok((_, end)) => {
                *at = end;
                true
            }
            Err(reason) => {
                *stop = reason;
                false
            }
        }
    }

    /// Runs the parser for its outcome, in a function of its own.
    #[doc(hidden)]
    #[inline(never)]
    fn probe<M: Mode>(&self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        outcome(&self.run(M::needing(OUTCOME), cx, at))
    }

    /// Tells errors how to show the input, and the engine how to treat the environment.
    #[doc(hidden)]
    #[inline]
    fn describe_input<M: Mode>(_: &mut Context<'_, I, E>) {}

    /// What tells this argument of a rule, or this `_`, from the others.
    #[doc(hidden)]
    #[inline]
    fn identity(&self) -> Key {
        Key::NONE
    }

    #[doc(hidden)]
    #[inline]
    fn limits(&self) -> Limits {
        Limits::DEFAULT
    }

    /// The rule that the parser is, if it is one.
    #[doc(hidden)]
    // Not a constant: the compiler would check all of its grammar's tables for each rule.
    #[inline]
    #[must_use]
    fn as_rule() -> Option<Rule> {
        None
    }

    /// Runs a rule over text that the caller has not given. Other parsers may be tied to the lifetime of their input.
    #[doc(hidden)]
    #[inline]
    fn run_on_other<M: Mode>(&self, _: Rerun<'_, M, E>) -> Option<Recorded> {
        None
    }

    /// Parses the whole of `input`.
    ///
    /// # Errors
    /// The farthest failure, or the first error that `recover` logged.
    fn parse(&self, input: I) -> Result<Self::Output, Error>
    where
        Self: Sized,
        E: Default,
    {
        once::parse(self, (input, E::default(), false), Goal::AtTheEnd, |value, _, _| value)
    }

    /// Parses the start of `input`, and gives the offset where the parser stopped.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse), except that input may be left over.
    fn parse_prefix(&self, input: I) -> Result<(Self::Output, usize), Error>
    where
        Self: Sized,
        E: Default,
    {
        once::parse(self, (input, E::default(), false), Goal::Anywhere, |value, end, _| (value, end))
    }

    /// [`parse_prefix`](Self::parse_prefix) for input that may not all have arrived. Gives `None` if the parser looked
    /// past the end, so that more could change the outcome. A value or an error is the same whatever follows.
    ///
    /// ```
    /// use peg_core::{grammar, Parser};
    ///
    /// grammar! { request -> &'input str = "GET " <[^ ' ']+>:path " HTTP/1.1\r\n" $path; }
    ///
    /// assert_eq!(request().parse_partial("GET / HTT"), Ok(None));
    /// assert!(request().parse_partial("GET / HTX").is_err());
    /// assert_eq!(request().parse_partial("GET / HTTP/1.1\r\nHost"), Ok(Some(("/", 16))));
    /// ```
    ///
    /// # Errors
    /// As for `parse_prefix`, but without what would need input beyond the error, such as the rest of a word.
    fn parse_partial(&self, input: I) -> Result<Option<(Self::Output, usize)>, Error>
    where
        Self: Sized,
        E: Default,
    {
        once::partial(self, input, E::default())
    }

    /// Whether [`parse`](Self::parse) would succeed. Builds no values, and skips the actions that
    /// cannot affect the outcome.
    fn matches(&self, input: I) -> bool
    where
        Self: Sized,
        E: Default,
    {
        once::matches(self, input, E::default())
    }

    /// Parses the whole of `input`, starting from `env`. Gives the value and the final environment.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse).
    fn parse_with_env(&self, input: I, env: E) -> Result<Semantic<Self::Output, E>, Error>
    where
        Self: Sized,
    {
        once::parse(self, (input, env, true), Goal::AtTheEnd, |acc, _, env| {
            let Some(env) = env else { unreachable!("it was asked for") };
            Semantic { acc, env }
        })
    }

    /// Parses the whole of `input`, and gives every error that `recover` logged, in order of position. If the parse still
    /// fails, there is no value, and that failure is among them, with those that were logged on the way to it.
    fn parse_recovering(&self, input: I) -> (Option<Self::Output>, Vec<Error>)
    where
        Self: Sized,
        E: Default,
    {
        once::recovering(self, input, E::default())
    }

    /// Inserts, deletes and replaces tokens until `input` parses, and keeps what is correct.
    ///
    /// ```
    /// use peg_core::{grammar, Parser};
    ///
    /// grammar! {
    ///     #[spaced] list -> Vec<u32> = '[' ([0-9]+ $#) ** ',':items ']' $items;
    ///     _ = ' '*;
    /// }
    ///
    /// let repair = list().repair("[1 2, 3, 4, 5");
    /// let errors: Vec<String> = repair.errors().iter().map(ToString::to_string).collect();
    /// assert_eq!(errors, ["line 1, column 3: insert `,`", "line 1, column 14: insert `]`"]);
    /// assert_eq!(list().parse(repair.text().unwrap()), Ok(vec![1, 2, 3, 4, 5]));
    /// ```
    fn repair(&self, input: I) -> Repair<I>
    where
        Self: Sized,
        I: core::ops::Deref<Target: crate::Text>,
        E: Default,
    {
        Repair::new(&Call::new(self, input, &E::default, true))
    }

    /// The tree of the rules that match `input`, with all of its text. Faulty input is [repaired](Self::repair) first.
    ///
    /// ```
    /// use peg_core::{grammar, Parser};
    ///
    /// grammar! {
    ///     #[spaced] call -> () = name '(' name ** ',' ')';
    ///     name -> () = [a-z]+;
    ///     _ = ' '*;
    /// }
    ///
    /// let tree = call().syntax("f(a, b");
    /// let names: Vec<&str> = tree.root().children().filter(|node| node.is(name())).map(|node| node.text()).collect();
    /// assert_eq!(names, ["f", "a", "b"]);
    /// assert_eq!(tree.leaves().collect::<String>(), "f(a, b");
    /// assert_eq!(tree.errors()[0].message(), Some("insert `)`"));
    /// ```
    fn syntax(&self, input: I) -> Syntax<I>
    where
        Self: Sized,
        I: Input<Slice = I>,
        E: Default,
    {
        Syntax::new(&Call::new(self, input, &E::default, true))
    }

    /// A text that can be edited, and that keeps its [syntax tree](Self::syntax) up to date.
    fn document<T: crate::Text + ?Sized>(self, text: impl Into<String>) -> Document
    where
        Self: Sized + Parser<&'static T, E> + Send + 'static,
        I: core::ops::Deref<Target = T>,
        &'static T: Input,
        E: Default + 'static,
    {
        Document::new::<T, E>(self, (E::default, true), text.into())
    }

    /// What may be typed where `before_the_cursor` ends. Errors before that are [repaired](Self::repair) first.
    ///
    /// ```
    /// use peg_core::{grammar, Parser};
    ///
    /// grammar! {
    ///     #[spaced] command -> () = "show" ("tables" / "triggers" / "views" / table);
    ///     #[expected("a table")] table -> () = [a-z]+;
    ///     _ = ' '*;
    /// }
    ///
    /// let completion = command().complete("show t");
    /// assert_eq!(completion.start(), 5);
    /// assert!(completion.literals().eq(["tables", "triggers"]));
    /// assert!(completion.names().eq(["a table"]));
    /// ```
    fn complete(&self, before_the_cursor: I) -> Completion
    where
        Self: Sized,
        I: Input<Slice = I>,
        E: Default,
    {
        Completion::new(&Call::new(self, before_the_cursor, &E::default, true))
    }

    /// Matches again and again, lazily, until `input` ends. Input left over is one last `Err`.
    fn tokens(self, input: I) -> Tokens<Self, I, E>
    where
        Self: Sized,
        E: Default,
    {
        Tokens::new(self, input, E::default())
    }

    /// [`tokens`](Self::tokens) over text or bytes from a reader, holding one record at a time.
    #[cfg(feature = "std")]
    fn records<R: std::io::Read>(self, reader: R) -> crate::Records<Self, I::Target, R, E>
    where
        Self: Sized,
        I: core::ops::Deref<Target: crate::Text>,
        E: Default,
    {
        let limits: Limits = self.limits();
        crate::Records::new(self, limits, reader, E::default())
    }

    /// Matches the whole of `input`, and records every rule that is tried.
    fn trace(&self, input: I) -> Trace
    where
        Self: Sized,
        E: Default,
    {
        once::trace(self, input, E::default())
    }

    /// The work that [`parse`](Self::parse) does on `input`, in the steps that
    /// [`max_steps`](Self::max_steps) limits, over all its passes. Use it to test how work grows.
    fn count_steps(&self, input: I) -> u64
    where
        Self: Sized,
        E: Default,
    {
        once::count_steps(self, input, E::default())
    }

    /// Sets the environment that each run starts from, in place of `E::default()`.
    ///
    /// ```
    /// use peg_core::{grammar, Parser};
    ///
    /// grammar! {
    ///     type Env = &'static [&'static str];
    ///     colours -> Vec<usize> = recover(colour, [a-z]+ { 0 }) ** ',';
    ///     colour -> usize       = <[a-z]+>:name {? env.iter().position(|each| *each == name).ok_or("no such colour") };
    /// }
    ///
    /// let parser = colours().with_env(&["black", "red"]);
    /// assert_eq!(parser.parse("red,black"), Ok(vec![1, 0]));
    /// assert_eq!(parser.parse_recovering("rde,red,blue").1.len(), 2);
    /// ```
    fn with_env(self, env: E) -> WithEnv<Self, E>
    where
        Self: Sized,
    {
        WithEnv::new(Limited::new(self.limits(), self), env)
    }

    /// Sets how deep the input may nest before the parse ends with
    /// [`TooDeep`](crate::ErrorKind::TooDeep). The default is 5,000, or 1,024 without `std`.
    fn max_depth(self, depth: usize) -> Limited<Self, E>
    where
        Self: Sized,
    {
        Limited::new(Limits { depth, ..self.limits() }, self)
    }

    /// Sets how many steps a pass may take before the parse ends with
    /// [`TooManySteps`](crate::ErrorKind::TooManySteps). The default is ten million, and a thousand
    /// more for each item of input reached.
    fn max_steps(self, steps: u64) -> Limited<Self, E>
    where
        Self: Sized,
    {
        Limited::new(Limits { steps: Some(steps), ..self.limits() }, self)
    }

    /// Uses the memo table from the start and for every rule, rather than once a parse needs it.
    /// This is slower and changes no result, which tests can check with it.
    fn always_memoise(self) -> Limited<Self, E>
    where
        Self: Sized,
    {
        Limited::new(Limits { memoise_all: true, ..self.limits() }, self)
    }

    /// `e:x { action }`: turns the value into another.
    fn map<T, F: Fn(Self::Output) -> T>(self, action: F) -> combinator::Map<Self, F, I, E>
    where
        Self: Sized,
    {
        combinator::Map::new(self, action)
    }

    /// `e:x {? action }`: turns the value into another, or rejects the match with a message.
    fn try_map<T, R: Display, F>(self, action: F) -> impl Parser<I, E, Output = T>
    where
        Self: Sized,
        F: Fn(Self::Output) -> Result<T, R>,
    {
        combinator::action::try_map(self, action)
    }

    /// Goes on with a parser that is made from the value, such as `.^(len)`.
    fn and_then<Q: Parser<I, E>, F: Fn(Self::Output) -> Q>(self, next: F) -> combinator::AndThen<Self, F, I, E>
    where
        Self: Sized,
    {
        combinator::AndThen::new(self, next)
    }

    /// Hides the parser's type, and makes it cheap to clone.
    fn boxed<'a>(self) -> Boxed<'a, I, Self::Output, E>
    where
        Self: Sized + 'a,
    {
        Boxed::new(self)
    }
}

#[diagnostic::do_not_recommend]
impl<I: Input, E, P: Parser<I, E> + ?Sized> Parser<I, E> for &P {
    type Output = P::Output;
    const MATCHES_EMPTY: bool = P::MATCHES_EMPTY;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<P::Output>> {
        P::run(self, mode, cx, at)
    }

    #[inline]
    fn describe_input<M: Mode>(cx: &mut Context<'_, I, E>) {
        P::describe_input::<M>(cx);
    }

    #[inline]
    fn limits(&self) -> Limits {
        P::limits(self)
    }

    is_the_rule_of!(|this| *this);
}

/// In an impl of [`Parser`], says that the parser only wraps another, and so is the same rule.
macro_rules! is_the_rule_of {
    (|$this:ident| $inner:expr) => {
        #[inline]
        fn as_rule() -> Option<$crate::engine::rules::Rule> {
            P::as_rule()
        }

        #[inline]
        fn run_on_other<M: Mode>(
            &self,
            rerun: $crate::run::record::Rerun<'_, M, E>,
        ) -> Option<$crate::run::record::Recorded> {
            let $this: &Self = self;
            P::run_on_other($inner, rerun)
        }
    };
}
pub(crate) use is_the_rule_of;
