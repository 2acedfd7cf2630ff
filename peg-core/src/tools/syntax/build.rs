//! The runs that make a tree.

use alloc::vec::Vec;
use core::ops::Range;

use super::arrange::arrange;
use super::overlay::overlay;
use super::table::Table;
use crate::engine::entry::{Entry, Kind, Kinds, LONGEST_INPUT};
use crate::engine::event_log::Detail;
use crate::engine::history::{Legend, Skip};
use crate::error::{Details, Error, ErrorKind, Place};
use crate::tools::draft::Draft;
use crate::tools::repair::{Mended, Searches, Shift, mend};
use crate::tools::runner::Runner;
use crate::tools::subject::Subject;

/// A tree that still lacks what it takes over from an earlier one.
pub(super) struct Fresh {
    pub(super) table: Table,
    pub(super) skips: Vec<Skip>,
    pub(super) legend: Legend,
    /// The parts of the input that the parser has not read as they are.
    pub(super) mended: Vec<Range<usize>>,
}

/// The tree of a text that may be faulty.
pub(super) fn build(runner: &mut Runner<'_>, searches: &mut Searches) -> Fresh {
    let length = runner.subject.length();
    let mut hoped: Option<Fresh> = None;
    let hope = &mut |runner: &mut Runner<'_>, draft: &Draft| {
        hoped = outline(runner, Ok(draft), &[], true).ok();
        hoped.is_some()
    };
    let Mended { text, shifts, mut errors, lenient, was_hoped_for } = mend(runner, searches, Some(hope));
    if let Some((text, shifts, values)) = lenient {
        let placed = |value: &Range<usize>| {
            let last = shifts[..shifts.partition_point(|shift| shift.original.end <= value.start)].last();
            let start = last.map_or(value.start, |shift| shift.mended.end + (value.start - shift.original.end));
            start..start + value.len()
        };
        if let Ok(mut fresh) = outline(runner, Ok(&text), &values.iter().map(placed).collect::<Vec<_>>(), true) {
            fresh.mended = values;
            return onto_input(fresh, (&text, &shifts), errors, runner);
        }
    }
    let outlined = match (&text, hoped.filter(|_| was_hoped_for)) {
        (_, Some(fresh)) => Ok(fresh),
        (None, _) if !errors.is_empty() => Err(None),
        (text, _) => {
            outline(runner, text.as_ref().ok_or(length), &[], true).map_err(|limit| limit.or_else(|| Some(too_large())))
        }
    };
    match (outlined, text) {
        (Ok(fresh), Some(text)) => onto_input(fresh, (&text, &shifts), errors, runner),
        (Ok(fresh), None) => fresh,
        (Err(limit), _) => {
            errors.extend(limit);
            let table = Table { errors, ..partial(runner.subject) };
            Fresh { table, skips: Vec::new(), legend: Legend::default(), mended: Vec::from([0..usize::MAX; 1]) }
        }
    }
}

fn too_large() -> Error {
    let message = "a syntax tree holds up to 4 GiB of input, and as many nodes";
    Error::new(Details::with_message(ErrorKind::TooLarge, 0..0, message))
}

/// The tree of a valid draft, or of the input, in which the `waived` values are accepted. Otherwise any limit that was passed.
pub(super) fn outline(
    runner: &mut Runner<'_>,
    text: Result<&Draft, usize>,
    waived: &[Range<usize>],
    keeps_items: bool,
) -> Result<Fresh, Option<Error>> {
    let length = text.map_or_else(|length| length, |draft| draft.bytes().len());
    let steps = runner.steps;
    runner.events.waived = waived.to_vec();
    let run = (length <= LONGEST_INPUT).then(|| runner.read(text, Detail::Nodes, waived)).flatten();
    runner.events.waived.clear();
    let run = run.ok_or(None)?;
    if !run.is_valid {
        // A document does without this run, and has to have the same budget.
        runner.steps = steps;
        return Err(run.limit);
    }
    let events = &mut runner.events;
    let mut entries = events.finish().ok_or(None)?;
    let root = runner.subject.rule().map_or(Kind::ANONYMOUS, |rule| events.kinds.of(rule));
    // The rule's own node, if it has made one, lacks the blanks that it starts with.
    entries.pop_if(|last| last.kind == root);
    entries.push(Entry::new(root, 0..length, entries.len()));
    let table = Table::new(arrange(entries, &events.kinds, keeps_items), events.kinds.clone(), length);
    let (skips, legend) = (core::mem::take(&mut events.history.skips), core::mem::take(&mut events.history.legend));
    Ok(Fresh { table: Table { errors: run.recovered, ..table }, skips, legend, mended: Vec::new() })
}

/// Moves the tree of a mended text onto the input, and adds the `errors` of the repair to those that `recover` has logged.
fn onto_input(mut fresh: Fresh, (text, shifts): (&Draft, &[Shift]), errors: Vec<Error>, runner: &Runner<'_>) -> Fresh {
    let table = &mut fresh.table;
    let (entries, missing) = overlay(&table.entries, shifts);
    (table.entries, table.length) = (entries, runner.subject.length());
    table.missing =
        missing.into_iter().map(|(index, shift)| (index, text.bytes()[shift.tokens.clone()].into())).collect();
    for Details { span, advice, .. } in table.errors.iter_mut().map(Error::details_mut) {
        for span in [span].into_iter().chain(advice.remarks.iter_mut().map(|remark| &mut remark.span)) {
            *span = Shift::original(shifts, span.clone());
        }
    }
    let input = runner.subject.text().map_or(&[][..], |input| input.bytes());
    Details::locate(table.errors.iter_mut().map(Error::details_mut), input, (0, Place::START));
    table.errors.extend(errors);
    table.errors.sort_by_key(Error::offset);
    fresh.mended.extend(shifts.iter().map(|shift| shift.original.clone()));
    fresh
}

/// The tree of an input that cannot be mended.
fn partial(subject: &dyn Subject) -> Table {
    let mut runner = Runner::new(subject, true, None);
    if subject.length() <= LONGEST_INPUT {
        runner.read(Err(subject.length()), Detail::Nodes, &[]);
    }
    up_to_failure(&mut runner)
}

/// The nodes that were complete when the last run failed, and the rest of the input as skipped.
pub(super) fn up_to_failure(runner: &mut Runner<'_>) -> Table {
    let (subject, length) = (runner.subject, runner.subject.length());
    let (mut entries, reach) = (runner.way(), runner.events.reach);
    let mut kinds: Kinds = core::mem::take(&mut runner.events.kinds);
    let root = subject.rule().map_or(Kind::ANONYMOUS, |rule| kinds.of(rule));
    // The rule has matched, and input is left over.
    let is_first = |last: &Entry| {
        entries[..entries.len() - 1 - last.size as usize]
            .last()
            .is_none_or(|blanks| blanks.kind == Kind::BLANK && blanks.start == 0)
    };
    if entries.last().is_some_and(|last| last.kind == root && is_first(last)) {
        entries.pop();
    }
    // The tables of these operators are still open.
    let mut index = entries.len();
    while let Some(last) = index.checked_sub(1) {
        if matches!(entries[last].kind, Kind::OPERATOR | Kind::POSTFIX) {
            entries[last].kind = Kind::BLANK;
        }
        index = last.saturating_sub(entries[last].size as usize);
    }
    let end = length.min(u32::MAX as usize);
    entries.extend((reach < length).then(|| Entry::new(Kind::SKIPPED, reach..end, 0)));
    entries.push(Entry::new(root, 0..end, entries.len()));
    Table::new(arrange(entries, &kinds, true), kinds, length)
}
