//! The farthest failure.

use std::collections::BTreeSet;
use std::rc::Rc;

/// The errors that `recover` has logged, each with whether a later one has brought it along.
pub type Log = Rc<Vec<(Failure, bool)>>;

#[derive(Clone, Debug, Default)]
pub struct Failure {
    pub at: usize,
    /// What was expected. Lookaheads, predicates and quiet rules fail without words.
    pub words: BTreeSet<String>,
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
        Self { words: BTreeSet::from([words]), ..Self::wordless(at, log) }
    }

    fn offset(&self) -> usize {
        self.message.as_ref().map_or(self.at, |message| message.start)
    }

    /// `earlier`, then the errors that this one brings along, then this one.
    pub fn logged_after(self, earlier: &Log) -> Log {
        let brought = self.log.iter().flat_map(|way| &way[earlier.len()..]).map(|(failure, _)| (failure.clone(), true));
        Rc::new(earlier.iter().cloned().chain(brought).chain([(self.clone(), false)]).collect())
    }

    pub fn add(&mut self, other: Self) {
        match (other.is_final, other.at).cmp(&(self.is_final, self.at)) {
            std::cmp::Ordering::Less => {}
            std::cmp::Ordering::Greater => *self = other,
            std::cmp::Ordering::Equal => {
                self.words.extend(other.words);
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

/// The errors of a run that has logged `log`, and has perhaps failed in the end.
pub fn errors(log: &Log, last: Option<&Failure>) -> Vec<Failure> {
    let logged = |is_brought: bool| log.iter().filter(move |entry| entry.1 == is_brought).map(|(failure, _)| failure);
    let mut all: Vec<Failure> = logged(false).chain(last).cloned().collect();
    let count: usize = all.len();
    let way = last.iter().flat_map(|last| &last.log).flat_map(|way| way.iter()).map(|(failure, _)| failure);
    for brought in logged(true).chain(way) {
        if all.iter().all(|known| known.offset() != brought.offset()) {
            all.push(brought.clone());
        }
    }
    if all.len() > count {
        all.sort_by_key(Failure::offset);
    }
    all
}
