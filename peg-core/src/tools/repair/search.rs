//! Looking for one edit that lets a parse go on.

use alloc::vec::Vec;
use core::ops::{ControlFlow, Range};

use super::candidates::{Candidate, Candidates, Rank, respellings};
use super::edit::Edit;
use super::excerpt::{Trials, cost};
use super::layout::{is_break, is_unaligned};
use crate::tools::tokens::{has_lone_quote, is_in_word, is_quote, would_join};

/// How many tokens are near a failure, with its own.
const NEAR_SPOTS: usize = 3;
/// How many edits are tried farther back.
const FAR_TRIALS: usize = 600;
/// Tokens are looked for in so many bytes before a failure.
const WINDOW: usize = 4096;
/// Only a string, a comment or the like takes this.
const GARBAGE: &[u8] = b" @ ) ] , ~ < x x";
const RANKS: [Rank; 3] = [Rank::Delimiter, Rank::Sample, Rank::Literal];

/// The start of a token, or the end of the text.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) at: usize,
    /// Where the token before it ends.
    pub(super) gap: usize,
    /// The parser has stopped there, inside what looks like one token.
    is_inside: bool,
}

/// The edit that puts `token` in place of a `range` of `text`, with a space where it would join a neighbour.
pub(super) fn padded(text: &[u8], range: Range<usize>, token: &[u8], spaces: [bool; 2]) -> Edit {
    let (left, right) = (text[..range.start].last(), text.get(range.end));
    let joins = |left: Option<&u8>, right: Option<&u8>| left.zip(right).is_some_and(|(a, b)| would_join(*a, *b));
    let pads = match token {
        [] => [false, spaces[1] && joins(left, right)],
        _ => [spaces[0] && joins(left, token.first()), spaces[1] && joins(token.last(), right)],
    };
    Edit::new(range, token, pads)
}

impl Trials<'_, '_> {
    /// The spot of the failure, and then those before it, the nearest first.
    pub(super) fn spots(&self) -> Vec<Spot> {
        let (text, focus) = (self.layout.text, self.excerpt.focus);
        let mut at = self.layout.line_start(focus.saturating_sub(WINDOW));
        let mut spots: Vec<Spot> = Vec::new();
        while let start = self.layout.token_after(at)
            && start < focus
        {
            spots.push(Spot { at: start, gap: at.max(self.excerpt.editable.0), is_inside: false });
            at = start + self.lexer().length(&text[start..]);
        }
        let class = |at: usize| (is_in_word(text[at]), text[at].is_ascii_digit());
        let is_in_string = spots.last().is_some_and(|last| is_quote(text[last.at]));
        // A word is not cut in two, unless letters meet digits there.
        if at <= focus || is_in_string || !is_in_word(text[focus]) || class(focus - 1) != class(focus) {
            spots.push(Spot { at: focus, gap: at.min(focus), is_inside: at > focus });
        }
        spots.retain(|spot| spot.at >= self.excerpt.editable.0);
        spots.reverse();
        spots
    }

    /// Tries other values for the text that Rust code has refused: plain numbers, and the words around it.
    pub(super) fn search_value(&mut self, refused: Range<usize>) {
        let text = self.layout.text;
        let digit = |at: usize| at >= refused.start && text[at].is_ascii_digit();
        let starts = refused.clone().filter(|at| digit(*at) && !(*at > 0 && digit(at - 1)));
        let numbers: Vec<Range<usize>> =
            starts.take(8).map(|at| at..(at..refused.end).find(|at| !digit(*at)).unwrap_or(refused.end)).collect();
        let last = self.lexer().tokens(&text[..refused.end], refused.start).last();
        let one_as_wide = |number: &Range<usize>| [b"0".repeat(number.len().min(4) - 1), b"1".to_vec()].concat();
        let mut tries: Vec<Vec<Edit>> = Vec::new();
        for number in numbers.iter().rev() {
            let shorter = text[number.clone()][..number.len().min(20) - 1].to_vec();
            let values = [b"0".to_vec(), b"1".to_vec(), one_as_wide(number), shorter];
            tries.extend(values.map(|value| [Edit::new(number.clone(), &value, [false; 2])].into()));
        }
        tries.push(numbers.iter().map(|number| Edit::new(number.clone(), &one_as_wide(number), [false; 2])).collect());
        let words = self.words();
        tries.extend(
            last.iter().flat_map(|last| words.iter().map(|word| [Edit::new(last.clone(), word, [false; 2])].into())),
        );
        tries.retain(|edits| edits.first().is_some_and(|first| !first.text.is_empty()));
        let fix = tries.into_iter().find_map(|edits| self.attempt(edits, cost::RESPELLING));
        self.fixes.extend(fix);
    }

    /// Tries each edit at the failure and just before it, the likeliest first. If it `is_hasty`, a flawless one ends that.
    pub(super) fn search_near(&mut self, is_hasty: bool) {
        let spots = self.spots();
        let _ = Search { trials: self, is_hasty, far_trials: None }.near(&spots[..spots.len().min(NEAR_SPOTS)]);
    }

    /// Tries the edits before the focus that change how far things are read: in the line before it, or else farther back.
    pub(super) fn search_far(&mut self, is_one_line: bool) {
        let mut spots: Vec<(usize, Spot)> = self.spots().into_iter().enumerate().collect();
        let line = self.layout.line_start(self.layout.token_before(self.excerpt.focus));
        spots.retain(|(count, spot)| if is_one_line { spot.at >= line } else { *count >= NEAR_SPOTS });
        spots.sort_by_key(|(count, spot)| if self.layout.starts_line(spot.at) { count / 8 } else { *count });
        let mut search = Search { trials: self, is_hasty: false, far_trials: Some(FAR_TRIALS) };
        if let Some((_, focus)) = spots.iter().find(|(count, _)| *count == 0) {
            let _ = search.indent(*focus, 1..2);
        }
        let _ = spots.iter().try_for_each(|(_, spot)| search.everything(*spot, 2 * cost::EARLIER));
    }
}

struct Search<'t, 's, 'a> {
    trials: &'t mut Trials<'s, 'a>,
    is_hasty: bool,
    /// How many more edits may be tried, if the spots lie far before the failure.
    far_trials: Option<usize>,
}

impl Search<'_, '_, '_> {
    fn near(&mut self, spots: &[Spot]) -> ControlFlow<()> {
        let Some((&here, before)) = spots.split_first() else { return ControlFlow::Continue(()) };
        let text = self.trials.layout.text;
        spots.iter().try_for_each(|spot| self.respell(*spot))?;
        let (candidates, after_token) = self.candidates(here);
        self.insert(here, (&candidates, after_token.as_ref()), Rank::Delimiter, 0)?;
        self.indent(here, 0..3)?;
        let is_sign = |spot: &&Spot| !is_in_word(text[spot.at]) && !is_quote(text[spot.at]);
        let sign: Option<Spot> = before.first().filter(is_sign).copied();
        let is_stray_comma = sign.is_some_and(|sign| text[sign.at] == b',' && text.get(here.at) != Some(&b','));
        sign.filter(|_| is_stray_comma).into_iter().try_for_each(|spot| self.delete(spot, candidates.spaces, 0))?;
        self.delete(here, candidates.spaces, 0)?;
        sign.filter(|_| !is_stray_comma).into_iter().try_for_each(|spot| self.delete(spot, candidates.spaces, 2))?;
        self.replace(here, &candidates, Rank::Delimiter, 0)?;
        RANKS[1..].iter().try_for_each(|rank| self.insert(here, (&candidates, after_token.as_ref()), *rank, 0))?;
        RANKS[1..].iter().try_for_each(|rank| self.replace(here, &candidates, *rank, 0))?;
        before.iter().try_for_each(|spot| self.everything(*spot, cost::EARLIER))
    }

    fn everything(&mut self, spot: Spot, extra: usize) -> ControlFlow<()> {
        let (candidates, after_token) = self.candidates(spot);
        self.delete(spot, candidates.spaces, extra)?;
        RANKS.into_iter().try_for_each(|rank| self.insert(spot, (&candidates, after_token.as_ref()), rank, extra))?;
        RANKS.into_iter().try_for_each(|rank| self.replace(spot, &candidates, rank, extra))
    }

    /// What could stand at the spot, and at the end of the token before, if that is on an earlier line.
    fn candidates(&mut self, spot: Spot) -> (Candidates, Option<Candidates>) {
        let (text, lexer) = (self.trials.layout.text, self.trials.lexer());
        let mut at = |at: usize| {
            let mut all = self.trials.candidates(&text[..at]);
            all.tokens.retain(|token| token.rank != Rank::Sample || lexer.length(&token.text) == token.text.len());
            all.tokens.retain(|token| self.far_trials.is_none() || token.is_structural());
            if spot.is_inside {
                all.spaces = [false; 2];
            }
            all
        };
        (at(spot.at), (spot.gap > 0 && text[spot.gap..spot.at].iter().copied().any(is_break)).then(|| at(spot.gap)))
    }

    fn respell(&mut self, spot: Spot) -> ControlFlow<()> {
        let layout = self.trials.layout;
        let word = spot.at..spot.at + layout.lexer.length(&layout.text[spot.at..]);
        let is_last = layout.token_after(word.end) >= layout.line_end(word.end);
        let keywords = respellings(&layout.text[word.clone()], is_last, layout.lexer);
        keywords
            .iter()
            .try_for_each(|keyword| self.attempt(Edit::new(word.clone(), keyword, [false; 2]), cost::RESPELLING))
    }

    /// Gives the margin of another line to one that lies so many lines `back` from the line that the spot starts.
    fn indent(&mut self, spot: Spot, back: Range<usize>) -> ControlFlow<()> {
        let layout = self.trials.layout;
        let first = Some(layout.token_after(spot.at)).filter(|at| *at < layout.text.len() && layout.starts_line(*at));
        let lines = core::iter::successors(first, |line| layout.token_before(layout.line_start(*line)).checked_sub(1));
        let mut margins = first.map(|_| layout.margins()).unwrap_or_default();
        for (count, old) in lines.take(back.end).map(|line| layout.margin(line)).enumerate().skip(back.start) {
            margins.sort_by_key(|new| new.len().abs_diff(old.len()));
            for new in margins.iter().filter(|new| **new != &layout.text[old.clone()]) {
                self.attempt(Edit::new(old.clone(), new, [false; 2]), cost::MARGIN + count)?;
            }
        }
        ControlFlow::Continue(())
    }

    fn lengths(&self, spot: Spot) -> impl Iterator<Item = usize> + use<> {
        let (rest, lexer) = (&self.trials.layout.text[spot.at..], self.trials.lexer());
        let unit = spot.is_inside.then(|| lexer.unit_length(rest));
        unit.into_iter().chain(lexer.lengths(rest).into_iter().filter(move |length| Some(*length) != unit))
    }

    fn delete(&mut self, spot: Spot, spaces: [bool; 2], extra: usize) -> ControlFlow<()> {
        let layout = self.trials.layout;
        self.lengths(spot).map(|length| spot.at..spot.at + length).try_for_each(|token| {
            let starts_item = layout.starts_line(spot.at) && layout.lexer.is_keyword(&layout.text[token.clone()]);
            let extra = if starts_item { extra.max(cost::EARLIER) } else { extra };
            self.attempt(padded(layout.text, token, b"", spaces), cost::DELETION + extra)
        })
    }

    fn insert(
        &mut self,
        spot: Spot,
        (here, after_token): (&Candidates, Option<&Candidates>),
        rank: Rank,
        extra: usize,
    ) -> ControlFlow<()> {
        let earlier: &[Candidate] = after_token.map_or(&[], |earlier| &earlier.tokens);
        let has = |tokens: &[Candidate], token: &Candidate| tokens.iter().any(|other| other.text == token.text);
        // What ends something belongs to the token before it, and what starts something to the token after it.
        let is_end = |token: &Candidate| token.rank == Rank::Delimiter || spot.at == self.trials.layout.text.len();
        let mut places: Vec<(usize, &Candidate, [bool; 2])> = Vec::new();
        if let Some(Candidates { tokens, spaces, .. }) = after_token {
            let tokens =
                tokens.iter().filter(|token| token.rank == rank && (is_end(token) || !has(&here.tokens, token)));
            places.extend(tokens.map(|token| (spot.gap, token, *spaces)));
        }
        for token in here.tokens.iter().filter(|token| token.rank == rank) {
            let is_attached = after_token.is_none()
                && spot.gap < spot.at
                && matches!(*token.text, [b',' | b';' | b':' | b')' | b']']);
            places.extend(is_attached.then_some((spot.gap, token, here.spaces)));
            if !(is_end(token) && has(earlier, token)) {
                places.push((spot.at, token, here.spaces));
            }
        }
        let cost = cost::INSERTION[rank as usize] + extra;
        places.into_iter().try_for_each(|(at, token, spaces)| self.put(at..at, token, spaces, cost))
    }

    fn replace(&mut self, spot: Spot, candidates: &Candidates, rank: Rank, extra: usize) -> ControlFlow<()> {
        let (text, lexer) = (self.trials.layout.text, self.trials.lexer());
        // A test may want a name that the input has elsewhere.
        let is_name =
            rank == Rank::Sample && candidates.has_word() && text.get(spot.at).copied().is_some_and(is_in_word);
        let words: Vec<Candidate> =
            if is_name { self.trials.words() } else { Vec::new() }.into_iter().map(Candidate::word).collect();
        for length in self.lengths(spot) {
            let old = &text[spot.at..spot.at + length];
            // A keyword is never taken for an unlike one.
            let is_new = |token: &&Candidate| {
                token.rank == rank && *token.text != *old && !(lexer.is_keyword(old) && lexer.is_keyword(&token.text))
            };
            let cost = cost::REPLACEMENT[rank as usize] + extra;
            for token in candidates.tokens.iter().chain(&words).filter(is_new) {
                self.put(spot.at..spot.at + length, token, candidates.spaces, cost)?;
            }
        }
        ControlFlow::Continue(())
    }

    fn put(&mut self, range: Range<usize>, token: &Candidate, spaces: [bool; 2], cost: usize) -> ControlFlow<()> {
        self.attempt(Edit { name: token.name, ..padded(self.trials.layout.text, range, &token.text, spaces) }, cost)
    }

    /// Whether the edit opens a comment, a string or the like around what follows it, or takes away the end of one.
    fn hides(&mut self, edit: &Edit) -> bool {
        let layout = self.trials.layout;
        let (before, after) = (&layout.text[..edit.range.start], &layout.text[edit.range.end..]);
        let (new, old) = (edit.inserted(), &layout.text[edit.range.clone()]);
        if layout.starts_line(edit.range.start) && is_unaligned(new) {
            return true;
        } else if has_lone_quote(new) || has_lone_quote(old) {
            // A quote may come or go where that pairs up the quotes of its line.
            let line = &layout.text[layout.line_start(before.len())..layout.line_end(edit.range.end)];
            let quote = new.iter().chain(old).find(|byte| is_quote(**byte));
            return line.iter().filter(|byte| Some(*byte) == quote).count() % 2 == 0;
        }
        // The value of a setting, or the text in an element, may rightly follow a delimiter.
        let is_delimiter = matches!(new, [b'=' | b':' | b'>' | b')' | b']' | b'}' | b' ' | b'\t']);
        let sign = after.get(..1).filter(|next| next[0].is_ascii_punctuation() && !is_quote(next[0]));
        let opened =
            [before, &edit.text, sign.filter(|_| self.joins_signs(edit)).unwrap_or_default(), GARBAGE].concat();
        !is_delimiter && self.trials.reads(&opened) && !self.trials.reads(&[before, GARBAGE].concat())
    }

    /// Whether a sign then touches the one after the edit, as in `/*`.
    fn joins_signs(&self, edit: &Edit) -> bool {
        let before = &self.trials.layout.text[..edit.range.start];
        edit.text.last().or(before.last()).is_some_and(u8::is_ascii_punctuation)
    }

    fn attempt(&mut self, edit: Edit, cost: usize) -> ControlFlow<()> {
        self.far_trials = self.far_trials.map(|trials| trials.saturating_sub(1));
        let mut is_over = self.far_trials == Some(0) || self.trials.is_spent();
        if let Some(fix) = self.trials.attempt([edit].into(), cost)
            && self.trials.would_keep(&fix)
            // A bracket that is opened in vain would swallow what follows.
            && (fix.failure.is_none() || !matches!(fix.edits[0].inserted(), b"(" | b"[" | b"{"))
            && !self.hides(&fix.edits[0])
        {
            is_over |= self.is_hasty && fix.failure.is_none() && fix.is_tidy && fix.margin.is_none();
            self.trials.keep(fix);
        }
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
