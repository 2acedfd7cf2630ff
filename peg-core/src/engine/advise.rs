//! From the hints around a failure to its likely cause.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::failures::{Expectation, FailureRef};
use super::hints::{HintKind, LOOK_BACK};
use super::pairs::mirror;
use crate::error::word::{describe_text, follows_word, in_case_of, letters, lowercase, slips, word_length};
use crate::error::{Advice, Cause, Enclosure, Remark, line_breaks};

/// A mismatch in text.
pub(super) struct Advisor<'a> {
    pub(super) text: &'a [u8],
    /// Where the match started.
    pub(super) start: usize,
    pub(super) at: usize,
    pub(super) failure: FailureRef<'a>,
    /// What the grammar's `word` has besides letters, digits and `_`, if it declares one.
    pub(super) word_signs: Option<&'a str>,
    /// The word at the failure has been read to its end.
    pub(super) sees_word: bool,
    /// What follows the failure, if it is at hand and short enough to search.
    pub(super) rest: Option<&'a [u8]>,
}

impl Advisor<'_> {
    pub(super) fn advice(&self) -> Advice {
        let shows_word = self.failure.shows_word(self.word_signs.is_some());
        if self.failure.hints.is_empty() && !shows_word {
            return Advice { remarks: Vec::from_iter(self.ended_earlier()), ..Advice::NONE };
        }
        let mut remark = self.remark();
        if let Some(remark) = &mut remark {
            remark.quote(self.text);
        }
        let is_wanted =
            self.sees_word && shows_word && !remark.as_ref().is_some_and(|remark| remark.cause.is_what_was_found());
        let word: Option<&[u8]> = is_wanted.then(|| self.word()).filter(|word| letters(word).nth(1).is_some());
        let ended: Option<Remark> =
            self.ended_earlier().filter(|ended| match remark.as_ref().map(|it| (&it.cause, it.span.end)) {
                None | Some((Cause::Reserved, _)) => true,
                // Unless that line is shown anyway.
                Some((Cause::Unclosed(Enclosure::Bracket | Enclosure::Block), opened)) => {
                    self.text.get(opened..ended.span.start).is_some_and(|between| line_breaks(between) > 0)
                }
                Some(_) => false,
            });
        Advice {
            word: word.map(|word| (describe_text(word), word.len())),
            remarks: remark.into_iter().chain(ended).collect(),
            ..Advice::NONE
        }
    }

    fn word(&self) -> &[u8] {
        let rest: &[u8] = &self.text[self.at..];
        // A keyword may have signs that other words lack.
        let near = self.hints().filter(|(span, kind)| span.start == self.at && matches!(kind, HintKind::Near { .. }));
        &rest[..near
            .map(|(span, _)| span.len())
            .fold(word_length(rest, self.word_signs.unwrap_or_default()), usize::max)]
    }

    /// The surest cause comes first.
    fn remark(&self) -> Option<Remark> {
        let (text, bracket): (Option<Remark>, Option<Remark>) = match self.unclosed() {
            Some(remark) if matches!(remark.cause, Cause::Unclosed(Enclosure::Bracket | Enclosure::Block)) => {
                (None, Some(remark))
            }
            text => (text, None),
        };
        text.or_else(|| self.failure.refusal(self.at).map(|span| Remark::new(Cause::Refused, span)))
            .or_else(|| self.runs_on())
            .or_else(|| self.inside_reserved())
            .or_else(|| self.misspelt())
            .or(bracket)
            .or_else(|| self.reserved())
    }

    fn hints(&self) -> impl Iterator<Item = (Range<usize>, HintKind)> {
        self.failure.hints.iter().map(|hint| (hint.start..hint.end, hint.kind))
    }

    /// A keyword whose guard against a longer word is written out fails inside that word.
    fn runs_on(&self) -> Option<Remark> {
        self.hints().find_map(|(span, kind)| {
            let HintKind::RunsOn { keyword, ignores_case } = kind else { return None };
            (span.start + keyword.len() == self.at && self.failure.items.iter().all(Expectation::is_weak)).then(|| {
                let is_near = slips(&self.text[span.clone()], keyword, ignores_case).is_some();
                Remark::new(
                    Cause::RunsOn { keyword: self.as_typed(keyword, ignores_case, span.clone()), is_near },
                    span,
                )
            })
        })
    }

    fn as_typed(&self, keyword: &[u8], ignores_case: bool, word: Range<usize>) -> String {
        if ignores_case { in_case_of(keyword, &self.text[word]) } else { String::from_utf8_lossy(keyword).into() }
    }

    fn misspelt(&self) -> Option<Remark> {
        let (span, keyword, ignores_case) = self.nearest_keyword()?;
        // The word before was good enough for the parser, and many names are one letter away from a short keyword.
        let word: &[u8] = &self.text[span.clone()];
        let length = letters(keyword).count();
        let has_same_letters = letters(word).count() == length
            && letters(keyword).all(|letter| letters(word).any(|typed| lowercase(typed) == lowercase(letter)));
        (span.start == self.at || length > 3 || has_same_letters)
            .then(|| Remark::new(Cause::Misspelt(self.as_typed(keyword, ignores_case, span.clone())), span))
    }

    /// The word at the failure or before it, a keyword that it is near, and whether that ignores case.
    fn nearest_keyword(&self) -> Option<(Range<usize>, &[u8], bool)> {
        let is_reserved = self.reserved().is_some();
        let before = self.word_before();
        let tried = self.hints().find_map(|(span, kind)| match kind {
            HintKind::Near { keyword, ignores_case, slips } => Some((span, slips, keyword, ignores_case)),
            _ => None,
        });
        Some(match tried.clone() {
            // A keyword in the wrong place is no slip for another.
            Some((span, 1.., keyword, case)) if span.start == self.at && !is_reserved => (span, keyword, case),
            Some((span, 0, ..)) if span.start == before.start => return None,
            Some((span, _, keyword, case)) if span.start == before.start && !before.is_empty() => (span, keyword, case),
            _ if !self.sees_word => return None,
            // A keyword that is known only at run time leaves no hint. Nor does one whose word was taken for a name
            // before it could be tried, so that it is still expected.
            _ => {
                let own = self.at..self.at + self.word().len();
                let is_open = tried.as_ref().is_none_or(|(span, ..)| span.start != self.at) && !is_reserved;
                is_open.then(|| self.nearest_expected(own)).flatten().or_else(|| self.nearest_expected(before))?
            }
        })
    }

    fn nearest_expected(&self, word: Range<usize>) -> Option<(Range<usize>, &[u8], bool)> {
        let near = self.failure.items.iter().filter_map(|item| {
            let (keyword, case) = item.keyword()?;
            Some((slips(&self.text[word.clone()], keyword, case)?, keyword, case))
        });
        near.min().filter(|(slips, ..)| *slips > 0).map(|(_, keyword, case)| (word, keyword, case))
    }

    /// The word that only blanks part from the failure, or the start of the word that it lies in.
    fn word_before(&self) -> Range<usize> {
        let first = self.at.saturating_sub(LOOK_BACK).max(self.start);
        let end = first + self.text[first..self.at].trim_ascii_end().len();
        let start = (first..=end).rfind(|at| *at == self.start || !follows_word(self.text, *at));
        start.unwrap_or(end)..end
    }

    fn reserved(&self) -> Option<Remark> {
        let (span, _) =
            self.hints().find(|(span, kind)| matches!(kind, HintKind::Reserved) && span.start == self.at)?;
        let length = self.word().len();
        let is_word = self.sees_word && length > 1 && !follows_word(self.text, self.at);
        // The keyword may have taken blanks, or be only the start of the word.
        (is_word && span.len() >= length).then(|| Remark::new(Cause::Reserved, self.at..self.at + length))
    }

    /// Something that starts as a keyword does has got part of the way into it.
    fn inside_reserved(&self) -> Option<Remark> {
        let (span, _) = self.hints().find(|(span, kind)| matches!(kind, HintKind::Reserved) && span.start < self.at)?;
        let word = span.start..span.start + word_length(&self.text[span.start..], "");
        (self.sees_word && self.at < word.end && word.end <= span.end).then(|| Remark::new(Cause::Refused, word))
    }

    fn unclosed(&self) -> Option<Remark> {
        self.hints().find_map(|(opener, kind)| {
            let HintKind::Unclosed { at, enclosure, is_quiet } = kind else { return None };
            let ends_line: bool = matches!(self.text.get(at), None | Some(b'\n' | b'\r'));
            let is_cause = match enclosure {
                // What is quiet fails at its start, or is taken for something else.
                _ if is_quiet => ends_line && (opener.start..=at).contains(&self.at),
                _ if at != self.at => false,
                Enclosure::String | Enclosure::Comment => ends_line,
                Enclosure::Bracket => self.stays_open(self.text[opener.end - 1]),
                Enclosure::Block => at == self.text.len(),
            };
            is_cause.then(|| Remark::new(Cause::Unclosed(enclosure), opener))
        })
    }

    /// Whether nothing from the failure on closes the bracket.
    fn stays_open(&self, opener: u8) -> bool {
        let closer = mirror(&opener);
        let Some(rest) = self.rest else { return self.at == self.text.len() };
        // An opening bracket that may lie in a string or a comment does not count. That can only keep a claim back.
        let (mut depth, mut quote, mut is_comment): (usize, Option<u8>, bool) = (0, None, false);
        for (at, byte) in rest.iter().copied().enumerate() {
            match byte {
                _ if byte == closer && depth == 0 => return false,
                _ if byte == closer => depth -= 1,
                b'\n' | b'\r' => (quote, is_comment) = (None, false),
                b'\\' | b'#' | b'%' => is_comment = true,
                b'/' | b'-' | b'('
                    if matches!(&rest[at..], [b'/', b'/' | b'*', ..] | [b'-', b'-', ..] | [b'(', b'*', ..]) =>
                {
                    is_comment = true;
                }
                b'"' | b'\'' | b'`' if quote.is_none_or(|open| open == byte) => quote = quote.xor(Some(byte)),
                _ if byte == opener && quote.is_none() && !is_comment => depth += 1,
                _ => {}
            }
        }
        true
    }

    fn ended_earlier(&self) -> Option<Remark> {
        /// Blanks that the grammar does not mark are followed back only so far.
        const MOST_BLANKS: usize = 4096;

        let marked = self.hints().find(|(span, kind)| matches!(kind, HintKind::Blank) && span.end == self.at);
        let start = marked.map_or(self.at, |(span, _)| span.start);
        let window = start.saturating_sub(MOST_BLANKS).max(self.start);
        let end = window + self.text[window..start].trim_ascii_end().len();
        let between: &[u8] = Some(&self.text[end..self.at]).filter(|between| !between.is_empty())?;
        let breaks = line_breaks(between);
        let ends_line = |item: &Expectation| item.spelling().is_some_and(|text| matches!(&*text, b";" | b"," | b")"));
        let is_far =
            breaks > 1 || (breaks == 1 && (self.at == self.text.len() || self.failure.items.iter().any(ends_line)));
        (is_far && end > window).then(|| Remark::new(Cause::EndedEarlier, end..end))
    }
}
