//! Builds the tables of a file, by TOML's rules on what may be defined and extended where.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use super::syntax::{Key, Name, Pair, Scalar, Section, Written};

/// How deep a key may lie. Building, printing and dropping a table all recurse that far.
pub const MAX_DEPTH: usize = 256;

pub enum Value<'a> {
    Scalar(Scalar<'a>),
    Array(Vec<Value<'a>>),
    Table(Table<'a>),
    /// Made by `[[headers]]`, so never empty.
    Tables(Vec<Table<'a>>),
}

pub struct Table<'a> {
    /// In the order of the file.
    pub entries: Vec<(Cow<'a, str>, Value<'a>)>,
    positions: HashMap<Cow<'a, str>, usize>,
    origin: Origin,
    depth: usize,
}

/// What made a table, which decides what may add to it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// It is only a parent in a header, and may still be defined.
    Implied,
    Header,
    DottedKey,
    Inline,
}

/// A broken rule, and the key that broke it.
pub struct Fault {
    pub span: Range<usize>,
    pub message: String,
}

/// Makes the root table.
pub fn build<'a>(pairs: Vec<Pair<'a>>, sections: Vec<Section<'a>>) -> Result<Table<'a>, Fault> {
    let mut root = Table::new(Origin::Header, 0);
    root.fill(pairs)?;
    for Section { key, is_array, pairs } in sections {
        let parent: &mut Table<'a> = key.parents.iter().try_fold(&mut root, Table::enter_by_header)?;
        let table: &mut Table<'a> = if is_array { parent.append(&key.last)? } else { parent.define(&key.last)? };
        table.fill(pairs)?;
    }
    Ok(root)
}

impl<'a> Table<'a> {
    fn new(origin: Origin, depth: usize) -> Self {
        Self { entries: Vec::new(), positions: HashMap::new(), origin, depth }
    }

    fn fill(&mut self, pairs: Vec<Pair<'a>>) -> Result<(), Fault> {
        for (Key { parents, last }, written) in pairs {
            let table: &mut Self = parents.iter().try_fold(&mut *self, Self::enter_by_dot)?;
            if let Some(&position) = table.positions.get(&last.text) {
                return Err(conflict(&last, &table.entries[position].1));
            }
            let value: Value<'a> = Value::new(written, table.depth + 1)?;
            table.get_or_insert(&last, |_| value)?;
        }
        Ok(())
    }

    /// Follows `name` in `name.key = value`.
    fn enter_by_dot(&mut self, name: &Name<'a>) -> Result<&mut Self, Fault> {
        self.claim(name, Origin::DottedKey, &[Origin::Implied, Origin::DottedKey])
    }

    /// Opens `[name]`.
    fn define(&mut self, name: &Name<'a>) -> Result<&mut Self, Fault> {
        self.claim(name, Origin::Header, &[Origin::Implied])
    }

    /// Gives `origin` to the table `name`, which must be new or have one of the `allowed` origins.
    fn claim(&mut self, name: &Name<'a>, origin: Origin, allowed: &[Origin]) -> Result<&mut Self, Fault> {
        let value: &mut Value<'a> = self.get_or_imply(name)?;
        let is_free: bool = matches!(value, Value::Table(table) if allowed.contains(&table.origin));
        match (value, is_free) {
            (Value::Table(table), true) => {
                table.origin = origin;
                Ok(table)
            }
            (other, _) => Err(conflict(name, other)),
        }
    }

    /// Follows `name` in `[name.child]`.
    fn enter_by_header(&mut self, name: &Name<'a>) -> Result<&mut Self, Fault> {
        let value: &mut Value<'a> = self.get_or_imply(name)?;
        let is_inline: bool = matches!(value, Value::Table(table) if table.origin == Origin::Inline);
        match (value, is_inline) {
            (Value::Table(table), false) => Ok(table),
            (Value::Tables(tables), _) => Ok(tables.last_mut().expect("a header has added a table")),
            (other, _) => Err(conflict(name, other)),
        }
    }

    /// Opens `[[name]]`.
    fn append(&mut self, name: &Name<'a>) -> Result<&mut Self, Fault> {
        let table = Self::new(Origin::Header, self.depth + 1);
        match self.get_or_insert(name, |_| Value::Tables(Vec::new()))? {
            Value::Tables(tables) => {
                let position: usize = tables.len();
                tables.push(table);
                Ok(&mut tables[position])
            }
            other => Err(conflict(name, other)),
        }
    }

    fn get_or_imply(&mut self, name: &Name<'a>) -> Result<&mut Value<'a>, Fault> {
        self.get_or_insert(name, |depth| Value::Table(Self::new(Origin::Implied, depth)))
    }

    fn get_or_insert(
        &mut self,
        name: &Name<'a>,
        make: impl FnOnce(usize) -> Value<'a>,
    ) -> Result<&mut Value<'a>, Fault> {
        if self.depth >= MAX_DEPTH {
            let message: String = format!("this key is nested more than {MAX_DEPTH} levels deep");
            return Err(Fault { span: name.span.clone(), message });
        }
        let position: usize = *self.positions.entry(name.text.clone()).or_insert(self.entries.len());
        if position == self.entries.len() {
            self.entries.push((name.text.clone(), make(self.depth + 1)));
        }
        Ok(&mut self.entries[position].1)
    }
}

impl<'a> Value<'a> {
    fn new(written: Written<'a>, depth: usize) -> Result<Self, Fault> {
        match written {
            Written::Scalar(scalar) => Ok(Self::Scalar(scalar)),
            Written::Array(elements) => {
                let mut values: Vec<Self> = Vec::with_capacity(elements.len());
                for element in elements {
                    values.push(Self::new(element, depth + 1)?);
                }
                Ok(Self::Array(values))
            }
            Written::Table(pairs) => {
                let mut table = Table::new(Origin::Inline, depth);
                table.fill(pairs)?;
                Ok(Self::Table(table))
            }
        }
    }
}

fn conflict(name: &Name<'_>, existing: &Value<'_>) -> Fault {
    let what: &str = match existing {
        Value::Scalar(_) => "a value",
        Value::Array(_) => "an array, which cannot be extended",
        Value::Tables(_) => "an array of tables",
        Value::Table(table) => match table.origin {
            Origin::Implied => "a table",
            Origin::Header => "a table, by a header",
            Origin::DottedKey => "a table, by a dotted key",
            Origin::Inline => "an inline table, which cannot be extended",
        },
    };
    Fault { span: name.span.clone(), message: format!("`{}` is already defined as {what}", name.text) }
}
