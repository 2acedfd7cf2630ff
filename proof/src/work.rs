//! Watching what a compiled grammar does on the way to its result.

use std::cell::RefCell;

use crate::tree::CodeId;

/// What one run of a parser has done.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Work {
    /// Each run of an action, with the hash of what it was given.
    pub(crate) actions: Vec<(CodeId, i64)>,
    /// The clones of a [`Ledger`](crate::state::Ledger).
    pub(crate) clones: usize,
}

/// The work of each way to run a parser.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Works {
    pub(crate) parse: Work,
    pub(crate) prefix: Work,
    pub(crate) matches: Work,
    pub(crate) with_env: Work,
    pub(crate) recovering: Work,
    pub(crate) tokens: Work,
    pub(crate) records: Option<Work>,
}

thread_local! {
    /// `None` while nobody watches, so that counts of allocations are the parser's own.
    static WATCHED: RefCell<Option<Work>> = const { RefCell::new(None) };
}

impl Work {
    /// Becomes the work of `run`.
    pub(crate) fn watch<T>(&mut self, run: impl FnOnce() -> T) -> T {
        WATCHED.set(Some(Self::default()));
        let result: T = run();
        *self = WATCHED.take().unwrap_or_default();
        result
    }
}

fn note(change: impl FnOnce(&mut Work)) {
    WATCHED.with_borrow_mut(|work| work.as_mut().map(change));
}

/// Notes that the action `id` runs, and gives `hash` back.
#[must_use]
pub fn ran(id: CodeId, hash: i64) -> i64 {
    note(|work| work.actions.push((id, hash)));
    hash
}

pub(crate) fn count_clone() {
    note(|work| work.clones += 1);
}
