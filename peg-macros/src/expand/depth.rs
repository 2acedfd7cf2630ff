//! Keeping the type of a deep tree within what the compiler can check.

use super::hidden;
use super::lower::{Lowerer, Piece};
use crate::tree::{Expr, kinds};

/// The compiler sees no more than this many choices, loops and the like at once.
const SEAL_EVERY: usize = 6;
/// It follows a type through 128 levels at most. One that would have more than the first of these is cut near the second.
const DEEPEST_TYPE: usize = 104;
const CUT_AT: usize = 72;

/// What encloses the node that is being lowered.
#[derive(Clone, Copy, Default)]
pub(super) struct Depth {
    forms: usize,
    /// The levels of the type, since it was last cut.
    levels: usize,
}

/// About how many levels of a type the node makes, at most.
fn levels(expr: &Expr) -> usize {
    match expr.kind {
        kinds!(Repeat, Recover, Call) => 8,
        kinds!(Choice, Optional, Memo, Merged) => 5,
        kinds!(Sequence, Ahead, Not, Slice, Capture) => 4,
        kinds!(Bind, Spanned, Inside, Climb, Operand, Operator, Keyword, Padded) => 1,
        kinds!(
            Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Param, Eof, Position, Fail, Action, Test, Cut,
            Run, Words
        ) => 0,
    }
}

fn levels_down_from(expr: &Expr) -> usize {
    expr.children().into_iter().map(levels_down_from).max().map_or(0, |below| below + levels(expr))
}

impl Lowerer<'_> {
    /// What `lower` makes of `expr`, with its type hidden if it lies deep.
    pub(super) fn descend(&mut self, expr: &Expr, lower: impl FnOnce(&mut Self) -> Piece) -> Piece {
        if matches!(expr.kind, kinds!(Sequence, Bind)) || expr.children().is_empty() {
            return lower(self);
        }
        let (outer, known): (Depth, usize) = (self.depth, self.callees.len());
        let is_cut: bool = outer.levels >= CUT_AT && outer.levels + levels_down_from(expr) > DEEPEST_TYPE;
        // Sequences and bindings do not all pass through here.
        let between = |part: &Expr| matches!(part.kind, kinds!(Sequence, Bind)).then_some(5);
        let levels: usize = levels(expr)
            + expr.children().into_iter().find_map(between).unwrap_or(0)
            + if is_cut { 0 } else { outer.levels };
        self.depth = Depth { forms: outer.forms + 1, levels };
        let piece: Piece = lower(self);
        self.depth = outer;
        if is_cut {
            self.callees.truncate(known);
            piece.wrap(|parser| hidden!(__g.lazy(move |_| __g.erase(#parser))))
        } else if outer.forms > 0 && outer.forms.is_multiple_of(SEAL_EVERY) {
            piece.wrap(|parser| hidden!(__g.seal(#parser)))
        } else {
            piece
        }
    }
}
