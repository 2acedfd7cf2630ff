//! What a parser looks for at the end of its input, in the order in which it does.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::failures::Expectation;
use super::rules::Rule;
use crate::class::Ranges;

/// Something that could follow.
#[derive(Clone, PartialEq)]
pub(crate) enum Wanted {
    /// A literal, and whether it ignores case.
    Literal { text: Cow<'static, [u8]>, ignores_case: bool },
    /// A class, with a bit for each member in ASCII, and all its members unless it is negated.
    Class { ascii: u128, listed: Option<Ranges> },
    /// An item that only the user's code knows.
    Unknown,
    /// A parser with that name.
    Name(&'static str),
    /// A rule that needs input, with its name if it has one.
    Rule { sample: &'static [u8], name: Option<&'static str> },
}

#[derive(Clone, PartialEq)]
pub(crate) struct Want {
    pub(crate) wanted: Wanted,
    /// It would be a part of blanks.
    pub(crate) is_blank: bool,
    /// Those blanks cannot be left out.
    pub(crate) is_needed: bool,
    /// It would go on with a named token that has begun.
    pub(crate) is_piece: bool,
    /// The name of the innermost token that it would start.
    pub(crate) token: Option<&'static str>,
}

impl Want {
    /// A bit for each character of ASCII that it may start with. A name stands for other wants, which tell.
    fn first_characters(&self) -> u128 {
        let bit = |byte: u8| 1u128.checked_shl(byte.into()).unwrap_or(0);
        match &self.wanted {
            _ if self.is_blank => 0,
            Wanted::Literal { text, .. } => {
                text.first().map_or(0, |first| bit(first.to_ascii_lowercase()) | bit(first.to_ascii_uppercase()))
            }
            Wanted::Class { ascii, .. } => *ascii,
            Wanted::Unknown => u128::MAX,
            Wanted::Name(_) | Wanted::Rule { .. } => 0,
        }
    }
}

#[derive(Default)]
pub(crate) struct Wants {
    pub(crate) list: Vec<Want>,
    /// The literals that `!` has looked for at the end, and where those of the last one start.
    pub(super) guards: Vec<Wanted>,
    pub(super) last_guard: usize,
    /// The end of the input.
    pub(crate) end: usize,
    /// The parser has looked for it, and has been told that more follows.
    pub(crate) may_end: bool,
    /// `&e` passes where `e` has only run out of input.
    pub(crate) is_hopeful: bool,
    /// The rules that have started before the end and go on there, the innermost first. Each has its start, and a bit for each
    /// character of ASCII that it could go on with.
    pub(crate) within: Vec<(usize, Rule, u128)>,
    /// The names of the tokens that have begun, and cannot end here.
    pub(crate) unfinished: Vec<&'static str>,
    /// How many wants there were when Rust code last refused something.
    pub(crate) refused: usize,
    /// Where the blanks before it start.
    blanks: usize,
    /// The farthest end of a rule for blanks, or where one has failed.
    last_blanks: Option<usize>,
    /// One has matched up to the end.
    ends_in_blanks: bool,
}

impl Wants {
    pub(super) fn reset(&mut self, end: usize) {
        self.list.clear();
        self.guards.clear();
        self.within.clear();
        self.unfinished.clear();
        (self.may_end, self.last_guard, self.refused) = (false, 0, 0);
        (self.end, self.blanks, self.last_blanks, self.ends_in_blanks) = (end, end, None, false);
    }

    pub(super) fn add(&mut self, wanted: Wanted) {
        self.list.push(Want { wanted, is_blank: false, is_needed: false, is_piece: false, token: None });
    }

    /// All of them that does not depend on positions.
    pub(crate) fn summary(&self) -> (Vec<Want>, Vec<Rule>) {
        (self.list.clone(), self.within.iter().map(|(_, rule, _)| *rule).collect())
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
        self.last_blanks.is_some() || self.allows_space()
    }

    /// The guards of a cut at `at`.
    pub(crate) fn last_guards(&self, at: usize) -> Range<usize> {
        if self.is_at_end(at) { self.last_guard..self.guards.len() } else { 0..0 }
    }

    /// After `!"end" ~` has failed, nothing gets to try `"end"`, though it could be typed.
    pub(crate) fn admit(&mut self, guards: Range<usize>) {
        self.guards.get(guards).unwrap_or_default().to_vec().into_iter().for_each(|guard| self.add(guard));
    }

    /// Whether only blanks lie between `at` and the end.
    fn is_at_end(&self, at: usize) -> bool {
        at >= self.blanks
    }

    /// Whether a parser that started at `at`, when the list had `first` entries, has looked for its first token.
    fn starts_here(&self, at: usize, first: usize) -> bool {
        self.is_at_end(at) && self.has_token_since(first)
    }

    /// Whether more than blanks has been wanted since the list had `first` entries.
    pub(crate) fn has_token_since(&self, first: usize) -> bool {
        self.list[first..].iter().any(|want| !want.is_blank)
    }

    /// Whether a lookahead that has failed since then is taken to pass.
    pub(crate) fn hopes_since(&self, first: usize) -> bool {
        self.is_hopeful && self.has_token_since(first)
    }

    /// Ends the run of a parser that has a name. It `may_be_token` if it starts with no blanks.
    pub(crate) fn name(
        &mut self,
        name: &'static str,
        may_be_token: bool,
        (at, first): (usize, usize),
        has_matched: bool,
    ) {
        if self.starts_here(at, first) && Expectation::Named(name).spelling().is_none() {
            self.list[first..].iter_mut().for_each(|want| want.token = want.token.or(may_be_token.then_some(name)));
            self.add(Wanted::Name(name));
        } else if may_be_token
            && at < self.blanks
            && !self.ends_in_blanks
            && self.last_blanks.is_none_or(|end| end <= at)
        {
            self.unfinished.extend((!has_matched && self.has_token_since(first)).then_some(name));
            self.list[first..].iter_mut().for_each(|want| want.is_piece = true);
        }
    }

    /// Notes that a rule for blanks has ended, or has failed, `at` that place.
    #[inline(always)]
    pub(super) fn note_blanks(&mut self, at: usize) {
        self.last_blanks = self.last_blanks.max(Some(at));
    }

    /// Ends the call of a rule, which has matched if it has an `end`.
    pub(super) fn call(&mut self, rule: Rule, at: usize, (first, guards): (usize, usize), end: Option<usize>) {
        if rule.is(Rule::BLANK) {
            self.list[first..].iter_mut().for_each(|want| (want.is_blank, want.is_needed) = (true, end.is_none()));
            self.guards.truncate(guards);
            self.last_guard = self.last_guard.min(guards);
            self.note_blanks(end.unwrap_or(at));
            if end == Some(self.end) {
                (self.blanks, self.ends_in_blanks) = (self.blanks.min(at), true);
            }
        } else if !self.is_at_end(at) {
            if !rule.is(Rule::HIDDEN) && self.list[first..].iter().any(|want| !want.is_blank || want.is_needed) {
                self.within.push((
                    at,
                    rule,
                    self.list[first..].iter().fold(0, |all, want| all | want.first_characters()),
                ));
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
