//! Which character separates the fields.

use std::collections::BTreeSet;

/// The rows that [`infer`] should see: more than titles take.
pub const ROWS: usize = 20;

/// A row that is not empty.
pub struct Row {
    /// From 1, with the empty rows counted.
    pub number: usize,
    /// Its commas, semicolons and tabs outside quotes.
    pub marks: Vec<char>,
}

/// The separator that a flag or a `sep=` line names.
pub fn named(text: &[u8]) -> Option<char> {
    match text {
        b"tab" | b"\\t" => Some('\t'),
        b"\"" | b"\r" | b"\n" => None,
        _ => str::from_utf8(text).ok()?.parse().ok(),
    }
}

/// The separator of an input that starts with `rows`, or a message if it could be more than one.
///
/// Counting fields cannot settle a doubt: `Name;Price, EUR` above `Tea;1,50` has two in each row, either way.
pub fn infer(rows: &[Row]) -> Result<char, String> {
    let marked: Vec<&Row> = rows.iter().filter(|row| !row.marks.is_empty()).collect();
    let Some((first, later)) = marked.split_first() else { return Ok(',') };
    let separator: char = first.marks[0];
    let has_other = |row: &Row| row.marks.iter().any(|mark| *mark != separator);
    let fits = |row: &Row| row.marks.iter().filter(|mark| **mark == separator).count() == first.marks.len();

    // This is a table under a title, or a single column of a comma file.
    if separator != ',' && rows[0].marks.is_empty() {
        return Err(doubt(first, ','));
    }
    // Another mark is data in a row that fits the first. But if all later rows have one, a comma may be in a title.
    let may_be_title: bool = separator == ',' && later.iter().all(|row| has_other(row));
    match marked.iter().find(|row| has_other(row) && (may_be_title || !fits(row))) {
        Some(row) => Err(doubt(row, separator)),
        None => Ok(separator),
    }
}

fn doubt(row: &Row, rival: char) -> String {
    let candidates: BTreeSet<char> = row.marks.iter().copied().chain([rival]).collect();
    let names: Vec<String> = candidates.iter().map(|mark| format!("{mark:?}")).collect();
    let (number, names): (usize, String) = (row.number, names.join(" or "));
    let example: char = candidates.into_iter().find(|mark| *mark != ',').unwrap_or(rival);
    format!(
        "the separator is ambiguous in row {number}: it could be {names}; choose one, as in --separator {example:?}"
    )
}
