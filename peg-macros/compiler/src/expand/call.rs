//! Calls of rules and of parameters.

use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};

use super::fetch::lend_env;
use super::keys::field;
use super::lowerer::Lowerer;
use super::piece::{Piece, Place, Placed};
use super::quoting::{hidden, local};
use super::signature::{Signature, Written};
use super::site::undoing;
use super::want::{Conversion, Plain, Want};
use crate::bindings::exposed_in;
use crate::tree::{Call, Code, Expr, Kind, ParamKind, Rule, kinds};

/// An argument, and the statements that declare what it names.
pub(super) struct Argument {
    locals: Option<Placed>,
    tokens: TokenStream,
}

/// Whether a call may change the environment, and log errors.
struct Effects {
    env: bool,
    log: bool,
}

/// The local that holds the key of a pattern argument.
pub(super) fn argument_key(index: usize) -> Ident {
    local("key", index)
}

impl Lowerer<'_> {
    pub(super) fn param(&self, index: usize, want: &Want, expr: &Expr) -> Piece {
        let parser = Piece::run(field(index));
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
        let generics = call.generics.as_ref().map(|types| quote!(::<#types #(, #placeholders)*>));
        let mut hidden = signature.hidden.clone();
        hidden.set_span(Span::mixed_site().located_at(expr.source.span()));
        match &callee.import {
            Some(path) => self.shared.adapt_import(&quote!(#path #generics(#(#args),*)), callee),
            None if !signature.is_plain() => quote!(#hidden #generics(#(#args),*)),
            None if is_kept => quote!(&#hidden #generics),
            None => {
                let name = self.shared.plain_callee(call.rule, hidden);
                quote!(#name #generics)
            }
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

    /// `parser`, which `call` names, as a level of nesting or as an operand where it is one.
    ///
    /// If the call is for the right operand of an operator, `lowest` is the first level that it may read.
    fn entered(&self, call: &Call, lowest: Option<u32>, parser: TokenStream, expr: &Expr) -> TokenStream {
        match (self.operand(call, lowest), self.descent(call, expr)) {
            (scope, Some(Effects { env, log })) => {
                let scope = scope.unwrap_or_else(|| quote!(()));
                quote!(__peg::Nested::<_, _, #env, #log>(#scope, #parser))
            }
            (Some(scope), None) => quote!(__peg::Scoped(#scope, #parser)),
            (None, None) => parser,
        }
    }

    fn operand(&self, call: &Call, lowest: Option<u32>) -> Option<TokenStream> {
        let (is_right, lowest) = (lowest.is_some(), lowest.unwrap_or(0));
        self.shared.grammar.rules[call.rule]
            .is_table()
            .then(|| quote!(__peg::Operand::<#is_right>::from_level(#lowest)))
    }

    /// What a call that may be recursive has to undo to be made again. The macro cannot see whether an import is.
    fn descent(&self, call: &Call, expr: &Expr) -> Option<Effects> {
        (call.nests || self.shared.grammar.rules[call.rule].import.is_some()).then(|| {
            let fact = self.fact(expr);
            Effects { env: fact.touches_env && self.shared.may_write_env(), log: fact.logs }
        })
    }

    pub(super) fn called(
        &self,
        call: &Call,
        args: Vec<Argument>,
        lowest: Option<u32>,
        want: &Want,
        expr: &Expr,
    ) -> Piece {
        let (locals, args): (Vec<_>, Vec<_>) = args.into_iter().map(|arg| (arg.locals, arg.tokens)).unzip();
        let parser = self.callee(call, &args, false, expr);
        // A type that all such calls share compiles faster. Its function would be on a deep grammar's path too often.
        let piece = match (self.operand(call, lowest), self.descent(call, expr)) {
            _ if !self.shared.may_be_deep => Piece::run(self.entered(call, lowest, parser, expr)),
            (scope, Some(Effects { env, log })) => {
                let scope = scope.unwrap_or_else(|| quote!(()));
                Piece::value(move |place| hidden!(__peg::nested!(#place #env #log #scope, #parser)))
            }
            (scope, None) => scope.into_iter().fold(Piece::run(parser), Piece::within),
        };
        let piece = self.conversion(call, want, expr).into_iter().fold(piece, Conversion::of_piece);
        if locals.iter().all(Option::is_none) {
            return piece;
        }
        piece.around(move |code, place| {
            let locals = locals.iter().flatten().map(|local| local(place));
            hidden!({ #(#locals)* #code })
        })
    }

    pub(super) fn value_argument(&self, code: &Code, index: usize) -> Argument {
        if code.mentions.is_empty() && code.env.is_none() {
            return Argument { locals: None, tokens: code.tokens.clone() };
        }
        let (name, value, uses_env) =
            (local("argument", index), self.with_bindings(code, &code.tokens), code.env.is_some());
        let tokens = name.to_token_stream();
        let declare = move |place: &Place| {
            let env = uses_env.then(|| lend_env(place));
            hidden!(let #name = { #env #value };)
        };
        Argument { locals: Some(Rc::new(declare)), tokens }
    }

    /// The rule's own parameter, if that argument is one and can stand for the callee's as it is.
    pub(super) fn passed_on(&self, pattern: &Expr, call: &Call, index: usize) -> Option<TokenStream> {
        let Kind::Param(own) = pattern.kind else { return None };
        let kinds = (&self.rule.params[own].kind, &self.shared.grammar.rules[call.rule].params[index].kind);
        let fits = !matches!(kinds, (ParamKind::Untyped { .. }, ParamKind::Typed(_)));
        let own = field(own);
        (fits && !self.shared.arguments.are_cut(self.id, call.rule)).then(|| quote!(__peg::Clone::clone(&#own)))
    }

    /// What the callee needs of the value of that argument.
    pub(super) fn wanted_of(&self, pattern: &Expr, call: &Call, index: usize) -> Want {
        let (callee, signature): (&Rule, &Signature) =
            (&self.shared.grammar.rules[call.rule], &self.shared.signatures[call.rule]);
        let wanted: &ParamKind = &callee.params[index].kind;
        // Where the callee takes any type, a dynamic rule converts only what would not have one type otherwise.
        let is_mixed = self.rule.is_dynamic()
            && pattern.any(&|part| matches!(part.kind, Kind::Choice(_) | Kind::Recover(..) | Kind::Capture(..)));
        let open = if is_mixed { Want::Value } else { Want::Any };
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
            let parser = self.entered(call, None, parser, pattern);
            return Some(Plain::new(parser, self.conversion(call, want, pattern)));
        }
        matches!(pattern.kind, kinds!(Literal, Class)).then(|| self.leaf(pattern, want))
    }

    /// The argument, if it needs no closure.
    pub(super) fn plain_argument(&mut self, pattern: &Expr, call: &Call, index: usize) -> Option<Argument> {
        let tokens = self.passed_on(pattern, call, index).or_else(|| {
            let parser = self.simple(pattern, &self.wanted_of(pattern, call, index))?.parser();
            let key = self.site_key(&[pattern]);
            Some(quote!(__peg::Argument { key: #key, parser: #parser }))
        })?;
        Some(Argument { locals: None, tokens })
    }

    /// The argument that `piece` runs. It is rehearsed if it `may_build_in_vain`, and its key is in [`argument_key`].
    pub(super) fn lent_argument(
        &mut self,
        (pattern, piece): (&Expr, Piece),
        call: &Call,
        index: usize,
        may_build_in_vain: bool,
    ) -> Argument {
        let arguments = &self.shared.arguments;
        let (is_hidden, other) = (arguments.are_hidden(self.id, call.rule), arguments.other_mode(self.id, call.rule));
        let lent = self.lent(undoing(piece, &pattern.region, true), other, is_hidden);
        let (name, key) = (local("argument", index), argument_key(index));
        let mut parser = if is_hidden { hidden!(__g.hide(&#name)) } else { quote!(#name) };
        if may_build_in_vain {
            parser = quote!(__peg::Rehearsed(#key.with(1), #parser));
        }
        let tokens = quote!(__peg::Argument { key: #key, parser: #parser });
        let value = self.valued_key(&[pattern], exposed_in(pattern), &hidden!(__cx.new_key()));
        let declare = move |place: &Place| {
            let lent = lent(place);
            hidden!(let #key = #value; let #name = #lent;)
        };
        Argument { locals: Some(Rc::new(declare)), tokens }
    }
}
