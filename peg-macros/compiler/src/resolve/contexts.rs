//! Telling apart the bindings that are spelt alike, but come from different macro contexts.

use proc_macro2::Ident;
use syn::ext::IdentExt;

use crate::hygiene::same_name;
use crate::tree::Rule;

/// The names that a rule declares, each once.
pub(super) struct Declared(Vec<Ident>);

impl Declared {
    /// Without `hygiene`, all the names of one spelling are one.
    pub(super) fn new(rule: &Rule, hygiene: bool) -> Self {
        let mut all: Vec<&Ident> =
            rule.params.iter().filter(|param| !param.is_pattern()).map(|param| &param.name).collect();
        rule.body.walk(&mut |expr| all.extend(expr.binders().iter().map(|binder| &binder.ident)));
        let mut distinct: Vec<Ident> = Vec::new();
        for name in all {
            if !distinct
                .iter()
                .any(|known| if hygiene { same_name(known, name) } else { known.unraw() == name.unraw() })
            {
                distinct.push(name.clone());
            }
        }
        Self(distinct)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether any two are spelt alike.
    pub(super) fn has_twins(&self) -> bool {
        self.0.iter().any(|name| self.spelt_as(name).nth(1).is_some())
    }

    fn spelt_as(&self, name: &Ident) -> impl Iterator<Item = &Ident> {
        let name = name.unraw();
        self.0.iter().filter(move |known| known.unraw() == name)
    }

    pub(super) fn has_spelling(&self, name: &Ident) -> bool {
        self.spelt_as(name).next().is_some()
    }

    /// Whether Rust's rules would let `name` see one of them.
    pub(super) fn is_visible(&self, name: &Ident) -> bool {
        self.0.iter().any(|known| same_name(known, name))
    }

    /// What stands for the name in the tree. One from a context that declares none is the first of its spelling.
    pub(super) fn key(&self, name: &Ident) -> String {
        match self.spelt_as(name).skip(1).position(|known| same_name(known, name)) {
            Some(index) => format!("{}#{index}", name.unraw()),
            None => name.unraw().to_string(),
        }
    }
}
