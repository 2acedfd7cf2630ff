//! The whole of a rule's body: its locals, and what lies around its expression.

use std::collections::BTreeSet;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

use super::anchor::Bindings;
use super::hooks::Hooks;
use super::leaf::Yield;
use super::lowerer::Lowerer;
use super::piece::{Piece, Place};
use super::quoting::{hidden, local};
use super::want::Want;
use crate::bindings::bound_in;
use crate::tree::{Expr, Kind, kinds};

/// A rule as code.
pub(super) struct Lowered {
    pub(super) locals: TokenStream,
    pub(super) body: TokenStream,
    /// The statements after the body, whatever its outcome.
    pub(super) finally: TokenStream,
    /// The key of its arguments.
    pub(super) instance: TokenStream,
    /// It has parts that it may build in vain.
    pub(super) decides: bool,
}

impl Lowerer<'_> {
    pub(super) fn run(mut self) -> Lowered {
        let (mut finally, mut instance) = (TokenStream::new(), quote!(__peg::Key::NONE));
        let body = if self.rule.broken {
            Self::fail("this rule has an error", false, &Want::Any)
        } else {
            (finally, instance) = (self.declare_slots(), self.instance());
            self.quiet_run().unwrap_or_else(|| {
                let whole = self.whole();
                self.labelled(self.remembered(whole))
            })
        };
        if self.shared.inlined[self.id] && self.decisions == 0 {
            instance = quote!(__peg::Key::NONE);
        }
        let body = body.valued().at(&Place::of_rule());
        finally.extend(self.inquiries());
        Lowered { locals: self.statements, body, finally, instance, decides: self.decisions > 0 }
    }

    fn whole(&mut self) -> Piece {
        let rule = self.rule;
        let want = if rule.yields_value() { self.result() } else { Want::Nothing };
        let lower = |lowerer: &mut Self| lowerer.metered(&|lowerer| lowerer.lower(&rule.body, &want));
        let bindings = if rule.has_value_params() { Bindings::Keyed(self.instance()) } else { Bindings::Own };
        self.anchored(&rule.body, bindings, lower)
    }

    /// The body of a quiet rule that is one optional run, as most blanks are. It needs no label.
    fn quiet_run(&mut self) -> Option<Piece> {
        let rule = self.rule;
        let Kind::Run { class, least: 0 } = &rule.body.kind else { return None };
        if !self.label()?.1 {
            return None;
        }
        let class = self.class(class);
        let run = quote!(#class.run_of(0, true));
        Some(if rule.yields_value() {
            self.converted(run, Yield::Items, &self.result(), &rule.body).piece()
        } else {
            Piece::skip(run, false)
        })
    }

    /// Gives the statements that drop what is left in them.
    fn declare_slots(&mut self) -> TokenStream {
        let mut finally = TokenStream::new();
        // An argument that has become a rule has taken its bindings along.
        let bound = BTreeSet::from_iter(bound_in(&self.rule.body));
        let present =
            self.rule.variables.iter().enumerate().filter(|(id, it)| it.param.is_some() || bound.contains(id));
        for (id, variable) in present.filter(|(_, variable)| !variable.by_value) {
            let (slot, kind) = (local("slot", id), if variable.undone { quote!(Journal) } else { quote!(Slot) });
            self.statements.extend(hidden!(let #slot = __peg::#kind::empty();));
            if let Want::Shared(shared) = self.wanted_for(id) {
                self.statements.extend(hidden!(let #shared = __peg::Type::NEW;));
            }
            if let Some(index) = variable.param {
                let (field, span): (syn::Index, Span) = (index.into(), self.rule.params[index].name.span());
                let value = hidden!(&self.args.#field);
                let value = quote_spanned!(span=> __peg::reuse(#value));
                self.statements.extend(hidden!(#slot.set(#value);));
            }
            if variable.bindings > usize::from(variable.param.is_some()) {
                finally.extend(hidden!(#slot.abandon(__cx, __at);));
            }
        }
        finally
    }

    /// Remembers the blanks of a spaced grammar, if they are more than one run and have no actions that may mention `env`.
    fn remembered(&self, body: Piece) -> Piece {
        let (rule, id) = (self.rule, self.id);
        let applies = rule.name == "_"
            && self.shared.signatures[id].is_plain()
            && !matches!(rule.body.kind, Kind::Run { .. })
            && !(self.shared.grammar.env.is_some() && self.shared.facts.rule(id).acts)
            && self.shared.grammar.rules.iter().any(|other| other.attributes.spaced.is_some());
        if !applies {
            return body;
        }
        let is_unit = body.is_unit;
        body.within(hidden!(__blanks)).around(move |code, place| {
            let (mode_type, mode) = (place.mode_type(), place.mode());
            let (may_skip, skipped) =
                if is_unit { (quote!(true), quote!()) } else { (quote!(!#mode.builds()), quote!(#mode.nothing())) };
            hidden!({
                let __blanks = __peg::Blanks::new(__peg::Key::of(&__NAMES[#id]), #mode);
                match if #may_skip { __blanks.recall::<_, _, #mode_type>(__cx, __at) } else { __peg::None } {
                    __peg::Some(__end) => { __at = __end; #skipped }
                    __peg::None => #code,
                }
            })
        })
    }

    /// The rule's name in errors, and whether it is quiet, if it has `#[expected]` or `#[quiet]`.
    fn label(&self) -> Option<(TokenStream, bool)> {
        let rule = self.rule;
        match &rule.attributes.expected {
            Some(name) if !rule.attributes.quiet => Some((quote!(#name), false)),
            _ if rule.is_blank() => Some((quote!(__peg::BLANK_SPACE), true)),
            name => {
                rule.attributes.quiet.then(|| (name.clone().unwrap_or_else(|| rule.label()).to_token_stream(), true))
            }
        }
    }

    fn labelled(&mut self, body: Piece) -> Piece {
        let rule = self.rule;
        let Some((name, quiet)) = self.label() else { return body };
        let mut first: &Expr = &rule.body;
        while let kinds!(Sequence, Bind, Climb, Padded) = first.kind {
            first = first.children()[0];
        }
        let blanks = if let Some(blanks) = self.shared.blanks_of(rule).filter(|_| rule.follows_blanks && !quiet) {
            blanks
        } else if let Kind::Call(call) = &first.kind
            && !quiet
            && self.is_blank(first)
        {
            self.callee(call, &[], true, first)
        } else {
            quote!(__peg::Empty)
        };
        body.within_when(quote!(__peg::Label::new(#name, #quiet, #blanks)), Hooks::EXPLAINING).refusing()
    }
}
