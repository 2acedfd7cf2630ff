//! A parser together with the environment that it starts from.

use alloc::vec::Vec;

use super::once;
use crate::engine::session::Goal;
use crate::{Error, Input, Limited, Parser, Tokens, Trace};

/// What [`Parser::with_env`] returns. It has the ways to run a parser, and each starts from a clone of the environment.
#[derive(Clone, Copy, Debug)]
#[must_use = "nothing is parsed until one of its methods is called"]
pub struct WithEnv<P, E> {
    pub(crate) parser: Limited<P, E>,
    pub(crate) env: E,
}

impl<P, E> WithEnv<P, E> {
    pub(crate) fn new(parser: Limited<P, E>, env: E) -> Self {
        Self { parser, env }
    }

    /// See [`Parser::tokens`].
    pub fn tokens<I: Input>(self, input: I) -> Tokens<Limited<P, E>, I, E>
    where
        P: Parser<I, E>,
    {
        Tokens::new(self.parser, input, self.env)
    }

    /// See [`Parser::records`].
    #[cfg(feature = "std")]
    pub fn records<I, R: std::io::Read>(self, reader: R) -> crate::Records<Limited<P, E>, I::Target, R, E>
    where
        I: Input + core::ops::Deref<Target: crate::Text>,
        P: Parser<I, E>,
    {
        let limits = self.parser.limits;
        crate::Records::new(self.parser, limits, reader, self.env)
    }

    /// See [`Parser::max_depth`].
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.parser.limits.depth = depth;
        self
    }

    /// See [`Parser::max_steps`].
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.parser.limits.steps = Some(steps);
        self
    }

    /// See [`Parser::always_memoise`].
    pub fn always_memoise(mut self) -> Self {
        self.parser.limits.memoise_all = true;
        self
    }
}

impl<P, E: Clone> WithEnv<P, E> {
    /// See [`Parser::parse`].
    ///
    /// # Errors
    /// The farthest failure, or the first error that `recover` logged.
    pub fn parse<I: Input>(&self, input: I) -> Result<P::Output, Error>
    where
        P: Parser<I, E>,
    {
        once::parse(&self.parser, (input, self.env.clone(), false), Goal::AtTheEnd, |value, _, _| value)
    }

    /// See [`Parser::parse_prefix`].
    ///
    /// # Errors
    /// As for [`parse`](Self::parse), except that input may be left over.
    pub fn parse_prefix<I: Input>(&self, input: I) -> Result<(P::Output, usize), Error>
    where
        P: Parser<I, E>,
    {
        once::parse(&self.parser, (input, self.env.clone(), false), Goal::Anywhere, |value, end, _| (value, end))
    }

    /// See [`Parser::parse_partial`].
    ///
    /// # Errors
    /// Those that no further input could change.
    pub fn parse_partial<I: Input>(&self, input: I) -> Result<Option<(P::Output, usize)>, Error>
    where
        P: Parser<I, E>,
    {
        once::partial(&self.parser, input, self.env.clone())
    }

    /// See [`Parser::matches`].
    pub fn matches<I: Input>(&self, input: I) -> bool
    where
        P: Parser<I, E>,
    {
        once::matches(&self.parser, input, self.env.clone())
    }

    /// See [`Parser::parse_recovering`].
    pub fn parse_recovering<I: Input>(&self, input: I) -> (Option<P::Output>, Vec<Error>)
    where
        P: Parser<I, E>,
    {
        once::recovering(&self.parser, input, self.env.clone())
    }

    /// See [`Parser::trace`].
    pub fn trace<I: Input>(&self, input: I) -> Trace
    where
        P: Parser<I, E>,
    {
        once::trace(&self.parser, input, self.env.clone())
    }

    /// See [`Parser::count_steps`].
    pub fn count_steps<I: Input>(&self, input: I) -> u64
    where
        P: Parser<I, E>,
    {
        once::count_steps(&self.parser, input, self.env.clone())
    }
}
