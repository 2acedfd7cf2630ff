//! The tokens to try at a place, from what the parser wants there.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use super::layout::is_break;
use crate::engine::wants::{Want, Wanted, Wants, members};
use crate::error::word::{in_case_of, slips, starts_with_letter};
use crate::tools::tokens::{Lexer, is_in_word};

/// How likely a token is to be what was meant, the likeliest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// It parts or closes things, or nothing else will do.
    Delimiter,
    /// A name, a number or a string that has been made up.
    Sample,
    Literal,
}

#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) text: Cow<'static, [u8]>,
    pub(super) name: Option<&'static str>,
    pub(super) rank: Rank,
}

#[derive(Default)]
pub(super) struct Candidates {
    /// What was wanted last comes first. That is what the innermost open sequence cannot do without.
    pub(super) tokens: Vec<Candidate>,
    /// Whether a space may stand before a token here, and whether one is likely to be allowed after it.
    pub(super) spaces: [bool; 2],
    /// The place is in a string or a comment.
    pub(super) is_in_text: bool,
    /// Perhaps the input may end here.
    pub(super) may_end: bool,
    /// How many calls are open.
    pub(super) depth: usize,
}

impl Candidates {
    /// `is_utf8` says how to write a character.
    pub(super) fn new(wants: &Wants, is_utf8: bool, line_break: &'static [u8]) -> Self {
        let mut all = Self {
            tokens: Vec::with_capacity(wants.list.len()),
            spaces: [wants.allows_space(), wants.has_blanks()],
            is_in_text: wants.has_free_text(false),
            may_end: wants.may_end,
            depth: wants.within.len(),
        };
        // Opening a comment would mend almost anything, so only one that is open already may be touched.
        let is_in_comment = wants.has_free_text(true) && wants.list.iter().all(|want| want.is_blank);
        for Want { wanted, is_blank, is_needed, .. } in wants.list.iter().rev() {
            let mut add = |text: Cow<'static, [u8]>, name: Option<&'static str>, rank: Rank| {
                let is_white = text.trim_ascii().is_empty();
                let text = if is_white && text.iter().copied().all(is_break) { line_break.into() } else { text };
                if !is_blank || is_in_comment || (is_white && *is_needed) {
                    all.add(Candidate { text, name, rank });
                }
            };
            match wanted {
                Wanted::Literal { text, .. } if !text.is_empty() => add(text.clone(), None, Rank::Literal),
                Wanted::Rule { sample, name } => add((*sample).into(), *name, Rank::Sample),
                Wanted::Literal { .. } | Wanted::Name(_) => {}
                Wanted::Unknown => [b"x", b"0"].into_iter().for_each(|text| add(text.into(), None, Rank::Sample)),
                Wanted::Class { ascii: 0, listed } => {
                    let first = listed.and_then(|listed| encode(listed.units().next()?, is_utf8));
                    if let Some(text) = first {
                        add(text.into(), None, Rank::Literal);
                    }
                }
                Wanted::Class { ascii, .. } => {
                    let sample = b"x0a1A".iter().copied().find(|byte| ascii >> byte & 1 != 0);
                    let sample = sample.or_else(|| members(*ascii).find(u8::is_ascii_alphanumeric));
                    // One member does as well as another, and a bracket in a class of letters closes nothing.
                    if let Some(byte) = sample {
                        add(single(byte), None, Rank::Sample);
                        continue;
                    }
                    let mut signs =
                        members(*ascii).filter(|byte| byte.is_ascii_punctuation() || b"\n ".contains(byte)).peekable();
                    let other = members(*ascii).next().filter(|_| signs.peek().is_none());
                    signs.chain(other).for_each(|byte| add(single(byte), None, Rank::Literal));
                }
            }
        }
        all
    }

    fn add(&mut self, mut token: Candidate) {
        let is_delimiter = matches!(*token.text, [b',' | b';' | b':' | b')' | b']' | b'}' | b'=' | b'\n' | b'\r', ..]);
        if token.rank == Rank::Literal
            && (self.tokens.is_empty() || (is_delimiter && token.text.trim_ascii().len() < 2))
        {
            token.rank = Rank::Delimiter;
        }
        match self.tokens.iter_mut().find(|known| known.text == token.text) {
            // A rule that is only this literal has made nothing up.
            Some(known)
                if known.rank == Rank::Sample && token.rank != Rank::Sample && !known.text[0].is_ascii_digit() =>
            {
                *known = token;
            }
            Some(known) if known.rank == Rank::Sample => known.name = known.name.or(token.name),
            Some(_) => {}
            None => self.tokens.push(token),
        }
    }

    /// Whether a name may stand here.
    pub(super) fn has_word(&self) -> bool {
        self.tokens.iter().any(|token| token.rank == Rank::Sample && is_in_word(token.text[0]))
    }
}

impl Candidate {
    /// A word of the input.
    pub(super) fn word(text: Vec<u8>) -> Self {
        Self { text: text.into(), name: None, rank: Rank::Sample }
    }

    /// Whether it may change how far later tokens are read, as keywords, brackets and separators do.
    pub(super) fn is_structural(&self) -> bool {
        self.rank == Rank::Delimiter
            || (self.rank == Rank::Literal && (starts_with_letter(&self.text) || b"([{".contains(&self.text[0])))
    }
}

fn single(byte: u8) -> Cow<'static, [u8]> {
    static BYTES: [u8; 128] = {
        let (mut bytes, mut byte): ([u8; 128], u8) = ([0; 128], 0);
        while byte < 128 {
            bytes[byte as usize] = byte;
            byte += 1;
        }
        bytes
    };
    core::slice::from_ref(&BYTES[usize::from(byte)]).into()
}

fn encode(unit: u32, is_utf8: bool) -> Option<Vec<u8>> {
    if is_utf8 { Some(String::from(char::from_u32(unit)?).into_bytes()) } else { Some([unit.try_into().ok()?].into()) }
}

/// The keywords that `word` may be a slip for, the nearest first. If it `is_last` on its line, it may be the start of one.
pub(super) fn respellings(word: &[u8], is_last: bool, lexer: Lexer) -> Vec<Vec<u8>> {
    if !starts_with_letter(word) || lexer.literals.contains(&word) {
        return Vec::new();
    }
    let mut near: Vec<(u8, Vec<u8>)> = Vec::new();
    for keyword in lexer.literals.iter().filter(|keyword| starts_with_letter(keyword)) {
        match slips(word, keyword, true) {
            None if keyword.len() > word.len() && keyword[..word.len()].eq_ignore_ascii_case(word) && is_last => {
                near.push((u8::MAX, [word, &keyword[word.len()..]].concat()));
            }
            None => {}
            Some(0) => near.push((0, keyword.to_vec())),
            Some(slips) => near.extend([(slips, in_case_of(keyword, word).into_bytes()), (slips, keyword.to_vec())]),
        }
    }
    near.sort_by_key(|(slips, _)| usize::from(*slips));
    near.dedup();
    near.into_iter().map(|(_, keyword)| keyword).collect()
}
