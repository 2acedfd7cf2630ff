//! The last resort: closing what is open, and skipping input until the parse goes on.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::candidates::{Candidate, Candidates};
use super::draft::Draft;
use super::edit::Edit;
use super::spots::Spot;
use super::trial::{Fix, GiveUp, Progress, Trials};
use crate::engine::event_log::Detail;
use crate::tools::runner::Run;
use crate::tools::tokens::{Lexer, is_in_word, would_join};

/// So many tokens may be put in to get out of what is open, before the end of the input.
const MOST_CLOSERS: usize = 4;
/// More closing tokens than this are one edit.
const MOST_EDITS: usize = 8;

/// Tokens that lead from a text towards the end of a parse.
#[derive(Default)]
struct Closers {
    /// Each as an edit without a place.
    tokens: Vec<Edit>,
    /// The text is valid with all of them.
    is_complete: bool,
    /// Nothing can follow them.
    is_stuck: bool,
    may_pad: bool,
}

impl Trials<'_> {
    /// Always gets past the failure, which is at the first of the `spots`, unless no text is found that parses.
    pub(super) fn resync(&mut self, draft: &Draft, spots: &[Spot]) -> Result<Fix, GiveUp> {
        let mut starts: Vec<Spot> =
            spots.iter().copied().filter(|spot| draft.original(spot.at..spot.at + 1).is_some()).collect();
        starts.sort_by_key(|spot| Reverse(spot.at));
        // What has been read may be a dead end, so ever more of it is dropped.
        let dropped = core::iter::successors(Some(0), |count: &usize| Some(count + 1 + count / 2));
        let starts = dropped.map_while(|count| starts.get(count).copied()).chain([Spot::at(&draft.text, 0)]);
        for spot in starts {
            if let Some(fix) = self.skip_from(draft, spot)? {
                return Ok(fix);
            }
        }
        let edits: Vec<Edit> = [Edit::new(0..self.input.len(), &self.sentence()?, [false; 2])].into();
        let progress: Progress = self.try_draft(&draft.edited(&edits, self.input), Detail::Reach)?;
        progress.is_done.then_some(Fix { edits, progress, is_good: true }).ok_or(GiveUp::Hopeless)
    }

    fn skip_from(&mut self, draft: &Draft, spot: Spot) -> Result<Option<Fix>, GiveUp> {
        let text: &[u8] = &draft.text[..spot.gap];
        let closers: Closers = self.closers(text, MOST_CLOSERS)?;
        if closers.is_stuck {
            return Ok(None);
        }
        let (gap, start): (usize, usize) =
            (draft.origin(spot.gap), if spot.at == 0 { 0 } else { draft.origin(spot.at) });
        let gap: usize = gap.min(start);
        let mut end: usize = self.failure.max(start);
        while end < self.input.len() || self.is_prefix {
            let steps: u64 = self.runner.steps;
            for count in usize::from(end == start)..=closers.tokens.len() {
                let edits: Vec<Edit> = self.edits(&closers, count, (gap, start, end));
                let progress: Progress = self.try_draft(&draft.edited(&edits, self.input), Detail::Reach)?;
                if edits.last().is_some_and(|last| self.is_good(progress, last, end)) {
                    return Ok(Some(Fix { edits, progress, is_good: true }));
                }
            }
            if end == self.input.len() {
                return Ok(None);
            }
            self.in_vain += self.runner.steps - steps;
            end = self.next_stop(end);
        }
        let closers: Closers = self.closers(text, 16 + 3 * text.len())?;
        let edits: Vec<Edit> = self.edits(&closers, closers.tokens.len(), (gap, start, end));
        let progress: Progress = self.try_draft(&draft.edited(&edits, self.input), Detail::Reach)?;
        if progress.is_done || !closers.is_complete {
            return Ok(progress.is_done.then_some(Fix { edits, progress, is_good: true }));
        }
        // The grammar allows no blanks at the end.
        let edits: Vec<Edit> = self.edits(&closers, closers.tokens.len(), (gap, gap, end));
        let progress: Progress = self.try_draft(&draft.edited(&edits, self.input), Detail::Reach)?;
        Ok(progress.is_done.then_some(Fix { edits, progress, is_good: true }))
    }

    /// The end of the next token, or of as much input as pays for the work so far.
    fn next_stop(&self, at: usize) -> usize {
        let paid: usize = self.paid_up_to();
        let length: usize = self.input.len();
        if paid > at {
            return self.input[paid..].iter().position(|byte| !is_in_word(*byte)).map_or(length, |count| paid + count);
        }
        let start: usize = Lexer::next(self.input, at);
        if start > at && self.input[at..start].contains(&b'\n') {
            start
        } else {
            start + self.lexer.length(&self.input[start..])
        }
    }

    /// Puts so many `closers` at `gap`, and deletes the input from `start` to `end`.
    fn edits(&self, closers: &Closers, count: usize, (gap, start, end): (usize, usize, usize)) -> Vec<Edit> {
        let mut edits: Vec<Edit> =
            closers.tokens[..count].iter().map(|token| Edit { range: gap..gap, ..token.clone() }).collect();
        if count > MOST_EDITS {
            let text: Vec<u8> = edits.iter().flat_map(|edit| &edit.text).copied().collect();
            edits =
                [Edit { range: gap..gap, tokens: edits[0].tokens.start..text.len(), text, ..Edit::default() }].into();
        }
        let left: Option<u8> =
            edits.last().filter(|_| gap == start).map_or(&self.input[..start], |last| &last.text).last().copied();
        let joins: bool =
            closers.may_pad && left.zip(self.input.get(end)).is_some_and(|(left, right)| would_join(left, *right));
        if start < end {
            edits.push(Edit::new(start..end, b"", [false, joins]));
        } else if let Some(last) = edits.last_mut().filter(|_| joins) {
            last.text.push(b' ');
        }
        edits
    }

    fn closers(&mut self, text: &[u8], most: usize) -> Result<Closers, GiveUp> {
        let mut text: Vec<u8> = text.to_vec();
        let (is_complete, mut next): (bool, Candidates) = self.followers(&text)?;
        let mut closers = Closers { is_complete, may_pad: next.spaces[1], ..Closers::default() };
        while !closers.is_complete && closers.tokens.len() < most {
            let is_bracket = |token: &Candidate| matches!(*token.text, [b')' | b']' | b'}']) && !next.is_in_text;
            let is_blank = |token: &Candidate| token.text.iter().all(u8::is_ascii_whitespace);
            next.tokens.sort_by_key(|token| if is_bracket(token) { 0 } else { 1 + usize::from(is_blank(token)) });
            let (length, may_pad): (usize, bool) = (text.len(), next.spaces[0]);
            closers.is_stuck = true;
            for token in core::mem::take(&mut next.tokens) {
                text.truncate(length);
                let joins: bool = may_pad && text.last().is_some_and(|last| would_join(*last, token.text[0]));
                let edit = Edit { name: token.name, ..Edit::new(0..0, &token.text, [joins, false]) };
                text.extend_from_slice(&edit.text);
                (closers.is_complete, next) = self.followers(&text)?;
                if closers.is_complete || next.tokens.iter().any(|token| *token.text != *b" " || !may_pad) {
                    closers.tokens.push(edit);
                    closers.is_stuck = false;
                    break;
                }
            }
            if closers.is_stuck {
                break;
            } else if !closers.is_complete && self.repeat_closers(&mut text, &mut closers.tokens, most)? {
                (closers.is_complete, next) = self.followers(&text)?;
            }
        }
        Ok(closers)
    }

    /// Closes a deep nest in few runs, by repeating the last tokens if they recur. Gives whether it has added any.
    fn repeat_closers(&mut self, text: &mut Vec<u8>, tokens: &mut Vec<Edit>, most: usize) -> Result<bool, GiveUp> {
        const SEEN: usize = 16;

        let Some(last) = tokens.len().checked_sub(SEEN).map(|first| &tokens[first..]) else { return Ok(false) };
        let recurs = |period: &usize| last.iter().zip(&last[*period..]).all(|(one, other)| one.text == other.text);
        let Some(period) = (1..=SEEN / 2).find(recurs) else { return Ok(false) };
        let (known, mut count): (usize, usize) = (tokens.len(), period);
        while tokens.len() + count <= most {
            let length: usize = text.len();
            text.extend(tokens[tokens.len() - count..].iter().flat_map(|token| &token.text));
            let run: Run = self.run(text, 0..0, Detail::Reach)?;
            if run.reach < text.len() || run.limit.is_some() {
                text.truncate(length);
                break;
            }
            tokens.extend_from_within(tokens.len() - count..);
            count *= 2;
        }
        Ok(tokens.len() > known)
    }
}
