//! The literals that a lookahead forbids, which an error should not ask for.

use super::trial;
use crate::facts::{Facts, Piece};
use crate::sets::UnitSet;
use crate::spaced::stays;
use crate::tree::{Expr, Grammar, Kind, Literal, kinds};

/// Fills in each lookahead's `rules_out`.
pub(super) fn mark(grammar: &mut Grammar, facts: &Facts) {
    let is_lookahead = |expr: &Expr| matches!(expr.kind, kinds!(Ahead, Not));
    for id in 0..grammar.rules.len() {
        if grammar.input.is_tokens() || !grammar.rules[id].body.any(&is_lookahead) {
            continue;
        }
        let mut body = grammar.rules[id].body.clone();
        body.walk_mut(&mut |expr| {
            let Kind::Sequence(elements) = &mut expr.kind else { return };
            for index in 0..elements.len() {
                if is_lookahead(&elements[index])
                    && let Some(next) = elements[index..].iter().find(|element| !stays(element))
                {
                    let literals = facts.left_edge(grammar, next).into_iter().filter_map(|first| {
                        let Kind::Literal(literal) = &first.kind else { return None };
                        (!literal.units.is_empty() && forbids(grammar, facts, &elements[index], literal))
                            .then(|| literal.clone())
                    });
                    elements[index].rules_out = literals.collect();
                }
            }
        });
        grammar.rules[id].body = body;
    }
}

fn forbids(grammar: &Grammar, facts: &Facts, lookahead: &Expr, literal: &Literal) -> bool {
    let inner = lookahead.children()[0];
    if let Kind::Ahead(_) = lookahead.kind {
        let first = UnitSet::one(literal.units[0]).first_bytes(grammar.input.is_utf8());
        return !literal.ignore_case && !facts.of(grammar, inner).viable().overlaps(first);
    }
    // Where it is a token, the end or a blank may follow it.
    let text: Vec<Piece<'_>> = literal.units.iter().chain([&u32::from(' ')]).copied().map(Piece::Unit).collect();
    let matches = |length: usize| trial::run(grammar, inner, &text[..length]).is_ok();
    matches(text.len() - 1) && matches(text.len())
}
