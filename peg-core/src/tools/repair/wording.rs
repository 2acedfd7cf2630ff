//! Edits as errors.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::edit::Edit;
use super::layout::is_break;
use crate::error::{self, Advice, Details, Error, ErrorKind, Place, describe_next};
use crate::visible::Visible;

/// A message quotes so many characters.
const QUOTED: usize = 32;

/// One error for the edits of each failure, and of those that touch them. `failures` are what `parse` would have said.
pub(super) fn errors(edits: &[Edit], failures: &[Option<Error>], input: &[u8]) -> Vec<Error> {
    let are_one = |left: &Edit, right: &Edit| {
        let between = &input[left.range.end..right.range.start];
        let are_deletions = left.tokens.is_empty() && right.tokens.is_empty();
        left.failure == right.failure
            || between.is_empty()
            || (are_deletions && between.trim_ascii_start().is_empty() && !between.iter().copied().any(is_break))
    };
    edits.chunk_by(are_one).map(|group| error(group, failures[group[0].failure].as_ref(), input)).collect()
}

fn error(group: &[Edit], failure: Option<&Error>, input: &[u8]) -> Error {
    let deleting = || group.iter().map(|edit| &edit.range).filter(|range| !range.is_empty());
    let span: Range<usize> = deleting()
        .next()
        .zip(deleting().next_back())
        .map_or(group[0].range.clone(), |(first, last)| first.start..last.end);
    let mut new: Vec<u8> = Vec::new();
    for (index, edit) in group.iter().enumerate() {
        // Between two replacements lies text that stays.
        let last = group[..index].last().filter(|last| !last.range.is_empty() && !edit.tokens.is_empty());
        new.extend(last.map_or(&[][..], |last| &input[last.range.end..edit.range.start]));
        new.extend(&edit.text[if index == 0 { edit.tokens.start } else { 0 }..edit.tokens.end]);
    }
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
    let edits = group.iter().map(|edit| error::Edit::new(edit.range.clone(), &edit.text)).collect();
    let Some(mut error) = failure.cloned() else {
        return Error::new(Details::with_message(ErrorKind::Mismatch, span, &assumed)).mended_by(edits);
    };
    error.keep_word_found();
    let details: &mut Details = error.details_mut();
    details.message = Some(details.message.take().map_or(assumed.clone(), |own| format!("{own}; {assumed}")));
    (details.span, details.advice) = (span, Advice { is_binary: details.advice.is_binary, ..Advice::NONE });
    error.mended_by(edits)
}

/// Text in quotes, or the name of white space or of a character that cannot be seen.
fn quoted(text: &[u8]) -> String {
    let (first, length) = describe_next(text);
    let name = if text[0] == b' ' { "space" } else { &first };
    let count = text.len() / length;
    if text == b"\r\n" {
        return "a line break (CR LF)".to_string();
    } else if !name.starts_with('\'') && text.chunks(length).all(|unit| *unit == text[..length]) {
        return match (count, name.starts_with(['e', 'i'])) {
            _ if name.starts_with("byte 0x") && count == 1 => name.to_string(),
            (1, false) => format!("a {name}"),
            (1, true) => format!("an {name}"),
            _ if name.ends_with(char::is_lowercase) => format!("{count} {name}s"),
            _ => format!("{count} times {name}"),
        };
    }
    let text = Some(text.trim_ascii()).filter(|solid| !solid.is_empty()).unwrap_or(text);
    let start = String::from_utf8_lossy(&text[..text.len().min(4 * QUOTED + 4)]);
    let is_white = text.trim_ascii().is_empty();
    let shown: String =
        start.chars().take_while(|next| is_white || !matches!(next, '\n' | '\r')).take(QUOTED).collect();
    format!("`{}{}`", Visible(&shown), if shown.len() < start.len() { "…" } else { "" })
}

/// Gives each error its line and column in `input`.
pub(super) fn locate(errors: &mut [Error], input: &[u8]) {
    Details::locate(errors.iter_mut().map(Error::details_mut), input, (0, Place::START));
}
