//! Keeping the type of a deep tree within what the compiler can check.

use proc_macro2::TokenStream;

use super::branch::WIDEST_CHOICE;
use super::hidden;
use super::lower::{Lowerer, Piece};
use super::sequence::WIDEST_SEQUENCE;
use crate::tree::{Action, Expr, Kind, kinds};

/// The compiler sees no more than this many choices, loops and the like at once.
const SEAL_EVERY: usize = if cfg!(peg_core_strained) { 2 } else { 6 };
/// It follows a type through 128 levels at most. One that would have more than the first of these is cut near the second.
const DEEPEST_TYPE: usize = if cfg!(peg_core_strained) { 36 } else { 104 };
const CUT_AT: usize = if cfg!(peg_core_strained) { 18 } else { 72 };

/// What encloses the node that is being lowered.
#[derive(Clone, Copy, Default)]
pub(super) struct Depth {
    forms: usize,
    /// The levels of the type, since it was last cut.
    levels: usize,
}

/// About how many levels of a type the node makes, at most.
pub(super) fn levels(expr: &Expr) -> usize {
    match &expr.kind {
        Kind::Sequence(elements) => sequence_levels(elements),
        Kind::Choice(alternatives) => 5 + 3 * regroupings(alternatives.len(), WIDEST_CHOICE),
        kinds!(Repeat, Recover, Call) => 8,
        kinds!(Optional, Memo, Merged, Padded) => 5,
        kinds!(Ahead, Not, Slice, Capture) => 4,
        kinds!(Spanned, Inside, Climb, Operand, Operator, Keyword) => 1,
        kinds!(
            Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Param, Eof, Position, Fail, Action, Test, Cut,
            Run, Words, Bind
        ) => 0,
    }
}

fn sequence_levels(elements: &[Expr]) -> usize {
    let has = |test: fn(&Kind) -> bool| usize::from(elements.iter().any(|element| test(&element.unbound().kind)));
    let cut: usize = has(|kind| matches!(kind, Kind::Cut));
    // These need to know where an element starts, and a test reads its bindings from slots.
    let refusal: usize = has(|kind| matches!(kind, Kind::Test(..) | Kind::Action(Action::Try, _)));
    5 + cut + 3 * refusal + 2 * regroupings(elements.len(), WIDEST_SEQUENCE)
}

/// How often `count` parts are put in groups of the `widest` size, before one tuple holds them.
fn regroupings(count: usize, widest: usize) -> usize {
    count.saturating_sub(1).checked_ilog(widest).unwrap_or(0) as usize
}

fn levels_down_from(expr: &Expr) -> usize {
    expr.children().into_iter().map(levels_down_from).max().map_or(0, |below| below + levels(expr))
}

impl Lowerer<'_> {
    /// What `lower` makes, whose type will lie inside so many `levels` of another rule's.
    pub(super) fn beneath<T>(&mut self, levels: usize, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer: Depth = self.depth;
        self.depth.levels = outer.levels.max(levels);
        let lowered: T = lower(self);
        self.depth = outer;
        lowered
    }

    /// What `lower` makes of `expr`, with its type hidden if it lies deep.
    pub(super) fn descend(&mut self, expr: &Expr, lower: impl FnOnce(&mut Self) -> Piece) -> Piece {
        if self.is_in_lexeme || matches!(expr.kind, kinds!(Bind)) || expr.children().is_empty() {
            return lower(self);
        }
        let (outer, known): (Depth, usize) = (self.depth, self.callees.len());
        let is_cut: bool = outer.levels >= CUT_AT && outer.levels + levels_down_from(expr) > DEEPEST_TYPE;
        let is_form: bool = !matches!(expr.kind, kinds!(Sequence));
        let levels: usize = levels(expr) + if is_cut { 0 } else { outer.levels };
        self.depth = Depth { forms: outer.forms + usize::from(is_form), levels };
        let piece: Piece = lower(self);
        self.depth = outer;
        if is_cut {
            let erased: TokenStream = self.erased(&piece.tokens, known);
            piece.wrap(|_| hidden!(__g.lazy(move |_| #erased)))
        } else if is_form && outer.forms > 0 && outer.forms.is_multiple_of(SEAL_EVERY) {
            piece.wrap(|parser| hidden!(__g.seal(#parser)))
        } else {
            piece
        }
    }
}
