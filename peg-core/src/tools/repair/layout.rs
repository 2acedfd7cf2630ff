//! What indentation says about where things end.
//!
//! The later lines of an item are indented more than its first, unless they close it or go on with it as `else` does. A line
//! that is not is *astray*: the item was most likely meant to end before it.

use alloc::vec::Vec;
use core::ops::Range;

use crate::tools::tokens::Lexer;

/// Keywords that may stand right below the start of their item, besides those that begin with `end`.
const CONTINUING: [&str; 20] = [
    "begin", "case", "catch", "default", "done", "elif", "else", "elseif", "elsif", "ensure", "esac", "except", "fi",
    "finally", "next", "rescue", "then", "until", "wend", "when",
];
/// More of them in languages that have `begin`, where declarations stand between a heading and its body.
const DECLARING: [&str; 4] = ["const", "label", "type", "var"];

pub(super) fn is_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether a line that starts with `text` is a comment or a directive in most languages, and so keeps to no margin.
pub(super) fn is_unaligned(text: &[u8]) -> bool {
    matches!(text, [b'#', ..] | [b'-', b'-', ..] | [b'/', b'/' | b'*', ..] | [b'*', b' ' | b'/', ..] | [b'(', b'*', ..])
}

/// Whether `token` ends something that is open.
pub(super) fn is_closer(token: &[u8]) -> bool {
    matches!(token, b")" | b"]" | b"}" | b"</")
        || token.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(b"end"))
}

/// A label or a line of a string may be astray too, so this many more are tried after the first.
const LATER_LINES: usize = 3;

/// Where the text of such a line starts, with the first token of its item and the indent of that.
#[derive(Clone, Copy)]
pub(super) struct Astray {
    pub(super) line: usize,
    pub(super) head: usize,
    pub(super) indent: usize,
}

/// A text, and the blanks that the grammar has found in it.
#[derive(Clone, Copy)]
pub(super) struct Layout<'a> {
    pub(super) text: &'a [u8],
    pub(super) gaps: &'a [Range<usize>],
    pub(super) lexer: Lexer,
}

impl<'a> Layout<'a> {
    pub(super) fn line_start(self, at: usize) -> usize {
        memchr::memrchr2(b'\n', b'\r', &self.text[..at]).map_or(0, |last| last + 1)
    }

    pub(super) fn line_end(self, at: usize) -> usize {
        memchr::memchr2(b'\n', b'\r', &self.text[at..]).map_or(self.text.len(), |length| at + length)
    }

    /// The line break that the text uses.
    pub(super) fn line_break(self) -> &'static [u8] {
        match self.text[self.line_end(0)..] {
            [b'\r', b'\n', ..] => b"\r\n",
            [b'\r', ..] => b"\r",
            _ => b"\n",
        }
    }

    /// The white space that the line of `at` starts with.
    pub(super) fn margin(self, at: usize) -> Range<usize> {
        let start = self.line_start(at);
        start..start + self.text[start..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
    }

    pub(super) fn indent(self, at: usize) -> usize {
        self.text[self.margin(at)]
            .iter()
            .fold(0, |width, byte| if *byte == b'\t' { width / 8 * 8 + 8 } else { width + 1 })
    }

    /// The different margins of its lines, the narrowest first.
    pub(super) fn margins(self) -> Vec<&'a [u8]> {
        let first = Some(Lexer::next(self.text, 0)).filter(|first| *first < self.text.len());
        let mut margins: Vec<&[u8]> =
            first.into_iter().chain(self.lines_after(0)).map(|line| &self.text[self.margin(line)]).collect();
        margins.sort_unstable_by_key(|margin| (margin.len(), *margin));
        margins.dedup();
        margins
    }

    fn gap_at(self, at: usize) -> Option<&'a Range<usize>> {
        self.gaps.get(self.gaps.partition_point(|gap| gap.end <= at)).filter(|gap| gap.start <= at)
    }

    /// Where the first token from `at` on starts.
    pub(super) fn token_after(self, mut at: usize) -> usize {
        loop {
            at = Lexer::next(self.text, at);
            let Some(gap) = self.gap_at(at) else { return at };
            at = gap.end;
        }
    }

    /// Where the last token before `at` ends.
    pub(super) fn token_before(self, mut at: usize) -> usize {
        loop {
            at = self.text[..at].trim_ascii_end().len();
            let Some(gap) = at.checked_sub(1).and_then(|last| self.gap_at(last)) else { return at };
            at = gap.start;
        }
    }

    /// Whether the token at `at` is the first of its line.
    pub(super) fn starts_line(self, at: usize) -> bool {
        let gap = self.token_before(at);
        gap == 0 || self.text[gap..at].iter().copied().any(is_break)
    }

    /// Where the next token starts, if the one at `at` ends its line and is the start of a keyword or an operator. Otherwise `at`.
    pub(super) fn after_half_token(self, at: usize) -> usize {
        let token = &self.text[at..at + self.lexer.length(&self.text[at..])];
        let next = self.token_after(at + token.len());
        let is_half =
            self.lexer.literals.iter().any(|literal| literal.len() > token.len() && literal.starts_with(token));
        if is_half && !self.starts_line(at) && next > self.line_end(at) { next } else { at }
    }

    /// Where the text of each later line starts.
    pub(super) fn lines_after(self, at: usize) -> impl Iterator<Item = usize> {
        let next =
            move |at: &usize| Some(Lexer::next(self.text, self.line_end(*at))).filter(|at| *at < self.text.len());
        core::iter::successors(next(&at), next)
    }

    /// Whether the text at `at` closes an item, or goes on with one from its margin.
    pub(super) fn is_continuation(self, at: usize) -> bool {
        let rest = &self.text[at..];
        let word = &rest[..self.lexer.length(rest)];
        let is_in = |words: &[&str]| words.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()));
        let continues =
            || is_closer(word) || is_in(&CONTINUING) || (is_in(&DECLARING) && self.lexer.is_keyword(b"begin"));
        matches!(rest, [b')' | b']' | b'}' | b'{', ..] | [b'<', b'/', ..])
            || (continues() && self.lexer.is_keyword(word))
    }

    /// The token that a parse which has got to `reach` has stumbled over, if it closes something. A lookahead may have read it.
    pub(super) fn closer_at(self, reach: usize) -> Option<usize> {
        let last = self.token_before(reach);
        let first = self.margin(last).end;
        let is_alone = first < last && first + self.lexer.length(&self.text[first..]) == last;
        [self.token_after(reach)].into_iter().chain(is_alone.then_some(first)).find(|at| self.is_continuation(*at))
    }

    /// Where the line ends that opens the block which the failure at `reach` lies in or closes, as margins have it.
    pub(super) fn opener(self, reach: usize) -> Option<usize> {
        let closer = self.closer_at(reach).filter(|closer| self.starts_line(*closer));
        let (at, end) =
            (closer.unwrap_or(reach), |at: &usize| Some(self.text[..self.line_start(*at)].trim_ascii_end().len()));
        let inner = self.indent(at) + usize::from(closer.is_some());
        let is_opener = |end: &usize| self.indent(*end) < inner && !is_unaligned(&self.text[self.margin(*end).end..]);
        core::iter::successors(end(&at), end).take_while(|end| *end > 0).find(is_opener)
    }

    /// Whether, as margins have it, the partner of a `closer` may have been lost `at` an earlier place.
    pub(super) fn may_pair(self, at: usize, closer: usize) -> bool {
        let first = self.margin(closer).end;
        let opening = |first: usize| self.opener(first).map_or(0..0, |end| self.line_start(end)..end + 1);
        at >= self.line_start(closer)
            || if self.is_continuation(first) { opening(first).start <= at } else { opening(first).contains(&at) }
    }

    /// The first token of an iteration that starts at `at`, after any separator. Only white space and its spelling tell, since
    /// a document knows no gaps in the text that it has taken over.
    pub(super) fn head(self, mut at: usize) -> usize {
        let mut may_separate = true;
        loop {
            at = Lexer::next(self.text, at);
            at = match self.text[at..] {
                [b',' | b';', ..] if core::mem::take(&mut may_separate) => at + 1,
                [b'/', b'*', ..] => match memchr::memmem::find(&self.text[at..], b"*/") {
                    Some(length) => at + length + 2,
                    None => return at,
                },
                // As in `#id {`.
                [b'#', b'a'..=b'z', ..] if self.text[at..self.line_end(at)].trim_ascii_end().ends_with(b"{") => {
                    return at;
                }
                _ if is_unaligned(&self.text[at..]) && self.follows_space(at) => self.line_end(at),
                _ => return at,
            };
        }
    }

    /// Whether white space comes before `at`, as it does before a comment and not before an operator such as `--`.
    fn follows_space(self, at: usize) -> bool {
        self.text[..at].last().is_none_or(u8::is_ascii_whitespace)
    }

    /// Adds the spaces after a `range` that starts a later line, so that deleting it leaves the margin as it is.
    pub(super) fn keep_margin(self, range: &mut Range<usize>) {
        let margin = self.margin(range.start);
        if margin.start > 0 && margin.end == range.start {
            range.end += self.text[range.end..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        }
    }

    /// Whether taking out `range` gives a line another margin, or joins it to one that its margin shows to be no part of it.
    pub(super) fn joins_lines(self, range: &Range<usize>) -> bool {
        let next = Lexer::next(self.text, range.end);
        let (own, other) = (self.indent(next), self.indent(range.start));
        let moves = if range.start <= self.margin(range.start).end { own != other } else { own <= other };
        self.line_end(range.start) < range.end && next < self.line_end(range.end) && moves
    }

    /// Whether a line starts with a label, which stands wherever its author likes.
    fn is_label(self, at: usize) -> bool {
        let word = &self.text[at..at + self.lexer.length(&self.text[at..])];
        self.text[at + word.len()..self.line_end(at).max(at + word.len())].trim_ascii() == b":"
            && self.lexer.is_keyword(b"goto")
    }

    /// Whether a `line` opens a block, though the `last` at its margin has just opened or closed one.
    fn is_second_body(self, last: usize, line: usize) -> bool {
        let is_one_of = |at: usize, texts: &[&str]| {
            let text = self.text[at..self.line_end(at)].trim_ascii_end();
            let text = text.strip_suffix(b";").unwrap_or(text);
            texts.iter().any(|known| text.eq_ignore_ascii_case(known.as_bytes()))
        };
        is_one_of(line, &["begin", "{"]) && is_one_of(last, &["begin", "{", "end", "}"])
    }

    /// The lines that are astray from an `item`.
    pub(super) fn astray(self, item: Range<usize>) -> impl Iterator<Item = Astray> {
        let within = Self { text: &self.text[..self.line_end(item.end.min(self.text.len()))], ..self };
        let head = within.head(item.start);
        let indent = self.indent(head);
        let mut last = head;
        let is_astray = move |line: &usize| {
            let own = self.indent(*line);
            if own > indent || is_unaligned(&self.text[*line..]) || self.is_label(*line) {
                return false;
            }
            self.is_second_body(core::mem::replace(&mut last, *line), *line)
                || own + 1 < indent
                || !self.is_continuation(*line)
        };
        // An item may be as long as the text, and most of its lines show at a glance that they are indented more.
        let may_stray = move |start: &usize| {
            let is_margin = |byte: &u8| matches!(byte, b' ' | b'\t');
            !within.text[*start..].iter().take(indent + 1).all(is_margin)
                && !within.text[*start..within.line_end(*start)].trim_ascii_start().is_empty()
        };
        let starts = memchr::memchr2_iter(b'\n', b'\r', &within.text[head..]).map(move |length| head + length + 1);
        let lines = starts.filter(may_stray).map(move |start| Lexer::next(within.text, start));
        lines.take_while(move |line| *line < item.end).filter(is_astray).map(move |line| Astray { line, head, indent })
    }

    /// The first few lines up to `at` that are astray from each of a nest of `items`, the likeliest end of one first.
    pub(super) fn astray_from(self, items: &[Range<usize>], at: usize) -> Vec<Astray> {
        let (mut first, mut later): (Vec<Astray>, Vec<Astray>) = Default::default();
        let mut place = 0;
        for item in items {
            let mut lines = self.astray(item.start..item.end.min(at + 1));
            let Some(astray) = lines.next() else { continue };
            // An inner item comes first, unless it is there only because the outer one has not ended.
            if first.get(place).is_none_or(|inner| !(self.line_start(inner.head)..inner.line).contains(&astray.line)) {
                first.append(&mut later);
                place = first.len();
            }
            first.insert(place, astray);
            later.extend(lines.take(LATER_LINES));
        }
        [first, later].concat()
    }
}
