//! The part of a parse's state that the fast path touches only when something is unusual.

use alloc::format;
use alloc::string::String;

use super::Stop;
use super::failures::Failures;
use super::log::Log;
use super::memo::{Key, Table};
use crate::input::NESTED;
use crate::run::limits::Limits;
use crate::run::trace::Recorder;
use crate::{Error, ErrorKind};

/// A parse that takes more steps than this, for each item that it has reached, starts again with the memo table.
const PLAIN_STEPS: Allowance = Allowance { base: 1024, per_item: 32 };
/// A parse that takes more steps than this is ended, unless the user has set a limit.
const DEFAULT_BUDGET: Allowance = Allowance { base: 10_000_000, per_item: 1000 };
/// The farthest position is sampled at least this often.
const LARGEST_GRANT: u64 = 4096;

struct Allowance {
    base: u64,
    per_item: u64,
}

impl Allowance {
    fn after(&self, items: usize) -> u64 {
        self.per_item.saturating_mul(items as u64).saturating_add(self.base)
    }
}

/// Why a pass ended with [`Stop::Halt`].
pub(crate) enum Halt {
    /// The pass has to start again on the careful path, with the flags as they now are.
    Retry,
    /// The parser looked past the part of the input that has been read so far.
    Starved,
    /// A repeated probe reached another. This ends only that probe.
    NestedProbe,
    /// A limit was passed.
    Fault { kind: ErrorKind, at: usize, message: String },
    /// An earlier stage of the pipeline failed.
    Upstream(Error),
}

#[expect(clippy::struct_excessive_bools, reason = "the flags are independent")]
pub(crate) struct State {
    pub(crate) limits: Limits,
    pub(crate) halt: Halt,
    /// The fast path is running, though perhaps with careful parts inside it.
    pub(crate) fast: bool,
    /// Failures are being gathered.
    pub(crate) tracking: bool,
    /// The memo table is in use.
    pub(crate) memoising: bool,
    /// A `memo` has run, so deciding before building pays even where rules have no key.
    pub(crate) explicit_memo: bool,
    /// How many probes have started.
    pub(crate) probes: u64,
    /// The innermost probe has run before, and held others then.
    pub(crate) probe_is_repeat: bool,
    /// The pass runs on stack segments from the heap.
    pub(crate) on_heap: bool,
    /// The stack pointer at the start of the careful pass.
    pub(crate) stack_top: usize,
    /// More input may follow what is there.
    pub(crate) partial: bool,
    /// The offset of position 0 in the whole input.
    pub(crate) origin: usize,
    pub(crate) failures: Failures,
    pub(crate) log: Log,
    pub(crate) memo: Table,
    /// The key of the rule or argument that is running.
    pub(crate) scope: Key,
    /// Where the innermost recursive call started, and how many in a row started there.
    pub(crate) last_call: (usize, usize),
    pub(crate) trace: Option<Recorder>,
    /// The steps handed out as fuel so far.
    pub(crate) granted: u64,
    /// Where counting started, and the farthest positions seen in the input and inside trees.
    start: usize,
    reached: [usize; 2],
}

impl State {
    #[inline]
    pub(crate) fn new(limits: Limits) -> Self {
        Self {
            limits,
            halt: Halt::Retry,
            fast: false,
            tracking: false,
            memoising: limits.memoise_all,
            explicit_memo: false,
            probes: 0,
            probe_is_repeat: false,
            on_heap: false,
            stack_top: 0,
            partial: false,
            origin: 0,
            failures: Failures::default(),
            log: Log::default(),
            memo: Table::default(),
            scope: Key::NONE,
            last_call: (usize::MAX, 0),
            trace: None,
            granted: 0,
            start: 0,
            reached: [0; 2],
        }
    }

    /// Whether every node has to run as it was written, without the optimiser's shortcuts.
    #[inline(always)]
    pub(crate) fn is_exact(&self) -> bool {
        self.tracking || self.memoising
    }

    /// Forgets everything that was learnt about the input, and counts steps from `start` on.
    #[inline]
    pub(crate) fn restart(&mut self, start: usize, fuel: &mut i64) {
        self.forget(start);
        self.start = start;
        self.reached = [start, 0];
        self.granted = self.limits.steps.map_or(PLAIN_STEPS.base, |most| most.min(PLAIN_STEPS.base));
        *fuel = self.granted.cast_signed();
    }

    /// Empties the memo table and the log that its entries point into.
    #[inline]
    pub(crate) fn forget(&mut self, start: usize) {
        self.memo.reset(start);
        self.log = Log::default();
    }

    #[inline]
    pub(crate) fn steps(&self, fuel: i64) -> u64 {
        self.granted.saturating_add_signed(-fuel)
    }

    /// The fewest steps that a run takes before it is stored.
    pub(crate) fn worth_storing(&self) -> u64 {
        if self.limits.memoise_all { 0 } else { super::memo::WORTH_STORING }
    }

    /// Gives the fuel to go on with, unless the parse has done more work than its progress accounts for.
    #[cold]
    pub(crate) fn refuel(&mut self, fuel: i64, at: usize) -> Option<i64> {
        let reached: &mut usize = &mut self.reached[usize::from(at >= NESTED)];
        *reached = (at & !NESTED).max(*reached);
        let items: usize = self.reached[0] - self.start + self.reached[1];
        let steps: u64 = self.steps(fuel);
        let budget: u64 = self.limits.steps.unwrap_or_else(|| DEFAULT_BUDGET.after(items));
        let allowed: u64 = if self.memoising { budget } else { budget.min(PLAIN_STEPS.after(items)) };
        if steps <= allowed {
            let grant: u64 = (allowed - steps).min(LARGEST_GRANT);
            self.granted = steps + grant;
            return Some(grant.cast_signed());
        }
        if self.memoising {
            let message: String = format!(
                "parsing took more than {budget} steps: put `memo` around the rules that are read again, \
                 or raise the limit with `.max_steps(…)`"
            );
            self.fault(ErrorKind::TooManySteps, at, message);
        } else {
            self.memoising = true;
            self.retry();
        }
        None
    }

    #[cold]
    pub(crate) fn stop(&mut self, halt: Halt) -> Stop {
        self.halt = halt;
        Stop::Halt
    }

    #[cold]
    pub(crate) fn retry(&mut self) {
        self.halt = Halt::Retry;
    }

    #[cold]
    pub(crate) fn fault(&mut self, kind: ErrorKind, at: usize, message: String) {
        self.halt = Halt::Fault { kind, at, message };
    }
}
