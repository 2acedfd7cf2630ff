//! The places where an edit is tried.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::condense::Reached;
use crate::engine::entry::Kind;
use crate::tools::tokens::{Lexer, is_quote};

/// Tokens are looked for in so many bytes before a failure.
const WINDOW: usize = 4096;

/// The start of a token in a draft, or the end of the input.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) at: usize,
    /// Where the token before it ends.
    pub(super) gap: usize,
    /// Its line has a quote that is not closed.
    pub(super) lacks_quote: bool,
}

impl Spot {
    /// The spot at `at`, where nothing is known of comments.
    pub(super) fn at(text: &[u8], at: usize) -> Self {
        Self { at, gap: text[..at].trim_ascii_end().len(), lacks_quote: false }
    }

    pub(super) fn starts_line(&self, text: &[u8]) -> bool {
        self.gap == 0 || text[self.gap..self.at].contains(&b'\n')
    }
}

/// The spot of the failure, and then those before it, the nearest first.
pub(super) fn spots(Reached { draft, progress, way }: &Reached, lexer: Lexer) -> Vec<Spot> {
    let (text, reach): (&[u8], usize) = (&draft.text, progress.reach);
    let first: usize = reach.saturating_sub(WINDOW);
    let recent = way.iter().rev().take_while(|entry| entry.span().end >= first);
    let mut blanks: Vec<Range<usize>> =
        recent.filter(|entry| entry.kind == Kind::BLANK).map(|entry| entry.span()).collect();
    blanks.sort_by_key(|blank| Reverse(blank.start));
    let is_boundary = |at: &usize| text[*at].is_ascii_whitespace() || b",;()[]{}".contains(&text[*at]);
    let mut at: usize = match blanks.last() {
        _ if first == 0 => 0,
        Some(blank) => blank.start,
        None => (first..reach).find(is_boundary).unwrap_or(reach),
    };
    let mut spots: Vec<Spot> = Vec::new();
    loop {
        let gap: usize = at;
        loop {
            at = Lexer::next(&text[..reach.max(at)], at);
            let Some(blank) = blanks.pop_if(|blank| blank.start <= at) else { break };
            at = at.max(blank.end.min(reach));
        }
        if at > reach {
            // The parser has stopped inside what looks like one token.
            spots.insert(spots.len().saturating_sub(1), Spot { at: reach, gap: reach, lacks_quote: false });
            break;
        }
        spots.push(Spot { at, gap, lacks_quote: false });
        if at == reach {
            break;
        }
        at += lexer.length(&text[at..]);
    }
    put_open_string_first(&mut spots, text, lexer);
    spots.reverse();
    spots
}

/// A string that is not closed fails far from its start, and most likely ends on its first line.
fn put_open_string_first(spots: &mut [Spot], text: &[u8], lexer: Lexer) {
    let is_lone =
        |spot: &Spot| text.get(spot.at).is_some_and(|byte| is_quote(*byte)) && lexer.length(&text[spot.at..]) == 1;
    let Some(quote) = spots.iter().rposition(is_lone) else { return };
    let starts_line = |spot: &Spot| spot.starts_line(text);
    let first: usize = spots[..=quote].iter().rposition(starts_line).unwrap_or(0);
    let end: usize = spots[quote + 1..].iter().position(starts_line).map_or(spots.len(), |count| quote + 2 + count);
    spots[first..end].iter_mut().for_each(|spot| spot.lacks_quote = true);
    // With more quotes before the failure, the parser has not been inside one string since.
    let (start, failure): (usize, usize) = (spots[quote].at, spots.iter().map(|spot| spot.at).max().unwrap_or(0));
    if memchr::memchr_iter(text[start], &text[start..failure]).count() <= 2 {
        spots[first..].rotate_left(end - first);
    }
}
