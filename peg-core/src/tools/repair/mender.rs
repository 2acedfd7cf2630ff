//! From failure to failure, until the input parses.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::buffer::Owned;
use super::condense::{Cutting, Daring, Reached};
use super::draft::Draft;
use super::edit::{Edit, Shift};
use super::indentation::{Unclosed, closes_block, unclosed_blocks};
use super::strategy::{FAR, NEAR};
use super::trial::{Fix, GiveUp, Progress, Trials};
use super::wording;
use crate::engine::entry::LONGEST_INPUT;
use crate::engine::event_log::Detail;
use crate::error::{Details, Error, ErrorKind};
use crate::tools::runner::{Run, Runner};
use crate::tools::subject::{Material, Subject};

/// So many other places are tried for a token that closes a block.
const OTHER_PLACES: usize = 3;

/// What has become of an input.
#[derive(Clone, Default)]
pub(crate) struct Mended {
    /// `None` if the input is valid, or has not been mended.
    pub(crate) text: Option<Owned>,
    pub(crate) shifts: Vec<Shift>,
    pub(crate) errors: Vec<Error>,
}

struct Mender<'a> {
    trials: Trials<'a>,
    /// In order of position.
    edits: Vec<Edit>,
    /// What `parse` would have said of each failure.
    failures: Vec<Option<Error>>,
    /// The text that has been checked last.
    checked: Option<(Owned, Vec<Shift>)>,
}

pub(crate) fn mend(subject: &dyn Subject) -> Mended {
    let (mut runner, whole): (Runner<'_>, Material<'_>) = (Runner::new(subject), Material::Original(subject.length()));
    let Some(run) = runner.check(whole).filter(|run| !run.is_valid) else { return Mended::default() };
    if let Some(limit) = run.limit {
        return Mended { errors: [limit].into(), ..Mended::default() };
    }
    let Some(input) = subject.text().filter(|input| input.len() <= LONGEST_INPUT) else {
        return Mended { errors: runner.explain(whole, run.reach).into_iter().collect(), ..Mended::default() };
    };
    let mut mender: Mender<'_> = Mender::new(Trials::new(runner, input, false));
    let first: Reached = mender.reached(Draft::default(), &run);
    let result: Result<Reached, GiveUp> = mender.mend_all(first);
    if result.is_ok() {
        mender.follow_indentation();
    }
    let mut errors: Vec<Error> = wording::errors(&mender.edits, &mender.failures, input);
    if let Err(cause) = &result {
        errors.extend(mender.edits.is_empty().then(|| mender.trials.runner.explain(whole, run.reach)).flatten());
        errors.push(give_up(cause, mender.trials.failure));
    }
    wording::locate(&mut errors, input);
    let (text, shifts) = mender.checked.filter(|_| result.is_ok()).unzip();
    Mended { text, shifts: shifts.unwrap_or_default(), errors }
}

/// A short text that leaves the parser where `input` would if it had no errors, and the runner to ask about it.
pub(crate) fn viable_prefix<'a>(mut runner: Runner<'a>, input: &'a [u8]) -> (Runner<'a>, Option<Vec<u8>>) {
    let run: Option<Run> = runner.run(Material::Original(input.len()), Detail::Loops);
    let Some(run) = run.filter(|run| run.limit.is_none() && input.len() <= LONGEST_INPUT) else {
        return (runner, None);
    };
    let mut mender: Mender<'_> = Mender::new(Trials::new(runner, input, true));
    let first: Reached = mender.reached(Draft::default(), &run);
    let short = mender
        .mend_all(first)
        .and_then(|last| mender.trials.condense(&last, Cutting { keeps: NEAR, daring: Daring::Plain }));
    let text: Option<Vec<u8>> = short.ok().map(|Reached { mut draft, .. }| {
        draft.read_to(input, input.len());
        draft.text
    });
    (mender.trials.runner, text)
}

fn give_up(cause: &GiveUp, failure: usize) -> Error {
    let (kind, at, message): (ErrorKind, usize, String) = match cause {
        GiveUp::Unsupported => {
            let message: &str = "this parser cannot read mended text: call it from a rule that takes no patterns, \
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

impl<'a> Mender<'a> {
    fn new(trials: Trials<'a>) -> Self {
        Self { trials, edits: Vec::new(), failures: Vec::new(), checked: None }
    }

    /// The draft that has just been `run`.
    fn reached(&mut self, mut draft: Draft, run: &Run) -> Reached {
        let progress: Progress = self.trials.progress(&draft, run);
        if progress.is_done && !self.trials.is_prefix {
            return Reached { draft, progress, way: Vec::new() };
        }
        self.trials.read_past(&mut draft, progress.origin);
        Reached { draft, progress, way: self.trials.runner.way() }
    }

    /// Runs all of the input with `edits`.
    fn check(&mut self, edits: &[Edit]) -> Result<Run, GiveUp> {
        self.trials.check_budget()?;
        let (text, shifts): (Vec<u8>, Vec<Shift>) = Shift::apply(edits, self.trials.input);
        self.trials.runner.steps += (text.len() / 8) as u64;
        let text: Owned = Owned::new(text, self.trials.runner.subject.is_utf8()).ok_or(GiveUp::Hopeless)?;
        let run: Run = self.trials.runner.check(Material::Other(text.borrowed())).ok_or(GiveUp::Unsupported)?;
        if run.is_valid {
            self.checked = Some((text, shifts));
        }
        Ok(run)
    }

    fn whole(&mut self, edits: &[Edit]) -> Result<Reached, GiveUp> {
        let (run, draft): (Run, Draft) = (self.check(edits)?, Draft::of(edits, self.trials.input));
        self.within_limits(draft, run)
    }

    fn within_limits(&mut self, draft: Draft, run: Run) -> Result<Reached, GiveUp> {
        match run.limit {
            Some(error) => Err(GiveUp::Limit(error, draft.origin(run.reach))),
            None => Ok(self.reached(draft, &run)),
        }
    }

    fn mend_all(&mut self, mut current: Reached) -> Result<Reached, GiveUp> {
        while !current.progress.is_done {
            self.trials.failure = current.progress.origin;
            if let Some(next) = self.mend_one(&current, true)? {
                current = next;
                continue;
            }
            // The shortened text has misled the search, so it is made again on all of it.
            current = self.whole(&self.edits.clone())?;
            self.trials.failure = current.progress.origin;
            if !current.progress.is_done {
                current = self.mend_one(&current, false)?.ok_or(GiveUp::Hopeless)?;
            }
        }
        Ok(current)
    }

    /// Gets past the failure of `current`, if the fix that is found holds.
    fn mend_one(&mut self, current: &Reached, may_cut: bool) -> Result<Option<Reached>, GiveUp> {
        let (mut fix, near): (Fix, Reached) = self.trials.find_fix(current, may_cut, self.edits.is_empty())?;
        fix.edits.iter_mut().for_each(|edit| edit.failure = self.failures.len());
        let with_fix = |edits: &mut Vec<Edit>| fix.edits.iter().for_each(|edit| edit.clone().add_to(edits));
        let mut next: Option<Reached> = None;
        if !fix.progress.is_done {
            // The next failure may have its cause before this one.
            let cutting = Cutting { keeps: FAR[1], daring: if may_cut { Daring::Plain } else { Daring::None } };
            let base: Reached = self.trials.condense(current, cutting)?;
            let draft: Draft = base.draft.edited(&fix.edits, self.trials.input);
            let run: Run = self.trials.run(&draft.text, draft.rest..self.trials.input.len(), Detail::Loops)?;
            next = Some(self.within_limits(draft, run)?).filter(|next| !next.progress.is_done);
        }
        let next: Reached = next.map_or_else(
            || {
                let mut edits: Vec<Edit> = self.edits.clone();
                with_fix(&mut edits);
                self.whole(&edits)
            },
            Ok,
        )?;
        if !next.progress.beats(current.progress) {
            return Ok(None);
        }
        with_fix(&mut self.edits);
        let failure: Option<Error> =
            (!self.trials.is_prefix).then(|| self.trials.explain(&near.draft, near.progress.reach)).flatten();
        self.failures.push(failure.filter(|error| matches!(error.kind(), ErrorKind::Mismatch | ErrorKind::Invalid)));
        Ok(Some(next))
    }

    /// A block that is not closed fails far from its end. Moves its closing token there, if the text then parses too.
    fn follow_indentation(&mut self) {
        let is_closer = |edit: &Edit| edit.range.is_empty() && closes_block(edit.inserted());
        let closers: Vec<Edit> = self.edits.iter().filter(|edit| is_closer(edit)).cloned().collect();
        let input: &[u8] = self.trials.input;
        let mut blocks: Vec<Unclosed<'_>> = if closers.is_empty() { Vec::new() } else { unclosed_blocks(input) };
        self.trials.failure = input.len();
        for closer in closers {
            let count: usize = blocks.partition_point(|block| block.end <= closer.range.start);
            let places = (0..count)
                .rev()
                .take(64)
                .filter_map(|index| Some((index, blocks[index].closed_by(closer.inserted())?)));
            for (index, place) in places.take(OTHER_PLACES).collect::<Vec<(usize, Edit)>>() {
                if !self.trials.is_thorough() {
                    return;
                }
                let mut edits: Vec<Edit> = self.edits.clone();
                let Some(old) = edits.iter().position(|edit| edit.range == closer.range && edit.text == closer.text)
                else {
                    break;
                };
                edits.remove(old);
                Edit { failure: closer.failure, ..place }.add_to(&mut edits);
                if self.check(&edits).is_ok_and(|run| run.is_valid) {
                    self.edits = edits;
                    blocks.remove(index);
                    break;
                }
            }
        }
    }
}
