//! Edits as errors.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::edit::Edit;
use crate::error::{Advice, Details, Error, ErrorKind, Place};

/// A message quotes so many characters.
const QUOTED: usize = 32;

/// One error for each group of edits that only white space parts. `failures` are what `parse` would have said.
pub(super) fn errors(edits: &[Edit], failures: &[Option<Error>], input: &[u8]) -> Vec<Error> {
    let are_one = |left: &Edit, right: &Edit| {
        left.failure == right.failure && input[left.range.end..right.range.start].trim_ascii_start().is_empty()
    };
    edits.chunk_by(are_one).map(|group| error(group, failures[group[0].failure].as_ref(), input)).collect()
}

fn error(group: &[Edit], failure: Option<&Error>, input: &[u8]) -> Error {
    let deleting = || group.iter().map(|edit| &edit.range).filter(|range| !range.is_empty());
    let span: Range<usize> = deleting()
        .next()
        .zip(deleting().next_back())
        .map_or(group[0].range.clone(), |(first, last)| first.start..last.end);
    let new: Vec<u8> = group.iter().flat_map(|edit| &edit.text[..edit.tokens.end]).copied().collect();
    let new: Option<String> = match group {
        _ if group.iter().all(|edit| edit.tokens.is_empty()) => None,
        [Edit { name: Some(name), .. }] => Some(format!("{name}, such as {}", quoted(&new))),
        _ => Some(quoted(&new)),
    };
    let assumed: String = match new {
        Some(new) if span.is_empty() => format!("insert {new}"),
        Some(new) => format!("replace {} with {new}", quoted(&input[span.clone()])),
        None => format!("delete {}", quoted(&input[span.clone()])),
    };
    let Some(mut error) = failure.cloned() else {
        return Error::new(Details::with_message(ErrorKind::Mismatch, span, &assumed));
    };
    error.keep_word_found();
    let details: &mut Details = error.details_mut();
    details.message = Some(details.message.take().map_or(assumed.clone(), |own| format!("{own}; {assumed}")));
    (details.span, details.advice) = (span, Advice::NONE);
    error
}

fn quoted(text: &[u8]) -> String {
    match text.trim_ascii() {
        [] if text.contains(&b'\n') => "a line break".to_string(),
        [] => "a space".to_string(),
        text => {
            let start = String::from_utf8_lossy(&text[..text.len().min(4 * QUOTED + 4)]);
            let shown: String =
                start.chars().take_while(|character| !matches!(character, '\n' | '\r')).take(QUOTED).collect();
            format!("`{shown}{}`", if shown.len() < start.len() { "…" } else { "" })
        }
    }
}

/// Gives each error its line and column in `input`.
pub(super) fn locate(errors: &mut [Error], input: &[u8]) {
    Details::locate(errors.iter_mut().map(Error::details_mut), input, (0, Place::START));
}
