//! The other case of a letter, for advice on keywords.
//!
//! The standard library's tables would be in every program that can show an error. These ranges hold the Latin, Greek,
//! Cyrillic and Armenian alphabets. Any other letter is taken to have one case, which costs at most a piece of advice.

/// The first and the last capital, the step from one to the next, and the distance to its small letter.
type Row = (u32, u32, u32, u32);

const CAPITALS: [Row; 26] = [
    (0xC0, 0xD6, 1, 32),
    (0xD8, 0xDE, 1, 32),
    (0x100, 0x12E, 2, 1),
    (0x132, 0x136, 2, 1),
    (0x139, 0x147, 2, 1),
    (0x14A, 0x176, 2, 1),
    (0x179, 0x17D, 2, 1),
    (0x18F, 0x18F, 1, 202),
    (0x1A0, 0x1A4, 2, 1),
    (0x1AF, 0x1AF, 1, 1),
    (0x1F8, 0x21E, 2, 1),
    (0x386, 0x386, 1, 38),
    (0x388, 0x38A, 1, 37),
    (0x38C, 0x38C, 1, 64),
    (0x38E, 0x38F, 1, 63),
    (0x391, 0x3A1, 1, 32),
    (0x3A3, 0x3AB, 1, 32),
    (0x400, 0x40F, 1, 80),
    (0x410, 0x42F, 1, 32),
    (0x460, 0x480, 2, 1),
    (0x48A, 0x4BE, 2, 1),
    (0x4C1, 0x4CD, 2, 1),
    (0x4D0, 0x52E, 2, 1),
    (0x531, 0x556, 1, 48),
    (0x1E00, 0x1E94, 2, 1),
    (0x1EA0, 0x1EFE, 2, 1),
];

pub(crate) fn lowercase(letter: char) -> char {
    let code = u32::from(letter);
    match letter {
        ..='\x7F' => letter.to_ascii_lowercase(),
        'İ' => 'i',
        _ => {
            CAPITALS.iter().find(|row| holds(row, code)).and_then(|row| char::from_u32(code + row.3)).unwrap_or(letter)
        }
    }
}

pub(super) fn uppercase(letter: char) -> char {
    let capital = |row: &Row| u32::from(letter).checked_sub(row.3).filter(|code| holds(row, *code));
    match letter {
        ..='\x7F' => letter.to_ascii_uppercase(),
        'ı' => 'I',
        'ς' => 'Σ',
        _ => CAPITALS.iter().find_map(capital).and_then(char::from_u32).unwrap_or(letter),
    }
}

fn holds(&(first, last, step, _): &Row, code: u32) -> bool {
    (first..=last).contains(&code) && (code - first).is_multiple_of(step)
}

#[cfg(test)]
mod tests {
    use super::{lowercase, uppercase};

    #[test]
    fn a_letter_gets_the_case_of_the_standard_library_or_none() {
        for letter in '\0'..=char::MAX {
            assert!([Some(letter), letter.to_lowercase().next()].contains(&Some(lowercase(letter))), "{letter}");
            assert!([Some(letter), letter.to_uppercase().next()].contains(&Some(uppercase(letter))), "{letter}");
        }
    }

    #[test]
    fn the_common_alphabets_have_both_cases() {
        for letter in ('a'..='z').chain('а'..='џ').chain("äéñøłžğșəơưệάλώґәա".chars()) {
            assert!(uppercase(letter) != letter && lowercase(uppercase(letter)) == letter, "{letter}");
        }
    }
}
