//! Looking for the fewest edits that let a parse go on.
//!
//! Edits are tried from the likeliest on. The first with which all of the input parses ends the search. Otherwise the
//! one that gets farthest wins.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::{ControlFlow, Range};

use super::candidates::{Candidate, Candidates, Rank, respellings};
use super::draft::Draft;
use super::edit::Edit;
use super::spots::Spot;
use super::trial::{Fix, GiveUp, Progress, Trials};
use crate::engine::event_log::Detail;
use crate::engine::wants::Wants;
use crate::tools::tokens::{is_in_word, is_quote, would_join};

/// A search for several edits goes on from so many of the best with one, and then from so many with two.
const BEAMS: [usize; 2] = [16, 6];

/// Why a search ends early: it has found what it needs, or the repair is over.
type Flow = ControlFlow<Option<GiveUp>>;

/// The search for one more edit of a draft.
struct Search<'s, 'a> {
    trials: &'s mut Trials<'a>,
    draft: &'s Draft,
    /// Where in the input the draft fails.
    failure: usize,
    /// The edits that have been made to it for the same failure.
    earlier: &'s [Edit],
    /// How many more edits may be tried, if the spots lie far before the failure.
    far_trials: Option<usize>,
    found: &'s mut Found,
}

#[derive(Default)]
pub(super) struct Found {
    pub(super) best: Option<Fix>,
    /// Edits that the parser has taken, but not got far beyond.
    starts: Vec<Fix>,
}

impl Found {
    pub(super) fn is_good(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.is_good)
    }

    pub(super) fn is_done(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.progress.is_done)
    }
}

impl Trials<'_> {
    /// Tries one edit at each of the `spots`, of which the first is the failure's.
    pub(super) fn search_near(&mut self, draft: &Draft, spots: &[Spot], found: &mut Found) -> Result<(), GiveUp> {
        let failure: usize = self.failure;
        ended(Search { trials: self, draft, failure, earlier: &[], far_trials: None, found }.near(spots))
    }

    /// The same for spots that lie farther back, for up to so many `trials`. The starts of lines come first.
    pub(super) fn search_far(
        &mut self,
        draft: &Draft,
        spots: &[Spot],
        trials: usize,
        found: &mut Found,
    ) -> Result<(), GiveUp> {
        let failure: usize = self.failure;
        let mut spots: Vec<(usize, Spot)> = spots.iter().copied().enumerate().collect();
        spots.sort_by_key(|(count, spot)| if spot.starts_line(&draft.text) { count / 8 } else { *count });
        let mut search = Search { trials: self, draft, failure, earlier: &[], far_trials: Some(trials), found };
        ended(spots.iter().try_for_each(|(_, spot)| search.everything(*spot)))
    }

    /// Tries to follow the edits that have been found with one or two more.
    pub(super) fn combine(&mut self, draft: &Draft, found: &mut Found) -> Result<(), GiveUp> {
        for beam in BEAMS {
            let mut starts: Vec<Fix> = core::mem::take(&mut found.starts);
            starts.sort_by_key(|start| Reverse(start.progress.origin));
            for Fix { edits, progress, .. } in starts.iter().take(beam) {
                if !self.is_thorough() || found.is_done() {
                    return Ok(());
                }
                let mut draft: Draft = draft.edited(edits, self.input);
                self.read_past(&mut draft, progress.origin);
                let spot: Spot = Spot::at(&draft.text, progress.reach);
                let mut search = Search {
                    trials: self,
                    draft: &draft,
                    failure: progress.origin,
                    earlier: edits,
                    far_trials: None,
                    found,
                };
                ended(search.near(&[spot]))?;
            }
            if found.is_good() {
                break;
            }
        }
        Ok(())
    }

    /// Has `draft` hold the tokens at a position of the input, however they are read.
    pub(super) fn read_past(&self, draft: &mut Draft, at: usize) {
        let end: usize = at + self.lexer.lengths(&self.input[at..]).into_iter().max().unwrap_or(0);
        draft.read_to(self.input, self.lexer.after(self.input, end, 1).unwrap_or(self.input.len()));
    }

    /// The tokens that could follow `text`. A rule's sample has to be one token if `is_single`.
    pub(super) fn candidates(&mut self, text: &[u8], is_single: bool) -> Result<Candidates, GiveUp> {
        self.check_budget()?;
        let (lexer, is_utf8) = (self.lexer, self.runner.subject.is_utf8());
        let wants: &Wants = self.runner.wants_after(text).ok_or(GiveUp::Unsupported)?;
        Ok(Candidates::new(wants, is_utf8, &|sample| !is_single || lexer.length(sample) == sample.len()))
    }

    /// Whether `text` is valid, and what could follow it.
    pub(super) fn followers(&mut self, text: &[u8]) -> Result<(bool, Candidates), GiveUp> {
        let candidates: Candidates = self.candidates(text, false)?;
        Ok((candidates.may_end && self.run(text, 0..0, Detail::Reach)?.is_valid, candidates))
    }
}

fn ended(flow: Flow) -> Result<(), GiveUp> {
    flow.break_value().flatten().map_or(Ok(()), Err)
}

fn or_stop<T>(result: Result<T, GiveUp>) -> ControlFlow<Option<GiveUp>, T> {
    result.map_or_else(|cause| ControlFlow::Break(Some(cause)), ControlFlow::Continue)
}

/// The edit that puts `token` in place of a `range` of `draft`, with a space where it would join a neighbour.
pub(super) fn padded(draft: &Draft, range: Range<usize>, token: &[u8], spaces: [bool; 2]) -> Option<Edit> {
    let (left, right): (Option<&u8>, Option<&u8>) = (draft.text[..range.start].last(), draft.text.get(range.end));
    let joins =
        |left: Option<&u8>, right: Option<&u8>| left.zip(right).is_some_and(|(left, right)| would_join(*left, *right));
    let pads: [bool; 2] = match token {
        [] => [false, spaces[1] && joins(left, right)],
        _ => [spaces[0] && joins(left, token.first()), spaces[1] && joins(token.last(), right)],
    };
    // Three quotes in a row open a string that may swallow the next mistakes.
    let is_quoted = |left: Option<&u8>, right: Option<&u8>| left == right && left.is_some_and(|byte| is_quote(*byte));
    let opens_string: bool = token.len() != 1
        && ((!pads[0] && is_quoted(left, token.first())) || (!pads[1] && is_quoted(token.last().or(left), right)));
    Some(Edit::new(draft.original(range).filter(|_| !opens_string)?, token, pads))
}

impl Search<'_, '_> {
    /// Punctuation and deletion come before a token that is made up, and the failure's spot before the others.
    fn near(&mut self, spots: &[Spot]) -> Flow {
        let Some((&here, before)) = spots.split_first() else { return Flow::Continue(()) };
        spots.iter().try_for_each(|spot| self.respell(*spot))?;
        let (candidates, on_earlier_line) = self.candidates(here)?;
        self.insert(here, (&candidates, on_earlier_line.as_ref()), Rank::Delimiter)?;
        let is_separator =
            |spot: &&Spot| self.draft.text.get(spot.at) == Some(&b',') && self.draft.text.get(here.at) != Some(&b',');
        before.first().filter(is_separator).into_iter().try_for_each(|spot| self.delete(*spot, candidates.spaces))?;
        self.delete(here, candidates.spaces)?;
        let is_sign = |spot: &&Spot| {
            self.draft.text.get(spot.at).is_some_and(|byte| !is_in_word(*byte) && !b"\"',".contains(byte))
        };
        let sign: Option<Spot> = before.first().filter(is_sign).copied();
        sign.into_iter().try_for_each(|spot| self.delete(spot, candidates.spaces))?;
        self.replace(here, &candidates, Rank::Delimiter)?;
        for rank in [Rank::Sample, Rank::Literal] {
            self.insert(here, (&candidates, on_earlier_line.as_ref()), rank)?;
        }
        [Rank::Sample, Rank::Literal].into_iter().try_for_each(|rank| self.replace(here, &candidates, rank))?;
        before.iter().try_for_each(|spot| self.everything(*spot))
    }

    fn everything(&mut self, spot: Spot) -> Flow {
        const RANKS: [Rank; 3] = [Rank::Delimiter, Rank::Literal, Rank::Sample];

        let (candidates, on_earlier_line) = self.candidates(spot)?;
        self.delete(spot, candidates.spaces)?;
        RANKS.into_iter().try_for_each(|rank| self.insert(spot, (&candidates, on_earlier_line.as_ref()), rank))?;
        RANKS.into_iter().try_for_each(|rank| self.replace(spot, &candidates, rank))
    }

    /// What could stand at the spot, and at the end of the token before, if that is on an earlier line.
    fn candidates(&mut self, spot: Spot) -> ControlFlow<Option<GiveUp>, (Candidates, Option<Candidates>)> {
        let text: &[u8] = &self.draft.text;
        let mut at = |at: usize| {
            let mut candidates: Candidates = self.trials.candidates(&text[..at], true)?;
            if self.far_trials.is_some() {
                candidates.only_structural();
            }
            if !candidates.is_in_text && !spot.lacks_quote {
                candidates.without_quotes(self.trials.lexer);
            }
            Ok(candidates)
        };
        let has_break: bool = spot.gap > 0 && spot.starts_line(text);
        ControlFlow::Continue((or_stop(at(spot.at))?, or_stop(has_break.then(|| at(spot.gap)).transpose())?))
    }

    fn respell(&mut self, spot: Spot) -> Flow {
        let word: Range<usize> = spot.at..spot.at + self.trials.lexer.length(&self.draft.text[spot.at..]);
        let keywords: Vec<Vec<u8>> = respellings(&self.draft.text[word.clone()], self.trials.lexer);
        keywords.iter().try_for_each(|keyword| self.attempt(padded(self.draft, word.clone(), keyword, [false; 2])))
    }

    fn delete(&mut self, spot: Spot, spaces: [bool; 2]) -> Flow {
        let lengths = self.trials.lexer.lengths(&self.draft.text[spot.at..]);
        lengths
            .into_iter()
            .try_for_each(|length| self.attempt(padded(self.draft, spot.at..spot.at + length, b"", spaces)))
    }

    fn insert(&mut self, spot: Spot, (here, on_earlier_line): (&Candidates, Option<&Candidates>), rank: Rank) -> Flow {
        let earlier: &[Candidate] = on_earlier_line.map_or(&[], |earlier| &earlier.tokens);
        let has = |tokens: &[Candidate], token: &Candidate| tokens.iter().any(|other| other.text == token.text);
        // What ends something belongs to the token before it, and what starts something to the token after it.
        let is_end = |token: &Candidate| token.rank == Rank::Delimiter || spot.at == self.draft.text.len();
        let mut places: Vec<(usize, &Candidate, [bool; 2])> = Vec::new();
        if let Some(Candidates { tokens, spaces, .. }) = on_earlier_line {
            let tokens =
                tokens.iter().filter(|token| token.rank == rank && (is_end(token) || !has(&here.tokens, token)));
            places.extend(tokens.map(|token| (spot.gap, token, *spaces)));
        }
        for token in here.tokens.iter().filter(|token| token.rank == rank) {
            let is_attached: bool = on_earlier_line.is_none()
                && spot.gap < spot.at
                && matches!(*token.text, [b',' | b';' | b':' | b')' | b']']);
            places.extend(is_attached.then_some((spot.gap, token, here.spaces)));
            if !(is_end(token) && has(earlier, token) && token.text.len() > 1) {
                places.push((spot.at, token, here.spaces));
            }
        }
        places.into_iter().try_for_each(|(at, token, spaces)| self.put(at..at, token, spaces))
    }

    fn replace(&mut self, spot: Spot, candidates: &Candidates, rank: Rank) -> Flow {
        for length in self.trials.lexer.lengths(&self.draft.text[spot.at..]) {
            let old: Range<usize> = spot.at..spot.at + length;
            let is_new = |token: &&Candidate| {
                token.rank == rank && *token.text != self.draft.text[old.clone()] && *token.text != *b" "
            };
            let tokens: Vec<&Candidate> = candidates.tokens.iter().filter(is_new).collect();
            tokens.into_iter().try_for_each(|token| self.put(old.clone(), token, candidates.spaces))?;
        }
        Flow::Continue(())
    }

    fn put(&mut self, range: Range<usize>, token: &Candidate, spaces: [bool; 2]) -> Flow {
        self.attempt(padded(self.draft, range, &token.text, spaces).map(|edit| Edit { name: token.name, ..edit }))
    }

    /// Whether the edit gets so far only by opening a string or the like, in which the parse then fails.
    fn swallows(&mut self, edit: &Edit, progress: Progress) -> Result<bool, GiveUp> {
        let (input, lexer) = (self.trials.input, self.trials.lexer);
        let has_lone_quote: bool =
            lexer.has_lone_quote(edit.inserted()) || lexer.has_lone_quote(&input[edit.range.clone()]);
        let may_open: bool =
            progress.origin == input.len() && edit.inserted().last().is_some_and(u8::is_ascii_punctuation);
        if progress.is_done || self.failure == input.len() || !(has_lone_quote || may_open) {
            return Ok(false);
        }
        let mut draft: Draft = Draft::default();
        let end: usize = draft.become_edited(self.draft, edit, input);
        draft.read_to(input, progress.origin);
        let there: Candidates =
            self.trials.candidates(&draft.text[..if has_lone_quote { progress.reach } else { end }], true)?;
        Ok(!there.may_end && there.is_in_text)
    }

    fn attempt(&mut self, edit: Option<Edit>) -> Flow {
        let Some(edit) = edit else { return Flow::Continue(()) };
        let (progress, is_taken): (Progress, bool) = or_stop(self.trials.try_edit(self.draft, &edit))?;
        let is_good: bool = self.trials.is_good(progress, &edit, self.failure);
        let is_start: bool = is_taken && !is_good && progress.origin >= self.failure && edit.inserted() != b" ";
        let is_best: bool = (is_good || (is_start && progress.origin > self.trials.failure))
            && self.found.best.as_ref().is_none_or(|best| {
                if is_good == best.is_good {
                    progress.beats(best.progress) && (is_good || self.earlier.is_empty())
                } else {
                    is_good
                }
            });
        if (is_best || is_start) && or_stop(self.swallows(&edit, progress))? {
            return Flow::Continue(());
        }
        if is_best || is_start {
            let fix = Fix { edits: self.earlier.iter().cloned().chain([edit]).collect(), progress, is_good };
            self.found.best = if is_best { Some(fix.clone()) } else { self.found.best.take() };
            self.found.starts.extend(is_start.then_some(fix));
        }
        self.far_trials = self.far_trials.map(|trials| trials.saturating_sub(1));
        let is_enough: bool = if self.far_trials.is_some() {
            !self.trials.is_wide()
        } else {
            self.found.is_good() && !self.trials.is_thorough()
        };
        if progress.is_done || is_enough || self.far_trials == Some(0) { Flow::Break(None) } else { Flow::Continue(()) }
    }
}
