//! Sequences and bindings.
//!
//! An action takes in the elements whose values go straight to it, and a plain one at the end takes in all. Other values
//! are either the sequence's own, or kept in a slot, or not read.

use proc_macro2::{Ident, Literal as Token, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::constants::bytes;
use super::hidden;
use super::lexeme::{Role, lexeme_length};
use super::lower::{Lowerer, Piece, Probing, Want, local};
use super::signature::Written;
use super::tokens::Delimits;
use crate::bindings::{bound_in, mentions_in};
use crate::facts::Emptiness;
use crate::spaced::stays;
use crate::tree::{Action, Capture, Datum, Expr, Kind, Literal, VariableId, kinds};

/// The longest tuple of parsers that runs as a sequence.
pub(super) const WIDEST_SEQUENCE: usize = 12;

/// An element of a sequence.
pub(super) struct Part<'e> {
    pub(super) expr: &'e Expr,
    pub(super) after_cut: bool,
    /// The elements that an action has taken in.
    pub(super) inputs: Vec<Part<'e>>,
    /// Where a `{? }` finds the start of its sequence, if that lies before its inputs, and a test that of its text.
    pub(super) start: Option<Ident>,
    /// Such a start is noted here, before this element.
    marks: Option<Ident>,
    delimits: Delimits,
    /// What the lookaheads just before it forbid.
    excluded: Vec<&'e Literal>,
    looks_back: LookBack<'e>,
}

/// The error that a `recover` logs may really lie in the elements before it.
#[derive(Clone, Default)]
struct LookBack<'e> {
    /// The local that notes that such elements start here.
    starts: Option<Ident>,
    /// That local, and those elements.
    follows: Option<(Ident, &'e [Expr])>,
}

impl Part<'_> {
    fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.inputs.iter().map(|input| input.expr).chain([self.expr])
    }

    /// Whether it is an action whose inputs run as they would before it. One combinator then does the work of two.
    fn may_take_in_all(&self) -> bool {
        matches!(&self.expr.kind, Kind::Action(Action::Block, code) if code.env.is_none())
    }
}

impl Lowerer<'_> {
    pub(super) fn sequence(&mut self, elements: &[Expr], want: &Want, whole: &Expr) -> Piece {
        let delimiters: Vec<Delimits> = self.delimiters(elements);
        let (mut parts, is_read): (Vec<Part<'_>>, bool) =
            (self.parts(elements, &delimiters), !matches!(want, Want::Nothing));
        if is_read && let Some(mut last) = parts.pop_if(|last| last.may_take_in_all()) {
            last.inputs.splice(..0, parts.drain(..));
            parts.push(last);
        }
        let read: Option<usize> = parts.iter().rposition(|part| part.expr.has_value()).filter(|_| is_read);
        let piece: Piece = match read {
            Some(index) => self.around(&parts, index, |lowerer| lowerer.part(&parts[index], want)),
            None => Self::coerce(self.skip(&parts), want, whole),
        };
        if delimiters.iter().any(Option::is_some) {
            piece.wrap(|parser| quote!(__peg::Enclosing(#parser)))
        } else {
            piece
        }
    }

    /// Runs `parts`, and yields the value of the one at `index`, which `main` lowers.
    fn around(&mut self, parts: &[Part<'_>], index: usize, main: impl FnOnce(&mut Self) -> Piece) -> Piece {
        let (before, main, after): (Piece, Piece, Piece) =
            (self.skip(&parts[..index]), main(self), self.skip(&parts[index + 1..]));
        if parts.len() == 1 {
            main
        } else {
            Piece::value(quote!(__peg::Around { before: #before, parser: #main, after: #after }))
        }
    }

    fn parts<'e>(&mut self, elements: &'e [Expr], delimiters: &[Delimits]) -> Vec<Part<'e>> {
        let (mut parts, mut after_cut): (Vec<Part<'e>>, bool) = (Vec::new(), false);
        let mut start: Option<Ident> = None;
        let mut looks_back = self.looks_back(elements);
        for (index, (expr, delimits)) in elements.iter().zip(delimiters.iter().copied()).enumerate() {
            if let Kind::Cut = expr.kind {
                after_cut = true;
                continue;
            }
            let guards = elements[..index].iter().rev().take_while(|earlier| stays(earlier) && !stays(expr));
            let excluded = guards.flat_map(|guard| &guard.rules_out).collect();
            let looks_back = std::mem::take(&mut looks_back[index]);
            let mut part =
                Part { expr, after_cut, inputs: Vec::new(), start: None, marks: None, delimits, excluded, looks_back };
            if let Kind::Action(action, _) = &expr.unbound().kind {
                let first: usize =
                    parts.iter().position(|earlier| self.passed(earlier.expr).is_some()).unwrap_or(parts.len());
                part.inputs = parts.split_off(first);
                let leading_blanks: usize = parts.iter().take_while(|earlier| self.is_blank(earlier.expr)).count();
                if let (Action::Try, Some(first)) = (action, parts.get_mut(leading_blanks)) {
                    part.start = Some(start.get_or_insert_with(|| self.start_marker(first)).clone());
                }
            } else if let Kind::Test(_, code) = &expr.kind {
                let is_mentioned = |id: VariableId| code.mentions.iter().any(|mention| mention.variable == Some(id));
                let binds = |earlier: &Part<'_>| earlier.exprs().flat_map(bound_in).any(is_mentioned);
                let reads = |earlier: &Part<'_>| earlier.exprs().any(|expr| !stays(expr));
                let end: usize = parts.iter().rposition(binds).map_or(parts.len(), |last| last + 1);
                let tested: Option<usize> = parts[..end].iter().rposition(reads);
                part.start = tested.map(|index| self.start_marker(&mut parts[index]));
            }
            parts.push(part);
        }
        parts
    }

    /// Pairs each element that may start with a `recover` with the last one before it that reads, and the optional ones between.
    fn looks_back<'e>(&mut self, elements: &'e [Expr]) -> Vec<LookBack<'e>> {
        let mut found = vec![LookBack::default(); elements.len()];
        let (rule, grammar, facts) = (self.rule, self.shared.grammar, self.shared.facts);
        let is_demanded = |id: VariableId| rule.variables[id].demanded;
        let may_run_again = |expr: &&Expr| {
            !matches!(expr.unbound().kind, kinds!(Action, Test))
                && !mentions_in(expr).iter().filter_map(|mention| mention.variable).any(is_demanded)
                && !bound_in(expr.unbound()).into_iter().any(is_demanded)
        };
        let recovers = |expr: &Expr| {
            facts.of(grammar, expr).logs
                && facts.left_edge(grammar, expr).iter().any(|first| matches!(first.kind, Kind::Recover(..)))
        };
        for index in (1..elements.len()).filter(|index| !stays(&elements[*index]) && recovers(&elements[*index])) {
            let earliest = index - elements[..index].iter().rev().take_while(may_run_again).count();
            let reading = (earliest..index).rfind(|index| self.fact(&elements[*index]).empty == Emptiness::No);
            let Some(first) = reading.or_else(|| (earliest..index).find(|index| !stays(&elements[*index]))) else {
                continue;
            };
            let may_backtrack = |expr: &Expr| matches!(expr.kind, kinds!(Call, Param, Choice, Optional, Repeat));
            if !self.is_looking_back
                && elements[first..index].iter().any(|expr| !self.is_blank(expr) && expr.any(&may_backtrack))
            {
                let marker = found[first].starts.get_or_insert_with(|| {
                    let marker = local("before", self.number());
                    self.frame.push((marker.clone(), quote!(<__peg::Before as ::core::default::Default>::default())));
                    marker
                });
                found[index].follows = Some((marker.clone(), &elements[first..index]));
            }
        }
        found
    }

    /// `piece` with what its neighbours change about its errors.
    fn among_neighbours(&mut self, part: &Part<'_>, mut piece: Piece) -> Piece {
        if !part.excluded.is_empty() {
            let texts = part.excluded.iter().map(|text| Token::byte_string(&bytes(text, &self.shared.grammar.input)));
            piece = piece.wrap(|parser| quote!(__peg::Excluding(&[#(#texts),*], #parser)));
        }
        if let Some((marker, elements)) = &part.looks_back.follows {
            let unbound: Vec<Expr> = elements.iter().map(|element| element.unbound().clone()).collect();
            self.is_looking_back = true;
            let earlier = self.under("Matching", |lowerer| lowerer.sequence(&unbound, &Want::Nothing, part.expr));
            self.is_looking_back = false;
            let earlier = self.deferred(earlier, &unbound.iter().collect::<Vec<&Expr>>());
            piece =
                piece.wrap(|parser| quote!(__peg::Following { before: #marker, earlier: #earlier, parser: #parser }));
        }
        match &part.looks_back.starts {
            Some(marker) => {
                piece.wrap(|parser| quote!(__peg::Around { before: #marker, parser: #parser, after: __peg::Empty }))
            }
            None => piece,
        }
    }

    fn start_marker(&mut self, first: &mut Part<'_>) -> Ident {
        if let Some(marker) = &first.marks {
            return marker.clone();
        }
        let marker: Ident = local("start", self.number());
        self.frame.push((marker.clone(), quote!(__peg::Cell::new(0))));
        first.marks = Some(marker.clone());
        marker
    }

    /// The variable that `expr` binds, if that goes straight to the next action.
    pub(super) fn passed(&self, expr: &Expr) -> Option<VariableId> {
        let Kind::Bind(_, target) = &expr.kind else { return None };
        target.whole()?.variable.filter(|variable| self.rule.variables[*variable].by_value)
    }

    /// An element in its place: after the note of the start, and committed if it follows a cut.
    fn part(&mut self, part: &Part<'_>, want: &Want) -> Piece {
        let piece: Piece = self.element(part.expr, part, want);
        let mut piece = self.among_neighbours(part, piece);
        if let Some(role) = part.delimits.map(|role| format_ident!("{role}")) {
            piece = piece.wrap(|parser| quote!(__peg::Delimiter(__peg::Delimits::#role, #parser)));
        }
        // An action's inputs may lie before the cut, so it commits for itself.
        if part.after_cut && !matches!(part.expr.unbound().kind, Kind::Action(..)) && self.fact(part.expr).can_fail {
            piece = piece.wrap(|parser| quote!(__peg::Cut(#parser)));
        }
        match &part.marks {
            Some(marker) => piece.wrap(
                |parser| quote!(__peg::Around { before: __peg::Start(#marker), parser: #parser, after: __peg::Empty }),
            ),
            None => piece,
        }
    }

    fn element(&mut self, expr: &Expr, part: &Part<'_>, want: &Want) -> Piece {
        match &expr.kind {
            Kind::Bind(inner, target) => {
                let Some(id) = target.variables().find(|id| !self.rule.variables[*id].by_value) else {
                    return self.element(inner, part, want);
                };
                let is_demanded: bool = target.variables().any(|id| self.rule.variables[id].demanded);
                let when: &str = if is_demanded { "Read" } else { "Acting" };
                let wanted: Want = match target.whole() {
                    Some(_) => self.wanted_from(inner, id),
                    None if self.rule.is_dynamic() => Want::Value,
                    None => Want::Any,
                };
                let value: Piece = self.under(when, |lowerer| lowerer.element(inner, part, &wanted));
                let (slots, value): (TokenStream, TokenStream) = match target.whole() {
                    Some(_) => (local("slot", id).into_token_stream(), value.tokens),
                    None => self.taken_apart(target, &value),
                };
                let when: Ident = format_ident!("{when}");
                Piece::unit(hidden!(__g.bind(__peg::#when, #slots, #value)))
            }
            Kind::Action(Action::Datum(Datum::Variable(_)), _) if !part.inputs.is_empty() => {
                self.pass_on(&part.inputs, want, expr)
            }
            Kind::Action(action, code) => self.action(action, code, part, want),
            Kind::Test(wanted, code) => Self::coerce(self.test(*wanted, code, part.start.as_ref()), want, expr),
            Kind::Fail(message) => Self::fail(message, part.after_cut, want),
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Call, Param, Eof, Position, Spanned, Memo,
                Recover, Slice, Inside, Capture, Optional, Repeat, Ahead, Not, Cut, Sequence, Choice, Climb, Operand,
                Operator, Keyword, Padded, Run, Merged, Words
            ) => self.lower(expr, want),
        }
    }

    /// What a binding of the variable `id` needs of `bound`.
    fn wanted_from(&self, bound: &Expr, id: VariableId) -> Want {
        let result: Option<&Expr> = bound.elements().iter().rfind(|element| element.has_value());
        match (self.wanted_for(id), result.map(|result| &result.kind)) {
            // A count may be of any integer type, so it would leave that of `$#` open.
            (Want::Any, Some(Kind::Capture(Capture::Number { .. }, _))) if self.rule.variables[id].is_count => {
                Want::Written(Written { tokens: quote!(__peg::usize), text: "usize".to_string() })
            }
            (other, _) => other,
        }
    }

    /// `e:x … $x`, which needs no closure. The first of `inputs` is the binding.
    fn pass_on(&mut self, inputs: &[Part<'_>], want: &Want, variable: &Expr) -> Piece {
        let converts_first: bool = self.rule.is_dynamic() && !matches!(want, Want::Nothing | Want::Value);
        let piece: Piece = self
            .around(inputs, 0, |lowerer| lowerer.part(&inputs[0], if converts_first { &Want::Value } else { want }));
        if converts_first { Self::coerce(piece, want, variable) } else { piece }
    }

    /// The parser of an action's inputs, and the pattern that takes its value apart.
    /// `name` gives the pattern for one variable.
    pub(super) fn inputs(
        &mut self,
        inputs: &[Part<'_>],
        name: &dyn Fn(VariableId) -> TokenStream,
    ) -> (TokenStream, TokenStream) {
        let mut pairs: Vec<(TokenStream, TokenStream)> = Vec::new();
        let is_passed: Vec<Option<VariableId>> = inputs.iter().map(|input| self.passed(input.expr)).collect();
        let mut index: usize = 0;
        while let Some(input) = inputs.get(index) {
            let length: usize = is_passed[index..].iter().take_while(|passed| passed.is_none()).count().max(1);
            pairs.push(match is_passed[index] {
                Some(id) => (self.part(input, &self.wanted_for(id)).tokens, name(id)),
                None => (self.skip(&inputs[index..index + length]).tokens, quote!(())),
            });
            index += length;
        }
        while pairs.len() > 1 {
            let group = |chunk: &[(TokenStream, TokenStream)]| {
                let (parsers, patterns) = (chunk.iter().map(|pair| &pair.0), chunk.iter().map(|pair| &pair.1));
                (quote!(__peg::Seq((#(#parsers,)*))), quote!((#(#patterns,)*)))
            };
            pairs = pairs.chunks(WIDEST_SEQUENCE).map(group).collect();
        }
        pairs.pop().unwrap_or_else(|| (quote!(__peg::Empty), quote!(())))
    }

    /// `expr` as a parser that yields `()`.
    pub(super) fn unread(&mut self, expr: &Expr) -> Piece {
        if let Kind::Sequence(_) = expr.kind {
            self.lower(expr, &Want::Nothing)
        } else {
            self.sequence(std::slice::from_ref(expr), &Want::Nothing, expr)
        }
    }

    fn role_of(&self, part: &Part<'_>) -> Role {
        let may_join: bool = self.shared.is_large
            && !self.is_in_lexeme
            && part.marks.is_none()
            && part.looks_back.starts.is_none()
            && part.looks_back.follows.is_none();
        if may_join { self.shared.role_in_lexeme(part.expr) } else { Role::Outside }
    }

    fn lexeme(&mut self, parts: &[Part<'_>]) -> Piece {
        self.is_in_lexeme = true;
        let piece: Piece = self.skip(parts);
        self.is_in_lexeme = false;
        piece.constant()
    }

    /// Runs `parts` for no value.
    fn skip(&mut self, parts: &[Part<'_>]) -> Piece {
        let exprs = || parts.iter().flat_map(Part::exprs);
        let has_slots: bool =
            !self.rule.variables.is_empty() && exprs().flat_map(bound_in).any(|id| !self.rule.variables[id].by_value);
        let how: &str = match () {
            () if has_slots => "Binding",
            () if exprs().any(|expr| self.fact(expr).acts) => "Unread",
            () => "Matching",
        };
        let known: usize = self.callees.len();
        let roles: Vec<Role> = parts.iter().map(|part| self.role_of(part)).collect();
        let (mut pieces, mut index): (Vec<Piece>, usize) = (Vec::new(), 0);
        while let Some(part) = parts.get(index) {
            let length: Option<usize> = lexeme_length(&roles[index..]);
            // The memo table covers only what runs for its outcome alone.
            let may_be_memoised = || part.expr.any(&|expr| matches!(expr.kind, kinds!(Call, Repeat)));
            pieces.push(match length {
                Some(length) => self.lexeme(&parts[index..index + length]),
                None if how != "Matching" && may_be_memoised() && part.exprs().all(|expr| self.only_matches(expr)) => {
                    self.skip(std::slice::from_ref(part))
                }
                None => self.part(part, &Want::Nothing),
            });
            index += length.unwrap_or(1);
        }
        if pieces.len() <= 1 && pieces.iter().all(|piece| piece.is_unit) {
            return pieces.pop().unwrap_or_else(|| Piece::unit(quote!(__peg::Empty)));
        }
        self.put_under(how, known);
        let how: Ident = format_ident!("{how}");
        let is_constant: bool = pieces.iter().all(|piece| piece.probing == Probing::Constant);
        loop {
            pieces = pieces
                .chunks(WIDEST_SEQUENCE)
                .map(|chunk| Piece::unit(quote!(__peg::Skip { how: __peg::#how, parsers: (#(#chunk,)*) })))
                .collect();
            if pieces.len() == 1 {
                let probing: Probing = if is_constant { Probing::Constant } else { Probing::Closure };
                return Piece { probing, ..pieces.remove(0) };
            }
        }
    }
}
