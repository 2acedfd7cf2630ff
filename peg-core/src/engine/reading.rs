//! Looking at input that may not all have been read.

use super::context::{Context, NO_FENCE, NO_HORIZON, Stretch};
use super::failures::{Expectation, Failure, FailureRef};
use super::halt::{End, Halt};
use super::hints::{Hint, HintKind};
use super::mode::{Explain, Mode};
use super::tracked::Tracked;
use super::{Outcome, Stop};
use crate::error::word::{LONGEST_WORD, as_keyword, follows_word, slips, word_length};
use crate::input::{Fetch, Input, NESTED, Supply};

/// Counting so many characters is a step.
const CHARACTERS_PER_STEP: usize = 16;

impl<I: Input, E> Context<'_, I, E> {
    /// Called when the outcome depends on what follows `input`. Gives whether there is more now.
    #[inline(always)]
    pub(crate) fn read_more(&mut self) -> Result<bool, Stop> {
        match self.source {
            Some(_) if self.fence == NO_FENCE => self.read_from_source(),
            _ => Ok(false),
        }
    }

    #[cold]
    fn read_from_source(&mut self) -> Result<bool, Stop> {
        match self.source.as_mut().map_or(Supply::Ended, |source| source.more()) {
            Supply::More(input) => {
                self.whole = input;
                self.set_input(input);
                Ok(true)
            }
            Supply::Ended => Ok(false),
            Supply::Stalled => Err(self.state.stop(Halt::End(End::Starved))),
        }
    }

    /// Reads what the error of `failure` shows as found.
    pub(crate) fn read_found(&mut self, failure: FailureRef<'_>) -> Result<(), Stop> {
        let at: usize = failure.at;
        if self.source.is_none()
            || failure.items.iter().any(|item| item.message().is_some() || *item == Expectation::Fenced)
            || failure.refusal(at).is_some()
        {
            return Ok(());
        }
        if self.view.is_partial || self.view.is_binary {
            return self.is_at_end::<Explain>(at).map(drop);
        }
        while self.view.text(&self.input).is_some_and(|text| is_cut(text, at)) && self.read_more()? {}
        if failure.shows_word(self.view.word_signs.is_some()) { self.read_word(at).map(drop) } else { Ok(()) }
    }

    /// Shows the item at `at` to `look`. Gives its answer and the next position, or `None` at the end.
    #[inline(always)]
    pub(crate) fn inspect<M: Mode, R>(
        &mut self,
        at: usize,
        look: impl FnOnce(&I::Item, &mut Tracked<E>) -> R,
    ) -> Result<Option<(R, usize)>, Stop> {
        if M::LOOKS_BEYOND && self.input.ends_at(at) && self.read_more().is_err() {
            return Err(Stop::Halt);
        }
        // A stream and the elements of a tree cannot be cut off there.
        if self.input.as_text().is_none() && at == self.fence {
            return Ok(None);
        }
        let env: &mut Tracked<E> = self.env;
        match self.input.inspect(self.view, at, |item| look(item, env)) {
            Fetch::Found(answer, next) => Ok(Some((answer, next))),
            Fetch::End if M::LOOKS_BEYOND && I::IS_OWNED && at < NESTED && self.read_more().is_err() => Err(Stop::Halt),
            Fetch::End => Ok(None),
            Fetch::Failed(error) => Err(self.state.stop(Halt::End(End::Upstream(error)))),
        }
    }

    #[inline]
    pub(crate) fn is_at_end<M: Mode>(&mut self, at: usize) -> Result<bool, Stop> {
        Ok(self.inspect::<M, ()>(at, |_, _| ())?.is_none())
    }

    /// Passes over up to `count` items from `at`. Gives where they end, and how many are missing.
    #[inline(always)]
    pub(crate) fn pass_items(&mut self, at: usize, count: usize) -> Result<(usize, usize), Stop> {
        let (end, passed) = self.input.skip(at, count);
        if self.input.as_text().is_some() {
            self.charge(passed / CHARACTERS_PER_STEP, at)?;
        }
        if passed == count { Ok((end, 0)) } else { self.pass_unread_items(end, count - passed) }
    }

    #[cold]
    #[inline(never)]
    fn pass_unread_items(&mut self, mut at: usize, mut missing: usize) -> Result<(usize, usize), Stop> {
        while missing > 0
            && let Some(((), next)) = self.inspect::<Explain, ()>(at, |_, _| ())?
        {
            let (end, passed) = self.input.skip(next, missing - 1);
            (at, missing) = (end, missing - 1 - passed);
            self.charge(1, at)?;
        }
        Ok((at, missing))
    }

    #[inline(always)]
    fn set_input(&mut self, input: I) {
        self.input = input;
        self.fast_input = if self.horizon == NO_HORIZON { input } else { input.before(self.horizon) };
    }

    /// Makes the input seem to end at `fence`.
    #[inline(always)]
    pub(crate) fn move_fence<M: Mode>(&mut self, fence: usize) {
        if fence == self.fence {
            return;
        }
        let input = self.whole.before(fence);
        if M::EXPLAINS {
            self.set_input(input);
        } else {
            (self.input, self.fast_input) = (input, input);
        }
        (self.fence, self.blanks.start) = (fence, Stretch::NONE.start);
    }

    /// Notes it if the failure of the current scope lies at the fence, so that its error does not show what follows.
    #[cold]
    pub(crate) fn note_fence(&mut self) {
        if self.fence != NO_FENCE
            && self.state.failures.farthest() == self.fence
            && !self.state.failures.items().is_empty()
        {
            self.state.failures.record(self.fence, Expectation::Fenced, self.logged);
        }
    }

    /// Closes the current scope of failures, and gives the farthest.
    pub(crate) fn take_failure(&mut self) -> Failure {
        self.note_fence();
        self.state.failures.take()
    }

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
fn is_cut(text: &[u8], at: usize) -> bool {
    text.get(at).is_none_or(|first| at + first.leading_ones() as usize > text.len())
}
