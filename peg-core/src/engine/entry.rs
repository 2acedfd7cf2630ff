//! The entries of an event log, which are also those of a syntax tree.

use alloc::vec::Vec;
use core::ops::Range;

use super::rules::{Grammar, Rule};

/// Entries hold positions up to this.
pub(crate) const LONGEST_INPUT: usize = u32::MAX as usize - 1;

/// A stretch of input, and what it is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// How many entries lie inside it: just before it in an event log, and just after it in a tree.
    pub(crate) size: u32,
    pub(crate) kind: Kind,
    /// The field that a node or a group is in, the [`Circumstances`](super::history::Circumstances) of an item, or which
    /// [`Skip`](super::history::Skip) it stands for. 0 is no field.
    pub(crate) tag: u16,
}

const _: () = assert!(size_of::<Entry>() == 16);

impl Entry {
    #[inline(always)]
    #[expect(clippy::cast_possible_truncation, reason = "the entries of a longer input or event log are never read")]
    pub(crate) fn new(kind: Kind, span: Range<usize>, size: usize) -> Self {
        Self { start: span.start as u32, end: span.end as u32, size: size as u32, kind, tag: 0 }
    }

    #[inline]
    pub(crate) fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// `shift` is added with wrapping.
    #[inline]
    pub(crate) fn moved(self, shift: u32) -> Self {
        Self { start: self.start.wrapping_add(shift), end: self.end.wrapping_add(shift), ..self }
    }
}

/// One of the constants, or a rule as [`Kinds`] has numbered it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kind(u16);

impl Kind {
    /// What `_` has matched. Even an empty one parts two tokens.
    pub(crate) const BLANK: Self = Self(0);
    /// An operator applies to all of its table's match so far.
    pub(crate) const POSTFIX: Self = Self(1);
    /// The same for an operator that ends with an operand.
    pub(crate) const OPERATOR: Self = Self(2);
    /// Stands for entries that the memo table shares. Its span says which, and it holds none itself.
    pub(super) const SHARED: Self = Self(3);
    /// An iteration that its loop could do without.
    pub(crate) const ITERATION: Self = Self(4);
    /// The same, but a test reads it, or it leaves another environment than it found.
    pub(crate) const NOTED_ITERATION: Self = Self(5);
    /// An iteration that its loop needs.
    pub(crate) const REQUIRED_ITERATION: Self = Self(6);
    /// Input that a repair has left out.
    pub(crate) const SKIPPED: Self = Self(7);
    /// Where a repair has put something in.
    pub(crate) const MISSING: Self = Self(8);
    /// Puts the nodes directly in it into a field.
    pub(crate) const GROUP: Self = Self(9);
    /// Iterations that a later run may take over.
    pub(crate) const ITEM: Self = Self(10);
    /// Stands for items of an earlier tree.
    pub(crate) const REUSED: Self = Self(11);
    /// A node of a parser that is no rule.
    pub(crate) const ANONYMOUS: Self = Self(12);
    const FIRST_RULE: u16 = 13;

    #[inline]
    pub(crate) fn is_node(self) -> bool {
        self.0 >= Self::ANONYMOUS.0
    }

    /// Whether a tree reads the same without the entry itself.
    #[inline]
    pub(crate) fn is_transparent(self) -> bool {
        matches!(self, Self::GROUP | Self::ITEM | Self::REUSED)
    }
}

/// The numbers of the rules and the fields of all grammars that have been met.
#[derive(Clone, Default)]
pub(crate) struct Kinds {
    /// The address of the last grammar, and the number of its first rule.
    last: (usize, u16),
    grammars: Vec<(&'static Grammar, u16)>,
    /// Those of each number.
    roles: Vec<u8>,
}

impl Kinds {
    #[inline(always)]
    pub(crate) fn of(&mut self, Rule(grammar, index): Rule) -> Kind {
        if self.last.0 != core::ptr::from_ref(grammar).addr() {
            self.turn_to(grammar);
        }
        Kind(self.last.1.saturating_add(index))
    }

    #[cold]
    fn turn_to(&mut self, grammar: &'static Grammar) {
        let known = self.grammars.iter().find(|known| core::ptr::eq(known.0, grammar)).map(|known| known.1);
        let after =
            |(last, first): &(&Grammar, u16)| first.saturating_add(last.names.len().try_into().unwrap_or(u16::MAX));
        let first = known.unwrap_or_else(|| self.grammars.last().map_or(Kind::FIRST_RULE, after));
        if known.is_none() {
            self.grammars.reserve_exact(1);
            self.grammars.push((grammar, first));
            self.roles.resize(first.into(), 0);
            self.roles.extend(grammar.roles);
        }
        self.last = (core::ptr::from_ref(grammar).addr(), first);
    }

    #[inline]
    pub(crate) fn rule(&self, kind: Kind) -> Option<Rule> {
        self.grammars.iter().rev().find_map(|(grammar, first)| Some(Rule(grammar, kind.0.checked_sub(*first)?)))
    }

    /// The tag of the field that is written as that rule.
    #[inline(always)]
    pub(crate) fn tag(&mut self, field: Rule) -> u16 {
        self.of(field).0
    }

    pub(crate) fn field_name(&self, tag: u16) -> Option<&'static str> {
        self.rule(Kind(tag)).map(Rule::name)
    }

    /// The tag of the left operand of an operator table.
    pub(crate) fn left_operand(&self, table: Kind) -> u16 {
        let tag = |rule: Rule| Some((table.0 - rule.1).saturating_add(*rule.fields().first()?));
        self.rule(table).and_then(tag).unwrap_or(0)
    }

    /// Whether `kind` is `_`, or a rule that matches only such things.
    #[inline]
    pub(crate) fn is_blank(&self, kind: Kind) -> bool {
        kind == Kind::BLANK || self.is(kind, Rule::BLANK)
    }

    /// Whether `kind` is a rule with one of those roles.
    #[inline]
    pub(crate) fn is(&self, kind: Kind, role: u8) -> bool {
        self.roles(kind) & role != 0
    }

    #[inline]
    pub(crate) fn roles(&self, kind: Kind) -> u8 {
        self.roles.get(usize::from(kind.0)).copied().unwrap_or(0)
    }
}
