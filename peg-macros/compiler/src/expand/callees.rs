//! Naming the rules that a part calls through the core, so that a deep grammar stays within rustc's recursion limit.
//!
//! The compiler finds the instances of generic functions depth first, and allows one function only 128 times on its
//! path. A path through arguments, `recover` or `memo` would pass the same few in each rule. One that goes straight from rule
//! to rule passes each function once, and leaves nothing for the others to find.

use proc_macro2::TokenStream;
use quote::quote;

use super::lowerer::Lowerer;
use super::piece::Piece;
use super::quoting::hidden;
use crate::tree::{Arg, Expr, Kind};

impl Lowerer<'_> {
    /// `piece` after a statement that never runs, and names the rules that `parts` call.
    pub(super) fn naming(&self, parts: &[&Expr], piece: Piece) -> Piece {
        if self.shared.may_be_deep { self.always_naming(parts, piece) } else { piece }
    }

    /// The same for a part that the survey of the grammar's depth cannot foresee.
    pub(super) fn always_naming(&self, parts: &[&Expr], piece: Piece) -> Piece {
        let mut callees: Vec<TokenStream> = Vec::new();
        for part in parts {
            part.walk(&mut |expr| callees.extend(self.nameable(expr)));
        }
        if callees.is_empty() {
            return piece;
        }
        piece.around(move |code, place| {
            let mode = place.mode();
            // The compiler walks the code that it keeps, where a pointer counts, and all other code, where only a call does.
            let names = callees.iter().map(|callee| {
                hidden! {
                    let (__callee, __run) = (&#callee, __peg::Parser::run);
                    if false { let _ = __run(__callee, #mode, __cx, __at); }
                    __peg::name(__run as *const ());
                }
            });
            hidden!({ if #mode.is_never() { #(#names)* } #code })
        })
    }

    /// A parser of the type that a call has, if that can be written without its context.
    fn nameable(&self, expr: &Expr) -> Option<TokenStream> {
        let Kind::Call(call) = &expr.kind else { return None };
        let (callee, signature) = (&self.shared.grammar.rules[call.rule], &self.shared.signatures[call.rule]);
        let patterns = callee.params.iter().filter(|param| param.is_pattern()).count();
        let is_written =
            signature.inferred.len() == patterns && (signature.generics.is_empty() || call.generics.is_some());
        let argument = |(index, arg): (usize, &Arg)| match arg {
            Arg::Value(_) => Some(quote!(__peg::never())),
            Arg::Pattern(pattern) => self.passed_on(pattern, call, index),
        };
        let args: Vec<TokenStream> = call.args.iter().enumerate().map(argument).collect::<Option<_>>()?;
        (is_written && callee.import.is_none()).then(|| self.callee(call, &args, false, expr))
    }
}
