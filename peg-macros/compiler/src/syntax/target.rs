//! What follows the `:` of a binding: a name, `_`, or a tuple of those.

use proc_macro2::Delimiter;

use super::cursor::Cursor;
use super::reader::Reader;
use super::rust::usable_name;
use crate::diagnostic::{Diagnostic, Result};
use crate::hygiene::same_name;
use crate::tree::{Binder, Pattern};

/// The expansion nests a pair for each name.
const MOST_PARTS: usize = 32;

impl Reader<'_> {
    /// Adds the pattern's names to `binders`.
    pub(super) fn pattern(&mut self, cursor: &mut Cursor, binders: &mut Vec<Binder>) -> Result<Pattern> {
        let Some(group) = cursor.eat_group(Delimiter::Parenthesis) else { return name(cursor, binders) };
        let mut inside = Cursor::inside(&group);
        let mut parts: Vec<Pattern> = Vec::new();
        let mut has_comma = false;
        while parts.is_empty() || !inside.is_done() {
            if inside.sees("..") {
                return Err(Diagnostic::new(
                    inside.span(),
                    "a tuple pattern lists all of its parts: write `_` for each that is not needed",
                ));
            }
            parts.push(self.nested(&mut inside, |reader, inside| reader.pattern(inside, binders))?);
            if parts.len().max(binders.len()) > MOST_PARTS {
                return Err(Diagnostic::new(
                    group.span(),
                    format!("a tuple pattern can have at most {MOST_PARTS} parts"),
                ));
            }
            if inside.eat(",") {
                has_comma = true;
            } else {
                inside.expect_end("`,` or `)`")?;
            }
        }
        Ok(if has_comma { Pattern::Tuple(parts, group.span()) } else { parts.remove(0) })
    }
}

fn name(cursor: &mut Cursor, binders: &mut Vec<Binder>) -> Result<Pattern> {
    let name = cursor.eat_ident().ok_or_else(|| cursor.expected("a name after `:`, as in `expression:name`"))?;
    usable_name(&name)?;
    if name == "_" {
        return Ok(Pattern::Ignored);
    }
    if binders.iter().any(|earlier| same_name(&earlier.ident, &name)) {
        return Err(Diagnostic::new(name.span(), format!("`{name}` is bound twice in this pattern")));
    }
    binders.push(Binder::new(&name));
    Ok(Pattern::Name(binders.len() - 1))
}
