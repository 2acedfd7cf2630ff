//! Counting steps, and deciding from them where to memoise.
//!
//! Parsers burn fuel, and ask for more every few hundred steps. Each request is a sample of where the parse is. Work
//! that new input does not account for starts an episode with the memo table. That lasts until the parse has gone as
//! far beyond the trouble as it had gone back, so new input pays for each episode, and the total stays linear.

use super::limits::Limits;
use super::tuned;

/// The steps that an item of input accounts for, without the memo table and with it.
const PLAIN_RATE: u64 = tuned(32, 1);
const MEMOISING_RATE: u64 = tuned(128, 4);
/// The steps that a parse may take beyond those. It saves up to the greater, about what an episode costs.
const LEAST_CREDIT: u64 = tuned(1024, 2);
const MOST_CREDIT: u64 = tuned(16 * 1024, 4);
/// Unless the user has set a limit, a pass may take this many steps, and so many more for each item reached.
pub(crate) const DEFAULT_STEPS: u64 = 10_000_000;
pub(crate) const DEFAULT_RATE: u64 = 1000;
/// A step behind a pointer counts as so many towards the limit, since pointers that fan out fill the heap with values.
const DETOUR_RATE: u64 = 16;
/// The steps between two samples.
pub(super) const GRANT: u64 = tuned(512, 1);
/// The fewest items of new input that end an episode.
const SHORTEST_EPISODE: u64 = tuned(32, 0);
/// The fewest items that count as a second reading.
const LONG_WAY: u64 = tuned(256, 3);
/// The first [`Episode::gap`].
const FIRST_GAP: usize = tuned(16, 1);

/// A count of steps and a place, where the elements of trees count as input too.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) steps: u64,
    pub(super) place: u64,
}

#[derive(Clone, Copy)]
enum Regime {
    Plain,
    Memoising(Episode),
    /// Memoising without end: the user asked for it.
    Always,
}

#[derive(Clone, Copy)]
struct Episode {
    /// The step at which the table came into use. Choices that began earlier did not decide before building.
    since: u64,
    /// The lowest place since the trouble began, and the highest when it was last noticed.
    lowest: u64,
    highest: u64,
    /// The highest place when it showed in the steps. After that it shows in replays of what starts before this.
    spot: u64,
    /// A recursive call is part of a nest if it starts at most this far into the one around it.
    gap: usize,
    /// A probe has been given up since the trouble was last noticed.
    has_given_up: bool,
}

pub(super) enum Review {
    Proceed,
    /// The episode is over.
    Forget,
    /// It would be, but a probe around the trouble is still running, and what it probes has yet to be built.
    GiveUp,
    /// The parse is reading this many items again and again.
    Trouble(u64),
    Exhausted(u64),
}

pub(super) struct Budget {
    regime: Regime,
    /// The steps handed out as fuel so far, over all passes.
    pub(super) granted: u64,
    /// The steps of clones, in all passes and in this one. They count towards the limit, but no table can save them.
    pub(super) copied: u64,
    pub(super) copied_in_pass: u64,
    /// What steps behind pointers have added to that of this pass, and the step of the last sample.
    detours: (u64, u64),
    /// The place where it began to count.
    pub(super) start: usize,
    /// Where the current pass began.
    pass: Sample,
    /// When all work was last accounted for, with the highest place then.
    settled: Sample,
    credit: u64,
    /// The lowest place since `settled`, and the highest since the parse last went a long way back.
    lowest: u64,
    highest: u64,
    /// The highest place ever, and what it was when the parse last went a long way back.
    peak: u64,
    earlier_peak: u64,
    /// The farthest position that was sampled. A failure is likely to lie just after it.
    pub(super) farthest: usize,
    /// The highest place of a sample outside probes, and whether a later one has been lower since `settled`.
    built: u64,
    has_gone_back: bool,
}

impl Budget {
    /// The fuel that comes with a new budget.
    #[inline(always)]
    pub(super) fn first_fuel(limits: Limits) -> i64 {
        match limits.steps {
            _ if limits.memoise_all => 0,
            Some(most) if most < GRANT => most.cast_signed(),
            _ => GRANT.cast_signed(),
        }
    }

    /// A budget that knows nothing of the input from `place` on, after `steps` steps.
    #[inline]
    pub(super) fn new(limits: Limits, steps: u64, place: usize) -> Self {
        let start = Sample { steps, place: place as u64 };
        Self {
            regime: if limits.memoise_all { Regime::Always } else { Regime::Plain },
            granted: steps + Self::first_fuel(limits).cast_unsigned(),
            copied: 0,
            copied_in_pass: 0,
            detours: (0, steps),
            start: place,
            pass: start,
            settled: start,
            credit: LEAST_CREDIT,
            lowest: start.place,
            highest: start.place,
            peak: start.place,
            earlier_peak: start.place,
            farthest: 0,
            built: start.place,
            has_gone_back: false,
        }
    }

    #[inline]
    pub(super) fn steps(&self, fuel: i64) -> u64 {
        self.granted.wrapping_sub(fuel.cast_unsigned())
    }

    /// The steps that the user is told of.
    #[inline]
    pub(super) fn reported(&self, fuel: i64) -> u64 {
        self.steps(fuel) + self.copied
    }

    /// Takes the fuel back, so that the next step is reviewed.
    pub(super) fn withdraw(&mut self, fuel: &mut i64) {
        self.granted = self.steps(core::mem::take(fuel));
    }

    #[inline]
    pub(super) fn is_memoising(&self) -> bool {
        !matches!(self.regime, Regime::Plain)
    }

    pub(super) fn is_memoising_without_end(&self) -> bool {
        matches!(self.regime, Regime::Always)
    }

    pub(super) fn gap(&self) -> usize {
        self.episode().map_or(0, |episode| episode.gap)
    }

    pub(super) fn has_given_up(&self) -> bool {
        matches!(self.regime, Regime::Memoising(Episode { has_given_up: true, .. }))
    }

    /// The limit on steps holds for each pass.
    #[inline]
    pub(super) fn begin_pass(&mut self, fuel: i64, place: usize) {
        self.pass = Sample { steps: self.steps(fuel), place: place as u64 };
        (self.copied_in_pass, self.detours) = (0, (0, self.pass.steps));
    }

    /// Starts a pass over input that has just been read, which is no sign of backtracking.
    pub(super) fn read_again(&mut self, fuel: i64, place: usize, farthest: usize) {
        self.begin_pass(fuel, place);
        (self.built, self.has_gone_back, self.farthest) = (place as u64, false, farthest);
    }

    /// What the current pass has taken of its limit, by the step `now`.
    pub(super) fn taken(&self, now: u64) -> u64 {
        now - self.pass.steps + self.copied_in_pass + self.detours.0
    }

    /// Notes whether the sample at the step `now` lies behind a pointer, and so stands for other steps that do.
    pub(super) fn note_detour(&mut self, now: u64, is_detour: bool) {
        let (added, last) = self.detours;
        self.detours = (added + if is_detour { (DETOUR_RATE - 1) * (now - last) } else { 0 }, now);
    }

    /// `trees` is how many elements of trees are open. The parse may be reading any of them again.
    /// `probe` is where the outermost probe started.
    pub(super) fn review(&mut self, now: Sample, trees: u64, probe: Option<u64>, limits: Limits) -> Review {
        (self.lowest, self.highest) = (self.lowest.min(now.place), self.highest.max(now.place));
        self.peak = self.peak.max(now.place);
        if probe.is_none() {
            self.has_gone_back |= now.place < self.built || trees > 0;
            self.built = self.built.max(now.place);
        }
        let starts_second_reading = self.starts_second_reading(now);
        self.widen_episode(now.place);
        let most = limits.steps.unwrap_or(DEFAULT_STEPS + DEFAULT_RATE * self.reached());
        if self.taken(now.steps) > most {
            return Review::Exhausted(most);
        }
        if starts_second_reading {
            (self.regime, self.highest, self.earlier_peak) = (Regime::Plain, now.place, self.peak);
            self.settle(now, self.credit);
            return Review::Forget;
        }
        self.end_episode(now, trees, probe).unwrap_or_else(|| self.look_for_trouble(now, trees))
    }

    /// Makes `place` a part of the trouble.
    pub(super) fn widen_episode(&mut self, place: u64) {
        if let Regime::Memoising(episode) = &mut self.regime {
            episode.lowest = episode.lowest.min(place);
        }
    }

    /// The table has saved a run from `place`. If that lies around the trouble, the parse is still on its way out of it.
    pub(super) fn note_replay(&mut self, place: u64) {
        if let Regime::Memoising(episode) = &mut self.regime
            && place <= episode.spot
        {
            episode.highest = self.highest;
        }
    }

    /// How many items the pass has got through.
    fn reached(&self) -> u64 {
        self.peak.saturating_sub(self.pass.place)
    }

    fn episode(&self) -> Option<Episode> {
        if let Regime::Memoising(episode) = self.regime { Some(episode) } else { None }
    }

    /// Ends an episode that new input has paid for.
    fn end_episode(&mut self, now: Sample, trees: u64, probe: Option<u64>) -> Option<Review> {
        let episode @ Episode { lowest, highest, .. } = self.episode()?;
        if self.highest - highest <= highest - lowest + trees + SHORTEST_EPISODE {
            return None;
        }
        self.settle(now, LEAST_CREDIT);
        if probe.is_some_and(|start| start <= highest) {
            self.regime =
                Regime::Memoising(Episode { since: now.steps, highest: self.highest, has_given_up: true, ..episode });
            return Some(Review::GiveUp);
        }
        self.regime = Regime::Plain;
        Some(Review::Forget)
    }

    /// Starts or widens an episode if there have been more steps than the input accounts for.
    fn look_for_trouble(&mut self, now: Sample, trees: u64) -> Review {
        let rate = if self.episode().is_some() { MEMOISING_RATE } else { PLAIN_RATE };
        let (spent, earned) = (now.steps - self.settled.steps, rate * (self.highest - self.settled.place));
        let reread = self.highest - self.lowest + trees;
        if spent <= earned || self.is_memoising_without_end() {
            self.settle(now, MOST_CREDIT.min(self.credit + earned.saturating_sub(spent)));
            return Review::Proceed;
        }
        if spent <= self.credit + earned.max(rate * reread) {
            return Review::Proceed;
        }
        let first: (u64, u64, usize) = (self.settled.steps.max(self.pass.steps + 1), self.lowest, 0);
        let (since, lowest, gap) = self.episode().map_or(first, |episode| (episode.since, episode.lowest, episode.gap));
        // A long ladder of rules takes many steps too, but builds nothing twice. Nor does a nest that has all been retried.
        let retries = self.has_gone_back && gap as u64 <= self.reached();
        let gap = if retries { gap.saturating_mul(4).max(FIRST_GAP) } else { gap.max(FIRST_GAP) };
        self.regime = Regime::Memoising(Episode {
            since,
            lowest,
            highest: self.highest,
            spot: self.highest,
            gap,
            has_given_up: false,
        });
        self.settle(now, LEAST_CREDIT);
        if retries { Review::Trouble(reread) } else { Review::Proceed }
    }

    /// A long stretch that is read again counts as new, so that trouble in it stays local. Input pays for this once.
    fn starts_second_reading(&self, now: Sample) -> bool {
        let least = match self.regime {
            Regime::Plain => LONG_WAY,
            Regime::Memoising(episode) if episode.since > self.pass.steps => {
                LONG_WAY + 8 * (self.highest - episode.lowest)
            }
            Regime::Memoising(_) | Regime::Always => return false,
        };
        (least..=2 * (self.peak - self.earlier_peak)).contains(&(self.highest - now.place))
    }

    fn settle(&mut self, now: Sample, credit: u64) {
        (self.settled, self.lowest, self.credit) = (Sample { place: self.highest, ..now }, now.place, credit);
        self.has_gone_back = false;
    }
}
