//! Which searches are made for one failure, where, and which of their fixes wins.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::edit::Edit;
use super::excerpt::{Ending, Fix, Task};
use super::layout::Astray;
use super::strategy::{FAR, GiveUp, NEAR, Reached, Scene, Strategy, refusal};
use super::way::{Cutting, Way};
use crate::engine::event_log::Detail;
use crate::engine::wants::{Want, Wanted};
use crate::error::Error;
use crate::input::AnyText;
use crate::tools::draft::Draft;
use crate::tools::subject::Material;
use crate::tools::tokens::{Lexer, has_lone_quote};

/// So many lines are looked at for one failure, and so many fixes of one search are followed through the input.
const MOST_VISITS: usize = 12;
const MOST_FOLLOWED: usize = 4;
/// What a fix costs more if another gets farther, and for each of the next three tokens that it does not get past.
const FALLS_SHORT: usize = 60;
const UNREAD: usize = 25;

/// A fix, with its edits placed in the draft.
pub(super) struct Contender {
    pub(super) edits: Vec<Edit>,
    fix: Fix,
    /// It leaves out one token at most.
    is_one_token: bool,
    /// Where in the input the parse then fails, and how much is open there. One that is done has the greatest.
    progress: (usize, Reverse<usize>),
    /// The draft with it, if that has been run.
    pub(super) reached: Option<Reached>,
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

    /// What its excerpts are made of.
    fn draft(&mut self) -> (&mut Reached, Cutting) {
        (self.current, self.cutting)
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

impl Strategy<'_, '_> {
    /// Looks for the best way to get past the failure. Unless it `is_thorough`, it does not go far back.
    pub(super) fn decide(&mut self, mut contest: Contest<'_>, is_thorough: bool) -> Result<Verdict, GiveUp> {
        let reach = contest.current.way.reach;
        let near = self.scene(contest.draft(), reach, NEAR)?;
        let refused = refusal(&near, self.lexer).filter(|span| !self.is_read_otherwise(&near, span));
        let has_value =
            refused.is_some() && (self.enter(&mut contest, &near, Task::Value)? || !contest.contenders.is_empty());
        let waived = refused.filter(|span| !has_value && self.gains_by_waiving(&near, span));
        if !has_value {
            self.compete(&mut contest, &near, is_thorough)?;
        }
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

    /// Makes one search after another, the cheap and likely ones first, until a fix is beyond doubt.
    fn compete(&mut self, contest: &mut Contest<'_>, near: &Scene, is_thorough: bool) -> Result<(), GiveUp> {
        let reach = contest.current.way.reach;
        if self.close_earlier(contest)? || self.enter(contest, near, Task::Likeliest)? {
            return Ok(());
        }
        // That search has ended early if it has found such a fix.
        let is_unfinished = contest.contenders.iter().any(|it| it.fix.is_tidy && it.reached.is_some());
        if is_unfinished && self.enter(contest, near, Task::Near)? {
            return Ok(());
        }
        let is_settled = self.enter(contest, near, Task::Skip)?;
        if !is_thorough
            || (is_settled && self.best(contest).is_some_and(|best| contest.contenders[best].fix.cost <= FALLS_SHORT))
        {
            return Ok(());
        }
        let Reached { draft, way, .. } = &*contest.current;
        if let Some(end) = way.layout(draft.bytes(), self.lexer).opener(reach) {
            let next = Lexer::next(draft.bytes(), end);
            let scene = self.scene(contest.draft(), next, NEAR)?;
            if self.enter(contest, &scene, Task::Opener)? && !is_settled {
                return Ok(());
            }
        }
        let far = self.scene(contest.draft(), reach, FAR)?;
        self.enter(contest, &far, Task::Far).map(drop)
    }

    /// Finishes the lines that the failure may be the consequence of.
    fn close_earlier(&mut self, contest: &mut Contest<'_>) -> Result<bool, GiveUp> {
        let Reached { draft, way, .. } = &*contest.current;
        let layout = way.layout(draft.bytes(), self.lexer);
        let (next, length) = (layout.after_half_token(layout.token_after(way.reach)), layout.text.len());
        let ends_line = layout.starts_line(next) || next == length;
        let mut line = Some(if ends_line { next } else { layout.margin(next).end });
        for _ in 0..3 {
            let Some(at) = line else { break };
            if self.close_around(contest, at)? {
                return Ok(true);
            }
            line = self.line_before(contest, at)?.map(|(before, _)| before);
        }
        // An item may be open only because the closer before it has been taken for that of an inner one.
        let starts: Vec<usize> = contest.current.way.running.iter().map(|item| item.start).take(3).collect();
        for start in starts {
            let Some((before, _)) = self.line_before(contest, start)? else { continue };
            let Reached { draft, way, .. } = &*contest.current;
            if way.layout(draft.bytes(), self.lexer).is_continuation(before) && self.close_around(contest, before)? {
                return Ok(true);
            }
        }
        if !ends_line || contest.visited.contains(&next) {
            return Ok(false);
        }
        // With no margin to say so, finishing the line before has to compete with the other fixes.
        let scene = self.scene(contest.draft(), next, NEAR)?;
        Ok(self.enter(contest, &scene, Task::Close)? && next == length)
    }

    /// Closes what is open before each line that is astray from an item around `at`. Gives whether that settles it.
    fn close_around(&mut self, contest: &mut Contest<'_>, at: usize) -> Result<bool, GiveUp> {
        self.token_before(contest.current, at)?;
        let Reached { draft, way, .. } = &*contest.current;
        let layout = way.layout(draft.bytes(), self.lexer);
        for Astray { line, head, indent } in layout.astray_from(&way.around(layout, at), at) {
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
            let scene = self.scene(contest.draft(), line, NEAR)?;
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
            // The input has no place before or inside what an earlier fix has put in.
            if contest.contenders.iter().any(|other| beats(other) || is_same(other))
                || self.unpairs(contest, &edits[0])
                || edits.iter().any(|edit| contest.current.draft.is_inserted(edit.range.start))
            {
                continue;
            }
            let (progress, reached) = match fix.failure {
                Some(at) => ((contest.current.draft.origin(placed(at)), Reverse(usize::MAX)), None),
                None if followed == MOST_FOLLOWED => continue,
                None => {
                    followed += 1;
                    let Some(reached) = self.follow_fix(Self::edited(&contest.current.draft, &edits), fix.is_tidy)?
                    else {
                        continue;
                    };
                    let at = if reached.is_done { usize::MAX } else { reached.failure() };
                    ((at, Reverse(reached.way.depth())), Some(reached))
                }
            };
            contest.contenders.extend((progress > least).then_some(Contender {
                edits,
                fix,
                is_one_token: task != Task::Skip,
                progress,
                reached,
            }));
        }
        Ok(self.best(contest).is_some_and(|best| self.is_beyond_doubt(&contest.contenders[best])))
    }

    /// Whether `edit` starts a long string, or closes one on an earlier line than the failure's, though the quotes pair up as they are.
    fn unpairs(&self, Contest { current, .. }: &Contest<'_>, edit: &Edit) -> bool {
        let (layout, quote, at) =
            (current.way.layout(current.draft.bytes(), self.lexer), edit.inserted(), edit.range.start);
        let is_paired = |text: &[u8]| memchr::memmem::find_iter(text, quote).count().is_multiple_of(2);
        has_lone_quote(quote)
            && (if quote.len() > 1 { at } else { layout.line_end(at) }) < layout.token_before(current.way.reach)
            && (quote.len() > 1 || is_paired(&layout.text[layout.line_start(at)..at]))
            && is_paired(self.input.bytes())
    }

    /// `None` if it leads into a limit. Only a fix that `is_tidy` is likely to leave valid text.
    fn follow_fix(&mut self, draft: Draft, is_tidy: bool) -> Result<Option<Reached>, GiveUp> {
        let hope = self.hope.take_if(|_| is_tidy && draft.rest == self.input.bytes().len());
        if hope.is_some_and(|hope| self.runner.steps <= self.last_step && hope(self.runner, &draft)) {
            return Ok(Some(Reached {
                draft,
                way: Way::default(),
                is_done: true,
                was_hoped_for: true,
                revealed: Vec::new(),
            }));
        }
        match self.follow(draft) {
            Err(GiveUp::Limit(..)) => Ok(None),
            other => other.map(Some),
        }
    }

    /// Whether the next failure, if there is one, is not the fix's doing. Blocks that are out of balance fail where one
    /// ends, or at a line that is astray.
    fn is_beyond_doubt(&self, Contender { edits, fix, reached, .. }: &Contender) -> bool {
        let is_unrelated = |Reached { draft, way, .. }: &Reached| {
            let (layout, at) = (way.layout(draft.bytes(), self.lexer), edits[0].range.start);
            let next = layout.token_after(way.reach);
            let has_strayed =
                |item: &Range<usize>| layout.astray(item.start..next + 1).next().is_some_and(|it| it.line >= at);
            next < layout.text.len()
                && layout.closer_at(way.reach).is_none_or(|closer| !fix.shifts_pairs && !layout.may_pair(at, closer))
                && !(fix.margin.is_some() && layout.starts_line(next))
                && !way.running.iter().filter(|item| item.start < at && next < item.end).any(has_strayed)
        };
        fix.is_tidy && reached.as_ref().is_some_and(|reached| reached.is_done || is_unrelated(reached))
    }

    fn best(&self, Contest { contenders, current, .. }: &Contest<'_>) -> Option<usize> {
        let farthest = contenders.iter().map(|contender| contender.progress.0).max()?;
        let small = contenders.iter().filter(|contender| contender.is_one_token);
        let farthest_small = small.map(|contender| contender.progress.0).max().unwrap_or(0);
        let score = |index: &usize| {
            let Contender { edits, fix, progress, .. } = &contenders[*index];
            let from = edits.last().map_or(0, |last| current.draft.origin(last.range.end)).max(current.failure());
            let unread =
                self.lexer.tokens(self.input.bytes(), from).take(3).filter(|token| progress.0 < token.end).count();
            // A keyword that is completed may well leave its line unfinished.
            let unread = if fix.is_respelling { 0 } else { unread };
            let short = usize::from(progress.0 < farthest) + usize::from(progress.0 < farthest_small);
            (fix.cost + FALLS_SHORT * short + UNREAD * unread, Reverse(*progress))
        };
        (0..contenders.len()).min_by_key(score)
    }

    /// Whether another alternative takes the text that has been refused, as one for variables takes what is no type.
    fn is_read_otherwise(&mut self, scene: &Scene, refused: &Range<usize>) -> bool {
        self.runner.wants_after(&scene.excerpt.text[..refused.end]).is_some_and(|wants| {
            let is_token = |want: &Want| !want.is_blank && matches!(want.wanted, Wanted::Literal { .. });
            wants.may_end || (wants.allows_space() && wants.list.iter().skip(wants.refused).any(is_token))
        })
    }

    fn gains_by_waiving(&mut self, Scene { excerpt, .. }: &Scene, refused: &Range<usize>) -> bool {
        self.runner.events.waived = [refused.clone()].into();
        let run = self.runner.trial(&excerpt.text, Detail::Reach);
        self.runner.events.waived.clear();
        run.is_some_and(|run| run.is_valid || run.reach > Lexer::next(&excerpt.text, excerpt.focus))
    }
}
