//! The user's `env`, cloned only at the first change after a point that the parser may return to.

use alloc::vec::Vec;
use core::cell::Cell;
use core::fmt;
use core::ops::{Deref, DerefMut};

/// An environment with an undo stack.
pub(crate) struct Tracked<E> {
    current: E,
    /// Earlier values, at most one for each open mark.
    saved: Vec<E>,
    /// An open mark still needs `current` as it is.
    protected: bool,
    /// Equal versions mean equal values.
    version: u64,
    newest_version: u64,
    /// Tells the memo table whether an outcome depended on the environment.
    accesses: Cell<u64>,
    /// What the parsers under `memo` left behind, with the versions.
    snapshots: Vec<(E, u64)>,
}

/// A point that [`Tracked`] can return to. Marks are closed in the reverse of their order.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    saved: usize,
    protected: bool,
    version: u64,
}

impl<E> Tracked<E> {
    pub(crate) fn new(current: E) -> Self {
        Self {
            current,
            saved: Vec::new(),
            protected: false,
            version: 0,
            newest_version: 0,
            accesses: Cell::new(0),
            snapshots: Vec::new(),
        }
    }

    pub(crate) fn into_inner(self) -> E {
        self.current
    }

    #[inline(always)]
    pub(crate) fn version(&self) -> u64 {
        if size_of::<E>() == 0 { 0 } else { self.version }
    }

    pub(crate) fn accesses(&self) -> u64 {
        self.accesses.get()
    }

    #[inline]
    pub(crate) fn read(&self) -> &E {
        self.accesses.set(self.accesses.get() + 1);
        &self.current
    }

    /// Opens a mark if it is `needed` and there is any state to undo.
    #[inline(always)]
    pub(crate) fn mark(&mut self, needed: bool) -> Option<Mark> {
        if size_of::<E>() == 0 || !needed {
            return None;
        }
        let mark = Mark { saved: self.saved.len(), protected: self.protected, version: self.version };
        self.protected = true;
        Some(mark)
    }

    /// Closes a mark, and keeps or undoes the changes made since.
    #[inline(always)]
    pub(crate) fn close(&mut self, mark: Option<Mark>, keep: bool) {
        let Some(mark) = mark else { return };
        if self.saved.len() == mark.saved {
            self.protected = mark.protected;
        } else {
            self.close_changed(mark, keep);
        }
    }

    fn close_changed(&mut self, mark: Mark, keep: bool) {
        self.protected = mark.protected && !keep;
        if keep && mark.protected {
            // The enclosing mark needs the same saved value.
            return;
        }
        let saved: Option<E> = self.saved.pop();
        if let (Some(saved), false) = (saved, keep) {
            self.current = saved;
            self.version = mark.version;
        }
    }

    pub(crate) fn forget_snapshots(&mut self) {
        self.snapshots.clear();
    }
}

impl<E: Clone> Tracked<E> {
    pub(crate) fn write(&mut self) -> &mut E {
        if self.protected {
            self.saved.push(self.current.clone());
            self.protected = false;
        }
        *self.accesses.get_mut() += 1;
        if size_of::<E>() != 0 {
            self.newest_version += 1;
            self.version = self.newest_version;
        }
        &mut self.current
    }

    /// Returns to the value that the match started with, whose mark is the outermost.
    pub(crate) fn start_afresh(&mut self) {
        if let Some(first) = self.saved.first().cloned() {
            *self.write() = first;
        }
    }

    /// Stores the current value for [`Self::restore`].
    pub(crate) fn snapshot(&mut self) -> usize {
        self.snapshots.push((self.current.clone(), self.version));
        self.snapshots.len() - 1
    }

    pub(crate) fn restore(&mut self, snapshot: usize) {
        let (value, version): (E, u64) = self.snapshots[snapshot].clone();
        *self.write() = value;
        self.version = version;
    }
}

/// What an action sees as `env`. Reading through it never clones the environment.
pub struct EnvRef<'a, E>(pub(crate) &'a mut Tracked<E>);

impl<E> EnvRef<'_, E> {
    /// Not a method, so that it cannot hide one of `E`.
    #[inline]
    pub fn reborrow(this: &mut Self) -> EnvRef<'_, E> {
        EnvRef(this.0)
    }
}

impl<E> Deref for EnvRef<'_, E> {
    type Target = E;

    #[inline]
    fn deref(&self) -> &E {
        self.0.read()
    }
}

impl<E: Clone> DerefMut for EnvRef<'_, E> {
    #[inline]
    fn deref_mut(&mut self) -> &mut E {
        self.0.write()
    }
}

impl<E: fmt::Debug> fmt::Debug for EnvRef<'_, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        E::fmt(self, f)
    }
}

impl<E: fmt::Display> fmt::Display for EnvRef<'_, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        E::fmt(self, f)
    }
}
