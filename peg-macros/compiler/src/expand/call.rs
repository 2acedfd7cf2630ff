//! Calls of rules and of parameters, and the keys that tell their instances apart in the memo table.

use std::collections::BTreeSet;
use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};

use super::action::lend_env;
use super::anchor::Bindings;
use super::hidden;
use super::lower::{Lowerer, local};
use super::piece::{Piece, Placed};
use super::signature::{Signature, Written};
use super::site::undoing;
use super::want::{Conversion, Plain, Want};
use crate::bindings::exposed_in;
use crate::tree::{Arg, Call, Code, Expr, Kind, ParamKind, Rule, kinds};

fn field(index: usize) -> TokenStream {
    let index: syn::Index = index.into();
    hidden!(self.args.#index)
}

impl Lowerer<'_> {
    pub(super) fn param(&self, index: usize, want: &Want, expr: &Expr) -> Piece {
        let parser: Piece = Piece::run(field(index));
        match (&self.rule.params[index].kind, want) {
            (ParamKind::Untyped { read: true }, Want::Any | Want::Written(_) | Want::Shared(_)) => {
                Self::coerce(Self::coerce(parser, &Want::Value, expr), want, expr)
            }
            _ => Self::coerce(parser, want, expr),
        }
    }

    /// The parser of the rule that `call` names, with those `args`. If it `is_kept`, it has to be `Clone`.
    pub(super) fn callee(&self, call: &Call, args: &[TokenStream], is_kept: bool, expr: &Expr) -> TokenStream {
        let (callee, signature): (&Rule, &Signature) =
            (&self.shared.grammar.rules[call.rule], &self.shared.signatures[call.rule]);
        let placeholders = signature.inferred.iter().filter(|_| callee.import.is_none()).map(|_| quote!(_));
        let generics: Option<TokenStream> = call.generics.as_ref().map(|types| quote!(::<#types #(, #placeholders)*>));
        let mut hidden: Ident = signature.hidden.clone();
        hidden.set_span(Span::mixed_site().located_at(expr.source.span()));
        match &callee.import {
            Some(path) => self.shared.adapt_import(&quote!(#path #generics(#(#args),*)), callee),
            None if !signature.is_plain() => quote!(#hidden #generics(#(#args),*)),
            None if is_kept => quote!(&#hidden #generics),
            None => quote!(#hidden #generics),
        }
    }

    /// What gives the value of a call the wanted type, unless it is written the same.
    fn conversion(&self, call: &Call, want: &Want, expr: &Expr) -> Option<Conversion> {
        let signature = &self.shared.signatures[call.rule];
        let fits: bool = self.shared.grammar.rules[call.rule].import.is_none()
            && match (want, &signature.output) {
                (Want::Value, None) => true,
                (Want::Written(wanted), Some(output)) => wanted.text == output.text && signature.is_concrete(output),
                _ => false,
            };
        if fits { None } else { Conversion::to(want, expr) }
    }

    /// The `Scope` of a call that may be recursive, or is of an operator table.
    fn scopes_of(&self, call: &Call, lowest: Option<u32>) -> Option<TokenStream> {
        let (callee, is_right, lowest) = (&self.shared.grammar.rules[call.rule], lowest.is_some(), lowest.unwrap_or(0));
        let operand = callee.is_table().then(|| quote!(__peg::Operand::<#is_right>::from_level(#lowest)));
        // The macro cannot see whether an import is recursive.
        let nested = (call.nests || callee.import.is_some()).then(|| quote!(__peg::Nested::NEW));
        nested.into_iter().chain(operand).reduce(|outer, inner| quote!((#outer, #inner)))
    }

    /// If the call is for the right operand of an operator, `lowest` is the first level that it may read.
    pub(super) fn call(&mut self, call: &Call, lowest: Option<u32>, want: &Want, expr: &Expr) -> Piece {
        let (mut locals, mut args): (Vec<Placed>, Vec<TokenStream>) = (Vec::new(), Vec::new());
        for (index, arg) in call.args.iter().enumerate() {
            let name = local("argument", index);
            args.push(match arg {
                Arg::Value(code) if code.mentions.is_empty() && code.env.is_none() => code.tokens.clone(),
                Arg::Value(code) => {
                    locals.push(self.value_argument(code, name.clone()));
                    name.into_token_stream()
                }
                Arg::Pattern(pattern) => self.argument(pattern, call, index, &mut locals),
            });
        }
        let (mut parser, mut scopes) = (self.callee(call, &args, false, expr), self.scopes_of(call, lowest));
        // A type that all such calls share compiles faster. Its function would be on a deep grammar's path too often.
        if let Some(scopes) = scopes.take_if(|_| !self.shared.may_be_deep) {
            parser = quote!(__peg::Within(#scopes, #parser));
        }
        let mut piece = Plain::new(parser, self.conversion(call, want, expr)).piece();
        if !locals.is_empty() {
            piece = piece.around(move |code, place| {
                let locals = locals.iter().map(|local| local(place));
                hidden!({ #(#locals)* #code })
            });
        }
        piece = self.naming(&expr.children(), piece);
        piece = scopes.into_iter().fold(piece, Piece::within);
        if !self.shared.inherits_anchor[call.rule] {
            return piece;
        }
        self.decisions += 1;
        self.anchored(expr, Bindings::Outer, |lowerer| {
            lowerer.needs_anchor = true;
            piece
        })
    }

    /// The statement that declares `name`.
    fn value_argument(&self, code: &Code, name: Ident) -> Placed {
        let (value, uses_env) = (self.with_bindings(code, &code.tokens), code.env.is_some());
        Rc::new(move |place| {
            let env = uses_env.then(|| lend_env(place));
            hidden!(let #name = { #env #value };)
        })
    }

    /// The rule's own parameter, if that argument is one and can stand for the callee's as it is.
    pub(super) fn passed_on(&self, pattern: &Expr, call: &Call, index: usize) -> Option<TokenStream> {
        let Kind::Param(own) = pattern.kind else { return None };
        let kinds = (&self.rule.params[own].kind, &self.shared.grammar.rules[call.rule].params[index].kind);
        let fits = !matches!(kinds, (ParamKind::Untyped { .. }, ParamKind::Typed(_)));
        let own: TokenStream = field(own);
        (fits && !self.shared.arguments.are_cut(self.id, call.rule)).then(|| quote!(__peg::Clone::clone(&#own)))
    }

    /// What the callee needs of the value of that argument.
    fn wanted_of(&self, pattern: &Expr, call: &Call, index: usize) -> Want {
        let (callee, signature): (&Rule, &Signature) =
            (&self.shared.grammar.rules[call.rule], &self.shared.signatures[call.rule]);
        let wanted: &ParamKind = &callee.params[index].kind;
        // Where the callee takes any type, a dynamic rule converts only what would not have one type otherwise.
        let is_mixed: bool = self.rule.is_dynamic()
            && pattern.any(&|part| matches!(part.kind, Kind::Choice(_) | Kind::Recover(..) | Kind::Capture(..)));
        let open: Want = if is_mixed { Want::Value } else { Want::Any };
        match wanted {
            _ if callee.import.is_some() && !matches!(wanted, ParamKind::Typed(_)) => open,
            ParamKind::Typed(written) if self.rule.is_dynamic() && Written::new(written).is_value() => Want::Value,
            ParamKind::Typed(written) => Some(Written::new(written))
                .filter(|written| signature.is_concrete(written) && (callee.import.is_none() || written.text.len() > 1))
                .map_or(open, Want::Written),
            ParamKind::Untyped { read: true } => Want::Value,
            ParamKind::Untyped { read: false } | ParamKind::Value(_) => Want::Nothing,
        }
    }

    /// A pattern that needs no closure. It has a type that other calls share, and so compiles faster.
    fn simple(&mut self, pattern: &Expr, want: &Want) -> Option<Plain> {
        if let Kind::Call(call) = &pattern.kind {
            let callee = &self.shared.grammar.rules[call.rule];
            if !call.args.is_empty() || callee.import.is_some() {
                return None;
            }
            let parser = self.callee(call, &[], true, pattern);
            let parser = self
                .scopes_of(call, None)
                .into_iter()
                .fold(parser, |parser, scopes| quote!(__peg::Within(#scopes, #parser)));
            return Some(Plain::new(parser, self.conversion(call, want, pattern)));
        }
        matches!(pattern.kind, kinds!(Literal, Class)).then(|| self.leaf(pattern, want))
    }

    /// The argument, which may name `locals`.
    fn argument(&mut self, pattern: &Expr, call: &Call, index: usize, locals: &mut Vec<Placed>) -> TokenStream {
        let arguments = &self.shared.arguments;
        if let Some(own) = self.passed_on(pattern, call, index) {
            return own;
        }
        let (want, is_exposed) = (self.wanted_of(pattern, call, index), exposed_in(pattern).next().is_some());
        let key: TokenStream = if is_exposed { quote!(__peg::Key::NONE) } else { self.site_key(&[pattern]) };
        if let Some(parser) = self.simple(pattern, &want).map(Plain::parser) {
            return quote!(__peg::Argument { key: #key, parser: #parser });
        }
        let (bindings, decisions) = (if is_exposed { Bindings::Unknown } else { Bindings::Own }, self.decisions);
        let piece =
            self.anchored(pattern, bindings, |lowerer| lowerer.metered(&|lowerer| lowerer.lower(pattern, &want)));
        let is_hidden = arguments.are_hidden(self.id, call.rule);
        let other = arguments.other_mode(self.id, call.rule);
        let (lent, name) =
            (self.lent(undoing(piece, &pattern.region, true), other, is_hidden), local("argument", index));
        let mut parser = if is_hidden { hidden!(__g.hide(&#name)) } else { quote!(#name) };
        if self.decisions > decisions && !is_exposed {
            let key = self.site_key(&[pattern]);
            parser = quote!(__peg::Rehearsed(#key, #parser));
        }
        locals.push(Rc::new(move |place| {
            let lent = lent(place);
            hidden!(let #name = #lent;)
        }));
        quote!(__peg::Argument { key: #key, parser: #parser })
    }

    /// The key of one place in this rule, with the arguments that its `parts` use.
    pub(super) fn site_key(&mut self, parts: &[&Expr]) -> TokenStream {
        let mut params: BTreeSet<usize> = BTreeSet::new();
        for part in parts.iter().filter(|_| self.rule.has_pattern_params()) {
            part.walk(&mut |expr| params.extend(if let Kind::Param(index) = expr.kind { Some(index) } else { None }));
        }
        let site: TokenStream = self.constants.site();
        self.with_generics(&site, params)
    }

    /// The key of this instance of the rule.
    pub(super) fn instance(&self) -> TokenStream {
        if self.rule.has_value_params() {
            quote!(__peg::Key::NONE)
        } else {
            self.with_generics(&quote!(__peg::Key::ROOT), (0..self.rule.params.len()).collect())
        }
    }

    fn with_generics(&self, key: &TokenStream, params: BTreeSet<usize>) -> TokenStream {
        let fields = params.into_iter().map(field);
        let types = self.rule.generics.type_params().map(|param| &param.ident);
        let constants = self.rule.generics.const_params().map(|param| &param.ident);
        hidden!(#key #(.and(__g.identity(&#fields)))* #(.with_type::<#types>())* #(.with_value(&#constants))*)
    }
}
