//! Lexemes: literals with the blanks and the lookaheads around them, each as one constant.

use quote::quote;

use super::lowerer::Lowerer;
use super::piece::{Piece, Token};
use super::sequence::{Part, Statement};
use super::want::Want;
use crate::tree::{Expr, Kind, kinds};

/// The most parsers in one.
const LONGEST: usize = 4;

impl Lowerer<'_> {
    /// `expr` as a token, if it is one where nothing reads it.
    pub(super) fn as_token(&mut self, expr: &Expr) -> Option<Piece> {
        let acts = self.fact(expr).acts;
        let token = if let Kind::Call(call) = &expr.kind {
            // No path through the grammar passes its blanks twice.
            let is_flat =
                self.is_blank(expr) || (self.shared.is_shallow[call.rule] && !self.shared.may_nest[call.rule]);
            let is_constant = is_flat
                && self.shared.signatures[call.rule].is_plain()
                && !self.shared.grammar.rules[call.rule].is_table()
                && self.shared.grammar.rules[call.rule].import.is_none()
                && !(call.nests || call.generics.is_some() || (acts && self.may_be_tall(expr)));
            let is_shared = self.shared.is_copied_often(call.rule) && !self.shared.is_skipped(call.rule);
            is_constant.then(|| Token { parser: self.callee(call, &[], false, expr), is_shared, acts })?
        } else if let Kind::Literal(literal) = &expr.kind {
            let is_shared = self.shared.is_large && !literal.single;
            (!literal.single || !literal.ignore_case).then(|| Token {
                parser: self.leaf(expr, &Want::Nothing).0,
                is_shared,
                acts,
            })?
        } else if matches!(expr.kind, kinds!(Any, Class, Symbol, Fixed, Eof, Words)) {
            Token { parser: self.leaf(expr, &Want::Nothing).0, is_shared: false, acts }
        } else {
            return None;
        };
        Some(Piece::of_token(token))
    }

    /// The `statements` of `parts`, with neighbouring tokens joined. Blanks start a lexeme, which keeps their types few.
    pub(super) fn joined(&self, statements: Vec<Statement>, parts: &[Part<'_>]) -> Vec<Statement> {
        let mut runs: Vec<Vec<Statement>> = Vec::new();
        let is_token = |statement: &Statement| statement.piece.token.is_some();
        for (statement, part) in statements.into_iter().zip(parts) {
            let may_join = |run: &[Statement]| {
                is_token(&run[0])
                    && is_token(&statement)
                    && run.len() < LONGEST
                    && !(self.is_blank(part.expr) && run.len() > 1)
            };
            match runs.last_mut() {
                Some(run) if may_join(run) => run.push(statement),
                _ => runs.push(vec![statement]),
            }
        }
        let join = |mut run: Vec<Statement>| {
            if run.len() == 1 {
                return run.remove(0);
            }
            let tokens: Vec<Token> = run.into_iter().filter_map(|statement| statement.piece.token).collect();
            let is_shared = self.shared.is_large || tokens.iter().any(|token| token.is_shared);
            let parsers = tokens.iter().map(|token| &token.parser);
            let acts = tokens.iter().any(|token| token.acts);
            let how = if acts { quote!(Acting) } else { quote!(Matching) };
            let parser = quote!(__peg::Skip { how: __peg::#how, parsers: (#(#parsers,)*) });
            Statement { piece: Piece::of_token(Token { parser, is_shared, acts }), local: None }
        };
        runs.into_iter().map(join).collect()
    }
}
