//! The state in which a rule's body is read.

use proc_macro2::Ident;

use super::attributes;
use super::cfg::Configuration;
use super::cursor::Cursor;
use super::names::Names;
use crate::diagnostic::{Diagnostic, Report, Result};
use crate::source::Source;
use crate::tree::{Grammar, Kind, Rule, RuleId};

/// Every stage of the macro recurses over the tree, and so does the compiler over its types.
pub(super) const DEEPEST: usize = 48;
/// One pair of brackets may hold a choice of sequences, and be repeated and bound.
pub(super) const TALLEST: usize = 4 * DEEPEST;

/// Reads the body of one rule.
///
/// A syntax error ends the body. Other mistakes are reported and leave a [`Kind::Unknown`], so that
/// the rest is still checked.
pub(super) struct Reader<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) id: RuleId,
    pub(super) rule: &'a Rule,
    pub(super) names: &'a Names,
    configuration: &'a Configuration,
    pub(super) report: &'a mut Report,
    /// The names that have been bound so far, on any path.
    pub(super) bound: Vec<Ident>,
    /// The body calls a rule whose header has a mistake.
    pub(super) is_tainted: bool,
    depth: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        id: RuleId,
        names: &'a Names,
        configuration: &'a Configuration,
        report: &'a mut Report,
    ) -> Self {
        Self {
            grammar,
            id,
            rule: &grammar.rules[id],
            names,
            configuration,
            report,
            bound: Vec::new(),
            is_tainted: false,
            depth: 0,
        }
    }

    /// Reports a mistake, and gives the node that stands for it.
    pub(super) fn mistake(&mut self, source: &Source, message: impl Into<String>) -> Kind {
        self.report.error(source, message);
        Kind::Unknown
    }

    /// Reads one level deeper into the tree.
    pub(super) fn nested<T>(
        &mut self,
        cursor: &mut Cursor,
        read: impl FnOnce(&mut Self, &mut Cursor) -> Result<T>,
    ) -> Result<T> {
        if self.depth == DEEPEST {
            return Err(too_deep(&cursor.since(cursor.at)));
        }
        self.depth += 1;
        let result = read(self, cursor);
        self.depth -= 1;
        result
    }

    /// Reads the attributes of an alternative, or of a level of operators.
    pub(super) fn is_enabled(&mut self, cursor: &mut Cursor) -> bool {
        attributes::conditions(cursor, self.configuration, self.report)
    }
}

pub(super) fn too_deep(source: &Source) -> Diagnostic {
    Diagnostic::new(source, "this expression is nested too deeply: move a part of it into a rule of its own")
}
