//! Lexemes: literals with the blanks and the lookaheads around them.
//!
//! A large grammar has hundreds, of only a few types. Each is a constant, so the modes that explain can run all those of
//! one type with one function.

use super::Expander;
use crate::tree::{Expr, Grammar, Kind, Rule, kinds};

/// A grammar with no more literals than this has too little to gain for the calls that it would pay. The proof's grammars
/// are all small.
const FEW_LITERALS: usize = if cfg!(peg_core_strained) { 2 } else { 32 };
/// The most levels in an element of a lexeme, which is never cut for its depth.
const HIGHEST: usize = 4;

/// What an element of a sequence can be in a lexeme.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Its code is too short to be worth a call on its own.
    Character,
    String,
    /// Blanks, a lookahead or the like.
    Trivia,
    /// It is no constant.
    Outside,
}

/// Whether the grammar counts as large.
pub(super) fn has_many_literals(grammar: &Grammar) -> bool {
    let mut count: usize = 0;
    for rule in &grammar.rules {
        rule.body.walk(&mut |expr| count += usize::from(matches!(expr.kind, Kind::Literal(_))));
    }
    count > FEW_LITERALS && !grammar.input.is_tokens()
}

/// How many of the first `roles` make a lexeme, if any do. One literal for each keeps their types few.
pub(super) fn lexeme_length(roles: &[Role]) -> Option<usize> {
    let trivia = |roles: &[Role]| roles.iter().take_while(|role| **role == Role::Trivia).count();
    let before: usize = trivia(roles);
    let literal: Role = *roles.get(before).filter(|role| **role != Role::Outside)?;
    let length: usize = before + 1 + trivia(&roles[before + 1..]);
    (length > 1 || literal == Role::String).then_some(length)
}

impl Expander<'_> {
    pub(super) fn role_in_lexeme(&self, element: &Expr) -> Role {
        if element.height() > HIGHEST || element.any(&|part| !self.is_constant(part)) {
            return Role::Outside;
        }
        match &element.kind {
            Kind::Literal(literal) if literal.single => Role::Character,
            kinds!(Literal, Keyword, Words) => Role::String,
            kinds!(
                Unknown, Empty, Any, Class, Item, Verbatim, Symbol, Call, Param, Eof, Position, Fail, Spanned, Memo,
                Recover, Slice, Inside, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Bind, Sequence,
                Choice, Climb, Operand, Operator, Padded, Run, Merged
            ) => Role::Trivia,
        }
    }

    /// Whether the node, where nothing reads it, expands to no more than literals of Rust, and runs no action.
    fn is_constant(&self, node: &Expr) -> bool {
        match &node.kind {
            Kind::Literal(literal) => !(literal.single && literal.ignore_case),
            Kind::Call(call) => {
                let callee: &Rule = &self.grammar.rules[call.rule];
                (self.inlined[call.rule] || callee.is_blank())
                    && self.signatures[call.rule].is_plain()
                    && call.generics.is_none()
                    && !(callee.import.is_some() || call.nests || self.inherits_anchor[call.rule])
                    && !self.facts.rule(call.rule).acts
            }
            kinds!(Any, Class, Eof, Ahead, Not, Sequence, Keyword, Slice, Words) => true,
            kinds!(
                Unknown, Empty, Item, Verbatim, Symbol, Param, Position, Fail, Spanned, Memo, Recover, Inside, Action,
                Test, Capture, Optional, Repeat, Cut, Bind, Choice, Climb, Operand, Operator, Padded, Run, Merged
            ) => false,
        }
    }
}
