//! How the user's code gets its bindings and `env`.

use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;

use super::code::{may_escape, may_return};
use super::lowerer::Lowerer;
use super::piece::{Place, Turn};
use super::quoting::{hidden, local};
use super::sequence::{Statement, in_block};
use crate::tree::{Access, Code, Input, Mention, VariableId};

/// An action's inputs.
pub(super) struct Inputs {
    pub(super) statements: Vec<Statement>,
    /// How they are built if the action runs in every mode.
    pub(super) turn: Turn,
    /// The user's name for each local.
    pub(super) names: Vec<(Option<Ident>, Ident)>,
}

impl Inputs {
    /// The statements that give their values the user's names. Those were built at `place`.
    pub(super) fn named(&self, place: &Place) -> TokenStream {
        let declare = |(name, local): &(Option<Ident>, Ident)| {
            let value = place.built(local);
            hidden!(let mut #name = #value;)
        };
        self.names.iter().map(declare).collect()
    }
}

/// The statements that declare `__env`, which a closure gets as a parameter.
pub(super) fn lend_env(place: &Place) -> TokenStream {
    let check = place.check(&hidden!(__cx.check_env(__at)));
    hidden!(#check; let __env = __cx.env();)
}

impl Lowerer<'_> {
    /// The statements that declare what `code` mentions, and those that put back what was lent.
    pub(super) fn fetch(&self, code: &Code) -> (TokenStream, TokenStream) {
        let (mut before, mut after) = (TokenStream::new(), TokenStream::new());
        for mention in &code.mentions {
            let Some(id) = mention.variable.filter(|id| !self.rule.variables[*id].by_value) else { continue };
            let (name, slot): (&Ident, Ident) = (&mention.ident, local("slot", id));
            let value: TokenStream = if mention.access == Access::Clone {
                let is_lost: bool = code.lost_fold.as_ref().is_some_and(|fold| fold.name == mention.name);
                self.copy_of(id, &Self::path(if is_lost { "reuse_in_fold" } else { "reuse" }, name.span().into()))
            } else {
                hidden!(#slot.take())
            };
            let is_lent = mention.access == Access::Lend;
            if self.is_dereferenced_clone(mention, id) {
                let held = local("held", id);
                before.extend(hidden!(let #held = #value; let #name = &#held;));
                after.extend(is_lent.then(|| hidden!(#slot.put_back(#held);)));
            } else if is_lent {
                before.extend(hidden!(let #name = #value;));
                after.extend(hidden!(#slot.put_back(#name);));
            } else {
                before.extend(hidden!(let mut #name = #value;));
            }
        }
        if let Some(env) = &code.env {
            let name: &Ident = &env.ident;
            // Every use reports an `Env` that is not `Clone` at its `type` line, so the compiler shows it once.
            let (span, lent) = (self.shared.types.env_span, hidden!(__env));
            let lent = quote_spanned!(span=> __peg::lend_env(#lent, 0));
            before.extend(if env.whole {
                hidden!(let mut __env = #lent; let #name = &mut *__env;)
            } else {
                hidden!(let mut #name = #lent;)
            });
        }
        (before, after)
    }

    /// A pattern's variables are clones when they come from a stream. `*n` still works, as it does over a slice.
    fn is_dereferenced_clone(&self, mention: &Mention, id: VariableId) -> bool {
        mention.starred
            && self.rule.variables[id].from_patterns
            && !self.rule.is_dynamic()
            && matches!(self.shared.grammar.input, Input::Stream(_))
    }

    /// An expression that evaluates `value` with the bindings of `code`.
    pub(super) fn with_bindings(&self, code: &Code, value: &TokenStream) -> TokenStream {
        // A value of the wrong type is reported where this stands.
        let result = Ident::new("__result", code.source.span());
        match self.fetch(code) {
            (before, after) if after.is_empty() => hidden!({ #before #value }),
            (before, after) if may_return(code) => hidden!({ #before let #result = (|| #value)(); #after #result }),
            (before, after) => hidden!({ #before let #result = #value; #after #result }),
        }
    }

    /// The same for a value of the type `written`, if that is known. A `return` leaves only the code.
    pub(super) fn evaluated(&self, code: &Code, value: &TokenStream, written: Option<&TokenStream>) -> TokenStream {
        let ((before, after), written) = (self.fetch(code), written.into_iter());
        if may_escape(code.tokens.clone()) {
            hidden!({ #before let __result = (|| #(-> #written)* { #value })(); #after __result })
        } else {
            hidden!({ #before let __result #(: #written)* = #value; #after __result })
        }
    }

    /// An expression that runs `inputs` and then `body`, in every mode.
    pub(super) fn forced(inputs: &Inputs, body: &TokenStream, uses_env: bool, place: &Place) -> TokenStream {
        in_block(&inputs.statements, place, uses_env, &|place| {
            let (env, named) = (uses_env.then(|| lend_env(place)), inputs.named(&place.turned(inputs.turn)));
            hidden!(#env #named #body)
        })
    }
}
