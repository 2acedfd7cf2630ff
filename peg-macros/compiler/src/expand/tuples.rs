//! Tuple patterns in bindings.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::code::apply;
use super::lowerer::Lowerer;
use super::quoting::{hidden, local};
use crate::diagnostic::Extent;
use crate::tree::{Pattern, Target, VariableId};

impl Lowerer<'_> {
    /// The statements that put `__whole`, which is made of the input since `__start`, in the slots of `target`.
    pub(super) fn stores(&self, target: &Target, first: VariableId) -> TokenStream {
        let store = |id: VariableId, value: TokenStream| {
            let slot = local("slot", id);
            hidden!(#slot.store(#value, __cx, (__start, __at));)
        };
        if target.whole().is_some() {
            return store(first, hidden!(__whole));
        }
        let mut statements: TokenStream = if self.rule.is_dynamic() {
            split_value(target, &target.pattern, &hidden!(__whole))
        } else {
            let pattern: TokenStream = rust_pattern(target, &target.pattern);
            hidden!(let #pattern = __whole;)
        };
        for binder in &target.binders {
            let Some(id) = binder.variable else { continue };
            let (name, extent): (&Ident, Extent) = (&binder.ident, binder.ident.span().into());
            let value = Self::converter(&self.wanted_for(id), extent)
                .map_or_else(|| quote!(#name), |converter| apply(&converter, quote!(#name), extent));
            statements.extend(store(id, value));
        }
        statements
    }
}

fn rust_pattern(target: &Target, pattern: &Pattern) -> TokenStream {
    match pattern {
        Pattern::Name(index) if target.binders[*index].variable.is_some() => {
            let name: &Ident = &target.binders[*index].ident;
            quote!(#name)
        }
        Pattern::Name(_) | Pattern::Ignored => quote!(_),
        Pattern::Tuple(parts, span) => {
            let parts = parts.iter().map(|part| rust_pattern(target, part));
            quote_spanned!(Span::mixed_site().located_at(*span)=> (#(#parts,)*))
        }
    }
}

/// The statements that take a `Value` apart. Its tuples are pairs that nest to the right.
fn split_value(target: &Target, pattern: &Pattern, value: &TokenStream) -> TokenStream {
    let Pattern::Tuple(parts, span) = pattern else {
        let name = rust_pattern(target, pattern);
        return hidden!(let #name = #value;);
    };
    match &parts[..] {
        [] => TokenStream::new(),
        [only] => split_value(target, only, value),
        [head, tail @ ..] => {
            // The name of a tail has to outlast the statements for its head.
            let rest = local("rest", format!("{}_{}", depth(head), tail.len()));
            let (head, tail) = (
                split_value(target, head, &hidden!(__head)),
                split_value(target, &Pattern::Tuple(tail.to_vec(), *span), &quote!(#rest)),
            );
            hidden!(let (__head, #rest) = __peg::halves(#value); #head #tail)
        }
    }
}

fn depth(pattern: &Pattern) -> usize {
    let Pattern::Tuple(parts, _) = pattern else { return 0 };
    1 + parts.iter().map(depth).max().unwrap_or(0)
}
