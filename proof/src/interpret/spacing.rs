//! `#[spaced]`, as the notation puts it: blanks are skipped before each token.

use super::{Frame, Interpreter, Place, State, Step, Stop};
use crate::tree::Expr;

impl Interpreter<'_> {
    /// Whether `expr` is a token of a spaced rule, or starts where its first token does.
    pub(super) fn follows_blanks(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Call { rule, .. } => !self.grammar.rules[*rule].is_spaced,
            Expr::Spanned(_) | Expr::Param(_) | Expr::Literal { .. } => true,
            Expr::Not(inner) => matches!(**inner, Expr::Any),
            _ => has_no_blanks_inside(expr),
        }
    }

    pub(super) fn token(&mut self, expr: &Expr, frame: &Frame<'_>, place: Place, mut state: State) -> Step {
        let before = (state.at, state.env.spaces);
        self.skip_blanks(&mut state);
        let start: usize = state.at;
        let inside = Frame { is_spaced: !has_no_blanks_inside(expr), ..*frame };
        let (value, mut state) = self.form(expr, &inside, place, state)?;
        if is_keyword(expr) && self.input.get(state.at).is_some_and(|next| matches!(next, b'a' | b'b')) {
            return Err(Stop::Mismatch(state.log));
        }
        if state.at == start && !matches!(expr, Expr::Eof | Expr::Not(_)) {
            (state.at, state.env.spaces) = before;
        }
        Ok((value, state))
    }

    pub(super) fn skip_blanks(&mut self, state: &mut State) {
        let end: usize = self.after_blanks(state.at);
        for _ in self.input[state.at..end].iter().filter(|byte| self.grammar.blanks_write && **byte == b' ') {
            state.with_env(|env| env.count_space());
        }
        state.at = end;
        self.history.reached(end);
    }

    /// Where `_` ends.
    pub fn after_blanks(&self, mut at: usize) -> usize {
        loop {
            at += match &self.input[at..] {
                [b' ', ..] => 1,
                [b'#', b';', ..] => 2,
                _ => return at,
            };
        }
    }
}

fn has_no_blanks_inside(expr: &Expr) -> bool {
    match expr {
        Expr::Repeat { item, separator: None, .. } => matches!(**item, Expr::Class { .. }),
        _ => matches!(expr, Expr::Any | Expr::Class { .. } | Expr::Guarded(..) | Expr::Slice(_) | Expr::Eof),
    }
}

fn is_keyword(expr: &Expr) -> bool {
    if let Expr::Slice(inner) = expr
        && let Expr::Sequence(elements) = &**inner
    {
        return elements.last().is_some_and(is_keyword);
    }
    let Expr::Literal { units, single: false, .. } = expr else { return false };
    units.last().copied().and_then(char::from_u32).is_some_and(char::is_alphanumeric)
}

/// For each element of a sequence, whether it is part of `e $#` or `e $`, which is one token.
pub(super) fn captured(elements: &[Expr]) -> Vec<bool> {
    let is_capture = |expr: &Expr| matches!(expr.unbound(), Expr::Number | Expr::Symbol);
    let feeds_capture =
        |index: usize| elements[index + 1..].iter().find(|later| later.has_value()).is_some_and(is_capture);
    (0..elements.len()).map(|index| is_capture(&elements[index]) || feeds_capture(index)).collect()
}
