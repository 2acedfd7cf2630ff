//! The tokens to try at a place, from what the parser wants there.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use crate::engine::wants::{Want, Wanted, Wants, is_wide, members};
use crate::error::word::{in_case_of, letters, slips, starts_with_letter};
use crate::tools::tokens::{Lexer, is_quote};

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

pub(super) struct Candidates {
    /// What was wanted last comes first. That is what the innermost open sequence cannot do without.
    pub(super) tokens: Vec<Candidate>,
    /// Whether a space may stand before a token here, and whether one is likely to be allowed after it.
    pub(super) spaces: [bool; 2],
    /// The place is in a string or a comment.
    pub(super) is_in_text: bool,
    /// Perhaps the input may end here.
    pub(super) may_end: bool,
}

impl Candidates {
    /// `is_utf8` says how to write a character. A rule's sample is taken if it `fits`.
    pub(super) fn new(wants: &Wants, is_utf8: bool, fits: &dyn Fn(&[u8]) -> bool) -> Self {
        let mut all = Self {
            tokens: Vec::with_capacity(wants.list.len()),
            spaces: [wants.allows_space(), wants.has_blanks()],
            is_in_text: wants.has_free_text(false),
            may_end: wants.may_end,
        };
        // Opening a comment would mend almost anything, so only one that is open already may be touched.
        let is_in_comment: bool = wants.has_free_text(true) && wants.list.iter().all(|want| want.is_blank);
        for Want { wanted, is_blank } in wants.list.iter().rev() {
            let mut add = |text: Cow<'static, [u8]>, name: Option<&'static str>, rank: Rank| {
                if !is_blank || is_in_comment || matches!(*text, [b'\n' | b' ']) {
                    all.add(Candidate { text, name, rank }, *is_blank && !is_in_comment);
                }
            };
            match wanted {
                Wanted::Literal { text, .. } => add(text.clone(), None, Rank::Literal),
                Wanted::Rule { sample, name } if fits(sample) => add((*sample).into(), *name, Rank::Sample),
                Wanted::Rule { .. } | Wanted::Name(_) => {}
                Wanted::Unknown => [b"x", b"0"].into_iter().for_each(|text| add(text.into(), None, Rank::Sample)),
                Wanted::Class { ascii: 0, member } => {
                    member
                        .and_then(|unit| encode(unit, is_utf8))
                        .into_iter()
                        .for_each(|text| add(text.into(), None, Rank::Literal));
                }
                Wanted::Class { ascii, .. } => {
                    let sample = b"x0a1A".iter().copied().find(|byte| ascii >> byte & 1 != 0);
                    let sample: Option<u8> = sample.or_else(|| members(*ascii).find(u8::is_ascii_alphanumeric));
                    if let Some(byte) = sample {
                        add(single(byte), None, Rank::Sample);
                    }
                    let is_sign = |byte: &u8| {
                        (byte.is_ascii_punctuation() && (*byte != b'_' || sample.is_none())) || b"\n ".contains(byte)
                    };
                    let signs = members(*ascii).filter(|byte| !is_wide(*ascii) && is_sign(byte));
                    let is_control: bool = members(*ascii).all(|byte| byte.is_ascii_control() && byte != b'\n');
                    signs
                        .chain(members(*ascii).take(is_control.into()))
                        .for_each(|byte| add(single(byte), None, Rank::Literal));
                }
            }
        }
        all
    }

    fn add(&mut self, mut token: Candidate, is_blank: bool) {
        let is_delimiter: bool = matches!(*token.text, [b',' | b';' | b':' | b')' | b']' | b'}' | b'=']);
        if is_delimiter || (self.tokens.is_empty() && token.rank == Rank::Literal && !is_blank) || *token.text == *b"\n"
        {
            token.rank = Rank::Delimiter;
        }
        match self.tokens.iter_mut().find(|known| known.text == token.text) {
            // A rule that is only this literal has made nothing up.
            Some(known)
                if known.rank == Rank::Sample && token.rank != Rank::Sample && !known.text[0].is_ascii_digit() =>
            {
                known.name = None;
            }
            Some(known) if known.rank == Rank::Sample => known.name = known.name.or(token.name),
            Some(_) => {}
            None if token.text.is_empty() => {}
            None => self.tokens.push(token),
        }
    }

    /// Leaves only what may change how far later tokens are read: keywords, brackets and separators.
    pub(super) fn only_structural(&mut self) {
        self.tokens.retain(|token| match token.rank {
            Rank::Delimiter => true,
            Rank::Sample => false,
            Rank::Literal => {
                letters(&token.text).any(char::is_alphabetic)
                    || token.text.iter().any(|byte| is_quote(*byte) || b"([{".contains(byte))
            }
        });
    }

    /// Leaves out the quotes that would open a string.
    pub(super) fn without_quotes(&mut self, lexer: Lexer) {
        self.tokens.retain(|token| !lexer.has_lone_quote(&token.text));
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

/// The keywords that `word` may be a slip for, the nearest first.
pub(super) fn respellings(word: &[u8], lexer: Lexer) -> Vec<Vec<u8>> {
    if !starts_with_letter(word) || lexer.literals.contains(&word) {
        return Vec::new();
    }
    let mut near: Vec<(u8, Vec<u8>)> = Vec::new();
    for keyword in lexer.literals.iter().filter(|keyword| starts_with_letter(keyword)) {
        match slips(word, keyword, true) {
            None => {}
            Some(0) => near.push((0, keyword.to_vec())),
            Some(slips) => near.extend([(slips, in_case_of(keyword, word).into_bytes()), (slips, keyword.to_vec())]),
        }
    }
    near.sort_by_key(|(slips, _)| usize::from(*slips));
    near.dedup();
    near.into_iter().map(|(_, keyword)| keyword).collect()
}
