//! Tokens that have tokens inside them.

use crate::Value;

/// A token that `@(…)` can descend into, and that `#SYMBOL` can match.
///
/// ```
/// use peg_core::{grammar, Parser, Tree};
///
/// enum Xml { Tag(&'static str), Text(String), Element(Vec<Xml>) }
///
/// impl Tree for Xml {
///     fn elements(&self) -> Option<impl Iterator<Item = &Self>> {
///         match self { Xml::Element(children) => Some(children.iter()), _ => None }
///     }
///     fn is_symbol(&self, name: &str) -> bool {
///         matches!(self, Xml::Tag(tag) if *tag == name)
///     }
/// }
///
/// grammar! {
///     type Input = [Xml];
///     title -> &'input str = @(#h1 [Xml::Text(text)] { text.as_str() });
/// }
///
/// let page = [Xml::Element(vec![Xml::Tag("h1"), Xml::Text("Hello".into())])];
/// assert_eq!(title().parse(&page), Ok("Hello"));
/// ```
#[diagnostic::on_unimplemented(
    message = "`@(…)` and `#SYMBOL` need tokens that are trees, and `{Self}` is not one",
    label = "implement `peg_core::Tree` for `{Self}`"
)]
pub trait Tree {
    /// The elements that `@(…)` reads, or `None` for an atom.
    fn elements(&self) -> Option<impl Iterator<Item = &Self>>;

    /// Whether `#name` matches this token. By default nothing does.
    fn is_symbol(&self, name: &str) -> bool {
        let _ = name;
        false
    }
}

impl Tree for Value {
    fn elements(&self) -> Option<impl Iterator<Item = &Self>> {
        Value::elements(self)
    }

    fn is_symbol(&self, name: &str) -> bool {
        self.as_symbol() == Some(name)
    }
}
