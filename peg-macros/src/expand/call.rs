//! Calls of rules and of parameters, and the keys that tell their instances apart in the memo table.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::anchor::{Anchoring, Bindings};
use super::branch::undoing;
use super::depth::levels;
use super::hidden;
use super::lower::{Lowerer, Piece, Probing, Want, local};
use super::signature::{Signature, Written};
use super::tested::keeper;
use crate::bindings::exposed_in;
use crate::ordered::Set;
use crate::tree::{Arg, Call, Code, Expr, Kind, ParamKind, Rule, kinds};

fn field(index: usize) -> TokenStream {
    let index: syn::Index = index.into();
    hidden!(&__rule.args.#index)
}

/// `parser`, which runs `rule`. If that is an operator table, a right operand has the `lowest` level that it may read.
pub(super) fn operand(rule: &Rule, lowest: Option<u32>, parser: TokenStream, private: &TokenStream) -> TokenStream {
    let (is_right, lowest): (bool, u32) = (lowest.is_some(), lowest.unwrap_or(0));
    if rule.is_table() { quote!(#private::Operand::<_, #is_right> { lowest: #lowest, table: #parser }) } else { parser }
}

impl Lowerer<'_> {
    pub(super) fn param(&self, index: usize, want: &Want, expr: &Expr) -> Piece {
        let parser: Piece = Piece::value(field(index));
        match (&self.rule.params[index].kind, want) {
            (ParamKind::Untyped { read: true }, Want::Any | Want::Written(_) | Want::Shared(_)) => {
                Self::coerce(Self::coerce(parser, &Want::Value, expr), want, expr)
            }
            _ => Self::coerce(parser, want, expr),
        }
    }

    /// If the call is for the right operand of an operator, `lowest` is the first level that it may read.
    pub(super) fn call(&mut self, call: &Call, lowest: Option<u32>, want: &Want, expr: &Expr) -> Piece {
        let (callee, signature): (&Rule, &Signature) =
            (&self.shared.grammar.rules[call.rule], &self.shared.signatures[call.rule]);
        let around: usize = self.shared.arguments.levels_around(self.id, call.rule) + levels(expr);
        let lower = |(index, arg): (usize, &Arg)| match arg {
            Arg::Pattern(pattern) => self.beneath(around, |lowerer| lowerer.argument(pattern, call, index)),
            Arg::Value(code) => {
                if code.mentions.is_empty() && code.env.is_none() {
                    code.tokens.clone()
                } else {
                    quote::ToTokens::into_token_stream(local("value", index))
                }
            }
        };
        let args: Vec<TokenStream> = call.args.iter().enumerate().map(lower).collect();
        let placeholders = signature.inferred.iter().filter(|_| callee.import.is_none()).map(|_| quote!(_));
        let generics: Option<TokenStream> = call.generics.as_ref().map(|types| quote!(::<#types #(, #placeholders)*>));
        let mut hidden: Ident = signature.hidden.clone();
        hidden.set_span(Span::mixed_site().located_at(expr.source.span()));
        let parser: TokenStream = match &callee.import {
            Some(path) => self.shared.adapt_import(&quote!(#path #generics(#(#args),*)), callee),
            None if !signature.is_plain() => quote!(#hidden #generics(#(#args),*)),
            None if self.is_argument => quote!(&#hidden #generics),
            None => quote!(#hidden #generics),
        };
        let parser: TokenStream = self.noted(call, parser);
        let parser: TokenStream = self.when_reached(parser, call, expr);
        let parser: TokenStream = operand(callee, lowest, parser, &quote!(__peg));
        // The macro cannot see whether an import is recursive.
        let nests: bool = call.nests || callee.import.is_some();
        let mut piece: Piece = Piece::value(if nests { quote!(__peg::Nested(#parser)) } else { parser });
        if signature.is_plain() && callee.import.is_none() && !callee.is_table() && call.generics.is_none() {
            piece.probing = Probing::Constant;
        }
        if self.shared.inherits_anchor[call.rule] {
            piece = self.anchored(expr, Bindings::Outer, |lowerer| {
                lowerer.anchoring = Anchoring::Rehearsal;
                piece
            });
        }
        let fits: bool = callee.import.is_none()
            && match (want, &signature.output) {
                (Want::Value, None) => true,
                (Want::Written(wanted), Some(output)) => wanted.text == output.text && signature.is_concrete(output),
                _ => false,
            };
        if fits { piece } else { Self::coerce(piece, want, expr) }
    }

    /// Puts off making a parser until it is needed, if that runs any of the user's code, or if a function
    /// will be given its address. An address into a tree would keep the optimiser from folding any of it.
    fn when_reached(&self, parser: TokenStream, call: &Call, expr: &Expr) -> TokenStream {
        let is_literal =
            |code: &&Code| code.tokens.clone().into_iter().all(|token| matches!(token, TokenTree::Literal(_)));
        let import: Option<&TokenStream> = self.shared.grammar.rules[call.rule].import.as_ref();
        let stays_in_tree: bool = call.args.is_empty() || self.shared.inlined[call.rule];
        if import.is_none() && stays_in_tree && expr.codes().iter().all(is_literal) {
            return parser;
        }
        let values = call.args.iter().enumerate().filter_map(|(index, arg)| {
            let Arg::Value(code) = arg else { return None };
            let env: Option<TokenStream> =
                code.env.as_ref().map(|_| hidden!(let __env = __peg::EnvRef::reborrow(&mut __env);));
            let (name, value): (Ident, TokenStream) = (local("value", index), self.with_bindings(code, &code.tokens));
            (!code.mentions.is_empty() || env.is_some()).then(|| hidden!(let #name = { #env #value };))
        });
        let method = Ident::new("lazy", expr.source.span());
        hidden!(__g.#method(move |mut __env| { #(#values)* #parser }))
    }

    /// Whether the rule's parameter number `own` can stand for a callee's as it is.
    fn is_passed_on(&self, own: usize, wanted: &ParamKind) -> bool {
        !matches!((&self.rule.params[own].kind, wanted), (ParamKind::Untyped { .. }, ParamKind::Typed(_)))
    }

    fn argument(&mut self, pattern: &Expr, call: &Call, index: usize) -> TokenStream {
        let (callee, signature): (&Rule, &Signature) =
            (&self.shared.grammar.rules[call.rule], &self.shared.signatures[call.rule]);
        let wanted: &ParamKind = &callee.params[index].kind;
        let is_cut: bool = self.shared.arguments.are_cut(self.id, call.rule);
        if let Kind::Param(own) = pattern.kind
            && self.is_passed_on(own, wanted)
            && !is_cut
        {
            let own: TokenStream = field(own);
            return quote!(__peg::Clone::clone(#own));
        }
        // Where the callee takes any type, a dynamic rule converts only what would not have one type otherwise.
        let is_mixed: bool = self.rule.is_dynamic()
            && pattern.any(&|part| matches!(part.kind, Kind::Choice(_) | Kind::Recover(..) | Kind::Capture(..)));
        let open: Want = if is_mixed { Want::Value } else { Want::Any };
        let want: Want = match wanted {
            _ if callee.import.is_some() && !matches!(wanted, ParamKind::Typed(_)) => open,
            ParamKind::Typed(written) if self.rule.is_dynamic() && Written::new(written).is_value() => Want::Value,
            ParamKind::Typed(written) => Some(Written::new(written))
                .filter(|written| signature.is_concrete(written) && (callee.import.is_none() || written.text.len() > 1))
                .map_or(open, Want::Written),
            ParamKind::Untyped { read: true } => Want::Value,
            ParamKind::Untyped { read: false } | ParamKind::Value(_) => Want::Nothing,
        };
        // An argument that is made where it runs keeps its constants in sight of the optimiser. A simple one
        // that needs no such help has a type that other calls share, and so compiles faster.
        let is_simple: bool = match &pattern.kind {
            Kind::Call(inner) => inner.args.is_empty(),
            Kind::Literal(_) | Kind::Class(_) => self.shared.inlined[call.rule],
            kinds!(
                Unknown, Empty, Any, Item, Verbatim, Symbol, Param, Eof, Position, Fail, Spanned, Memo, Recover, Slice,
                Inside, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Bind, Sequence, Choice, Climb,
                Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => false,
        };
        self.is_argument = is_simple;
        let (is_exposed, known): (bool, usize) = (exposed_in(pattern).next().is_some(), self.callees.len());
        let piece: Piece =
            self.anchored(pattern, if is_exposed { Bindings::Unknown } else { Bindings::Own }, |lowerer| {
                lowerer.metered(&|lowerer| {
                    if let Want::Nothing = want { lowerer.unread(pattern) } else { lowerer.lower(pattern, &want) }
                })
            });
        self.is_argument = false;
        let mut parser: TokenStream = undoing(piece, &pattern.region, true).tokens;
        if !is_simple {
            parser = self.returnable(parser, &[pattern]);
            parser = hidden!(__g.lazy(move |_| #parser));
        }
        if self.shared.arguments.are_erased(self.id, call.rule) {
            parser = self.erased(&parser, known);
        }
        let key: TokenStream = if is_exposed { quote!(__peg::Key::NONE) } else { self.site_key(&[pattern]) };
        quote!(__peg::Argument { key: #key, parser: #parser })
    }

    /// `memo(inner)`
    pub(super) fn memo(&mut self, inner: &Expr, want: &Want) -> Piece {
        if inner.region.disturbs_outer {
            return self.lower(inner, want);
        }
        let (piece, needs): (Piece, Anchoring) = self.apart(|lowerer| lowerer.lower(inner, want));
        let mut key: TokenStream = self.site_key(&[inner]);
        for id in &inner.region.reads_outer {
            let (slot, method): (Ident, Ident) = (local("slot", id), Ident::new("add_to", inner.source.span()));
            let comparison: TokenStream = self.comparison(*id);
            key = hidden!(#slot.#method(#key, #comparison, __cx));
        }
        let output: Option<TokenStream> = match want {
            Want::Value => Some(quote!(__peg::Value)),
            Want::Written(written) => Some(written.tokens.clone()),
            Want::Nothing | Want::Any | Want::Shared(_) => None,
        };
        let output: Option<TokenStream> = output.filter(|_| self.shared.is_tested[self.id]);
        let keeper: TokenStream = keeper(output.as_ref(), &self.shared.signatures[self.id], self.constants);
        self.rehearsed(piece, inner, needs).wrap(|parser| hidden!(__g.memo(move |__cx| #key, #keeper, #parser)))
    }

    /// The key of one place in this rule, with the arguments that its `parts` use.
    pub(super) fn site_key(&mut self, parts: &[&Expr]) -> TokenStream {
        let mut params: Set<usize> = Set::new();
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

    fn with_generics(&self, key: &TokenStream, params: Set<usize>) -> TokenStream {
        let fields = params.into_iter().map(field);
        let types = self.rule.generics.type_params().map(|param| &param.ident);
        let constants = self.rule.generics.const_params().map(|param| &param.ident);
        hidden!(#key #(.and(__g.identity(#fields)))* #(.with_type::<#types>())* #(.with_value(&#constants))*)
    }
}
