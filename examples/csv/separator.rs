//! Which character separates the fields.

use std::collections::BTreeSet;

/// What the rows so far say about the separator.
#[derive(Clone, Copy)]
pub struct Guess {
    pub separator: char,
    pub basis: Basis,
    /// How many have been read, with the empty ones.
    pub rows: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Basis {
    Nothing,
    /// Rows of one field: a title, or a single column of a comma file.
    OneColumn,
    /// One row, which may be a title.
    OneRow,
    /// That row has commas, and from `row` on all that have one also have another mark, such as `rival`.
    Contested {
        row: usize,
        rival: char,
    },
    Settled,
}

impl Guess {
    pub fn new(chosen: Option<char>) -> Self {
        let basis: Basis = if chosen.is_some() { Basis::Settled } else { Basis::Nothing };
        Self { separator: chosen.unwrap_or(','), basis, rows: 0 }
    }

    /// Takes in a `sep=` line, which yields to a flag.
    pub fn declare(&mut self, separator: char) {
        if self.basis != Basis::Settled {
            *self = Self::new(Some(separator));
        }
    }

    /// Takes in the commas, semicolons and tabs that the next row has outside quotes.
    ///
    /// Counting fields cannot settle a doubt: `Name;Price, EUR` above `Tea;1,50` has two in each row, either way.
    pub fn weigh(&mut self, marks: &[char]) -> Result<(), String> {
        if let (Basis::Nothing, Some(first)) = (self.basis, marks.first()) {
            self.separator = *first;
        }
        let (row, is_split): (usize, bool) = (self.rows + 1, marks.contains(&self.separator));
        self.basis = match (self.basis, marks.iter().find(|mark| **mark != self.separator)) {
            (Basis::Nothing, None) if !is_split => Basis::OneColumn,
            (basis, None) if !is_split => basis,
            (Basis::Nothing | Basis::OneColumn, None) => Basis::OneRow,
            (_, None) => Basis::Settled,
            // Titles and numbers often hold a comma, and seldom a semicolon or a tab.
            (Basis::OneRow, Some(_)) if is_split && self.separator != ',' => Basis::Settled,
            (Basis::OneRow, Some(&rival)) if is_split => Basis::Contested { row, rival },
            (basis @ Basis::Contested { .. }, Some(_)) if is_split => basis,
            (_, Some(_)) => return Err(self.doubt(row, marks)),
        };
        Ok(())
    }

    /// Asks the user to choose between the guess and the `marks` of a row.
    pub fn doubt(&self, row: usize, marks: &[char]) -> String {
        let candidates: BTreeSet<char> = marks.iter().copied().chain([self.separator]).collect();
        let names: String = candidates.iter().map(|mark| format!("{mark:?}")).collect::<Vec<String>>().join(" or ");
        let example: char = candidates.into_iter().find(|mark| *mark != ',').unwrap_or(',');
        format!(
            "the separator is ambiguous in row {row}: it could be {names}; choose one, as in --separator {example:?}"
        )
    }
}
