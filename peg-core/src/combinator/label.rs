//! How a parser appears in errors.

use super::Empty;
use super::prelude::*;
use super::scope::{Scope, in_scope, pass_in_scope};
use crate::engine::failures::Failures;
use crate::engine::hints::{Hint, HintKind};
use crate::engine::log::Rope;
use crate::error::Enclosure;
use crate::error::word::{starts_with_letter, word_length};

/// See [`expected`] and [`quiet`].
#[derive(Clone, Copy, Debug)]
pub struct Labelled<P> {
    #[doc(hidden)]
    pub name: &'static str,
    #[doc(hidden)]
    pub quiet: bool,
    #[doc(hidden)]
    pub parser: P,
}

/// `#[expected("a number")]`: names the parser in errors.
///
/// Where it fails at its start, the name replaces what it expected. A failure farther in is kept as it is.
pub fn expected<P>(name: &'static str, parser: P) -> Labelled<P> {
    Labelled { name, quiet: false, parser }
}

/// `#[quiet]`: leaves the parser out of errors.
pub fn quiet<P>(parser: P) -> Labelled<P> {
    Labelled { name: "something else", quiet: true, parser }
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Labelled<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        in_scope(Label::new(self.name, self.quiet, Empty), &self.parser, mode, cx, at)
    }

    #[inline(always)]
    fn pass<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: &mut usize, stop: &mut Stop) -> bool {
        if !M::EXPLAINS {
            return self.parser.pass(mode, cx, at, stop);
        }
        pass_in_scope(Label::new(self.name, self.quiet, Empty), &self.parser, mode, cx, at, stop)
    }
}

/// The scope of a parser that has a name in errors, or is quiet.
pub struct Label<B> {
    name: &'static str,
    quiet: bool,
    /// The blanks that the parser starts with, which its name does not cover.
    blanks: B,
    log: Rope,
    first_want: usize,
}

impl<B> Label<B> {
    /// One that has not been entered.
    #[inline(always)]
    pub fn new(name: &'static str, quiet: bool, blanks: B) -> Self {
        Self { name, quiet, blanks, log: None, first_want: 0 }
    }
}

impl<I: Input, E, B: Parser<I, E> + Clone> Scope<I, E> for Label<B> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        if cx.explains::<M>() {
            cx.open_scope();
            self.log = cx.logged;
        }
        if M::TRACES {
            self.first_want = cx.wants().map_or(0, |wants| wants.list.len());
        }
        Ok(at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome {
        if M::TRACES
            && !self.quiet
            && let Some(wants) = cx.wants()
        {
            wants.name(self.name, B::IS_EMPTY, (start, self.first_want), outcome.is_ok());
        }
        if M::EXPLAINS && cx.is_explaining() {
            let call = Labelling { name: self.name, start, log: self.log };
            if self.quiet {
                silence(call, outcome, cx);
            } else {
                step!(name::<I, E, B, M::Matching>(call, &self.blanks.clone(), outcome, cx));
            }
        }
        outcome
    }
}

/// What the `_` rules are called where nothing else was expected.
pub const BLANK_SPACE: &str = "blank space";

/// A run of a labelled parser.
#[derive(Clone, Copy)]
struct Labelling {
    name: &'static str,
    start: usize,
    /// What had been logged when it started.
    log: Rope,
}

/// Closes the scope of a parser that has a name.
#[cold]
#[inline(never)]
fn name<I: Input, E, B: Parser<I, E>, M: Mode>(
    call: Labelling,
    blanks: &B,
    outcome: Outcome,
    cx: &mut Context<'_, I, E>,
) -> Result<(), Stop> {
    if outcome == Err(Stop::Halt) || (call.start < cx.horizon && cx.state.failures.items().is_empty()) {
        cx.state.failures.keep_hints();
        return Ok(());
    }
    let mut after_blanks = |at: usize| -> Outcome {
        if B::IS_EMPTY {
            return Ok(at);
        }
        cx.skip_quietly(at, &|cx| crate::engine::outcome(&blanks.run(M::needing(OUTCOME), cx, at)))
    };
    // Whatever could have continued a match was looked for after the blanks that follow it.
    let trimmed = after_blanks(call.start).and_then(|start| match outcome {
        Ok(end) if end > start => Ok((start, Ok(after_blanks(end)?))),
        other => Ok((start, other)),
    });
    let (mut start, outcome) = trimmed.unwrap_or((call.start, outcome));
    if outcome == Err(Stop::Mismatch) {
        // A rule for layout, such as the start of a block, fails after white space of its own.
        let farthest = cx.state.failures.farthest();
        let read = cx.view.text(&cx.input).and_then(|text| text.get(start..farthest));
        if read.is_some_and(|text| text.trim_ascii_start().is_empty()) {
            start = farthest;
        } else if has_cut_a_word(start, cx) {
            cx.state.failures.move_to(start);
        }
    }
    Labelling { start, ..call }.rename(outcome, &mut cx.state.failures);
    trimmed.map(drop)
}

/// Whether the parser has taken letters for a prefix, as a string takes the `r` of `return`, where the grammar has words.
fn has_cut_a_word<I: Input, E>(start: usize, cx: &Context<'_, I, E>) -> bool {
    let (failure, text) = (cx.state.failures.current(), cx.view.text(&cx.input).and_then(|text| text.get(start..)));
    let is_sign = |item: &Expectation| item.spelling().is_some_and(|text| word_length(&text, "") == 0);
    cx.view.word_signs.is_some()
        && text.is_some_and(|text| starts_with_letter(text) && failure.at < start + word_length(text, ""))
        && failure.items.iter().any(is_sign)
        && failure.items.iter().all(|item| is_sign(item) || item.is_weak())
}

/// Closes the scope of a quiet parser.
#[cold]
#[inline(never)]
fn silence<I: Input, E>(call: Labelling, outcome: Outcome, cx: &mut Context<'_, I, E>) {
    let text: Option<&[u8]> = if outcome.is_ok_and(|end| end >= cx.horizon) { cx.view.text(&cx.input) } else { None };
    call.silence(outcome, &mut cx.state.failures, text);
}

fn has_message(failures: &Failures) -> bool {
    failures.items().iter().any(|item| item.message().is_some())
}

impl Labelling {
    /// `text` is the input, if the parser has got to the horizon.
    fn silence(self, outcome: Outcome, failures: &mut Failures, text: Option<&[u8]>) {
        let is_blank = || self.name == BLANK_SPACE;
        // Blanks may have any name.
        let looks_blank = |text: &[u8]| [text.first(), text.last()].into_iter().flatten().all(u8::is_ascii_whitespace);
        for hint in failures.hints_mut() {
            if let HintKind::Unclosed { enclosure, is_quiet, .. } = &mut hint.kind {
                *is_quiet = true;
                if is_blank() {
                    *enclosure = Enclosure::Comment;
                }
            }
        }
        match outcome {
            Ok(end)
                if end > self.start
                    && text.is_some_and(|text| is_blank() || text.get(self.start..end).is_some_and(looks_blank)) =>
            {
                failures.keep_hints();
                failures.hint(Hint { start: self.start, end, kind: HintKind::Blank });
            }
            Ok(_) | Err(Stop::Halt) => failures.keep_hints(),
            Err(Stop::Mismatch) if !has_message(failures) => {
                failures.keep_hints();
                // The place still counts, and the error needs some words if nothing else fails there.
                failures.record(self.start, Expectation::Weak(self.name), self.log);
            }
            Err(_) => failures.merge(),
        }
    }

    fn rename(self, outcome: Outcome, failures: &mut Failures) {
        let (start, has_words) = (self.start, !failures.items().iter().all(Expectation::is_weak));
        match outcome {
            // The ways in which a finished token could have gone on are noise.
            Ok(end) if end > start && failures.farthest() <= end => failures.keep_hints(),
            Ok(_) if !has_words => failures.keep_hints(),
            // After a cut the rule was the right one, so the place where it stopped counts even without words.
            Err(Stop::Cut) if failures.farthest() > start => failures.merge(),
            _ if has_message(failures) || (has_words && failures.farthest() > start) => failures.merge(),
            _ => {
                failures.keep_hints();
                failures.record(start, Expectation::Named(self.name), self.log);
            }
        }
    }
}
