//! What is found out before the optimiser adds rules and redirects calls.

use proc_macro2::TokenStream;

use super::survey;
use super::usage::Usage;
use crate::check::Checked;

/// The findings that speak of the user's own rules.
pub struct AsWritten {
    pub(super) rules: usize,
    /// The names of all fields, sorted. They follow those rules in the table of names.
    pub(super) fields: Vec<String>,
    pub(super) usage: Usage,
    /// The static `__GRAMMAR`.
    pub(super) tables: TokenStream,
}

impl AsWritten {
    pub fn new(checked: &Checked) -> Self {
        let Checked { grammar, facts, .. } = checked;
        let (rules, fields) = (grammar.rules.len(), survey::field_names(grammar));
        let tables = super::tables::tables(grammar, facts, &|name| field_index(rules, &fields, name));
        Self { rules, fields, usage: Usage::new(checked), tables }
    }

    /// Where a field stands in the table of names.
    pub(super) fn field_index(&self, name: &str) -> u16 {
        field_index(self.rules, &self.fields, name)
    }

    /// The same for a rule. The optimiser's follow the fields.
    pub(super) fn rule_index(&self, id: usize) -> usize {
        if id < self.rules { id } else { id + self.fields.len() }
    }
}

fn field_index(rules: usize, fields: &[String], name: &str) -> u16 {
    (rules + fields.partition_point(|other| other.as_str() < name)).try_into().unwrap_or(u16::MAX)
}
