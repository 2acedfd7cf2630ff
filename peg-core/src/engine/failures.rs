//! The farthest failure, and what was expected there.
//!
//! Failures are gathered in nested scopes, so that a label can replace those of one rule, and the
//! memo table can replay them.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::class::Ranges;
use crate::visible::{Words, quote_byte, quote_char, quote_text};

/// One thing that the parser looked for and did not find. It is put into words only if the parse fails.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expectation {
    /// Words that are shown as they are.
    Named(&'static str),
    /// Words that are shown only when there are no others.
    Weak(&'static str),
    /// One character.
    Char(char),
    /// One byte.
    Byte(u8),
    /// A literal, and whether it ignores case.
    Text(&'static [u8], bool),
    /// The text of `literal(…)`, or its start.
    Verbatim(Arc<[u8]>),
    /// A class, and whether it is negated.
    Class(Ranges, bool),
    /// A symbol in a tree.
    Symbol(&'static str),
    /// Input that matched and was then rejected.
    Message(Arc<Message>),
}

impl Expectation {
    pub(crate) const END: Self = Self::Named("end of input");

    pub(crate) fn message(&self) -> Option<&Message> {
        if let Self::Message(message) = self { Some(message) } else { None }
    }

    pub(crate) fn words(&self) -> Words {
        match self {
            Self::Named(words) | Self::Weak(words) => Words::Borrowed(words),
            Self::Char(character) => quote_char(*character),
            Self::Byte(byte) => quote_byte(*byte),
            Self::Text(bytes, ignores_case) => quote_text(bytes, if *ignores_case { "i" } else { "" }),
            Self::Verbatim(bytes) => quote_text(bytes, ""),
            Self::Class(ranges, negated) => format!("[{}{ranges}]", if *negated { "^ " } else { "" }).into(),
            Self::Symbol(name) => format!("#{name}").into(),
            Self::Message(message) => message.text.clone().into(),
        }
    }
}

/// Why the input from `start` to `end` was rejected. The greatest is the innermost.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Message {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) text: String,
}

/// The farthest failure of a closed scope.
#[derive(Clone, Debug, Default)]
pub(crate) struct Failure {
    pub(crate) at: usize,
    pub(crate) items: Box<[Expectation]>,
}

/// The position of a message after a cut, which no other failure outranks.
pub(crate) const FINAL: usize = usize::MAX;

/// Room for this many items spares most parses a second allocation.
const USUAL: usize = 16;
/// So many items are cheaper with their repeats than sorted.
const FEW: usize = 64;
/// Input can pile up any number of messages at one place. Only the innermost is shown, and this many may be listed.
const MOST_MESSAGES: usize = 16;

#[derive(Default)]
pub(crate) struct Failures {
    /// The items of all open scopes, the innermost last.
    items: Vec<Expectation>,
    current: Scope,
    enclosing: Vec<Scope>,
}

/// Where a scope's items start, and the position that they share.
#[derive(Clone, Copy, Default)]
struct Scope {
    first: usize,
    farthest: usize,
    /// How many items it had when it was last tidied.
    tidied: usize,
}

impl Failures {
    pub(crate) fn clear(&mut self) {
        self.items.clear();
        self.current = Scope::default();
    }

    /// Whether a failure at `at` would be kept.
    pub(crate) fn reaches(&self, at: usize) -> bool {
        at >= self.current.farthest
    }

    #[cold]
    pub(crate) fn record(&mut self, at: usize, item: Expectation) {
        if at > self.current.farthest {
            self.items.truncate(self.current.first);
            self.current.farthest = at;
        } else if at < self.current.farthest {
            return;
        }
        if self.items.capacity() == 0 {
            self.items = Vec::with_capacity(USUAL);
        }
        self.items.push(item);
        self.tidy_if_grown();
    }

    fn tidy_if_grown(&mut self) {
        if self.items().len() > FEW + 2 * self.current.tidied {
            let mut items: Vec<Expectation> = self.items.split_off(self.current.first);
            tidy(&mut items);
            self.current.tidied = items.len();
            self.items.append(&mut items);
        }
    }

    pub(crate) fn replay(&mut self, failure: &Failure) {
        if self.reaches(failure.at) {
            for item in &failure.items {
                self.record(failure.at, item.clone());
            }
        }
    }

    /// Starts an empty scope. [`Self::merge`] or [`Self::discard`] has to follow.
    #[cold]
    pub(crate) fn open(&mut self) {
        self.enclosing
            .push(core::mem::replace(&mut self.current, Scope { first: self.items.len(), farthest: 0, tidied: 0 }));
    }

    /// Returns to the enclosing scope, which takes over the current one's failure if that is as far.
    #[cold]
    pub(crate) fn merge(&mut self) {
        let outer: Scope = self.enclosing.last().copied().unwrap_or_default();
        if self.current.farthest < outer.farthest || self.items().is_empty() {
            return self.discard();
        }
        if self.current.farthest > outer.farthest {
            self.items.drain(outer.first..self.current.first);
        }
        self.current.first = outer.first;
        self.enclosing.pop();
        self.tidy_if_grown();
    }

    /// Returns to the enclosing scope, and forgets the current one.
    #[cold]
    pub(crate) fn discard(&mut self) {
        self.items.truncate(self.current.first);
        self.current = self.enclosing.pop().unwrap_or_default();
    }

    pub(crate) fn farthest(&self) -> usize {
        self.current.farthest
    }

    pub(crate) fn items(&self) -> &[Expectation] {
        &self.items[self.current.first..]
    }

    pub(crate) fn move_to(&mut self, at: usize) {
        self.current.farthest = at;
    }

    /// Makes a final message an ordinary one, because its cut has been contained.
    #[cold]
    pub(crate) fn contain_cut(&mut self) {
        if let (FINAL, Some(Expectation::Message(message))) = (self.farthest(), self.items().first()) {
            self.current.farthest = message.end;
        }
    }

    /// Closes the current scope, which contains any cut, and gives its failure.
    pub(crate) fn take(&mut self) -> Failure {
        self.contain_cut();
        let failure: Failure = self.snapshot();
        self.discard();
        failure
    }

    pub(crate) fn snapshot(&self) -> Failure {
        Failure { at: self.current.farthest, items: self.items().into() }
    }
}

/// Drops repeats, and all but the innermost messages.
pub(super) fn tidy(items: &mut Vec<Expectation>) {
    items.sort_unstable();
    items.dedup();
    // Messages sort last.
    let first: usize = items.partition_point(|item| item.message().is_none());
    items.drain(first..first.max(items.len().saturating_sub(MOST_MESSAGES)));
}
