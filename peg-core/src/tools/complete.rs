//! What may be typed next.

use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::repair::{Searches, viable_prefix};
use super::runner::Runner;
use super::subject::Call;
use super::tokens::{Lexer, is_quote};
use crate::engine::event_log::Detail;
use crate::engine::wants::{Want, Wanted, Wants, is_wide};
use crate::error::word::is_word_character;
use crate::{Input, Parser, Text};

/// A class with more members than this is not a choice of signs.
const MOST_SIGNS: usize = 24;
/// Literals are checked against the grammar's tests for up to so many steps.
const CHECKING_STEPS: u64 = 2_000_000;

/// What [`Parser::complete`] has found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completion {
    start: usize,
    literals: Vec<String>,
    names: Vec<&'static str>,
    within: Vec<&'static str>,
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

    /// The rules that have started before the word at the cursor and go on there, the outermost first, without the hidden
    /// ones. Where the text so far can be read in several ways, it has those of each.
    #[must_use]
    pub fn within(&self) -> impl ExactSizeIterator<Item = &'static str> + DoubleEndedIterator + Clone {
        self.within.iter().copied()
    }

    pub(crate) fn new<I: Input, E, P: Parser<I, E>>(call: &Call<'_, P, I, E>) -> Self {
        Self::of(&mut Runner::new(call, true, None), &mut Searches::default(), call.input.likely_length())
    }

    pub(super) fn of(runner: &mut Runner<'_>, searches: &mut Searches, cursor: usize) -> Self {
        let subject = runner.subject;
        runner.read(Err(0), Detail::Wants, &[]);
        let Some(text) = subject.text().map(|text| &text.bytes()[..cursor]) else {
            return Self::at(runner, searches, cursor, &[]);
        };
        let mut word = word_start(text, runner.word_signs);
        if let [before @ .., sign] = &text[..word]
            && sign.is_ascii_punctuation()
            && is_in_name(runner, searches, word)
        {
            word = word_start(before, &[runner.word_signs, char::from(*sign).encode_utf8(&mut [0; 4])].concat());
        }
        // A literal may be more than a word, as `#include` and `:=` are.
        let literals = Lexer::new(subject.rule(), runner.is_utf8()).literals;
        let is_begun = |at: &usize| literals.iter().any(|it| it.len() > cursor - at && begins(it, &text[*at..], true));
        // The end of `&&` starts no other.
        let is_end = |at: &usize| literals.iter().any(|it| it.len() > cursor - at && text.ends_with(it));
        let earlier = (cursor.saturating_sub(64)..word)
            .filter(|at| word_start(&text[..*at], "") == *at || !text[*at].is_ascii_alphanumeric())
            .filter(|at| is_begun(at) && !is_end(at));
        for start in earlier.take(2) {
            let completion = Self::at(runner, searches, start, &text[start..]);
            if completion.literals.iter().any(|literal| literal.len() > cursor - start) {
                return Self { names: Vec::new(), ..completion };
            }
        }
        Self::at(runner, searches, word, &text[word..])
    }

    /// The completion of what has been `typed` from `start` on.
    fn at(runner: &mut Runner<'_>, searches: &mut Searches, start: usize, typed: &[u8]) -> Self {
        let prefix = viable_prefix(runner, searches, start).filter(|prefix| runner.wants_after(prefix).is_some());
        if prefix.is_none() {
            runner.read(Err(start), Detail::Wants, &[]);
        }
        let mut completion = Self { start, ..Self::default() };
        let is_in_comment = runner.events.wants.has_free_text(true);
        completion.gather(&runner.events.wants, typed, !is_in_comment);
        if let Some(prefix) = prefix.filter(|_| !is_in_comment) {
            completion.look_past_lookaheads(runner, &prefix, typed);
        }
        completion.literals.sort_unstable();
        completion.literals.dedup();
        completion.names.sort_unstable();
        completion.names.dedup();
        completion
    }

    /// Adds what may follow a lookahead that has run out of text, and leaves out the literals that lead nowhere.
    fn look_past_lookaheads(&mut self, runner: &mut Runner<'_>, prefix: &[u8], typed: &[u8]) {
        let last_step = runner.steps + CHECKING_STEPS;
        runner.events.wants.is_hopeful = true;
        let mut samples: Vec<(&'static str, &[u8])> = Vec::new();
        let mut offers: Vec<(String, Option<&'static str>)> = Vec::new();
        if let Some(wants) = runner.wants_after(prefix) {
            offers.extend(
                wants.list.iter().flat_map(|want| literals(want, typed).into_iter().map(|text| (text, want.token))),
            );
            samples.extend(wants.list.iter().filter_map(|want| match want.wanted {
                Wanted::Rule { sample, name: Some(name) } if !want.is_blank && !self.names.contains(&name) => {
                    Some((name, sample))
                }
                _ => None,
            }));
        }
        offers.sort_unstable();
        offers.dedup();
        // A test may refuse a token, even after the blanks that follow it.
        let mut goes_on = |token: &[u8], name: Option<&'static str>| {
            let is_whole =
                |wants: &Wants| wants.may_end || wants.list.iter().any(|want| !want.is_blank && !want.is_piece);
            for blank in [&b""[..], b" ", b"\n"] {
                if runner.steps > last_step {
                    return true;
                }
                match runner.wants_after(&[prefix, token, blank].concat()) {
                    Some(wants) if name.is_some_and(|name| wants.unfinished.contains(&name)) => return false,
                    Some(wants) if !is_whole(wants) => {}
                    _ => return true,
                }
            }
            false
        };
        offers.retain(|(literal, name)| goes_on(literal.as_bytes(), *name));
        self.literals = offers.into_iter().map(|(literal, _)| literal).collect();
        self.names.extend(samples.into_iter().filter(|(_, sample)| goes_on(sample, None)).map(|(name, _)| name));
        runner.events.wants.is_hopeful = false;
    }

    fn gather(&mut self, wants: &Wants, typed: &[u8], has_offers: bool) {
        for want in wants.list.iter().filter(|want| has_offers && !want.is_blank) {
            self.literals.extend(literals(want, typed));
            self.names.extend(if let Wanted::Name(name) = want.wanted { Some(name) } else { None });
        }
        // What has been typed rules some out, unless it fits none.
        let next: Option<u128> = typed.first().and_then(|first| 1u128.checked_shl((*first).into()));
        let next = next.filter(|next| wants.within.iter().any(|call| call.2 & next != 0)).unwrap_or(0);
        // A rule ends after those inside it, so of two with the same start the later is the outer.
        let mut calls: Vec<(usize, Reverse<usize>, &'static str)> = wants
            .within
            .iter()
            .enumerate()
            .filter(|(_, call)| call.2 & next == next)
            .map(|(order, (at, rule, _))| (*at, Reverse(order), rule.name()))
            .collect();
        calls.sort_unstable();
        for same_start in calls.chunk_by(|one, other| one.0 == other.0) {
            let first = self.within.len();
            for (_, _, name) in same_start {
                if !self.within[first..].contains(name) {
                    self.within.push(name);
                }
            }
        }
    }
}

/// Whether a named token goes on with letters at `at`, as one does after `font-`, and is no string.
fn is_in_name(runner: &mut Runner<'_>, searches: &mut Searches, at: usize) -> bool {
    let takes_letters = |want: &Want| {
        want.is_piece && matches!(want.wanted, Wanted::Class { ascii, .. } if ascii >> b'x' & 1 != 0 && !is_wide(ascii))
    };
    let wants = viable_prefix(runner, searches, at).and_then(|prefix| runner.wants_after(&prefix));
    wants.is_some_and(|wants| wants.list.iter().any(takes_letters))
}

/// Whether `literal` starts with what has been `typed`.
fn begins(literal: &[u8], typed: &[u8], ignores_case: bool) -> bool {
    let (Ok(literal), Ok(typed)) = (str::from_utf8(literal), str::from_utf8(typed)) else { return false };
    let mut letters = literal.chars();
    let fits = |own: char, typed: char| own == typed || (ignores_case && str::same_ignoring_case(own, typed));
    typed.chars().all(|typed| letters.next().is_some_and(|own| fits(own, typed)))
}

/// The whole tokens that would meet a `want`, and that begin with what has been `typed`.
fn literals(want: &Want, typed: &[u8]) -> Vec<String> {
    let is_sign = |sign: &char| !is_word_character(*sign);
    let (mut all, ignores_case): (Vec<String>, bool) = match &want.wanted {
        _ if want.is_blank || want.is_piece => return Vec::new(),
        Wanted::Literal { text, ignores_case } => (Vec::from_iter(String::from_utf8(text.to_vec())), *ignores_case),
        Wanted::Class { listed: Some(listed), .. } if listed.units().nth(MOST_SIGNS).is_none() => {
            let signs = listed.units().filter(|unit| listed.is_utf8() || *unit < 0x80).filter_map(char::from_u32);
            (signs.clone().filter(|_| signs.clone().all(|sign| is_sign(&sign))).map(String::from).collect(), false)
        }
        Wanted::Class { .. } | Wanted::Name(_) | Wanted::Unknown | Wanted::Rule { .. } => return Vec::new(),
    };
    // Quotes and digits are only parts of tokens.
    let is_token = |text: &str| {
        !text.trim().is_empty()
            && !text.starts_with(|first: char| first.is_ascii_digit() || first.is_control())
            && !text.bytes().all(is_quote)
    };
    all.retain(|text| is_token(text) && begins(text.as_bytes(), typed, ignores_case));
    all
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
