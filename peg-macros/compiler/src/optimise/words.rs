//! Neighbouring strings in a choice, as one table. It keeps their order, and each one's expectation.

use crate::tree::{Expr, Kind, Literal};

/// Fewer strings than this are faster as code.
const FEWEST: usize = 5;
/// The table has a bit for each.
const MOST: usize = 32;

fn word(expr: &Expr) -> Option<&Literal> {
    let Kind::Literal(literal) = &expr.kind else { return None };
    (!literal.single && !literal.ignore_case && !literal.units.is_empty()).then_some(literal)
}

pub(super) fn gather(expr: &mut Expr) {
    let Kind::Choice(alternatives) = &mut expr.kind else { return };
    if alternatives.iter().filter_map(word).count() < FEWEST {
        return;
    }
    let mut gathered: Vec<Expr> = Vec::new();
    let neighbours = alternatives.chunk_by(|left, right| word(left).is_some() && word(right).is_some());
    for group in neighbours.flat_map(|group| group.chunks(MOST)) {
        if group.len() < FEWEST {
            gathered.extend_from_slice(group);
        } else {
            let source = group[0].source.to(&group[group.len() - 1].source);
            gathered.push(Expr::new(Kind::Words(group.iter().filter_map(word).cloned().collect()), source));
        }
    }
    expr.kind = Expr::choice(gathered, expr.source.clone()).kind;
}
