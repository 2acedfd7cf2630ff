//! Closing what is open, and leaving out what cannot be read.

use alloc::vec::Vec;
use core::ops::Range;

use super::candidates::{Candidate, Candidates, Rank, respellings};
use super::edit::Edit;
use super::excerpt::{Ending, Trials, cost};
use super::layout::{is_break, is_closer};
use super::search::padded;
use super::way::Way;
use crate::engine::event_log::Detail;
use crate::tools::tokens::{has_lone_quote, is_in_word, is_quote, would_join};

/// What each closing token after the first costs, and each token after the first that is left out.
const CLOSER: usize = 2;
const SKIPPED: usize = 14;
/// More for leaving out what is no single mistake, and again if that has several lines.
const UNLIKELY: usize = 22;
/// No number of closing tokens costs more than so many.
const DEAREST: usize = 4;
/// More closing tokens than this are one edit.
const MOST_EDITS: usize = 8;
/// So many tokens may be tried, and more for each that leaves less open.
const TRIALS: (usize, usize) = (120, 8);
/// The most tokens in a row that leave no less open.
const LONGEST_DETOUR: usize = 12;
/// The most tokens that are put in before skipped text.
const FEW_CLOSERS: usize = 4;

/// A token that has been put in, and what may come after it.
struct Step {
    token: Edit,
    /// The candidates that have not been tried, the likeliest last.
    next: Candidates,
    /// Tells it from the other places on the way, so that no loop holds the search.
    place: (u64, usize),
    /// How many tokens up to this one have left no less open than some before them.
    detour: usize,
}

/// Tokens that lead from a text towards the end of a parse.
struct Closers {
    text: Vec<u8>,
    /// The first has no token.
    steps: Vec<Step>,
    trials_left: usize,
    /// That of the line that follows.
    indent: Option<usize>,
}

impl Closers {
    fn last(&self) -> &Candidates {
        &self.steps[self.steps.len() - 1].next
    }

    fn tokens(&self) -> impl Iterator<Item = &Edit> {
        self.steps.iter().skip(1).map(|step| &step.token)
    }
}

fn is_white(text: &[u8]) -> bool {
    text.trim_ascii().is_empty()
}

impl Trials<'_, '_> {
    /// Finishes the line before the focus.
    pub(super) fn search_closers(&mut self) {
        let (layout, focus) = (self.layout, self.excerpt.focus);
        let gap = layout.token_before(focus).max(self.excerpt.editable.0);
        let last = self.spots().into_iter().find(|spot| spot.at < gap).map(|spot| spot.at..gap);
        if let Some(last) = &last {
            let keywords = respellings(&layout.text[last.clone()], true, layout.lexer);
            let comma = (layout.text[last.clone()] == *b",").then(Vec::new);
            for token in keywords.into_iter().take(2).chain(comma) {
                let cost = if token.is_empty() { cost::DELETION } else { cost::RESPELLING };
                if let Some(fix) = self.attempt([Edit::new(last.clone(), &token, [false; 2])].into(), cost) {
                    self.keep(fix);
                }
            }
        }
        let ends = [gap..gap, gap..focus];
        self.finish(gap, &ends[..=usize::from(gap < focus && focus == layout.text.len())], usize::MAX);
        let is_open = !self.fixes.iter().any(|fix| fix.is_tidy);
        if let Some(last) = last.filter(|_| is_open && self.way.reach <= layout.line_end(focus)) {
            self.finish(layout.token_before(last.start).max(self.excerpt.editable.0), &[last], usize::MAX);
        }
    }

    /// Leaves out the text from the failure, or from a little before it, up to where the parse goes on.
    pub(super) fn search_skips(&mut self) {
        let (layout, focus) = (self.layout, self.excerpt.focus);
        let line_end = layout.token_before(layout.line_end(focus)).max(focus);
        let tokens = layout.lexer.tokens(&layout.text[..line_end], focus).map(|token| token.end);
        let lines =
            layout.lines_after(focus).take(1).flat_map(|line| [line, layout.token_before(layout.line_end(line))]);
        let mut ends: Vec<usize> = [layout.token_before(focus), focus]
            .into_iter()
            .chain(tokens.take(10))
            .chain([line_end])
            .chain(lines)
            .collect();
        ends.dedup();
        let spots = self.spots();
        for (count, spot) in spots.iter().take(3).enumerate() {
            let skips = ends.iter().filter(|end| **end > spot.at).map(|end| spot.at..*end);
            // The rest of a line may have to make way for all that is open.
            if count == 0 && spot.at < line_end {
                self.finish(spot.gap, core::slice::from_ref(&(spot.at..line_end)), usize::MAX);
            }
            self.finish(spot.gap, &skips.collect::<Vec<Range<usize>>>(), FEW_CLOSERS);
        }
        for item in self.way.running.iter().filter(|item| item.start < focus).take(4) {
            let starts = [layout.token_after(item.start), layout.head(item.start)];
            let skips = starts.into_iter().flat_map(|start| ends.iter().map(move |end| start..*end));
            for skip in skips.filter(|skip| !skip.is_empty()) {
                self.attempt_closed(skip.start, &[], skip, true);
            }
        }
    }

    /// Tries up to so many closing tokens at `gap`, with each of the `skips` after it.
    fn finish(&mut self, gap: usize, skips: &[Range<usize>], most: usize) {
        let layout = self.layout;
        let Some(next) = skips.first().map(|skip| layout.token_after(skip.end)) else { return };
        let indent = (next < layout.text.len()).then(|| layout.indent(next));
        let mut closers =
            Closers { text: layout.text[..gap].to_vec(), steps: Vec::new(), trials_left: TRIALS.0, indent };
        let first = self.step(&closers, Edit::default(), false);
        closers.steps.push(first);
        let is_in_text = closers.last().is_in_text;
        while closers.steps.len() <= most.saturating_add(1).min(16 + 3 * gap) {
            let (mut tokens, after): (Vec<Edit>, _) = (closers.tokens().cloned().collect(), closers.last());
            if let (true, [quote]) = (is_in_text, &tokens[..]) {
                self.close_string_early(gap, quote);
            }
            // Whether the input may end is known without a trial.
            let is_early = indent.is_none() && self.excerpt.ending == Ending::Input && !after.may_end;
            let opens_string =
                after.is_in_text && !is_in_text && tokens.last().is_some_and(|last| has_lone_quote(&last.text));
            let is_pointless = is_early || opens_string;
            let is_separator = |token: &&Candidate| matches!(*token.text, [b',' | b';']) && indent.is_some();
            let separators =
                after.tokens.iter().rev().filter(is_separator).map(|token| Edit::new(0..0, &token.text, [false; 2]));
            for separator in [None].into_iter().chain(separators.map(Some)).filter(|_| !is_pointless) {
                tokens.truncate(closers.steps.len() - 1);
                tokens.extend(separator);
                if skips.iter().any(|skip| self.attempt_closed(gap, &tokens, skip.clone(), after.spaces[1])) {
                    return;
                }
            }
            let is_complete = closers.last().may_end && self.is_valid(&closers.text);
            if is_complete || !self.close_one_more(&mut closers) {
                return;
            }
            self.repeat_closers(&mut closers);
        }
    }

    /// Tries the `quote` before the signs that its line ends with, as in `f("a);`.
    fn close_string_early(&mut self, gap: usize, quote: &Edit) {
        let signs = self.layout.text[..gap].iter().rev().take(6).take_while(|byte| b",;:)]}".contains(byte)).count();
        for at in (gap - signs..gap).filter(|_| quote.text.iter().copied().all(is_quote)) {
            if let Some(fix) = self.attempt([quote.at(at..at)].into(), cost::INSERTION[0] + 1) {
                self.keep(fix);
            }
        }
    }

    /// Tries `tokens` at `gap`, without the text in `skip`. Gives whether that leaves nothing to wish for.
    fn attempt_closed(&mut self, gap: usize, tokens: &[Edit], skip: Range<usize>, may_pad: bool) -> bool {
        let layout = self.layout;
        let mut edits: Vec<Edit> = tokens.iter().map(|token| token.at(gap..gap)).collect();
        if edits.len() > MOST_EDITS {
            let text: Vec<u8> = edits.iter().flat_map(|edit| &edit.text).copied().collect();
            edits = [Edit { tokens: edits[0].tokens.start..text.len(), text, ..edits[0].at(gap..gap) }].into();
        }
        // The line has its break already.
        if let Some(last) = edits.last_mut().filter(|_| layout.text[skip.end..].starts_with(layout.line_break()))
            && let Some(solid) = last.text.strip_suffix(layout.line_break()).filter(|solid| !is_white(solid))
        {
            (last.tokens.end, last.text) = (solid.len(), solid.to_vec());
        }
        let left =
            edits.last().filter(|_| gap == skip.start).map_or(&layout.text[..skip.start], |last| &last.text).last();
        let joins =
            may_pad && left.zip(layout.text.get(skip.end)).is_some_and(|(left, right)| would_join(*left, *right));
        let is_made_up = |token: &&Edit| {
            token.name.is_some() || (is_in_word(token.inserted()[0]) && !layout.lexer.is_keyword(token.inserted()))
        };
        let made_up = tokens.iter().filter(is_made_up).count();
        let mut cost =
            tokens.first().map_or(0, |_| cost::INSERTION[made_up.min(1)] + CLOSER * (tokens.len() - 1).min(DEAREST));
        if !skip.is_empty() {
            let count = layout.lexer.tokens(&layout.text[..skip.end], skip.start).count();
            let lines = usize::from(layout.text[skip.clone()].trim_ascii_end().iter().copied().any(is_break));
            cost += cost::DELETION
                + SKIPPED * count.saturating_sub(1).min(DEAREST)
                + count
                + UNLIKELY * (lines + usize::from(count + tokens.len() > 1));
            edits.push(Edit::new(skip, b"", [false, joins]));
        } else if let Some(last) = edits.last_mut().filter(|_| joins) {
            last.text.push(b' ');
        }
        let Some(mut fix) = self.attempt(edits, cost) else { return false };
        if let Some(edit) = self.on_own_line(&fix.edits) {
            fix = self
                .attempt([edit].into(), cost)
                .filter(|moved| moved.failure == fix.failure && moved.cost <= fix.cost)
                .unwrap_or(fix);
        }
        let is_flawless = fix.failure.is_none() && fix.is_tidy;
        self.keep(fix);
        is_flawless
    }

    /// The one token that closes an indented block, as a line before the next.
    fn on_own_line(&self, edits: &[Edit]) -> Option<Edit> {
        let (layout, [closer]) = (self.layout, edits) else { return None };
        let (gap, next) = (closer.range.start, layout.token_after(closer.range.end));
        let opener = self.way.around(layout, gap).into_iter().map(|item| layout.head(item.start));
        let opener = opener.filter(|head| *head < gap).find(|head| layout.indent(*head) < layout.indent(gap))?;
        let is_block = is_closer(closer.inserted()) && closer.inserted() != b")" && closer.range.is_empty();
        let fits = next == layout.text.len() || layout.indent(next) <= layout.indent(opener);
        let at = layout.line_end(gap) + layout.line_break().len();
        let margin = &layout.text[layout.margin(opener)];
        (is_block && fits && at <= next).then(|| Edit {
            text: [margin, closer.inserted(), layout.line_break()].concat(),
            tokens: margin.len()..margin.len() + closer.tokens.len(),
            ..closer.at(at..at)
        })
    }

    /// The step to the text of the `closers`, which ends with `token`. If that `is_made_up`, no word goes on with it.
    fn step(&mut self, closers: &Closers, token: Edit, is_made_up: bool) -> Step {
        let mut next = self.candidates(&closers.text);
        if is_made_up && !next.spaces[0] && token.text.last().copied().is_some_and(is_in_word) {
            next.tokens.retain(|other| other.rank != Rank::Sample || !is_in_word(other.text[0]));
        }
        let bytes = next.tokens.iter().flat_map(|token| token.text.iter()).chain(token.inserted());
        let place = (bytes.fold(0, |hash: u64, byte| hash.wrapping_mul(31) ^ u64::from(*byte)), next.depth);
        if next.has_word() && !next.is_in_text && !is_made_up {
            let is_unused = |word: &Vec<u8>| !closers.tokens().any(|token| token.inserted() == word);
            let (unused, used): (Vec<_>, Vec<_>) = self.words().into_iter().partition(is_unused);
            next.tokens.extend(unused.into_iter().chain(used).map(Candidate::word));
        }
        if let Some(index) =
            next.tokens.iter().position(|token| token.text.iter().copied().all(is_break) && !next.is_in_text)
        {
            let line_break = next.tokens[index].clone();
            let mut margins = self.layout.margins();
            // A block may have to be opened under the deepest line.
            let deeper =
                margins.last().map(|last| [last, last.get(..1).filter(|it| it == b"\t").unwrap_or(b"    ")].concat());
            margins.extend(deeper.as_deref());
            let margins = margins.into_iter().filter(|margin| margin.len() * 8 >= closers.indent.unwrap_or(0));
            let indented = margins
                .map(|margin| Candidate { text: [&line_break.text, margin].concat().into(), ..line_break.clone() });
            next.tokens.splice(index..=index, indented.collect::<Vec<Candidate>>());
        }
        // A space is only for the tokens that need one.
        if token.text == b" " {
            next.tokens.retain(|other| closers.last().tokens.iter().all(|untried| untried.text != other.text));
        }
        let ends_white = is_white(&token.text) && !token.text.is_empty();
        next.tokens.retain(|other| other.text[0] != b'\\' && !(ends_white && other.text[0].is_ascii_whitespace()));
        let needs_space = next.tokens.first().is_some_and(|first| is_white(&first.text));
        next.tokens.sort_by_key(|token| match token.text[0] {
            quote if next.is_in_text => 3 - u8::from(is_quote(quote) && token.text.len() > 1),
            _ if token.rank != Rank::Sample && is_closer(&token.text) => 0,
            b' ' if needs_space => 1,
            b'\n' | b'\r' if is_white(&token.text) => 2,
            sign if is_quote(sign) && token.text.len() == 1 => 5,
            b'*' | b'+' | b'-' => 4,
            _ => 3,
        });
        next.tokens.reverse();
        Step { token, next, place, detour: 0 }
    }

    /// Adds the likeliest token that leads on. Where none does, it takes back those before.
    fn close_one_more(&mut self, closers: &mut Closers) -> bool {
        while closers.trials_left > 0 && !self.is_spent() {
            let Some(last) = closers.steps.last_mut() else { return false };
            let Some(token) = last.next.tokens.pop() else {
                closers.text.truncate(closers.text.len() - last.token.text.len());
                closers.steps.pop();
                continue;
            };
            let (length, spaces) = (closers.text.len(), last.next.spaces);
            let edit = Edit { name: token.name, ..padded(&closers.text, length..length, &token.text, spaces) };
            closers.text.extend_from_slice(&edit.text);
            let step = self.step(closers, edit, token.rank == Rank::Sample);
            let is_closing = token.rank != Rank::Sample && is_closer(&token.text);
            let is_new = is_closing || closers.steps.iter().all(|earlier| earlier.place != step.place);
            let has_opened = closers.tokens().any(|token| matches!(token.inserted(), b"(" | b"[" | b"{" | b"<"));
            let is_nearer =
                (is_closing && !has_opened) || closers.steps.iter().all(|earlier| step.place.1 < earlier.place.1);
            let detour = if is_nearer { 0 } else { closers.steps.last().map_or(0, |last| last.detour + 1) };
            if is_new && detour <= LONGEST_DETOUR && (step.next.may_end || !step.next.tokens.is_empty()) {
                closers.steps.push(Step { detour, ..step });
                closers.trials_left = closers.trials_left - 1 + if is_nearer { TRIALS.1 } else { 0 };
                return true;
            }
            closers.text.truncate(length);
            closers.trials_left -= 1;
        }
        false
    }

    /// Closes a deep nest in few runs, by repeating the last tokens if they recur.
    fn repeat_closers(&mut self, closers: &mut Closers) {
        const SEEN: usize = 16;
        let Some(last) = closers.steps.len().checked_sub(SEEN + 1).map(|first| &closers.steps[first + 1..]) else {
            return;
        };
        let recurs =
            |period: &usize| last.iter().zip(&last[*period..]).all(|(one, other)| one.token.text == other.token.text);
        let Some(mut count) = (1..=SEEN / 2).find(recurs) else { return };
        let known = closers.steps.len();
        while closers.text.len() < 4 * self.layout.text.len() {
            let more: Vec<Edit> = closers.tokens().skip(closers.steps.len() - 1 - count).cloned().collect();
            let text: Vec<u8> = closers.text.iter().chain(more.iter().flat_map(|token| &token.text)).copied().collect();
            if !self.is_still_open(&text, closers.indent) {
                break;
            }
            closers.text = text;
            closers.steps.extend(more.into_iter().map(|token| Step {
                token,
                next: Candidates::default(),
                place: (0, usize::MAX),
                detour: 0,
            }));
            count *= 2;
        }
        if closers.steps.len() > known
            && let Some(last) = closers.steps.pop()
        {
            let step = self.step(closers, last.token, false);
            closers.steps.push(step);
        }
    }

    /// Whether the parser reads all of `text`, and is then in an item that a line with that `indent` would be astray from.
    fn is_still_open(&mut self, text: &[u8], indent: Option<usize>) -> bool {
        if !self.runner.trial(text, Detail::Loops).is_some_and(|run| run.reach == text.len() && run.limit.is_none()) {
            return false;
        }
        let way = Way::of(self.runner);
        let layout = way.layout(text, self.lexer());
        let open = way.running.iter().find(|item| item.end == usize::MAX);
        indent.zip(open).is_none_or(|(indent, item)| layout.indent(layout.head(item.start)) >= indent)
    }
}
