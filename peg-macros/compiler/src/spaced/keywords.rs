//! The boundary after a keyword that ends a token.

use super::elements::stays;
use crate::source::Source;
use crate::tree::{Expr, Kind, Literal, kinds};

/// Each optional part of a token is copied into the boundaries before it, so only so many are looked past.
const MOST_OPTIONS: usize = 4;

/// Forbids `word` after each keyword that `expr`, the end of a token, may end with. Where one of the `sequels`
/// matches, the token goes on instead.
pub(super) fn add_boundaries(expr: &mut Expr, word: &Expr, sequels: &[Expr]) {
    let source = expr.source.clone();
    if let Kind::Verbatim(_, after) = &mut expr.kind {
        *after = Some(Box::new(boundary(word, sequels, &source)));
    } else if matches!(expr.kind, kinds!(Literal, Repeat)) && ends_in_keyword(expr) {
        let name = source.line();
        let boundary = boundary(word, sequels, &source);
        return expr.wrap(|keyword| Kind::Keyword(name, Box::new(Expr::sequence(vec![keyword, boundary], source))));
    }
    let mut sequels = sequels.to_vec();
    match &mut expr.kind {
        Kind::Sequence(elements) => {
            for element in elements.iter_mut().rev() {
                add_boundaries(element, word, &sequels);
                match option(element.unbound()) {
                    Some(part) if is_plain(part) && sequels.len() < MOST_OPTIONS => sequels.push(part.clone()),
                    None if stays(element) => {}
                    _ => break,
                }
            }
        }
        Kind::Repeat(repeat) => {
            let next: Vec<Expr> = repeat.separator.iter().chain([&repeat.item]).cloned().collect();
            if next.iter().all(is_plain) && sequels.len() < MOST_OPTIONS {
                sequels.push(Expr::sequence(next, repeat.item.source.clone()));
                add_boundaries(&mut repeat.item, word, &sequels);
            }
        }
        kinds!(Slice, Capture, Bind, Spanned, Memo, Optional, Choice) => {
            expr.children_mut().into_iter().for_each(|child| add_boundaries(child, word, &sequels));
        }
        kinds!(
            Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
            Recover, Inside, Within, At, Action, Test, Ahead, Not, Cut, Climb, Operand, Operator, Keyword, Padded, Run,
            Merged, Words
        ) => {}
    }
}

fn boundary(word: &Expr, sequels: &[Expr], source: &Source) -> Expr {
    let not = |inner: Expr| Expr::new(Kind::Not(Box::new(inner)), source.clone());
    not(Expr::sequence(sequels.iter().cloned().map(not).chain([word.clone()]).collect(), source.clone()))
}

/// What an element that may take nothing looks for.
fn option(element: &Expr) -> Option<&Expr> {
    if let Kind::Optional(inner) | Kind::Ahead(inner) = &element.kind {
        return Some(inner);
    }
    let Kind::Repeat(repeat) = &element.kind else { return None };
    (repeat.least() == Some(0)).then_some(&repeat.item)
}

/// Whether a lookahead for it needs no bindings, and runs no code of this rule.
fn is_plain(expr: &Expr) -> bool {
    !expr.any(&|part| !part.binders().is_empty() || !part.codes().is_empty())
}

fn ends_in_keyword(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Literal(literal) => is_keyword(literal),
        Kind::Choice(alternatives) => alternatives.iter().all(ends_in_keyword),
        Kind::Sequence(elements) => elements.last().is_some_and(ends_in_keyword),
        Kind::Repeat(repeat) => repeat.least().is_some_and(|least| least > 0) && ends_in_keyword(&repeat.item),
        kinds!(
            Unknown, Empty, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail, Spanned, Memo,
            Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Ahead, Not, Cut, Bind, Climb, Operand,
            Operator, Keyword, Padded, Run, Merged, Words
        ) => false,
    }
}

fn is_keyword(literal: &Literal) -> bool {
    let last = literal.units.last().copied().and_then(char::from_u32);
    !literal.single && last.is_some_and(|last| last.is_alphanumeric() || last == '_')
}
