//! The runs that make a tree.

use alloc::vec::Vec;

use super::arrange::arrange;
use super::overlay::overlay;
use super::table::Table;
use crate::engine::entry::{Entry, Kind, Kinds, LONGEST_INPUT};
use crate::engine::event_log::{Detail, EventLog, NOT_COUNTING};
use crate::error::{Details, Error, ErrorKind};
use crate::input::AnyText;
use crate::run::record::{Purpose, Recorded};
use crate::tools::repair::{Mended, mend};
use crate::tools::runner::Runner;
use crate::tools::subject::{Material, Subject};

/// A run of the subject in the mode that writes nodes.
type Outliner<'a> = &'a dyn Fn(Material<'_>, Purpose<'_>) -> Option<Recorded>;

pub(super) fn build(subject: &dyn Subject, outliner: Outliner<'_>) -> Table {
    let length = subject.length();
    let mut limit: Option<Error> = None;
    if length <= LONGEST_INPUT {
        match outline(subject, outliner, Material::Original(length), length) {
            Ok((entries, kinds)) => return Table::new(entries, kinds, length),
            Err(error) => limit = error,
        }
    }
    let Mended { text, shifts, mut errors } = mend(subject);
    if let Some(text) = &text {
        let bytes = match text.borrowed() {
            AnyText::Utf8(text) => text.as_bytes(),
            AnyText::Bytes(bytes) => bytes,
        };
        match outline(subject, outliner, Material::Other(text.borrowed()), bytes.len()) {
            Ok((entries, kinds)) if bytes.len() <= LONGEST_INPUT => {
                let (entries, missing) = overlay(&entries, &shifts);
                let mut table = Table::new(entries, kinds, length);
                table.missing =
                    missing.into_iter().map(|(index, shift)| (index, bytes[shift.tokens.clone()].into())).collect();
                table.errors = errors;
                return table;
            }
            failed => errors.push(failed.err().flatten().unwrap_or_else(too_large)),
        }
    } else if errors.is_empty() {
        errors.push(limit.unwrap_or_else(too_large));
    }
    let mut table = partial(subject);
    table.errors = errors;
    table
}

fn too_large() -> Error {
    Error::new(Details::with_message(
        ErrorKind::TooLarge,
        0..0,
        "a syntax tree holds up to 4 GiB of input, and as many nodes",
    ))
}

/// The tree of valid material. Otherwise the limit that was passed, if any was.
fn outline(
    subject: &dyn Subject,
    outliner: Outliner<'_>,
    material: Material<'_>,
    length: usize,
) -> Result<(Vec<Entry>, Kinds), Option<Error>> {
    let mut events = EventLog::default();
    events.reset(Detail::Nodes, length);
    events.reach = NOT_COUNTING;
    let verdict = outliner(material, Purpose::Record(&mut events)).ok_or(None)?;
    if !verdict.is_valid {
        return Err(verdict.error);
    }
    let mut entries = events.finish().ok_or(None)?;
    if subject.rule().is_none_or(|rule| entries.last().is_none_or(|last| last.kind != events.kinds.of(rule))) {
        entries.push(Entry::new(Kind::ANONYMOUS, 0..length, entries.len()));
    }
    Ok((arrange(entries, &events.kinds), events.kinds))
}

/// The nodes that were complete when the parse failed, and the rest of the input as skipped.
fn partial(subject: &dyn Subject) -> Table {
    let mut runner = Runner::new(subject);
    let length = subject.length();
    let run = (length <= LONGEST_INPUT).then(|| runner.run(Material::Original(length), Detail::Nodes)).flatten();
    let mut entries = runner.way();
    let reach = run.map_or(0, |run| run.reach);
    let mut kinds = core::mem::take(&mut runner.events.kinds);
    let root = subject.rule().map_or(Kind::ANONYMOUS, |rule| kinds.of(rule));
    // The rule has matched, and input is left over.
    entries.pop_if(|last| last.kind == root && last.start == 0);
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
    Table::new(arrange(entries, &kinds), kinds, length)
}
