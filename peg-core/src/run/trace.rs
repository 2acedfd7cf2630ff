//! A record of the rules that one parse tried.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::fmt;

use crate::Error;
use crate::engine::Stop;
use crate::engine::recorder::TracedCall;
use crate::error::{Offset, Place};

/// Deeper calls show their depth as a number, so that the output stays linear in size.
const DEEPEST_INDENT: usize = 40;
/// The column of names in the summary is no wider than this, because `format!` panics at a greater width.
const WIDEST_NAME: usize = u16::MAX as usize;
/// How many characters of a match are shown.
const EXCERPT: usize = 24;

/// What [`Parser::trace`](crate::Parser::trace) saw. It displays as a tree of the rules tried, then a summary.
///
/// ```
/// use peg_core::{grammar, Parser};
///
/// grammar! {
///     item -> () = word '!' / '(' item ')' / word;
///     word -> () = [a-z]+;
/// }
///
/// let trace = item().trace("(hi)");
/// println!("{trace}");
/// let word = trace.summary().into_iter().find(|rule| rule.name == "word").unwrap();
/// assert_eq!((word.calls, word.failures, word.reread), (3, 1, 2));
/// ```
#[derive(Clone, Debug)]
pub struct Trace {
    calls: Vec<TracedCall>,
    places: BTreeMap<usize, Place>,
    text: Option<Vec<u8>>,
    is_binary: bool,
    error: Option<Error>,
}

/// What one rule did during a traced parse.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleSummary {
    /// The rule's name.
    pub name: &'static str,
    /// How often it was tried.
    pub calls: usize,
    /// How often it did not match.
    pub failures: usize,
    /// How many bytes or tokens it matched that some rule had matched before it started.
    pub reread: usize,
}

impl Trace {
    pub(super) fn new(mut calls: Vec<TracedCall>, text: Option<&[u8]>, is_binary: bool, error: Option<Error>) -> Self {
        calls.retain(|call| !call.rule.is_empty());
        let mut places: BTreeMap<usize, Place> = BTreeMap::new();
        if let Some(text) = text.filter(|_| !is_binary) {
            places.extend(calls.iter().map(|call| (call.start, Place::START)));
            let mut last: (usize, Place) = (0, Place::START);
            for (at, place) in &mut places {
                last = (*at, last.1.after(&text[last.0..*at]));
                *place = last.1.of(text.get(*at));
            }
        }
        Self { calls, places, text: text.map(<[u8]>::to_vec), is_binary, error }
    }

    /// The parse's first error, if it had any.
    #[must_use]
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// One entry for each rule that was tried, those that re-read most first.
    #[must_use]
    pub fn summary(&self) -> Vec<RuleSummary> {
        let mut by_name: BTreeMap<&'static str, RuleSummary> = BTreeMap::new();
        for call in &self.calls {
            let rule: &mut RuleSummary = by_name.entry(call.rule).or_default();
            rule.name = call.rule;
            rule.calls += 1;
            match call.outcome {
                Ok(_) if call.remembered => {}
                Ok(end) => rule.reread += end.min(call.seen).saturating_sub(call.start),
                Err(_) => rule.failures += 1,
            }
        }
        let mut rules: Vec<RuleSummary> = by_name.into_values().collect();
        rules.sort_by_key(|rule| Reverse(rule.calls));
        rules.sort_by_key(|rule| Reverse(rule.reread));
        rules
    }

    fn write_call(&self, f: &mut fmt::Formatter<'_>, call: &TracedCall) -> fmt::Result {
        write!(f, "{:indent$}", "", indent = 2 * call.depth.min(DEEPEST_INDENT))?;
        if call.depth > DEEPEST_INDENT {
            write!(f, "[{}] ", call.depth)?;
        }
        match self.places.get(&call.start) {
            Some(place) => write!(f, "{} at {}:{} ", call.rule, place.line, place.column)?,
            None if self.is_binary => write!(f, "{} at {} ", call.rule, Offset(call.start))?,
            None => write!(f, "{} at token {} ", call.rule, call.start + 1)?,
        }
        match (call.outcome, &self.text) {
            (Ok(end), Some(text)) if self.is_binary => {
                let (bytes, most) = (&text[call.start..end], EXCERPT / 3);
                write!(
                    f,
                    "matched {:02x?}{}",
                    &bytes[..bytes.len().min(most)],
                    if bytes.len() > most { "…" } else { "" }
                )?;
            }
            (Ok(end), Some(text)) => {
                let start: &[u8] = &text[call.start..end.min(call.start + 4 * EXCERPT + 4)];
                let start = String::from_utf8_lossy(start);
                let shown: String = start.chars().take(EXCERPT).collect();
                write!(f, "matched {shown:?}{}", if shown.len() < start.len() { "…" } else { "" })?;
            }
            (Ok(end), None) => write!(f, "matched {}", end.saturating_sub(call.start))?,
            (Err(Stop::Mismatch), _) => f.write_str("failed")?,
            (Err(Stop::Cut), _) => f.write_str("failed after a cut")?,
            (Err(Stop::Halt), _) => f.write_str("was stopped")?,
        }
        writeln!(f, "{}", if call.remembered { " (remembered)" } else { "" })
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.calls.iter().try_for_each(|call| self.write_call(f, call))?;
        let rules = self.summary();
        let width: usize = rules.iter().map(|rule| rule.name.chars().count()).fold(4, usize::max).min(WIDEST_NAME);
        write!(f, "\n{:width$}     calls  failures   re-read", "rule")?;
        for RuleSummary { name, calls, failures, reread } in rules {
            write!(f, "\n{name:width$} {calls:9} {failures:9} {reread:9}")?;
        }
        self.error.as_ref().map_or(Ok(()), |error| write!(f, "\n\nerror: {error}"))
    }
}
