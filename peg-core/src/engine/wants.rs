//! What a parser looks for at the end of its input, in the order in which it does.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::failures::Expectation;
use super::rules::Rule;

/// Something that could follow.
#[derive(Clone)]
pub(crate) enum Wanted {
    /// A literal, and whether it ignores case.
    Literal { text: Cow<'static, [u8]>, ignores_case: bool },
    /// A class, with a bit for each member in ASCII, and some member.
    Class { ascii: u128, member: Option<u32> },
    /// An item that only the user's code knows.
    Unknown,
    /// A parser with that name.
    Name(&'static str),
    /// A rule that needs input, with its name if it has one.
    Rule { sample: &'static [u8], name: Option<&'static str> },
}

#[derive(Clone)]
pub(crate) struct Want {
    pub(crate) wanted: Wanted,
    /// It would be a part of blanks.
    pub(crate) is_blank: bool,
}

#[derive(Default)]
pub(crate) struct Wants {
    pub(crate) list: Vec<Want>,
    /// The literals that `!` has looked for at the end, and where those of the last one start.
    pub(super) guards: Vec<Wanted>,
    pub(super) last_guard: usize,
    /// The end of the input.
    pub(super) end: usize,
    /// The parser has looked for it, and has been told that more follows.
    pub(crate) may_end: bool,
    /// Where the blanks before it start.
    blanks: usize,
    /// Some rule for blanks has run, and one has matched up to the end.
    has_blanks: bool,
    ends_in_blanks: bool,
}

impl Wants {
    pub(super) fn reset(&mut self, end: usize) {
        self.list.clear();
        self.guards.clear();
        (self.may_end, self.last_guard) = (false, 0);
        (self.end, self.blanks, self.has_blanks, self.ends_in_blanks) = (end, end, false, false);
    }

    pub(super) fn add(&mut self, wanted: Wanted) {
        self.list.push(Want { wanted, is_blank: false });
    }

    /// Whether the input ends in a string or a comment, or where any text may start. Only blanks count if `is_blank`.
    pub(crate) fn has_free_text(&self, is_blank: bool) -> bool {
        let is_free = |want: &Want| matches!(want.wanted, Wanted::Class { ascii, .. } if is_wide(ascii));
        self.list.iter().any(|want| is_free(want) && (want.is_blank || !is_blank))
    }

    /// Whether a space may follow the input.
    pub(crate) fn allows_space(&self) -> bool {
        self.ends_in_blanks
            || self.list.iter().any(|want| match &want.wanted {
                Wanted::Literal { text, .. } => **text == *b" ",
                Wanted::Class { ascii, .. } => ascii >> b' ' & 1 != 0 && !is_wide(*ascii),
                Wanted::Unknown | Wanted::Name(_) | Wanted::Rule { .. } => false,
            })
    }

    /// Whether the grammar has been seen to have blanks anywhere.
    pub(crate) fn has_blanks(&self) -> bool {
        self.has_blanks || self.allows_space()
    }

    /// The guards of a cut at `at`.
    pub(crate) fn last_guards(&self, at: usize) -> Range<usize> {
        if self.is_at_end(at) { self.last_guard..self.guards.len() } else { 0..0 }
    }

    /// After `!"end" ~` has failed, nothing gets to try `"end"`, though it could be typed.
    pub(crate) fn admit(&mut self, guards: Range<usize>) {
        self.list.extend(
            self.guards
                .get(guards)
                .unwrap_or_default()
                .iter()
                .map(|guard| Want { wanted: guard.clone(), is_blank: false }),
        );
    }

    /// Whether only blanks lie between `at` and the end.
    fn is_at_end(&self, at: usize) -> bool {
        at >= self.blanks
    }

    /// Whether a parser that started at `at`, when the list had `first` entries, has looked for its first token.
    fn starts_here(&self, at: usize, first: usize) -> bool {
        self.is_at_end(at) && self.list[first..].iter().any(|want| !want.is_blank)
    }

    /// Ends the run of a parser that has a name.
    pub(crate) fn name(&mut self, name: &'static str, at: usize, first: usize) {
        if self.starts_here(at, first) && Expectation::Named(name).spelling().is_none() {
            self.add(Wanted::Name(name));
        }
    }

    /// Ends the call of a rule, which has matched if it has an `end`.
    pub(super) fn call(&mut self, rule: Rule, at: usize, (first, guards): (usize, usize), end: Option<usize>) {
        if rule.is(Rule::BLANK) {
            self.list[first..].iter_mut().for_each(|want| want.is_blank = true);
            self.guards.truncate(guards);
            (self.last_guard, self.has_blanks) = (self.last_guard.min(guards), true);
            if end == Some(self.end) {
                (self.blanks, self.ends_in_blanks) = (self.blanks.min(at), true);
            }
        } else if end.is_none() && !rule.sample().is_empty() && self.starts_here(at, first) {
            let name: Option<&'static str> = match self.list.last().map(|last| &last.wanted) {
                Some(Wanted::Name(name)) => Some(name),
                Some(Wanted::Rule { sample, name }) if *sample == rule.sample() => *name,
                _ => None,
            };
            self.add(Wanted::Rule { sample: rule.sample(), name });
        }
    }
}

/// Whether a class with these members in ASCII takes almost any text, as that of a string or a comment does.
pub(crate) fn is_wide(ascii: u128) -> bool {
    ascii.count_ones() >= 80
}

/// The members of a class in ASCII.
pub(crate) fn members(ascii: u128) -> impl Iterator<Item = u8> {
    (0..128).filter(move |byte| ascii >> byte & 1 != 0)
}
