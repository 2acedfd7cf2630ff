//! A short text around one place, and trials of edits on it.
//!
//! What a search finds depends on its excerpt alone. So it costs the same in any input, and a document can keep it.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use super::candidates::Candidates;
use super::edit::Edit;
use super::layout::Layout;
use super::way::Way;
use crate::engine::event_log::{Detail, MARGIN};
use crate::tools::runner::Runner;
use crate::tools::tokens::{Lexer, has_lone_quote, is_in_word};

/// What each kind of edit costs. The likelier it is to be what was meant, the less.
pub(super) mod cost {
    pub(crate) const RESPELLING: usize = 10;
    pub(crate) const MARGIN: usize = 22;
    pub(crate) const DELETION: usize = 26;
    /// Of a delimiter, a sample and any other literal.
    pub(crate) const INSERTION: [usize; 3] = [20, 34, 36];
    pub(crate) const REPLACEMENT: [usize; 3] = [32, 40, 42];
    /// More for an edit before the token at the failure, or for deleting a keyword that starts a line.
    pub(crate) const EARLIER: usize = 18;
    /// More for each line that is left astray.
    pub(crate) const ASTRAY: usize = 50;
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Excerpt {
    pub(super) text: Vec<u8>,
    /// Where the parse fails, or where a line starts that is astray.
    pub(super) focus: usize,
    /// The part that is an unbroken piece of the input, and so may be edited.
    pub(super) editable: (usize, usize),
    pub(super) ending: Ending,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ending {
    /// The input goes on.
    CutOff,
    /// The input ends at a cursor, so getting there is enough.
    Cursor,
    Input,
}

/// One way to search.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Task {
    /// Another value for one that is refused.
    Value,
    /// Closing what is open at the end of the line before the focus.
    Close,
    /// One edit near the failure, up to the first that leaves nothing to wish for.
    Likeliest,
    Near,
    /// One keyword, bracket or separator further back.
    Far,
    /// The same in the line before the focus.
    Opener,
    /// Leaving out tokens, and closing what is open.
    Skip,
}

/// Edits of an excerpt, and how they fare on it.
#[derive(Clone)]
pub(super) struct Fix {
    pub(super) edits: Vec<Edit>,
    pub(super) cost: usize,
    /// Where the parse then fails, unless it gets through the excerpt.
    pub(super) failure: Option<usize>,
    /// No line after the edits is astray from an item that started before.
    pub(super) is_tidy: bool,
    pub(super) is_respelling: bool,
    /// It puts in or takes out what may open or close a block.
    pub(super) shifts_pairs: bool,
    /// The width of the margin that it gives a line. Which is right may show only much later.
    pub(super) margin: Option<usize>,
    /// How many iterations are open at the end. Fixes that agree in that are taken to fare alike in what follows.
    depth: usize,
}

impl Fix {
    fn fares_as(&self, other: &Self) -> bool {
        let traits = |fix: &Self| (fix.failure, fix.depth, fix.margin, fix.is_respelling);
        traits(self) == traits(other)
    }
}

/// The fixes that searches have found, each with the steps that it took.
#[derive(Clone, Default)]
pub(crate) struct Searches {
    pub(super) earlier: BTreeMap<(Excerpt, Task), (Vec<Fix>, u64)>,
    /// Those that the next repair may need again. Only a document keeps any.
    pub(super) current: BTreeMap<(Excerpt, Task), (Vec<Fix>, u64)>,
}

impl Searches {
    /// Forgets those that the last repair has not needed.
    pub(crate) fn age(&mut self) {
        self.earlier = core::mem::take(&mut self.current);
    }
}

/// A search that is under way.
pub(super) struct Trials<'s, 'a> {
    pub(super) runner: &'s mut Runner<'a>,
    pub(super) excerpt: &'s Excerpt,
    /// That of the excerpt as it is.
    pub(super) way: &'s Way,
    pub(super) layout: Layout<'s>,
    /// The step at which it gives up.
    pub(super) last_step: u64,
    pub(super) fixes: Vec<Fix>,
}

impl Trials<'_, '_> {
    pub(super) fn lexer(&self) -> Lexer {
        self.layout.lexer
    }

    pub(super) fn is_spent(&self) -> bool {
        self.runner.steps > self.last_step
    }

    /// The tokens that could follow `text`.
    pub(super) fn candidates(&mut self, text: &[u8]) -> Candidates {
        let (is_utf8, line_break) = (self.runner.is_utf8(), self.layout.line_break());
        let wants = if self.is_spent() { None } else { self.runner.wants_after(text) };
        wants.map(|wants| Candidates::new(wants, is_utf8, line_break)).unwrap_or_default()
    }

    pub(super) fn is_valid(&mut self, text: &[u8]) -> bool {
        self.runner.trial(text, Detail::Reach).is_some_and(|run| run.is_valid)
    }

    /// Whether the parser reads all of `text`.
    pub(super) fn reads(&mut self, text: &[u8]) -> bool {
        self.runner.trial(text, Detail::Reach).is_some_and(|run| run.reach == text.len() && run.limit.is_none())
    }

    /// Runs the excerpt with `edits`, which are in order. Gives the fix, if it gets past them and past the focus.
    pub(super) fn attempt(&mut self, mut edits: Vec<Edit>, cost: usize) -> Option<Fix> {
        edits.iter_mut().filter(|edit| edit.text.is_empty()).for_each(|edit| self.layout.keep_margin(&mut edit.range));
        let Excerpt { text: old, focus, editable, ending } = self.excerpt;
        let changed = edits.first()?.range.start..edits.last()?.range.end;
        if changed.start < editable.0 || changed.end > editable.1 || self.is_spent() {
            return None;
        }
        let (mut text, mut at) = (Vec::with_capacity(old.len() + 16), 0);
        for edit in &edits {
            text.extend_from_slice(&old[at..edit.range.start]);
            text.extend_from_slice(&edit.text);
            at = edit.range.end;
        }
        let after = text.len();
        text.extend_from_slice(&old[at..]);
        let run = self.runner.trial(&text, Detail::Loops).filter(|run| run.limit.is_none())?;
        let reach = at + run.reach.checked_sub(after)?;
        let gets_through = match ending {
            Ending::CutOff => reach + 2 * MARGIN >= old.len(),
            Ending::Cursor => reach == old.len(),
            Ending::Input => run.is_valid,
        };
        let inserts_last = reach == old.len() && *focus < old.len();
        let is_junk = |span: &Range<usize>| span.start < after && changed.start < span.end;
        let is_respelling = cost == cost::RESPELLING;
        let has_moved =
            reach > self.layout.token_after(at.max(*focus)) || (reach > *focus && (at <= *focus || is_respelling));
        if !(gets_through || has_moved || inserts_last) || self.runner.events.recovered.iter().any(is_junk) {
            return None;
        }
        let way = Way::of(self.runner);
        let (astray, is_tidy) = self.strays(way.layout(&text[..run.reach], self.lexer()), &way, &edits, after);
        let margin = (self.layout.margin(changed.start) == changed && edits[0].text.trim_ascii().is_empty())
            .then(|| edits[0].text.len());
        let pairs =
            |text: &[u8]| text.iter().any(|byte| b"[]{}".contains(byte)) || self.lexer().is_keyword(text.trim_ascii());
        let shifts_pairs = edits.iter().any(|edit| pairs(edit.inserted()) || pairs(&old[edit.range.clone()]));
        let failure = (!gets_through).then_some(reach);
        Some(Fix {
            edits,
            cost: cost + cost::ASTRAY * astray,
            failure,
            is_tidy,
            is_respelling,
            shifts_pairs,
            margin,
            depth: way.depth(),
        })
    }

    /// How many lines the `edits` leave astray in their text, where they end at `after`, and whether they are tidy all the same.
    fn strays(&mut self, layout: Layout<'_>, way: &Way, edits: &[Edit], after: usize) -> (usize, bool) {
        let (at, first) = (edits[0].range.start, edits[0].inserted());
        let made_up: usize = edits.iter().filter(|edit| edit.range.start == at).map(|edit| edit.text.len()).sum();
        let first_astray = |item: Range<usize>| {
            // The edit may close a comment that the item starts with. The margin of a line that it makes up says nothing.
            let first = layout.token_after(item.start);
            let is_separator = matches!(layout.text.get(first), Some(b',' | b';'));
            let head = if is_separator { layout.token_after(first + 1) } else { first }.min(item.end);
            let later = layout.astray(head..item.end).filter(|it| it.line >= at + made_up);
            Some((layout.astray(item.start.min(at)..at).chain(later).next()?.line, item.start))
        };
        let is_touched = |item: &Range<usize>| item.start <= after && at < item.end && item.start < item.end;
        let mut astray: Vec<(usize, usize)> = way.iterations().filter(is_touched).filter_map(first_astray).collect();
        // Where nothing is open, as in a section under its heading, no margin is owed.
        astray.retain(|(line, _)| layout.indent(*line) > 0 || !self.is_valid(&layout.text[..*line]));
        let joins = edits.iter().any(|edit| self.layout.joins_lines(&edit.range));
        // A string that is closed below a line that is astray in it may have been meant to end before that.
        let quote = first.first().filter(|_| has_lone_quote(first));
        let is_harmless = |&(line, start): &(usize, usize)| {
            start >= after || (line < at && quote.is_none_or(|quote| layout.text[line..at].contains(quote)))
        };
        let is_tidy = !joins && astray.iter().all(is_harmless);
        astray.dedup_by_key(|(line, _)| *line);
        (astray.len().min(2) + usize::from(joins), is_tidy)
    }

    /// Whether no fix that fares the same is as cheap.
    pub(super) fn would_keep(&self, fix: &Fix) -> bool {
        !self.fixes.iter().any(|other| other.fares_as(fix) && other.cost <= fix.cost)
    }

    pub(super) fn keep(&mut self, fix: Fix) {
        if self.would_keep(&fix) {
            self.fixes.retain(|other| !other.fares_as(&fix));
            self.fixes.push(fix);
        }
    }

    /// The different words of the excerpt that are no keywords, the nearest before the focus first.
    pub(super) fn words(&self) -> Vec<Vec<u8>> {
        const MOST: usize = 24;
        let Excerpt { text, focus, .. } = self.excerpt;
        let is_parting = |byte: &u8| !is_in_word(*byte) && *byte != b'-';
        let mut words: Vec<Vec<u8>> = Vec::new();
        for word in text[..*focus].rsplit(is_parting).chain(text[*focus..].split(is_parting)) {
            let is_new = (1..=64).contains(&word.len()) && !words.iter().any(|known| known == word);
            words.extend((words.len() < MOST && is_new && !self.lexer().is_keyword(word)).then(|| word.to_vec()));
        }
        words
    }
}
