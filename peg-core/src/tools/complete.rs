//! What may be typed next.

use alloc::string::String;
use alloc::vec::Vec;

use super::repair::viable_prefix;
use super::runner::Runner;
use super::subject::{Call, Material, Subject};
use super::tokens::{Lexer, is_quote};
use crate::engine::event_log::Detail;
use crate::engine::wants::{Want, Wanted, Wants, members};
use crate::error::word::is_word_character;
use crate::{Input, Parser};

/// A class with more members than this is not a choice of signs.
const MOST_SIGNS: u32 = 24;
/// Literals are checked against the grammar's tests for up to so many steps.
const CHECKING_STEPS: u64 = 2_000_000;

/// What [`Parser::complete`] has found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completion {
    start: usize,
    literals: Vec<String>,
    names: Vec<&'static str>,
}

impl Completion {
    /// Where the word that is being typed starts. A completion takes the place of the text from there to the cursor.
    #[must_use]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The keywords and punctuation that may stand there and begin with what has been typed, sorted, and spelt as in
    /// the grammar.
    #[must_use]
    pub fn literals(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.literals.iter().map(String::as_str)
    }

    /// The names of the `#[expected]` rules that may start there, sorted. A rule that starts another is listed too.
    #[must_use]
    pub fn names(&self) -> impl ExactSizeIterator<Item = &'static str> + Clone {
        self.names.iter().copied()
    }

    pub(crate) fn new<I: Input, E, P: Parser<I, E>>(call: &Call<'_, P, I, E>) -> Self {
        Self::of(call)
    }

    fn of(subject: &dyn Subject) -> Self {
        let mut runner = Runner::new(subject);
        runner.run(Material::Original(0), Detail::Wants);
        let Some(text) = subject.text() else { return Self::at(subject, &[], subject.length()).0 };
        let word = word_start(text, runner.word_signs);
        // A literal may be more than a word, as `#include` and `:=` are.
        let is_start = |literal: &&[u8], typed: &[u8]| {
            literal.len() > typed.len() && literal[..typed.len()].eq_ignore_ascii_case(typed)
        };
        let literals = Lexer::new(subject.rule(), subject.is_utf8()).literals;
        let earlier = (text.len().saturating_sub(64)..word)
            .filter(|at| word_start(&text[..*at], "") == *at || !text[*at].is_ascii_alphanumeric())
            .filter(|at| literals.iter().any(|literal| is_start(literal, &text[*at..])));
        for start in earlier.take(2) {
            if let (completion, false) = Self::at(subject, text, start)
                && !completion.literals.is_empty()
            {
                return Self { names: Vec::new(), ..completion };
            }
        }
        Self::at(subject, text, word).0
    }

    /// The completion from `start` on, and whether what has been typed there is a whole literal itself.
    fn at(subject: &dyn Subject, text: &[u8], start: usize) -> (Self, bool) {
        let (mut runner, prefix) = match text.get(..start) {
            Some(before) => viable_prefix(Runner::new(subject), before),
            None => (Runner::new(subject), None),
        };
        let prefix = prefix.filter(|prefix| runner.wants_after(prefix).is_some());
        if prefix.is_none() {
            runner.run(Material::Original(start), Detail::Wants);
        }
        let typed: &[u8] = text.get(start..).unwrap_or_default();
        let mut completion = Self::from_wants(&runner.events.wants, start, typed);
        if let Some(prefix) = prefix {
            let last_step = runner.steps + CHECKING_STEPS;
            // A test may refuse the literal, even after the blanks that follow it.
            let mut goes_on = |literal: &str, blank: &str| {
                let is_solid = |wants: &Wants| wants.may_end || wants.list.iter().any(|want| !want.is_blank);
                runner.steps > last_step
                    || runner
                        .wants_after(&[&prefix, literal.as_bytes(), blank.as_bytes()].concat())
                        .is_none_or(is_solid)
            };
            completion.literals.retain(|literal| ["", " ", "\n"].into_iter().any(|blank| goes_on(literal, blank)));
        }
        let is_whole = completion.literals.iter().any(|literal| literal.len() == typed.len());
        (completion, is_whole)
    }

    fn from_wants(wants: &Wants, start: usize, typed: &[u8]) -> Self {
        let mut completion = Self { start, ..Self::default() };
        if wants.has_free_text(true) {
            return completion;
        }
        let mut add = |text: &[u8], ignores_case: bool| {
            let fits = |first: &[u8]| first == typed || (ignores_case && first.eq_ignore_ascii_case(typed));
            // Quotes and digits are only parts of tokens.
            let is_token =
                !text.trim_ascii().is_empty() && !text[0].is_ascii_digit() && !text.iter().all(|byte| is_quote(*byte));
            completion.literals.extend(
                str::from_utf8(text)
                    .ok()
                    .filter(|_| is_token && text.get(..typed.len()).is_some_and(fits))
                    .map(String::from),
            );
        };
        for Want { wanted, .. } in wants.list.iter().filter(|want| !want.is_blank) {
            match wanted {
                Wanted::Literal { text, ignores_case } => add(text, *ignores_case),
                Wanted::Class { ascii, .. }
                    if ascii.count_ones() <= MOST_SIGNS
                        && members(*ascii).all(|byte| !byte.is_ascii_alphanumeric()) =>
                {
                    members(*ascii).filter(u8::is_ascii_punctuation).for_each(|sign| add(&[sign], false));
                }
                Wanted::Name(name) => completion.names.push(name),
                Wanted::Class { .. } | Wanted::Unknown | Wanted::Rule { .. } => {}
            }
        }
        completion.literals.sort_unstable();
        completion.literals.dedup();
        completion.names.sort_unstable();
        completion.names.dedup();
        completion
    }
}

/// Where the word that `text` ends with starts. `signs` may stand in it too.
fn word_start(text: &[u8], signs: &str) -> usize {
    let last =
        |end: usize| (1..=end.min(4)).find_map(|length| str::from_utf8(&text[end - length..end]).ok()?.chars().next());
    let mut start = text.len();
    while let Some(character) = last(start).filter(|last| is_word_character(*last) || signs.contains(*last)) {
        start -= character.len_utf8();
    }
    start
}
