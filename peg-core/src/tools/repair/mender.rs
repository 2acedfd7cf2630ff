//! From failure to failure, until the input parses.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::contest::{Contest, Verdict};
use super::edit::{Edit, Shift};
use super::excerpt::{Ending, Searches};
use super::strategy::{GiveUp, Hope, NEAR, Reached, Strategy};
use super::way::Cutting;
use super::wording;
use crate::engine::budget::{DEFAULT_RATE, DEFAULT_STEPS};
use crate::engine::entry::LONGEST_INPUT;
use crate::engine::event_log::Detail;
use crate::error::{Details, Error, ErrorKind};
use crate::input::AnyText;
use crate::tools::draft::Draft;
use crate::tools::runner::{Run, Runner};
use crate::tools::subject::Material;
use crate::tools::tokens::{Lexer, is_in_word};

/// For so many failures a draft is the whole input. Later ones leave out what has been passed, to keep the total linear.
const FEW_FAILURES: usize = 16;
/// How many bytes before a failure such a draft keeps, and how many after it.
const KEPT: usize = 400;
const AHEAD: usize = 4096;

/// Steps that may be taken at first, and more for each byte that has been passed.
type Allowance = (u64, u64);
/// Within this, searches go far back, and drafts keep what has changed the environment.
const THOROUGH: Allowance = (3_000_000, 100);
/// Beyond half of the default budget, input is skipped unread.
const HALF: Allowance = (DEFAULT_STEPS / 2, DEFAULT_RATE / 2);

/// What has become of an input.
#[derive(Clone, Default)]
pub(crate) struct Mended {
    /// `None` if the input is valid, or has not been mended.
    pub(crate) text: Option<Draft>,
    /// That text is the one for which the [`Hope`] has held.
    pub(crate) was_hoped_for: bool,
    pub(crate) shifts: Vec<Shift>,
    pub(crate) errors: Vec<Error>,
    /// If it has lost values that Rust code refuses: the text that keeps them, its shifts, and where they lie in the input.
    pub(crate) lenient: Option<(Draft, Vec<Shift>, Vec<Range<usize>>)>,
}

struct Mender<'r, 'a> {
    strategy: Strategy<'r, 'a>,
    /// In order of position.
    edits: Vec<Edit>,
    /// What `parse` would have said of each failure.
    failures: Vec<Option<Error>>,
    /// The failures at values that no other could be found for, and those values.
    waived: Vec<(usize, Range<usize>)>,
    /// Where the last failure lies.
    failure: usize,
}

pub(crate) fn mend<'r>(runner: &'r mut Runner<'_>, searches: &'r mut Searches, hope: Option<Hope<'r>>) -> Mended {
    let (subject, length) = (runner.subject, runner.subject.length());
    let Some(run) = runner.read(Err(length), Detail::Loops, &[]) else {
        return Mended { errors: [give_up(&GiveUp::Unsupported, 0)].into(), ..Mended::default() };
    };
    let (reach, input) = (run.reach, subject.text().filter(|_| length <= LONGEST_INPUT));
    let Some(input) = input.filter(|_| !run.is_valid && run.limit.is_none()) else {
        let explain = || runner.explain(Material::Original(length), reach);
        return Mended {
            errors: if run.is_valid { None } else { run.limit.or_else(explain) }.into_iter().collect(),
            ..Mended::default()
        };
    };
    let mut work = Mender::new(runner, searches, (input, Ending::Input), hope);
    let result = work.mend_all(run);
    let Mender { strategy, edits, failures, waived, failure } = work;
    let mut mended = Mended { errors: wording::errors(&edits, &failures, input.bytes()), ..Mended::default() };
    match result {
        Err(cause) => {
            let first = edits.is_empty().then(|| strategy.runner.explain(Material::Original(length), reach));
            mended.errors.extend(first.flatten().into_iter().chain([give_up(&cause, failure)]));
        }
        Ok(Reached { draft, was_hoped_for, .. }) => {
            (mended.text, mended.shifts, mended.was_hoped_for) = (Some(draft), Shift::all(edits.iter()), was_hoped_for);
            mended.lenient = (!waived.is_empty()).then(|| {
                let is_kept =
                    |edit: &&Edit| waived.binary_search_by_key(&edit.failure, |(failure, _)| *failure).is_err();
                let kept = edits.iter().filter(is_kept);
                (
                    Edit::apply(kept.clone(), input),
                    Shift::all(kept),
                    waived.iter().map(|(_, span)| span.clone()).collect(),
                )
            });
        }
    }
    if let [.., before, last] = &mut mended.errors[..] {
        last.details_mut().advice.is_binary |= before.details_mut().advice.is_binary;
    }
    wording::locate(&mut mended.errors, input.bytes());
    mended
}

/// A short text that leaves the parser where the input up to `end` would if it had no errors.
pub(crate) fn viable_prefix(runner: &mut Runner<'_>, searches: &mut Searches, end: usize) -> Option<Vec<u8>> {
    let run = runner.read(Err(end), Detail::Loops, &[]).filter(|_| end <= LONGEST_INPUT)?;
    let input = runner.subject.text()?.part(0..end);
    let mut mender = Mender::new(runner, searches, (input, Ending::Cursor), None);
    let mut reached = mender.mend_all(run).ok()?;
    let end = reached.draft.bytes().len();
    let limit = mender.strategy.token_before(&mut reached, end).ok()?.saturating_sub(NEAR);
    let short = reached.way.condense(&reached.draft, limit, end, Cutting::Plain);
    // What has been cut out may have ruled out an alternative, or have parted two iterations.
    let fits = short.bytes().len() < end && {
        runner.read(Ok(&reached.draft), Detail::Wants, core::slice::from_ref(&(end..usize::MAX)))?;
        runner.events.wants.summary() == runner.wants_after(short.bytes())?.summary()
    };
    Some(if fits { &short } else { &reached.draft }.bytes().to_vec())
}

fn give_up(cause: &GiveUp, failure: usize) -> Error {
    let (kind, at, message): (ErrorKind, usize, String) = match cause {
        GiveUp::Unsupported => {
            let message = "this parser cannot read mended text: call it from a rule that takes no patterns, \
                           and that starts from the default of an `Env` that borrows the input";
            (ErrorKind::Unsupported, failure, message.into())
        }
        GiveUp::OutOfSteps(most) => {
            let message = format!("the repair took more than {most} steps: raise the limit with `.max_steps(…)`");
            (ErrorKind::TooManySteps, failure, message)
        }
        GiveUp::Hopeless => (ErrorKind::TooManySteps, failure, "the search for a repair ended without one".into()),
        GiveUp::Limit(error, at) => (error.kind(), *at, error.message().unwrap_or_default().into()),
    };
    Error::new(Details::with_message(kind, at..at, &message))
}

impl<'r, 'a> Mender<'r, 'a> {
    fn new(
        runner: &'r mut Runner<'a>,
        searches: &'r mut Searches,
        (input, ending): (AnyText<'a>, Ending),
        hope: Option<Hope<'r>>,
    ) -> Self {
        let (subject, lexer) = (runner.subject, Lexer::new(runner.subject.rule(), runner.is_utf8()));
        let last_step = subject.limits().steps.unwrap_or(DEFAULT_STEPS + DEFAULT_RATE * input.bytes().len() as u64);
        runner.steps = 0;
        let strategy = Strategy { runner, searches, input, lexer, ending, last_step, hope };
        Self { strategy, edits: Vec::new(), failures: Vec::new(), waived: Vec::new(), failure: 0 }
    }

    /// How many bytes past the last failure the steps so far would need.
    fn debt(&self, (first, rate): Allowance) -> usize {
        let paid = self.strategy.runner.steps.saturating_sub(first) / rate;
        usize::try_from(paid).unwrap_or(usize::MAX).saturating_sub(self.failure)
    }

    fn whole(&self) -> Draft {
        Edit::apply(self.edits.iter(), self.strategy.input)
    }

    /// Goes on from a `run` of the input as it is.
    fn mend_all(&mut self, run: Run) -> Result<Reached, GiveUp> {
        let mut current = self.strategy.reached(self.whole(), run)?;
        let (mut is_whole, mut may_cut) = (true, true);
        while !(current.is_done && is_whole) {
            let next = if current.is_done { None } else { self.mend_one(&mut current, may_cut)? };
            if let Some(next) = next {
                (current, may_cut) = (next, true);
            } else {
                // A short text may have misled the search, so the next one is made on all of it.
                (current, is_whole, may_cut) = (self.strategy.follow(self.whole())?, true, false);
                continue;
            }
            if self.failures.len() >= FEW_FAILURES && !current.is_done && self.shorten(&mut current)? {
                is_whole = false;
            }
        }
        Ok(current)
    }

    /// Leaves out what the draft has passed, if it then fails as before.
    fn shorten(&mut self, current: &mut Reached) -> Result<bool, GiveUp> {
        let limit = current.way.reach.saturating_sub(KEPT);
        self.strategy.reveal(current, limit..usize::MAX)?;
        let cutting = if self.debt(THOROUGH) > 0 { Cutting::All } else { Cutting::Plain };
        let short = current.way.condense(&current.draft, limit, current.way.reach + AHEAD, cutting);
        if short.bytes().len() + KEPT > current.draft.bytes().len() {
            return Ok(false);
        }
        let short = self.strategy.follow(short)?;
        let fits = !short.is_done && short.failure() == current.failure();
        if fits {
            *current = short;
        }
        Ok(fits)
    }

    /// Gets past the failure of `current`, unless what a shortened text has suggested does not hold.
    fn mend_one(&mut self, current: &mut Reached, may_cut: bool) -> Result<Option<Reached>, GiveUp> {
        self.failure = current.failure();
        let (input, is_limited) = (self.strategy.input, self.strategy.runner.subject.limits().steps.is_some());
        let debt = if is_limited || self.failure == input.bytes().len() { 0 } else { self.debt(HALF) };
        if debt > 0 {
            let rest = &input.bytes()[input.floor(self.failure + debt + KEPT)..];
            let end = input.bytes().len() - rest.len() + rest.iter().take_while(|byte| is_in_word(**byte)).count();
            return self.skip(current, end, None).map(Some);
        }
        let cutting = if may_cut { Cutting::All } else { Cutting::Plain };
        let Verdict { winner, error, waived, is_dead_end } =
            self.strategy.decide(Contest::new(current, cutting), self.debt(THOROUGH) == 0)?;
        let error = error.filter(|error| matches!(error.kind(), ErrorKind::Mismatch | ErrorKind::Invalid));
        if let Some(winner) = winner {
            let edited = || Strategy::edited(&current.draft, &winner.edits);
            let next = winner.reached.map_or_else(|| self.strategy.follow(edited()), Ok)?;
            if next.is_done || next.failure() > self.failure || next.way.depth() < current.way.depth() {
                let original = |span: &Range<usize>| {
                    let start = current.draft.origin(span.start);
                    start..start + span.len()
                };
                self.waived.extend(waived.map(|span| (self.failures.len(), original(&span))));
                self.note(winner.edits.iter().map(|edit| edit.at(original(&edit.range))), error);
                return Ok(Some(next));
            }
        }
        if may_cut && current.draft.bytes().len() > KEPT && self.debt(THOROUGH) == 0 {
            return Ok(None);
        } else if is_dead_end || self.failure == input.bytes().len() {
            return self.back_out(current, error).map(Some);
        }
        let line = &input.bytes()[self.failure..];
        let length = memchr::memchr2(b'\n', b'\r', line).unwrap_or(line.len()).min(KEPT);
        let end = self.failure + length.max(self.strategy.lexer.length(line));
        self.skip(current, input.floor(end), error).map(Some)
    }

    fn note(&mut self, edits: impl Iterator<Item = Edit>, error: Option<Error>) {
        edits.for_each(|edit| Edit { failure: self.failures.len(), ..edit }.add_to(&mut self.edits));
        self.failures.push(error);
    }

    /// Leaves out the input from the failure up to `end`.
    fn skip(&mut self, current: &Reached, end: usize, error: Option<Error>) -> Result<Reached, GiveUp> {
        let Reached { draft, way, .. } = current;
        if draft.unbroken(way.reach).is_empty() {
            return self.back_out(current, error);
        }
        self.note([Edit::new(self.failure..end, b"", [false; 2])].into_iter(), error);
        let mut next = Draft::new(draft.text(), 0);
        next.copy(draft, 0..way.reach);
        next.insert(b"", end);
        next.read_to(self.strategy.input, end + AHEAD);
        self.strategy.follow(next)
    }

    /// Leaves out the innermost item that the failure lies in, or else the token before it.
    fn back_out(&mut self, Reached { draft, way, .. }: &Reached, error: Option<Error>) -> Result<Reached, GiveUp> {
        let (input, layout) = (self.strategy.input, way.layout(draft.bytes(), self.strategy.lexer));
        let last = layout.token_before(way.reach);
        let word = layout.text[..last].iter().rev().take_while(|byte| is_in_word(**byte)).count();
        let start = way.running.iter().map(|item| item.start).find(|start| *start < last);
        let mut start = draft.origin(draft.text().floor(start.unwrap_or(last.saturating_sub(word.max(1)))));
        let mut end = self.failure;
        let mut has_gained = start < end;
        while let Some(edit) = self.edits.pop_if(|edit| edit.range.end >= start) {
            has_gained &= start < edit.range.start || edit.range.end < end;
            (start, end) = (start.min(edit.range.start), end.max(edit.range.end));
        }
        if !has_gained {
            // What has been left out already has not been enough.
            (start, end) = match start.checked_sub(1) {
                Some(before) => (input.floor(before).max(self.edits.last().map_or(0, |last| last.range.end)), end),
                None if end < input.bytes().len() => (0, input.bytes().len()),
                None => return Err(GiveUp::Hopeless),
            };
        }
        self.waived.retain(|(_, span)| span.end <= start);
        self.note([Edit::new(start..end, b"", [false; 2])].into_iter(), error);
        self.strategy.follow(self.whole())
    }
}
