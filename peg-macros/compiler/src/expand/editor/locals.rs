//! Which Rust local stands for each binding.
//!
//! All bindings of a variable share one local, so that renaming any renames all. Where Rust's scopes cannot keep two
//! variables of one name apart, they share one too.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use crate::hygiene::same_name;
use crate::tree::{Binder, Expr, Kind, Rule, VariableId};

struct Local {
    name: Ident,
    /// Its type is that of the first.
    variables: Vec<VariableId>,
    /// It is an operand of a table, whose one token names a variable in each operator.
    is_operand: bool,
}

pub(super) struct Locals {
    visible: Vec<Local>,
    /// How often each variable is bound or used in the whole rule.
    occurrences: BTreeMap<VariableId, usize>,
    /// How many bindings of each are yet to come.
    pending: Vec<usize>,
}

/// `mut name`. The editor renames a local only if its whole pattern lies in the user's source.
pub(super) fn mutable(name: &Ident) -> TokenStream {
    quote_spanned!(name.span()=> mut #name)
}

fn occurrences(expr: &Expr) -> BTreeMap<VariableId, usize> {
    let mut counts: BTreeMap<VariableId, usize> = BTreeMap::new();
    expr.walk(&mut |part| {
        let uses = part.codes().into_iter().flat_map(|code| &code.mentions).map(|mention| mention.variable);
        for id in part.binders().iter().map(|binder| binder.variable).chain(uses).flatten() {
            *counts.entry(id).or_default() += 1;
        }
    });
    counts
}

fn binders(expr: &Expr) -> Vec<&Binder> {
    let mut found: Vec<&Binder> = Vec::new();
    expr.walk(&mut |part| found.extend(part.binders()));
    found
}

impl Locals {
    pub(super) fn new(rule: &Rule) -> Self {
        let mut pending = vec![0; rule.variables.len()];
        binders(&rule.body).iter().filter_map(|binder| binder.variable).for_each(|id| pending[id] += 1);
        let param = |(id, index): (VariableId, usize)| Local {
            name: rule.params[index].name.clone(),
            variables: vec![id],
            is_operand: false,
        };
        let params = rule.variables.iter().enumerate().filter_map(|(id, variable)| Some((id, variable.param?)));
        Self { visible: params.map(param).collect(), occurrences: occurrences(&rule.body), pending }
    }

    pub(super) fn depth(&self) -> usize {
        self.visible.len()
    }

    pub(super) fn leave(&mut self, depth: usize) {
        self.visible.truncate(depth);
    }

    fn position(&self, name: &Ident) -> Option<usize> {
        self.visible.iter().rposition(|local| same_name(&local.name, name))
    }

    fn declare(&mut self, binder: &Binder, is_operand: bool) -> TokenStream {
        let name: &Ident = &binder.ident;
        self.visible.push(Local { name: name.clone(), variables: binder.variable.into_iter().collect(), is_operand });
        let pattern = mutable(name);
        quote!(let #pattern)
    }

    /// Declares the operands of a table.
    pub(super) fn operands(&mut self, table: &Expr) -> TokenStream {
        let mut made: Vec<&Binder> = Vec::new();
        table.walk(&mut |part| {
            if let Kind::Bind(_, target) = &part.kind {
                made.extend(target.binders.iter().filter(|binder| binder.optional));
            }
        });
        let (depth, mut statements) = (self.depth(), TokenStream::new());
        for binder in made {
            if self.position(&binder.ident).is_none_or(|index| index < depth) {
                let declaration = self.declare(binder, true);
                statements.extend(quote!(#declaration;));
            }
        }
        statements
    }

    /// Declares what the blocks of `expr` bind, and what follows them uses.
    pub(super) fn exports(&mut self, expr: &Expr) -> TokenStream {
        let (inside, mut statements) = (occurrences(expr), TokenStream::new());
        for binder in binders(expr) {
            let Some(id) = binder.variable.filter(|id| inside.get(id) != self.occurrences.get(id)) else { continue };
            let is_needed = |id: &VariableId| inside.contains_key(id) || self.pending[*id] > 0;
            match self.position(&binder.ident) {
                Some(index) if self.visible[index].variables.iter().any(is_needed) => {
                    self.visible[index].variables.push(id);
                }
                _ => {
                    let declaration = self.declare(binder, false);
                    statements.extend(quote!(#declaration;));
                }
            }
        }
        statements
    }

    /// The local that `binder` has to share, if any.
    fn shared(&self, binder: &Binder) -> Option<usize> {
        let is_needed = |id: &VariableId| binder.variable == Some(*id) || self.pending[*id] > 0;
        let is_shared = |local: &Local| (local.is_operand && binder.optional) || local.variables.iter().any(is_needed);
        self.position(&binder.ident).filter(|index| is_shared(&self.visible[*index]))
    }

    pub(super) fn is_new(&self, binder: &Binder) -> bool {
        self.shared(binder).is_none()
    }

    /// The statement that gives `binder` its value.
    pub(super) fn bind(&mut self, binder: &Binder, value: &TokenStream) -> TokenStream {
        let (name, shared): (&Ident, Option<usize>) = (&binder.ident, self.shared(binder));
        binder.variable.inspect(|id| self.pending[*id] -= 1);
        let Some(local) = shared.map(|index| &mut self.visible[index]) else {
            let declaration = self.declare(binder, false);
            return quote!(#declaration = #value;);
        };
        local.variables.extend(binder.variable);
        if (local.is_operand && binder.optional) || local.variables.first() == binder.variable.as_ref() {
            quote!(#name = #value;)
        } else {
            quote!(#name = __peg::never();)
        }
    }
}
