//! What the macro tells the tools about a grammar's rules. A program that uses no tool links none of it.

/// The tables of one grammar, with an entry for each rule.
pub struct Grammar {
    /// The rules' names, and after them those of the fields.
    pub names: &'static [&'static str],
    /// A set of the roles of [`Rule`].
    pub roles: &'static [u8],
    /// The fields that its nodes may have, as places in `names`. An operator table has its left operand first.
    pub fields: &'static [&'static [u16]],
    /// A shortest text that the rule is likely to match, or nothing.
    pub samples: &'static [&'static [u8]],
    /// The grammar's keywords and operators: its literals of two or more bytes.
    pub literals: &'static [&'static [u8]],
}

/// A rule or a field: its grammar, and its place there.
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
    /// It has `#[hidden]`.
    pub const HIDDEN: u8 = 16;
    /// It has `#[collapse]`.
    pub const COLLAPSE: u8 = 32;
    /// It has `#[token]`.
    pub const TOKEN: u8 = 64;
    /// It is the `x` of `x (separator x)*`, whose first call is no iteration and yet an item of that list.
    pub const LISTED: u8 = 128;

    #[inline(always)]
    pub(crate) fn is(self, role: u8) -> bool {
        self.0.roles[usize::from(self.1)] & role != 0
    }

    pub(crate) fn name(self) -> &'static str {
        self.0.names[usize::from(self.1)]
    }

    pub(crate) fn fields(self) -> &'static [u16] {
        self.0.fields[usize::from(self.1)]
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
