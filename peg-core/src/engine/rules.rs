//! What the macro tells the tools about a grammar's rules. A program that uses no tool links none of it.

/// The tables of one grammar, with an entry for each rule.
pub struct Grammar {
    /// The rules' names.
    pub names: &'static [&'static str],
    /// A set of the roles of [`Rule`].
    pub roles: &'static [u8],
    /// A shortest text that the rule is likely to match, or nothing.
    pub samples: &'static [&'static [u8]],
    /// The grammar's keywords and operators: its literals of two or more bytes.
    pub literals: &'static [&'static [u8]],
}

/// A rule: its grammar, and its place there.
#[derive(Clone, Copy)]
pub struct Rule(pub &'static Grammar, pub u16);

impl Rule {
    /// It matches only white space and comments.
    pub const BLANK: u8 = 1;
    /// It is `_`, `__` or `___`, and so no node.
    pub const PRIVATE: u8 = 2;
    /// It has `#[spaced]`.
    pub const SPACED: u8 = 4;
    /// It is an operator table.
    pub const TABLE: u8 = 8;

    #[inline(always)]
    pub(crate) fn is(self, role: u8) -> bool {
        self.0.roles[usize::from(self.1)] & role != 0
    }

    pub(crate) fn name(self) -> &'static str {
        self.0.names[usize::from(self.1)]
    }

    pub(crate) fn sample(self) -> &'static [u8] {
        self.0.samples[usize::from(self.1)]
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.0, other.0) && self.1 == other.1
    }
}
