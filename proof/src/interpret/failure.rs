//! The farthest failure.

use std::collections::BTreeSet;
use std::rc::Rc;

/// The errors that `recover` has logged, each after those that it brings along.
pub type Log = Rc<Vec<Failure>>;

#[derive(Clone, Debug, Default)]
pub struct Failure {
    pub at: usize,
    /// What was expected. Lookaheads, predicates and quiet rules fail without words.
    pub words: BTreeSet<String>,
    /// Those that have to be listed. The rest are literals after a lookahead, which may forbid them.
    pub required: BTreeSet<String>,
    /// For a logged error, the farthest failure before its `recover`, which may replace it if it lies beyond.
    pub rival: usize,
    pub message: Option<Message>,
    /// The message follows a cut, and so outranks everything.
    pub is_final: bool,
    /// What had been logged on the first way to it. `None` if nothing has failed.
    pub log: Option<Log>,
}

/// Of two messages that end together, the one that starts later is shown.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Message {
    pub start: usize,
    pub text: String,
}

impl Failure {
    pub fn wordless(at: usize, log: &Log) -> Self {
        Self { at, log: Some(Rc::clone(log)), ..Self::default() }
    }

    pub fn expecting(at: usize, words: String, log: &Log) -> Self {
        let words: BTreeSet<String> = BTreeSet::from([words]);
        Self { required: words.clone(), words, ..Self::wordless(at, log) }
    }

    /// As seen from a sequence in which a lookahead has just passed at `at`.
    pub fn after_lookahead(mut self, at: usize) -> Self {
        self.required.retain(|words| self.at != at || !words.trim_start_matches('b').starts_with(['\'', '"']));
        self
    }

    /// `earlier`, then the errors that this one brings along, then this one.
    pub fn logged_after(self, earlier: &Log) -> Log {
        let way: &Log = self.log.as_ref().unwrap_or(earlier);
        Rc::new(way.iter().cloned().chain([Self { log: None, ..self.clone() }]).collect())
    }

    pub fn add(&mut self, other: Self) {
        match (other.is_final, other.at).cmp(&(self.is_final, self.at)) {
            std::cmp::Ordering::Less => {}
            std::cmp::Ordering::Greater => *self = other,
            std::cmp::Ordering::Equal => {
                self.words.extend(other.words);
                self.required.extend(other.required);
                self.log = self.log.take().or(other.log);
                self.message = self.message.take().max(other.message);
            }
        }
    }

    /// As seen from outside a lookahead or a `recover`, which contain cuts.
    pub fn contained(self) -> Self {
        Self { is_final: false, ..self }
    }

    /// As seen from outside a rule with `#[expected(name)]`, which was tried at `start` and perhaps matched to `end`.
    pub fn named(self, name: String, start: usize, end: Option<usize>, log: &Log) -> Self {
        let is_silent: bool = self.words.is_empty() && self.message.is_none();
        match end {
            Some(end) if is_silent || (end > start && self.at <= end) => Self::default(),
            _ if self.message.is_some() || (!is_silent && self.at > start) => self,
            _ => Self::expecting(start, name, log),
        }
    }
}

/// The errors of a run that has logged `log`, and has perhaps failed in the end, in the order in which they were found.
/// Some may repeat others.
pub fn errors(log: &Log, last: Option<&Failure>) -> Vec<Failure> {
    let way = last.iter().flat_map(|last| &last.log).flat_map(|way| way.iter());
    log.iter().chain(way).chain(last).cloned().collect()
}
