//! A tree that later runs take items over from.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::build::{Fresh, build, outline, up_to_failure};
use super::splice::splice;
use super::table::Table;
use crate::engine::event_log::Comparing;
use crate::engine::history::{Common, Legend};
use crate::tools::repair::Searches;
use crate::tools::runner::{Earlier, Runner};
use crate::tools::subject::Subject;

/// A tree, and what a later run needs to take its items over.
#[derive(Default)]
pub(crate) struct Parsed {
    pub(crate) table: Arc<Table>,
    legend: Legend,
    /// The parts of the input that it may have items of.
    pub(crate) common: Vec<Common>,
}

impl Parsed {
    /// That of an input of which nothing has been read.
    pub(crate) fn unread(length: usize) -> Self {
        Self { table: Table::unread(length).shared(), ..Self::default() }
    }

    /// `None` if a run does better to start from nothing.
    pub(crate) fn earlier(&self) -> Option<Earlier> {
        let Self { table, legend, common } = self;
        (!common.is_empty() && !legend.is_worn_out()).then(|| Earlier {
            tree: table.clone(),
            kinds: table.kinds.clone(),
            legend: legend.for_later_run(),
            common: common.clone(),
        })
    }

    /// The tree of the subject, with what can be taken over from this one. Only one that `is_edited` later needs items.
    pub(crate) fn update(mut self, subject: &dyn Subject, searches: &mut Searches, is_edited: bool) -> Self {
        let mut earlier = self.earlier();
        // Most edits of a faulty text leave it so.
        if earlier.is_none() || self.table.errors.is_empty() {
            let mut runner = Runner::new(subject, true, earlier.as_ref());
            runner.comparing = if is_edited { Comparing::Always } else { Comparing::IfCheap };
            if let Ok(fresh) = outline(&mut runner, Err(subject.length()), &[], is_edited) {
                drop(earlier);
                return self.completed(fresh);
            } else if earlier.is_none() {
                // The later runs need not read again what lies before the failure.
                let table = Arc::new(up_to_failure(&mut runner));
                self = Self { table, legend: runner.events.history.legend, common: [Common::ALL].into() };
                earlier = self.earlier();
            }
        }
        let fresh = build(&mut Runner::new(subject, true, earlier.as_ref()), searches);
        drop(earlier);
        self.completed(fresh)
    }

    /// Makes the whole of a `fresh` tree out of the entries of this one.
    fn completed(self, Fresh { mut table, skips, legend, mended }: Fresh) -> Self {
        splice(&mut table, &skips, || Arc::unwrap_or_clone(self.table).entries);
        let mut common = Vec::from([Common::ALL]);
        // An item that starts right after an edit may hold its mark.
        for part in mended {
            Common::exclude(&mut common, &(part.start..part.end.saturating_add(1)));
        }
        Self { table: table.shared(), legend, common }
    }
}
