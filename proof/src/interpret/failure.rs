//! The farthest failure.

use std::collections::BTreeSet;

#[derive(Clone, Debug, Default)]
pub struct Failure {
    pub at: usize,
    /// What was expected. Lookaheads, predicates and quiet rules fail without words.
    pub words: BTreeSet<String>,
    pub message: Option<Message>,
    /// The message follows a cut, and so outranks everything.
    pub is_final: bool,
}

/// Of two messages that end together, the one that starts later is shown.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Message {
    pub start: usize,
    pub text: String,
}

impl Failure {
    pub fn wordless(at: usize) -> Self {
        Self { at, ..Self::default() }
    }

    pub fn expecting(at: usize, words: String) -> Self {
        Self { at, words: BTreeSet::from([words]), ..Self::default() }
    }

    pub fn add(&mut self, other: Self) {
        match (other.is_final, other.at).cmp(&(self.is_final, self.at)) {
            std::cmp::Ordering::Less => {}
            std::cmp::Ordering::Greater => *self = other,
            std::cmp::Ordering::Equal => {
                self.words.extend(other.words);
                self.message = self.message.take().max(other.message);
            }
        }
    }

    /// As seen from outside a lookahead or a `recover`, which contain cuts.
    pub fn contained(self) -> Self {
        Self { is_final: false, ..self }
    }

    /// As seen from outside a rule with `#[expected(name)]`, which was tried at `start` and perhaps matched to `end`.
    pub fn named(self, name: String, start: usize, end: Option<usize>) -> Self {
        let is_silent: bool = self.words.is_empty() && self.message.is_none();
        match end {
            Some(end) if is_silent || (end > start && self.at <= end) => Self::default(),
            _ if self.message.is_some() || (!is_silent && self.at > start) => self,
            _ => Self::expecting(start, name),
        }
    }
}
