//! A text that is edited, with its tree.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use core::fmt::{self, Debug};
use core::marker::PhantomData;
use core::ops::{Bound, Range, RangeBounds};

use super::repair::Searches;
use super::runner::Runner;
use super::subject::{Call, Material, Subject};
use super::syntax::Parsed;
use super::{Completion, Syntax};
use crate::engine::history::Common;
use crate::engine::limits::Limits;
use crate::engine::rules::Rule;
use crate::input::AnyText;
use crate::run::record::{Purpose, Recorded};
use crate::{Input, Parser, Text};

/// What [`Parser::document`] gives: a text, and its syntax tree after each edit.
///
/// An edit reads again only what it may have changed. The tree and its errors are those of [`Parser::syntax`] all the same.
///
/// ```
/// use peg_core::{grammar, Document, Parser};
///
/// grammar! {
///     #[spaced] list -> () = '[' number ** ',' ']';
///     number -> () = [0-9]+;
///     _ = ' '*;
/// }
///
/// let mut document: Document = list().document("[1, 2]".to_string());
/// document.edit(5..5, " 3");
/// assert_eq!(document.text(), "[1, 2 3]");
/// assert_eq!(document.syntax().root().children().count(), 3);
/// assert_eq!(document.syntax().errors()[0].message(), Some("insert `,`"));
/// assert!(document.complete(6).literals().eq([",", "]"]));
/// ```
pub struct Document {
    reader: Box<dyn Reader + Send>,
    text: String,
    parsed: Parsed,
    searches: Searches,
}

/// A parser with its types hidden.
trait Reader {
    /// Lends the subject that the parser is for `text`.
    fn lend(&self, text: &str, work: &mut dyn FnMut(&dyn Subject));
}

/// A parser of `&'static T`, which a rule is for any other lifetime too, and the environment that it starts from.
struct Owner<P, T: ?Sized, F> {
    parser: P,
    env: F,
    is_default: bool,
    text: PhantomData<fn(&T)>,
}

impl<P: Parser<&'static T, E>, T: Text + ?Sized, E, F: Fn() -> E> Reader for Owner<P, T, F>
where
    &'static T: Input,
{
    fn lend(&self, text: &str, work: &mut dyn FnMut(&dyn Subject)) {
        let text = if T::IS_UTF8 { AnyText::Utf8(text) } else { AnyText::Bytes(text.as_bytes()) };
        let Some(nothing) = AnyText::new(b"", T::IS_UTF8).and_then(T::from_any) else { return };
        work(&Lent { call: &Call::new(&self.parser, nothing, &self.env, self.is_default), text });
    }
}

/// A call that reads `text` in place of its own input.
struct Lent<'a> {
    call: &'a dyn Subject,
    text: AnyText<'a>,
}

impl Subject for Lent<'_> {
    fn length(&self) -> usize {
        self.text.bytes().len()
    }

    fn text(&self) -> Option<AnyText<'_>> {
        Some(self.text)
    }

    fn rule(&self) -> Option<Rule> {
        self.call.rule()
    }

    fn limits(&self) -> Limits {
        self.call.limits()
    }

    fn run(&self, material: Material<'_>, purpose: Purpose<'_>) -> Option<Recorded> {
        let text = match material {
            Material::Original(end) => self.text.part(0..end),
            Material::Other(text) => text,
        };
        self.call.run(Material::Other(text), purpose)
    }
}

impl Document {
    /// `env` gives what each run starts from, which may be the default of its type.
    pub(crate) fn new<T: Text + ?Sized, E>(
        parser: impl Parser<&'static T, E> + Send + 'static,
        (env, is_default): (impl Fn() -> E + Send + 'static, bool),
        text: String,
    ) -> Self
    where
        &'static T: Input,
    {
        let reader = Box::new(Owner { parser, env, is_default, text: PhantomData });
        let mut document = Self { reader, text, parsed: Parsed::default(), searches: Searches::default() };
        document.parse();
        document
    }

    /// Its text, with all edits so far.
    #[must_use]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its tree, with its errors. This takes constant time.
    #[must_use]
    pub fn syntax(&self) -> Syntax<&str> {
        Syntax::of_table(&self.text, Arc::clone(&self.parsed.table))
    }

    /// Puts `text` in place of a `range` of bytes, and brings the tree up to date.
    ///
    /// # Panics
    /// As [`String::replace_range`] does, if the range is out of bounds or splits a character. The document is then unchanged.
    #[track_caller]
    pub fn edit(&mut self, range: impl RangeBounds<usize>, text: &str) {
        self.replace((range.start_bound().cloned(), range.end_bound().cloned()), text);
    }

    #[track_caller]
    fn replace(&mut self, range: (Bound<usize>, Bound<usize>), text: &str) {
        let old = &self.text[range];
        let start = old.as_ptr().addr() - self.text.as_ptr().addr();
        let old: Range<usize> = start..start + old.len();
        self.text.replace_range(old.clone(), text);
        Common::exclude(&mut self.parsed.common, &old);
        let moved = |at: usize| if at == usize::MAX { at } else { at - old.len() + text.len() };
        for Common { span, .. } in self.parsed.common.iter_mut().filter(|common| common.span.start >= old.end) {
            *span = moved(span.start)..moved(span.end);
        }

        self.parse();
    }

    /// What may be typed at the byte `offset`, as [`Parser::complete`] gives it for the text before.
    ///
    /// # Panics
    /// If `offset` is out of bounds or splits a character.
    #[must_use]
    #[track_caller]
    pub fn complete(&self, offset: usize) -> Completion {
        let (cursor, mut completion) = (self.text[..offset].len(), Completion::default());
        let earlier = self.parsed.earlier();
        self.reader.lend(&self.text, &mut |subject| {
            completion =
                Completion::of(&mut Runner::new(subject, true, earlier.as_ref()), &mut self.searches.clone(), cursor);
        });
        completion
    }

    fn parse(&mut self) {
        // If the user's code panics, the next edit starts from nothing.
        let mut old = core::mem::replace(&mut self.parsed, Parsed::unread(self.text.len()));
        self.reader.lend(&self.text, &mut |subject| {
            self.parsed = core::mem::take(&mut old).update(subject, &mut self.searches, true);
        });
        self.searches.age();
    }
}

impl Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("text", &self.text).finish_non_exhaustive()
    }
}
