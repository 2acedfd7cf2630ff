//! Which searches are made for one failure, where, and which of their fixes wins.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::candidates::Rank;
use super::edit::{Edit, SPARE_ROOM};
use super::excerpt::{Ending, Excerpt, Fix, Searches, Task, Trials};
use super::layout::Astray;
use super::way::{Cutting, Way};
use crate::engine::event_log::{Detail, MARGIN};
use crate::error::Error;
use crate::input::AnyText;
use crate::tools::draft::Draft;
use crate::tools::runner::{Run, Runner};
use crate::tools::subject::Material;
use crate::tools::tokens::Lexer;

/// How many bytes before its focus an excerpt keeps whole, for the searches near it and for those farther back.
const NEAR: usize = 80;
const FAR: usize = 400;
/// How many it has after its focus, at least and at most.
const AFTER: Range<usize> = 120..400;
/// The least that is added to a draft that a run has read to its end.
const WINDOW: usize = 4096;
/// So many lines are looked at for one failure, and so many fixes of one search are followed through the input.
const MOST_VISITS: usize = 12;
const MOST_FOLLOWED: usize = 4;
/// What a fix costs more if another gets farther, and for each of the next three tokens that it does not get past.
const FALLS_SHORT: usize = 60;
const UNREAD: usize = 25;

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
struct Scene {
    excerpt: Excerpt,
    way: Way,
    /// Where its editable part starts in the draft.
    start: usize,
}

/// A fix, with its edits placed in the draft.
pub(super) struct Contender {
    pub(super) edits: Vec<Edit>,
    fix: Fix,
    /// Where in the input the parse then fails, and how much is open there. One that is done has the greatest.
    progress: (usize, Reverse<usize>),
    /// The draft with it, if that has been run.
    pub(super) reached: Option<Reached>,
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

/// The search for one failure.
pub(super) struct Contest<'c> {
    pub(super) current: &'c mut Reached,
    /// The most that its excerpts leave out.
    pub(super) cutting: Cutting,
    contenders: Vec<Contender>,
    visited: Vec<usize>,
}

impl<'c> Contest<'c> {
    pub(super) fn new(current: &'c mut Reached, cutting: Cutting) -> Self {
        Self { current, cutting, contenders: Vec::new(), visited: Vec::new() }
    }
}

/// What a search for one failure has found.
pub(super) struct Verdict {
    pub(super) winner: Option<Contender>,
    /// What `parse` would have said.
    pub(super) error: Option<Error>,
    /// Text that Rust code has refused, and for which no other was found, in the draft.
    pub(super) waived: Option<Range<usize>>,
    /// Nothing can follow the text before the failure.
    pub(super) is_dead_end: bool,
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
        let mut reached = Reached { draft, way, is_done, revealed: Vec::new() };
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
    fn token_before(&mut self, reached: &mut Reached, at: usize) -> Result<usize, GiveUp> {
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
    fn scene(&mut self, contest: &mut Contest<'_>, focus: usize, keeps: usize) -> Result<Scene, GiveUp> {
        let limit = self.token_before(contest.current, focus)?.saturating_sub(keeps);
        self.reveal(contest.current, limit..focus + MARGIN)?;
        let Reached { draft, way, .. } = &mut *contest.current;
        draft.read_to(self.input, draft.origin(focus) + 2 * AFTER.end);
        let layout = way.layout(draft.bytes(), self.lexer);
        let least = (Lexer::next(layout.text, layout.line_end(focus).min(focus + AFTER.end)) + AFTER.start)
            .min(layout.text.len());
        let end = draft.text().floor((layout.line_end(least) + 1).min(least + AFTER.end));
        let is_whole = end == layout.text.len() && draft.rest == self.input.bytes().len();
        let ending = if is_whole { self.ending } else { Ending::CutOff };
        let mut cuttings =
            [Cutting::All, Cutting::Plain, Cutting::None].into_iter().skip_while(|it| *it != contest.cutting);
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

    fn trials<'s>(&'s mut self, Scene { excerpt, way, .. }: &'s Scene) -> Trials<'s, 'a> {
        let layout = way.layout(&excerpt.text, self.lexer);
        Trials { runner: self.runner, excerpt, way, layout, last_step: self.last_step, fixes: Vec::new() }
    }

    fn search(&mut self, scene: &Scene, task: Task) -> Vec<Fix> {
        let key = self.runner.earlier.map(|_| (scene.excerpt.clone(), task));
        let known = key.as_ref().and_then(|key| self.searches.current.get(key).or(self.searches.earlier.get(key)));
        let known = known.filter(|(_, steps)| self.runner.steps + steps <= self.last_step).cloned();
        let first_step = self.runner.steps;
        let (fixes, steps) = known.unwrap_or_else(|| {
            let mut trials = self.trials(scene);
            match task {
                Task::Value => refusal(scene, trials.lexer()).into_iter().for_each(|span| trials.search_value(span)),
                Task::Close => trials.search_closers(),
                Task::Likeliest | Task::Near => trials.search_near(task == Task::Likeliest),
                Task::Far => trials.search_far(),
                Task::Skip => trials.search_skips(),
            }
            trials.fixes.sort_by_key(|fix| fix.cost);
            (trials.fixes, self.runner.steps - first_step)
        });
        self.runner.steps = first_step + steps;
        self.searches
            .current
            .extend(key.filter(|_| first_step + steps <= self.last_step).map(|key| (key, (fixes.clone(), steps))));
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

    /// Makes a search, and follows its fixes through the input. Gives whether the best so far is beyond doubt.
    fn enter(&mut self, contest: &mut Contest<'_>, scene: &Scene, task: Task) -> Result<bool, GiveUp> {
        let placed = |at: usize| at - scene.excerpt.editable.0 + scene.start;
        let (failure, is_last) =
            (contest.current.failure(), contest.current.way.reach == contest.current.draft.bytes().len());
        let least = (failure, Reverse(if is_last { contest.current.way.depth() } else { 0 }));
        let mut followed = 0;
        for fix in self.search(scene, task) {
            let edits: Vec<Edit> =
                fix.edits.iter().map(|edit| edit.at(placed(edit.range.start)..placed(edit.range.end))).collect();
            let beats = |other: &Contender| other.progress.0 == usize::MAX && other.fix.cost <= fix.cost;
            let is_same = |other: &Contender| {
                other.edits.iter().map(|it| (&it.range, &it.text)).eq(edits.iter().map(|it| (&it.range, &it.text)))
            };
            if contest.contenders.iter().any(|other| beats(other) || is_same(other)) {
                continue;
            }
            let (progress, reached) = match fix.failure {
                Some(at) => ((contest.current.draft.origin(placed(at)), Reverse(usize::MAX)), None),
                None if followed == MOST_FOLLOWED => continue,
                None => {
                    followed += 1;
                    let Some(reached) = self.follow_fix(Self::edited(&contest.current.draft, &edits))? else {
                        continue;
                    };
                    let at = if reached.is_done { usize::MAX } else { reached.failure() };
                    ((at, Reverse(reached.way.depth())), Some(reached))
                }
            };
            contest.contenders.extend((progress > least).then_some(Contender { edits, fix, progress, reached }));
        }
        Ok(self.best(contest).is_some_and(|best| self.is_beyond_doubt(&contest.contenders[best])))
    }

    /// `None` if it leads into a limit.
    fn follow_fix(&mut self, draft: Draft) -> Result<Option<Reached>, GiveUp> {
        if self.hope.take().is_some_and(|hope| hope(self.runner, &draft)) {
            return Ok(Some(Reached { draft, way: Way::default(), is_done: true, revealed: Vec::new() }));
        }
        match self.follow(draft) {
            Err(GiveUp::Limit(..)) => Ok(None),
            other => other.map(Some),
        }
    }

    /// Blocks that are out of balance fail only where one ends, so a failure there may be the fix's doing.
    fn is_beyond_doubt(&self, Contender { fix, reached, .. }: &Contender) -> bool {
        let is_unrelated = |Reached { draft, way, .. }: &Reached| {
            let layout = way.layout(draft.bytes(), self.lexer);
            let next = layout.token_after(way.reach);
            next < layout.text.len() && !layout.is_continuation(next)
        };
        fix.is_tidy && reached.as_ref().is_some_and(|reached| reached.is_done || is_unrelated(reached))
    }

    fn best(&self, Contest { contenders, current, .. }: &Contest<'_>) -> Option<usize> {
        let farthest = contenders.iter().map(|contender| contender.progress.0).max()?;
        let score = |index: &usize| {
            let Contender { edits, fix, progress, .. } = &contenders[*index];
            let from = edits.last().map_or(0, |last| current.draft.origin(last.range.end)).max(current.failure());
            let unread =
                self.lexer.tokens(self.input.bytes(), from).take(3).filter(|token| progress.0 < token.end).count();
            let is_short = progress.0 < farthest;
            (fix.cost + FALLS_SHORT * usize::from(is_short) + UNREAD * unread, Reverse(*progress))
        };
        (0..contenders.len()).min_by_key(score)
    }

    /// Closes what is open before each line that is astray from an item around `at`. Gives whether that settles it.
    fn close_around(&mut self, contest: &mut Contest<'_>, at: usize) -> Result<bool, GiveUp> {
        self.reveal(contest.current, at.saturating_sub(NEAR)..at + MARGIN)?;
        let Reached { draft, way, .. } = &*contest.current;
        for Astray { line, head, indent } in way.layout(draft.bytes(), self.lexer).astray_from(&way.around(at), at) {
            if contest.visited.len() >= MOST_VISITS || contest.visited.contains(&line) {
                continue;
            }
            contest.visited.push(line);
            // The line before may have closed something inside the item, though it was meant for the item itself.
            let before = self.line_before(contest, line)?.filter(|(before, own)| *before > head && *own <= indent);
            if let Some((before, _)) = before
                && self.close_around(contest, before)?
            {
                return Ok(true);
            }
            let scene = self.scene(contest, line, NEAR)?;
            if self.enter(contest, &scene, Task::Close)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The start of the text of the line that has the last token before `at`, and its indent.
    fn line_before(&mut self, contest: &mut Contest<'_>, at: usize) -> Result<Option<(usize, usize)>, GiveUp> {
        let gap = self.token_before(contest.current, at)?;
        let layout = contest.current.way.layout(contest.current.draft.bytes(), self.lexer);
        Ok(gap.checked_sub(1).map(|last| (layout.margin(last).end, layout.indent(last))))
    }

    /// Finishes the lines that the failure may be the consequence of.
    fn close_earlier(&mut self, contest: &mut Contest<'_>) -> Result<bool, GiveUp> {
        let Reached { draft, way, .. } = &*contest.current;
        let layout = way.layout(draft.bytes(), self.lexer);
        let (next, length) = (layout.token_after(way.reach), layout.text.len());
        let ends_line = layout.starts_line(next) || next == length;
        let mut line = Some(if ends_line { next } else { layout.margin(next).end });
        for _ in 0..3 {
            let Some(at) = line else { break };
            if self.close_around(contest, at)? {
                return Ok(true);
            }
            line = self.line_before(contest, at)?.map(|(before, _)| before);
        }
        if !ends_line || contest.visited.contains(&next) {
            return Ok(false);
        }
        // With no margin to say so, finishing the line before has to compete with the other fixes.
        let scene = self.scene(contest, next, NEAR)?;
        Ok(self.enter(contest, &scene, Task::Close)? && next == length)
    }

    /// Looks for the best way to get past the failure. Unless it `is_thorough`, it does not go far back.
    pub(super) fn decide(&mut self, mut contest: Contest<'_>, is_thorough: bool) -> Result<Verdict, GiveUp> {
        let reach = contest.current.way.reach;
        let near = self.scene(&mut contest, reach, NEAR)?;
        let refused = refusal(&near, self.lexer).filter(|span| !self.is_read_otherwise(&near, span));
        let has_value =
            refused.is_some() && (self.enter(&mut contest, &near, Task::Value)? || !contest.contenders.is_empty());
        let waived = refused.filter(|span| !has_value && self.gains_by_waiving(&near, span));
        let _ = has_value
            || self.close_earlier(&mut contest)?
            || self.enter(&mut contest, &near, Task::Likeliest)?
            || (contest.contenders.iter().any(|it| it.fix.is_tidy && it.reached.is_some())
                && self.enter(&mut contest, &near, Task::Near)?)
            || self.enter(&mut contest, &near, Task::Skip)?
                && self.best(&contest).is_some_and(|best| contest.contenders[best].fix.cost <= FALLS_SHORT)
            || (is_thorough
                && self.scene(&mut contest, reach, FAR).and_then(|far| self.enter(&mut contest, &far, Task::Far))?);
        let winner = self.best(&contest).map(|best| contest.contenders.swap_remove(best));
        let is_dead_end = winner.is_none() && {
            let next = self.trials(&near).candidates(&near.excerpt.text[..near.excerpt.focus]);
            next.tokens.is_empty() && !next.may_end
        };
        let text = AnyText::new(&near.excerpt.text, self.runner.is_utf8()).filter(|_| self.ending == Ending::Input);
        let error = text.and_then(|text| self.runner.explain(Material::Other(text), near.excerpt.focus));
        let placed = |at: usize| at - near.excerpt.editable.0 + near.start;
        Ok(Verdict { winner, error, waived: waived.map(|span| placed(span.start)..placed(span.end)), is_dead_end })
    }

    /// Whether another alternative takes the text that has been refused, as one for variables takes what is no type.
    fn is_read_otherwise(&mut self, scene: &Scene, refused: &Range<usize>) -> bool {
        let after = self.trials(scene).candidates(&scene.excerpt.text[..refused.end]);
        after.may_end || (after.spaces[0] && after.tokens.iter().any(|token| token.rank != Rank::Sample))
    }

    fn gains_by_waiving(&mut self, Scene { excerpt, .. }: &Scene, refused: &Range<usize>) -> bool {
        self.runner.events.waived = [refused.clone()].into();
        let run = self.runner.trial(&excerpt.text, Detail::Reach);
        self.runner.events.waived.clear();
        run.is_some_and(|run| run.is_valid || run.reach > Lexer::next(&excerpt.text, excerpt.focus))
    }
}

/// The text that Rust code has refused, if the failure lies right after it.
fn refusal(Scene { excerpt, way, .. }: &Scene, lexer: Lexer) -> Option<Range<usize>> {
    let is_last = |span: &Range<usize>| way.layout(&excerpt.text, lexer).token_after(span.end) >= excerpt.focus;
    way.refusal.clone().filter(|span| span.start >= excerpt.editable.0 && !span.is_empty() && is_last(span))
}
