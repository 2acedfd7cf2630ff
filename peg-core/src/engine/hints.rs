//! What a run that explains sees on its way, besides failures. `advise.rs` makes advice of it.

use core::cmp::Reverse;

use super::context::Context;
use super::{Outcome, Stop, tuned};
use crate::error::Enclosure;
use crate::error::word::{LONGEST_WORD, as_keyword, follows_word, slips, word_length};
use crate::input::Input;

/// A hint this far before a failure may still explain it, so the horizon lies at least as far back.
pub(super) const LOOK_BACK: usize = tuned(48, 3);

/// A finding about the input from `start` to `end`. A scope keeps the best of each kind.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hint {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) kind: HintKind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum HintKind {
    /// This keyword was tried at a word that is near it.
    Near { keyword: &'static [u8], ignores_case: bool, slips: u8 },
    /// This keyword has matched the start of a longer word.
    RunsOn { keyword: &'static [u8], ignores_case: bool },
    /// A lookahead has refused a keyword.
    Reserved,
    /// A test has refused the text, which blanks follow up to `reach`. Since then, something else has been expected
    /// at `outranked`.
    Refused { reach: usize, outranked: Option<usize> },
    /// An opening token, whose closing one was missing at `at`.
    Unclosed { at: usize, enclosure: Enclosure, is_quiet: bool },
    /// Blanks.
    Blank,
}

impl Hint {
    pub(super) const KINDS: usize = 6;

    /// Whether it takes the place of an `earlier` hint. `None` if that is of another kind.
    pub(super) fn beats(&self, earlier: &Self) -> Option<bool> {
        use HintKind::{Blank, Near, Refused, Reserved, RunsOn, Unclosed};
        Some(match (self.kind, earlier.kind) {
            (Near { slips, .. }, Near { slips: other, .. }) => {
                (self.start, Reverse(slips)) > (earlier.start, Reverse(other))
            }
            (RunsOn { keyword, .. }, RunsOn { keyword: other, .. }) => {
                self.start + keyword.len() > earlier.start + other.len()
            }
            (Reserved, Reserved) => self.start > earlier.start,
            (Refused { reach, .. }, Refused { reach: other, .. }) => reach >= other,
            // The innermost fails first.
            (Unclosed { at, .. }, Unclosed { at: other, .. }) => at > other,
            (Blank, Blank) => (self.end, Reverse(self.start)) > (earlier.end, Reverse(earlier.start)),
            _ => return None,
        })
    }
}

impl<I: Input, E> Context<'_, I, E> {
    /// Reads on until the word at `at` has ended. Gives whether it is known to have.
    pub(crate) fn read_word(&mut self, at: usize) -> Result<bool, Stop> {
        if self.view.is_partial {
            return Ok(false);
        }
        let signs: &str = self.view.word_signs.unwrap_or_default();
        let is_open = |text: &[u8]| {
            let length: usize = word_length(&text[at..], signs).max(word_length(&text[at..], "-"));
            length < LONGEST_WORD && is_cut(text, at + length)
        };
        while self.source.is_some() && self.view.text(&self.input).is_some_and(is_open) && self.read_more()? {}
        Ok(true)
    }

    /// Notes that `literal` has been tried at `at`, if it is a keyword and the word there is near it or runs on.
    ///
    /// # Errors
    /// The literal's `outcome`, which this passes on, or that of reading the word.
    pub(crate) fn compare_spelling(
        &mut self,
        (literal, ignores_case): (&'static [u8], bool),
        at: usize,
        outcome: Outcome,
    ) -> Outcome {
        if at < self.horizon || outcome == Err(Stop::Halt) {
            return outcome;
        }
        // As in `--verbose` and `#include`.
        let (signs, word): (&[u8], &[u8]) =
            literal.split_at(literal.iter().take_while(|sign| b"-#@$\\".contains(sign)).count());
        let starts_word = |text: &[u8]| text[at..].starts_with(signs) && !follows_word(text, at + signs.len());
        let Some(word) = as_keyword(word).filter(|_| self.view.text(&self.input).is_some_and(starts_word)) else {
            return outcome;
        };
        if self.read_word(at + signs.len())? {
            let (keyword, text) =
                (&literal[..signs.len() + word.len()], self.view.text(&self.input).unwrap_or_default());
            let end: usize =
                at + signs.len() + word_length(&text[at + signs.len()..], if word.contains(&b'-') { "-" } else { "" });
            let near = slips(&text[at..end], keyword, ignores_case).map(|slips| HintKind::Near {
                keyword,
                ignores_case,
                slips,
            });
            let runs_on =
                outcome.is_ok_and(|matched| matched < end).then_some(HintKind::RunsOn { keyword, ignores_case });
            near.into_iter().chain(runs_on).for_each(|kind| self.state.failures.hint(Hint { start: at, end, kind }));
        }
        outcome
    }
}

/// Whether the character at `at` has yet to be read in full.
pub(super) fn is_cut(text: &[u8], at: usize) -> bool {
    text.get(at).is_none_or(|first| at + first.leading_ones() as usize > text.len())
}
