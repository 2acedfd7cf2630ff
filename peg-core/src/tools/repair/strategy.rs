//! Runs of drafts, excerpts of them, and searches on those.

use alloc::vec::Vec;
use core::ops::Range;

use super::edit::{Edit, SPARE_ROOM};
use super::excerpt::{Ending, Excerpt, Fix, Searches, Task, Trials};
use super::layout::Layout;
use super::way::{Cutting, Way};
use crate::engine::event_log::{Detail, MARGIN};
use crate::error::Error;
use crate::input::AnyText;
use crate::tools::draft::Draft;
use crate::tools::runner::{Run, Runner};
use crate::tools::tokens::Lexer;

/// How many bytes before its focus an excerpt keeps whole, for the searches near it and for those farther back.
pub(super) const NEAR: usize = 80;
pub(super) const FAR: usize = 400;
/// How many it has after its focus, at least and at most.
const AFTER: Range<usize> = 120..400;
/// Comments after the focus show nothing, so up to so many bytes of them do not count.
const COMMENTS: usize = 2000;
/// The least that is added to a draft that a run has read to its end.
const WINDOW: usize = 4096;

/// Why a repair ends without a text.
pub(super) enum GiveUp {
    /// The parser cannot read any text but the caller's.
    Unsupported,
    OutOfSteps(u64),
    /// No text was found that the grammar accepts.
    Hopeless,
    /// A run has passed this limit, at that position in the input.
    Limit(Error, usize),
}

/// A draft that has been run.
pub(super) struct Reached {
    pub(super) draft: Draft,
    pub(super) way: Way,
    pub(super) is_done: bool,
    /// It was run by the [`Hope`].
    pub(super) was_hoped_for: bool,
    /// The parts of the draft whose iterations the way has to show.
    pub(super) revealed: Vec<Range<usize>>,
}

impl Reached {
    /// Where in the input it fails.
    pub(super) fn failure(&self) -> usize {
        self.draft.origin(self.way.reach)
    }
}

/// An excerpt of a draft, and its way.
pub(super) struct Scene {
    pub(super) excerpt: Excerpt,
    pub(super) way: Way,
    /// Where its editable part starts in the draft.
    pub(super) start: usize,
}

/// Runs a draft for another purpose, and gives whether it is valid.
pub(crate) type Hope<'h> = &'h mut dyn FnMut(&mut Runner<'_>, &Draft) -> bool;

/// What the searches for all failures share.
pub(super) struct Strategy<'r, 'a> {
    pub(super) runner: &'r mut Runner<'a>,
    pub(super) searches: &'r mut Searches,
    pub(super) input: AnyText<'a>,
    pub(super) lexer: Lexer,
    pub(super) ending: Ending,
    /// The step at which the repair gives up.
    pub(super) last_step: u64,
    /// Takes the first draft that is likely to be valid, which saves a run for its way.
    pub(super) hope: Option<Hope<'r>>,
}

impl<'a> Strategy<'_, 'a> {
    fn run(&mut self, draft: &Draft, fresh: &[Range<usize>]) -> Result<Run, GiveUp> {
        if self.runner.steps > self.last_step {
            return Err(GiveUp::OutOfSteps(self.last_step));
        }
        self.runner.read(Ok(draft), Detail::Loops, fresh).ok_or(GiveUp::Unsupported)
    }

    /// Runs a draft, with as much more of the input as it looks at.
    pub(super) fn follow(&mut self, mut draft: Draft) -> Result<Reached, GiveUp> {
        loop {
            let run = self.run(&draft, &[])?;
            if draft.rest == self.input.bytes().len() || self.runner.events.seen + MARGIN < draft.bytes().len() {
                return self.reached(draft, run);
            }
            draft.read_to(self.input, draft.rest + WINDOW.max(3 * draft.bytes().len()));
        }
    }

    /// The draft that has just been `run`.
    pub(super) fn reached(&mut self, draft: Draft, run: Run) -> Result<Reached, GiveUp> {
        if let Some(limit) = run.limit {
            return Err(GiveUp::Limit(limit, draft.origin(run.reach)));
        }
        let is_done = run.is_valid && self.ending == Ending::Input;
        let way = if is_done { Way::default() } else { Way::of(self.runner) };
        let mut reached = Reached { draft, way, is_done, was_hoped_for: false, revealed: Vec::new() };
        if !is_done {
            self.reveal(&mut reached, run.reach.saturating_sub(NEAR)..usize::MAX)?;
            reached.is_done =
                self.ending == Ending::Cursor && (run.is_valid || reached.failure() == self.input.bytes().len());
        }
        Ok(reached)
    }

    /// Makes the way what it would be in that `part` if the run had taken nothing over from a document.
    pub(super) fn reveal(&mut self, reached: &mut Reached, part: Range<usize>) -> Result<(), GiveUp> {
        if reached.way.skipped.iter().any(|skipped| skipped.start < part.end && part.start < skipped.end) {
            let steps = self.runner.steps;
            reached.revealed.push(part);
            self.runner.read(Ok(&reached.draft), Detail::Loops, &reached.revealed).ok_or(GiveUp::Unsupported)?;
            (reached.way, self.runner.steps) = (Way::of(self.runner), steps);
        }
        Ok(())
    }

    /// Where the last token before `at` ends.
    pub(super) fn token_before(&mut self, reached: &mut Reached, at: usize) -> Result<usize, GiveUp> {
        let mut gap = at;
        loop {
            self.reveal(reached, gap.saturating_sub(NEAR)..at + MARGIN)?;
            let earlier = reached.way.layout(reached.draft.bytes(), self.lexer).token_before(at);
            if core::mem::replace(&mut gap, earlier) == earlier {
                return Ok(gap);
            }
        }
    }

    /// The excerpt around `focus` that keeps so many bytes before the blanks there, and as few others as lead the parser there.
    pub(super) fn scene(
        &mut self,
        (current, first): (&mut Reached, Cutting),
        focus: usize,
        keeps: usize,
    ) -> Result<Scene, GiveUp> {
        let limit = self.token_before(current, focus)?.saturating_sub(keeps);
        self.reveal(current, limit..focus + MARGIN)?;
        let Reached { draft, way, .. } = current;
        draft.read_to(self.input, draft.origin(focus) + COMMENTS + 2 * AFTER.end);
        let layout = way.layout(draft.bytes(), self.lexer);
        let ahead = Layout { text: &layout.text[..layout.text.len().min(focus + COMMENTS)], ..layout };
        let next = Lexer::next(layout.text, ahead.head(layout.line_end(focus).min(focus + AFTER.end)));
        let least = (next + AFTER.start).min(layout.text.len());
        let end = draft.text().floor((layout.line_end(least) + 1).min(least + AFTER.end));
        let is_whole = end == layout.text.len() && draft.rest == self.input.bytes().len();
        let ending = if is_whole { self.ending } else { Ending::CutOff };
        let mut cuttings = [Cutting::All, Cutting::Plain, Cutting::None].into_iter().skip_while(|it| *it != first);
        loop {
            let cutting = cuttings.next().unwrap_or(Cutting::None);
            let short = way.condense(draft, limit, end, cutting);
            let removed = end - short.bytes().len();
            let run = self.runner.trial(short.bytes(), Detail::Loops).ok_or(GiveUp::Unsupported)?;
            let fits = if focus == way.reach {
                run.reach + removed == focus
            } else {
                run.reach + removed >= focus.min(way.reach)
            };
            if fits || cutting == Cutting::None {
                let Range { start, end } = short.unbroken(focus - removed);
                let excerpt =
                    Excerpt { text: short.bytes().to_vec(), focus: focus - removed, editable: (start, end), ending };
                return Ok(Scene { excerpt, way: Way::of(self.runner), start: start + removed });
            }
        }
    }

    /// The most steps for one search. Where little can be cut out it is dear, and has to leave some for going on without it.
    fn allowance(&self) -> u64 {
        self.last_step.saturating_sub(self.runner.steps) / 4
    }

    pub(super) fn trials<'s>(&'s mut self, Scene { excerpt, way, .. }: &'s Scene) -> Trials<'s, 'a> {
        let layout = way.layout(&excerpt.text, self.lexer);
        let last_step = self.runner.steps + self.allowance();
        Trials { runner: self.runner, excerpt, way, layout, last_step, fixes: Vec::new() }
    }

    pub(super) fn search(&mut self, scene: &Scene, task: Task) -> Vec<Fix> {
        let key = self.runner.earlier.map(|_| (scene.excerpt.clone(), task));
        let known = key.as_ref().and_then(|key| self.searches.current.get(key).or(self.searches.earlier.get(key)));
        let (first_step, most) = (self.runner.steps, self.allowance());
        let known = known.filter(|(_, steps)| *steps <= most).cloned();
        let (fixes, steps) = known.unwrap_or_else(|| {
            let mut trials = self.trials(scene);
            match task {
                Task::Value => refusal(scene, trials.lexer()).into_iter().for_each(|span| trials.search_value(span)),
                Task::Close => trials.search_closers(),
                Task::Likeliest | Task::Near => trials.search_near(task == Task::Likeliest),
                Task::Far | Task::Opener => trials.search_far(task == Task::Opener),
                Task::Skip => trials.search_skips(),
            }
            trials.fixes.sort_by_key(|fix| fix.cost);
            (trials.fixes, self.runner.steps - first_step)
        });
        self.runner.steps = first_step + steps;
        self.searches.current.extend(key.filter(|_| steps <= most).map(|key| (key, (fixes.clone(), steps))));
        fixes
    }

    /// `draft` with `edits`, which are placed in it.
    pub(super) fn edited(draft: &Draft, edits: &[Edit]) -> Draft {
        let (mut edited, mut at) = (Draft::new(draft.text(), draft.bytes().len() + SPARE_ROOM), 0);
        for edit in edits {
            edited.copy(draft, at..edit.range.start);
            edited.insert(&edit.text, draft.origin(edit.range.start) + edit.range.len());
            at = edit.range.end;
        }
        edited.copy(draft, at..draft.bytes().len());
        edited
    }
}

/// The text that Rust code has refused, if the failure lies right after it.
pub(super) fn refusal(Scene { excerpt, way, .. }: &Scene, lexer: Lexer) -> Option<Range<usize>> {
    let is_last = |span: &Range<usize>| way.layout(&excerpt.text, lexer).token_after(span.end) >= excerpt.focus;
    way.refusal.clone().filter(|span| span.start >= excerpt.editable.0 && !span.is_empty() && is_last(span))
}
