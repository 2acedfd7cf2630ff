//! What the grammar has to know to tell where a line or a block ends.

/// How many brackets are open. Inside any, a line break is a blank.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Brackets(pub usize);

/// The width of a margin. It is measured twice, as Python refuses blocks whose nesting depends on the size of a tab.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Indent {
    /// With a tab stop at every eighth column.
    pub columns: usize,
    /// With a tab as one column.
    pub characters: usize,
}

impl Indent {
    /// Measures spaces, tabs, form feeds and continued lines.
    pub fn of(margin: &str) -> Self {
        let (mut columns, mut characters) = (0, 0);
        for byte in margin.bytes() {
            match byte {
                b' ' => (columns, characters) = (columns + 1, characters + 1),
                b'\t' => (columns, characters) = (columns / 8 * 8 + 8, characters + 1),
                // As in CPython, the first backslash that is indented settles both measures.
                b'\\' if columns > 0 => return Self { columns, characters: columns },
                _ => (columns, characters) = (0, 0),
            }
        }
        Self { columns, characters }
    }
}
