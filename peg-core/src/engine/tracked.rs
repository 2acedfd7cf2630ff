//! The user's `env`, and undoing changes to it.
//!
//! It is cloned at the first change after a point that the parser may return to, but only while such clones turn out to
//! be needed. If the parser does return to a point without one, the environment is *lost*. No code sees it in that
//! state: the match starts again, and then knows where to clone.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::Cell;
use core::mem::needs_drop;
use core::ops::{Deref, DerefMut, Range};

use super::interner::Intern;
use super::tuned;

/// The clones that may go unused at the start, and after each one that was used.
const CREDIT: usize = tuned(64, 1);
/// After a match has started again so often, it clones at every point.
const MOST_LOSSES: u8 = 4;

/// An environment with an undo stack.
#[expect(clippy::struct_excessive_bools, reason = "the flags are independent")]
pub struct Tracked<E> {
    current: E,
    /// Earlier values, at most one for each open mark.
    saved: Vec<Saved<E>>,
    /// An open mark still needs `current` as it is.
    protected: bool,
    /// Equal versions mean equal values.
    version: u64,
    newest_version: u64,
    /// The changes that led to `current`. Unlike the version, that is the same in every pass.
    changes: u64,
    /// Tells the memo table whether an outcome depended on the environment.
    accesses: Cell<u64>,
    /// The farthest position at which code may have changed `current`, if that has anything to drop.
    reach: usize,
    is_lost: bool,
    /// The last match cannot be undone.
    pub(crate) has_no_start: bool,
    /// An earlier pass of this match has lost it.
    has_been_lost: bool,
    /// How many more clones may go unused.
    credit: usize,
    /// Its clones share what it holds.
    is_shared: bool,
    /// How the memo table tells states apart, if they are small and plain.
    keying: Option<Keying<E>>,
    /// How the tools tell states apart from one run to the next.
    pub(crate) intern: Option<Intern<E>>,
    /// Made when it is first needed, which spares a short parse the time.
    reserve: Option<Box<Reserve<E>>>,
    /// The steps that a clone takes, and those that one took at the start, which the input has not caused.
    weight: Option<(Weigh<E>, usize)>,
    /// The steps of clones that the budget has not been told of.
    pub(super) copied: usize,
}

type Weigh<E> = fn(&E) -> usize;

/// The methods that need `E: Clone + PartialEq`, for the memo table, which has no such bounds.
pub(super) struct Keying<E> {
    pub(super) snapshot: fn(&mut Tracked<E>) -> usize,
    pub(super) restore: fn(&mut Tracked<E>, usize),
    pub(super) equals: fn(&Tracked<E>, usize) -> bool,
}

struct Saved<E> {
    clone: Option<E>,
    changes: u64,
}

/// The clones that outlast their marks, and what decides where to make more.
struct Reserve<E> {
    /// The states that the memo table refers to, with the versions and the changes.
    snapshots: Vec<(E, u64, u64)>,
    /// How many came before those. Keys hold their numbers, so none is given out twice.
    forgotten: usize,
    /// Where an earlier match started, and with what. Later ones need no clone of their own, since they can be repeated.
    base: Option<(usize, Saved<E>)>,
    /// The counts of changes, in order, after which an earlier pass lacked a clone.
    wanted: Vec<u64>,
    losses: u8,
    /// Something has asked for the environment that its match started with.
    needs_starts: bool,
}

/// A point that [`Tracked`] can return to. Marks are closed in the reverse of their order.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    saved: usize,
    protected: bool,
    version: u64,
    at: usize,
}

/// An environment that has been undone, and the input that may have gone into it since its mark.
type Undone<E> = Option<(E, Range<usize>)>;

impl<E> Tracked<E> {
    /// Whether `E` may hold anything that is costly to clone.
    const MAY_BE_LOST: bool = needs_drop::<E>() && size_of::<E>() != 0;

    #[inline(always)]
    pub(crate) fn new(current: E) -> Self {
        Self {
            current,
            saved: Vec::new(),
            protected: false,
            version: 0,
            newest_version: 0,
            changes: 0,
            accesses: Cell::new(0),
            reach: 0,
            is_lost: false,
            has_no_start: false,
            has_been_lost: false,
            credit: CREDIT,
            is_shared: false,
            keying: None,
            intern: None,
            reserve: None,
            weight: None,
            copied: 0,
        }
    }

    fn reserve(&mut self) -> &mut Reserve<E> {
        let empty = || Reserve {
            snapshots: Vec::new(),
            forgotten: 0,
            base: None,
            wanted: Vec::new(),
            losses: 0,
            needs_starts: false,
        };
        self.reserve.get_or_insert_with(|| Box::new(empty()))
    }

    #[inline(always)]
    pub(crate) fn into_inner(self) -> E {
        self.current
    }

    #[inline(always)]
    pub(crate) fn version(&self) -> u64 {
        if size_of::<E>() == 0 { 0 } else { self.version }
    }

    pub(super) fn has_ever_changed(&self) -> bool {
        self.newest_version != 0
    }

    pub(crate) fn accesses(&self) -> u64 {
        self.accesses.get()
    }

    #[inline]
    pub(crate) fn read(&self) -> &E {
        self.accesses.set(self.accesses.get() + 1);
        &self.current
    }

    /// The value, for what decides no outcome.
    pub(super) fn peek(&self) -> &E {
        &self.current
    }

    #[inline]
    pub(crate) fn weigh_with(&mut self, weigh: Weigh<E>) {
        self.weight.get_or_insert_with(|| (weigh, weigh(&self.current)));
    }

    /// Says that a clone takes constant time. Each mark then gets one, and the environment is never lost.
    #[inline]
    pub(crate) fn clone_eagerly(&mut self) {
        self.is_shared = true;
    }

    /// Whether a clone may take more than constant time.
    #[inline(always)]
    pub(crate) fn is_costly(&self) -> bool {
        Self::MAY_BE_LOST && !self.is_shared
    }

    /// Has the match from `at` make no clone of the value that it starts with.
    pub(super) fn give_up_start(&mut self, at: usize) {
        (self.protected, self.reach, self.has_no_start) = (false, at, true);
    }

    /// A parser that returns to the start of its match depends on more than the current value.
    #[inline(always)]
    pub(super) fn keying(&self) -> Option<&Keying<E>> {
        self.keying.as_ref().filter(|_| size_of::<E>() != 0 && !self.reserve.as_ref().is_some_and(|it| it.needs_starts))
    }

    fn stored(&self, snapshot: usize) -> Option<&(E, u64, u64)> {
        let reserve = self.reserve.as_ref()?;
        reserve.snapshots.get(snapshot.checked_sub(reserve.forgotten)?)
    }

    /// Opens a mark if it is `needed` and there is any state to undo.
    #[inline(always)]
    pub(crate) fn mark(&mut self, needed: bool, at: usize) -> Option<Mark> {
        if size_of::<E>() == 0 || !needed {
            return None;
        }
        let mark = Mark { saved: self.saved.len(), protected: self.protected, version: self.version, at };
        self.protected = true;
        Some(mark)
    }

    /// Makes sure that the next change, and so the mark that is opened now, gets its clone.
    pub(crate) fn insist(&mut self) {
        self.credit = self.credit.max(1);
    }

    /// Closes a mark, and keeps or undoes the changes made since.
    #[inline(always)]
    pub(crate) fn close(&mut self, mark: Option<Mark>, keep: bool) -> Undone<E> {
        let mark = mark?;
        if self.saved.len() == mark.saved {
            self.protected = mark.protected;
        } else if keep {
            // A mark that encloses this one, with no change between them, needs the same saved value.
            self.saved.truncate(mark.saved + usize::from(mark.protected));
            self.protected = false;
        } else {
            return self.undo(mark);
        }
        None
    }

    fn undo(&mut self, mark: Mark) -> Undone<E> {
        (self.protected, self.version) = (mark.protected, mark.version);
        let saved = self.saved.pop()?;
        Some((self.return_to(saved)?, mark.at..core::mem::replace(&mut self.reach, mark.at)))
    }

    /// Gives the value that it has replaced.
    fn return_to(&mut self, Saved { clone, changes }: Saved<E>) -> Option<E> {
        (self.changes, self.is_lost) = (changes, clone.is_none());
        let clone = clone?;
        self.credit = CREDIT;
        Some(core::mem::replace(&mut self.current, clone))
    }

    #[inline(always)]
    pub(crate) fn note_position(&mut self, at: usize) {
        if Self::MAY_BE_LOST {
            self.reach = self.reach.max(at);
        }
    }

    #[inline(always)]
    pub(crate) fn reach(&self) -> usize {
        self.reach
    }

    /// Closes the mark of a pass from `at`.
    #[inline(always)]
    pub(super) fn close_pass(&mut self, mark: Option<Mark>, has_matched: bool, at: usize) -> Undone<E> {
        if Self::MAY_BE_LOST && has_matched && !self.saved.is_empty() {
            self.has_been_lost = false;
            let start = self.saved.pop().filter(|start| start.clone.is_some());
            let Reserve { base, wanted, losses, .. } = self.reserve();
            wanted.clear();
            *losses = 0;
            if let Some(start) = start {
                *base = Some((at, start));
            }
        }
        self.close(mark, has_matched)
    }

    #[inline(always)]
    pub(crate) fn is_lost(&self) -> bool {
        Self::MAY_BE_LOST && self.is_lost
    }

    #[inline(always)]
    pub(super) fn needs_attention(&self) -> bool {
        Self::MAY_BE_LOST && (self.is_lost || self.copied != 0)
    }

    /// Has the next pass clone where the environment was lost, and at the points around that place.
    pub(super) fn learn_from_loss(&mut self) {
        self.has_been_lost = true;
        let mut points: Vec<u64> = self.saved.iter().map(|saved| saved.changes).chain([self.changes]).collect();
        let Reserve { wanted, losses, .. } = self.reserve();
        wanted.append(&mut points);
        wanted.sort_unstable();
        *losses = losses.saturating_add(1);
    }

    /// Where the earliest match that may have to be repeated starts.
    #[inline(always)]
    pub(crate) fn base(&self) -> Option<usize> {
        if Self::MAY_BE_LOST { self.reserve.as_ref()?.base.as_ref().map(|(at, _)| *at) } else { None }
    }

    /// Has the next match make a clone of its own.
    pub(crate) fn forget_base(&mut self) {
        if let Some(reserve) = &mut self.reserve {
            reserve.base = None;
        }
    }

    /// Goes back to the [`base`](Self::base), and gives its position.
    pub(super) fn return_to_base(&mut self) -> Option<usize> {
        let (at, saved) = self.reserve().base.take()?;
        self.newest_version += 1;
        self.version = self.newest_version;
        self.return_to(saved);
        Some(at)
    }

    pub(crate) fn forget_snapshots(&mut self) {
        if let Some(reserve) = &mut self.reserve {
            reserve.forgotten += reserve.snapshots.drain(..).len();
        }
    }
}

impl<E: Clone> Tracked<E> {
    #[inline]
    pub(crate) fn write(&mut self) -> &mut E {
        if self.protected {
            self.save();
        }
        *self.accesses.get_mut() += 1;
        if size_of::<E>() != 0 {
            self.newest_version += 1;
            (self.version, self.changes) = (self.newest_version, self.changes + 1);
        }
        &mut self.current
    }

    #[inline]
    fn save(&mut self) {
        if self.is_costly() && self.credit == 0 && !self.has_been_lost && !self.saved.is_empty() {
            self.saved.push(Saved { clone: None, changes: self.changes });
        } else {
            self.save_with_care();
        }
        self.protected = false;
    }

    #[inline(never)]
    fn save_with_care(&mut self) {
        let is_cloned = !self.is_costly() || self.credit > 0 || self.is_clone_wanted();
        self.credit = self.credit.saturating_sub(1);
        let clone = is_cloned.then(|| self.copy());
        self.saved.push(Saved { clone, changes: self.changes });
    }

    fn is_clone_wanted(&mut self) -> bool {
        let (starts_match, changes) = (self.saved.is_empty(), self.changes);
        let Reserve { base, wanted, losses, needs_starts, .. } = self.reserve();
        *losses > MOST_LOSSES
            || (starts_match && (base.is_none() || *needs_starts))
            || wanted.binary_search(&changes).is_ok()
    }

    fn copy(&mut self) -> E {
        if let (true, Some((weigh, at_first))) = (Self::MAY_BE_LOST, self.weight) {
            self.copied = self.copied.saturating_add(weigh(&self.current).saturating_sub(at_first));
        }
        self.current.clone()
    }

    /// Returns to the value that the match started with, whose mark is the outermost.
    pub(crate) fn start_afresh(&mut self) {
        self.reserve().needs_starts = true;
        match self.saved.first().map(|first| first.clone.clone()) {
            Some(Some(first)) => *self.write() = first,
            Some(None) => self.is_lost = true,
            None => {}
        }
    }

    /// Stores the current value for [`Self::restore`].
    pub(crate) fn snapshot(&mut self) -> usize {
        let version = self.version;
        if self.reserve().snapshots.last().is_none_or(|last| last.1 != version) {
            let snapshot = (self.copy(), version, self.changes);
            self.reserve().snapshots.push(snapshot);
        }
        self.reserve().forgotten + self.reserve().snapshots.len() - 1
    }

    pub(crate) fn restore(&mut self, snapshot: usize) {
        let Some((value, version, changes)) = self.stored(snapshot).cloned() else {
            unreachable!("snapshots are forgotten with the entries that refer to them")
        };
        *self.write() = value;
        (self.version, self.changes) = (version, changes);
    }

    /// Makes the value a part of the memo table's keys.
    #[inline]
    pub(crate) fn key_by_equality(&mut self)
    where
        E: PartialEq,
    {
        let equals = |env: &Self, snapshot| {
            env.stored(snapshot).is_some_and(|(value, version, _)| *version == env.version || *value == env.current)
        };
        self.keying = Some(Keying { snapshot: Self::snapshot, restore: Self::restore, equals });
    }
}

/// The environment, for the user's code. Reading through it never clones the environment.
pub struct EnvRef<'a, E>(pub(crate) &'a mut Tracked<E>);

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
