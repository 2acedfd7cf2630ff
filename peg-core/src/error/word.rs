//! Words in text, and how near two are.

use alloc::string::String;

use arrayvec::ArrayVec;

pub(crate) use super::case::lowercase;
use super::case::uppercase;
use super::found::{describe_next, first_character};
use crate::visible::{Words, quote_text};

/// A word is cut off after about this many bytes.
pub(crate) const LONGEST_WORD: usize = 48;

pub(crate) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The length of the word that `rest` starts with. `signs` may stand in it too, but not first.
pub(crate) fn word_length(rest: &[u8], signs: &str) -> usize {
    let mut length = 0;
    while length < LONGEST_WORD
        && let Some(next) = first_character(&rest[length..])
        && (is_word_character(next) || (length > 0 && signs.contains(next)))
    {
        length += next.len_utf8();
    }
    length
}

/// Whether `at` lies just after a character of a word. Any that is not ASCII is taken for one.
pub(crate) fn follows_word(text: &[u8], at: usize) -> bool {
    text[..at].last().is_some_and(|byte| !byte.is_ascii() || is_word_character(char::from(*byte)))
}

/// The word that a literal starts with, if that starts with a letter and has two characters or more.
pub(crate) fn as_keyword(literal: &[u8]) -> Option<&[u8]> {
    let word = starts_with_letter(literal).then(|| &literal[..word_length(literal, "-")]);
    word.filter(|word| letters(word).nth(1).is_some())
}

pub(crate) fn starts_with_letter(text: &[u8]) -> bool {
    first_character(text).is_some_and(char::is_alphabetic)
}

/// The characters of a word.
pub(crate) fn letters(word: &[u8]) -> impl Iterator<Item = char> {
    word.utf8_chunks().flat_map(|chunk| chunk.valid().chars())
}

/// Text in quotes, or the name of its one character.
pub(crate) fn describe_text(text: &[u8]) -> Words {
    match describe_next(text) {
        (character, length) if length == text.len() => character,
        _ => quote_text(text, ""),
    }
}

/// How far `word` is from being `keyword`, unless that is more than a slip. Only the same word gives 0.
pub(crate) fn slips(word: &[u8], keyword: &[u8], ignores_case: bool) -> Option<u8> {
    if word.len().max(keyword.len()) > LONGEST_WORD {
        return None;
    }
    let [typed, meant]: [ArrayVec<char, LONGEST_WORD>; 2] =
        [word, keyword].map(|text| letters(text).map(lowercase).collect());
    // Two slips in a short keyword make too many other words.
    let most = if meant.len() < 6 { 1 } else { 2 };
    if typed.len().abs_diff(meant.len()) > most.into() || typed.len() < 2 {
        return None;
    }
    let edits = (0..=most).find(|edits| is_within(&typed, &meant, *edits))?;
    let is_capital = |text: &[u8]| first_character(text).is_some_and(|first| lowercase(first) != first);
    let differs_in_case = !ignores_case && is_capital(word) != is_capital(keyword);
    let is_swap = typed.iter().eq(meant.iter().rev());
    if edits > 0 && ((meant.len() == 2 && !is_swap) || (edits == most && differs_in_case)) {
        return None;
    }
    Some(if edits == 0 && (ignores_case || word == keyword) { 0 } else { edits + 1 })
}

/// Whether so many insertions, deletions, replacements and swaps make the two the same.
fn is_within(left: &[char], right: &[char], edits: u8) -> bool {
    let same = left.iter().zip(right).take_while(|(left, right)| left == right).count();
    let (left, right) = (&left[same..], &right[same..]);
    if left.is_empty() || right.is_empty() || edits == 0 {
        return left.len().max(right.len()) <= edits.into();
    }
    let is_swap = matches!((left, right), ([a, b, ..], [c, d, ..]) if (a, b) == (d, c));
    let mut skips = [(1, 0), (0, 1), (1, 1)].into_iter().chain(is_swap.then_some((2, 2)));
    skips.any(|(from_left, from_right)| is_within(&left[from_left..], &right[from_right..], edits - 1))
}

/// A keyword that ignores case, in the case of the `word` that was typed for it.
pub(crate) fn in_case_of(keyword: &[u8], word: &[u8]) -> String {
    let is_in_capitals = letters(word).all(|letter| uppercase(letter) == letter);
    letters(keyword).map(|letter| if is_in_capitals { uppercase(letter) } else { lowercase(letter) }).collect()
}

#[cfg(test)]
mod tests {
    use super::slips;

    #[test]
    fn a_slip_is_near_and_another_word_is_not() {
        for (word, keyword, wanted) in [
            ("select", "select", Some(0)),
            ("True", "true", Some(1)),
            ("form", "from", Some(2)),
            ("fromm", "from", Some(2)),
            ("slct", "select", Some(3)),
            ("fi", "if", Some(2)),
            ("id", "if", None),
            ("n", "in", None),
            ("Ann", "nan", None),
            ("farm", "from", None),
            ("тогад", "тогда", Some(2)),
            ("ад", "да", Some(2)),
            ("до", "да", None),
            ("Wähle", "wähle", Some(1)),
            ("sect", "selects", None),
        ] {
            assert_eq!(slips(word.as_bytes(), keyword.as_bytes(), false), wanted, "{word}");
        }
    }
}
