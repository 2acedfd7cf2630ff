//! Keeping the type of a deep or wide tree within what the compiler can check.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::branch::WIDEST_CHOICE;
use super::lower::{Lowerer, Piece};
use super::sequence::WIDEST_SEQUENCE;
use super::{Expander, hidden};
use crate::facts::Facts;
use crate::tree::{Action, Arg, Expr, Grammar, Kind, Rule, RuleId, kinds};

/// The compiler sees no more than this many choices, loops and the like at once.
const SEAL_EVERY: usize = 6;
/// It follows a type through 128 levels at most. One that would have more than the first of these is cut near the second.
const DEEPEST_TYPE: usize = 104;
const CUT_AT: usize = 72;
/// The type of a new pattern holds those of its rule's arguments. A chain of rules that make them is cut this often.
const CUT_ARGUMENTS_EVERY: usize = 6;

/// A tree is wide if it has more nodes than the first of these, and more for each of its levels than the second.
const WIDE: (usize, usize) = (160, 8);

/// What encloses the node that is being lowered.
#[derive(Clone, Copy, Default)]
pub(super) struct Depth {
    forms: usize,
    /// The levels of the type, since it was last cut.
    levels: usize,
}

/// About how many levels of a type the node makes, at most.
fn levels(expr: &Expr) -> usize {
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

/// For each rule, how many rules on one path from it both take patterns and make new ones, at most.
pub(super) fn argument_heights(grammar: &Grammar, facts: &Facts) -> Vec<usize> {
    let is_new = |arg: &Arg| matches!(arg, Arg::Pattern(pattern) if !matches!(pattern.kind, Kind::Param(_)));
    let makes_one = |expr: &Expr| matches!(&expr.kind, Kind::Call(call) if call.args.iter().any(is_new));
    let own = |rule: &Rule| usize::from(rule.has_pattern_params() && rule.body.any(&makes_one));
    let mut heights: Vec<usize> = vec![0; grammar.rules.len()];
    for id in facts.order.iter().copied().filter(|id| grammar.rules[*id].has_pattern_params()) {
        heights[id] =
            own(&grammar.rules[id]) + facts.calls[id].iter().map(|callee| heights[*callee]).max().unwrap_or(0);
    }
    heights
}

impl Expander<'_> {
    /// Whether the patterns that `from` passes to `to` have their types hidden, so that those stop growing.
    pub(super) fn cuts_arguments(&self, from: RuleId, to: RuleId) -> bool {
        let band = |id: RuleId| self.argument_heights[id] / CUT_ARGUMENTS_EVERY;
        self.argument_heights[to] > 0 && band(from) > band(to) && self.facts.component[from] != self.facts.component[to]
    }
}

/// Any number of `items` as pairs of pairs, in few levels. One stands for itself.
pub(super) fn balanced_pairs<T: ToTokens>(items: &[T]) -> TokenStream {
    match items {
        [] => quote!(()),
        [only] => only.to_token_stream(),
        _ => {
            let (first, second): (&[T], &[T]) = items.split_at(items.len() / 2);
            let [first, second]: [TokenStream; 2] = [balanced_pairs(first), balanced_pairs(second)];
            quote!((#first, #second))
        }
    }
}

impl Lowerer<'_> {
    /// The `tree` of `parts`, for a closure to return.
    ///
    /// The borrow checker knows nothing of the lifetimes in a closure's type but what its body shows. It compares those that may
    /// differ in time that grows with the fourth power of their number. So the tree gets a builder that names the input's
    /// lifetime, and a wide one a seal, which ties the others to that.
    pub(super) fn returnable(&self, tree: TokenStream, parts: &[&Expr]) -> TokenStream {
        let mut nodes: usize = 0;
        for part in parts {
            part.walk(&mut |_| nodes += 1);
        }
        let is_wide: bool = nodes > WIDE.0 && parts.iter().all(|part| nodes > WIDE.1 * part.height());
        let (builder, tree): (TokenStream, TokenStream) =
            (self.shared.builder(), if is_wide { hidden!(__g.seal(#tree)) } else { tree });
        hidden!({ let __g = #builder; #tree })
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
