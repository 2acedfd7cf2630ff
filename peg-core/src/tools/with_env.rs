//! The tools, from a given environment.

use alloc::string::String;
use core::ops::Deref;

use super::{Call, Completion, Document, Repair, Syntax};
use crate::{Input, Parser, Text, WithEnv};

impl<P, E: Clone> WithEnv<P, E> {
    /// See [`Parser::repair`].
    pub fn repair<I: Input + Deref<Target: Text>>(&self, input: I) -> Repair<I>
    where
        P: Parser<I, E>,
    {
        Repair::new(&Call::new(&self.parser, input, &|| self.env.clone(), false))
    }

    /// See [`Parser::syntax`].
    pub fn syntax<I: Input<Slice = I>>(&self, input: I) -> Syntax<I>
    where
        P: Parser<I, E>,
    {
        Syntax::new(&Call::new(&self.parser, input, &|| self.env.clone(), false))
    }

    /// See [`Parser::document`].
    #[must_use]
    pub fn document<T: Text + ?Sized>(self, text: impl Into<String>) -> Document
    where
        P: Parser<&'static T, E> + Send + 'static,
        E: Send + 'static,
        &'static T: Input,
    {
        let Self { parser, env } = self;
        Document::new(parser, (move || env.clone(), false), text.into())
    }

    /// See [`Parser::complete`].
    pub fn complete<I: Input<Slice = I>>(&self, before_the_cursor: I) -> Completion
    where
        P: Parser<I, E>,
    {
        Completion::new(&Call::new(&self.parser, before_the_cursor, &|| self.env.clone(), false))
    }
}
