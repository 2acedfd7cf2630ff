//! What the proofs ask about one expression, worked out once for each.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use proc_macro2::TokenTree;

use crate::facts::{Fact, Facts};
use crate::sets::ByteSet;
use crate::tree::{Action, Capture, Count, Expr, Grammar, ItemPattern, Kind, kinds};

/// The search for an expression's first token goes no deeper than this.
const DEEPEST: usize = 16;

/// Two expressions of one shape do the same at the same place in the same environment.
pub(super) type Shape = usize;

pub(super) struct Shapes<'a> {
    pub(super) grammar: &'a Grammar,
    facts: &'a Facts,
    /// For each rule, whether a cut in it may fail.
    aborts: Vec<bool>,
    known: RefCell<ByAddress<(Fact, Option<Shape>)>>,
    numbers: RefCell<HashMap<(String, Vec<Shape>), Shape>>,
}

type ByAddress<T> = HashMap<*const Expr, T, BuildHasherDefault<AddressHasher>>;

/// A macro runs unoptimised, where the standard hasher would take a tenth of its time.
#[derive(Default)]
struct AddressHasher(u64);

impl Hasher for AddressHasher {
    fn write(&mut self, bytes: &[u8]) {
        for byte in bytes {
            self.write_usize((*byte).into());
        }
    }

    fn write_usize(&mut self, address: usize) {
        self.0 = (self.0 ^ address as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    fn finish(&self) -> u64 {
        // The low bits of an address are all alike.
        self.0 ^ self.0 >> 32
    }
}

impl<'a> Shapes<'a> {
    pub(super) fn new(grammar: &'a Grammar, facts: &'a Facts) -> Self {
        let has_cut = |id: &usize| grammar.rules[*id].body.any(&|expr| matches!(expr.kind, Kind::Cut | Kind::Unknown));
        let aborts = facts.rules_that_reach((0..grammar.rules.len()).filter(has_cut));
        Self { grammar, facts, aborts, known: RefCell::default(), numbers: RefCell::default() }
    }

    pub(super) fn fact(&self, expr: &'a Expr) -> Fact {
        self.study(expr).0
    }

    /// `None` if the outcome may depend on Rust code here, or on a type that Rust infers.
    pub(super) fn shape(&self, expr: &'a Expr) -> Option<Shape> {
        self.study(expr).1
    }

    /// Whether it may fail after a cut, which a lookahead would take for a mismatch.
    pub(super) fn may_abort(&self, expr: &Expr) -> bool {
        expr.any(&|part| match &part.kind {
            Kind::Call(call) => self.aborts[call.rule],
            Kind::Cut | Kind::Unknown | Kind::Param(_) => true,
            kinds!(
                Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Eof, Position, Fail, Spanned, Memo, Recover,
                Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not, Bind, Sequence, Choice,
                Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => false,
        })
    }

    /// The expression that matches exactly where `expr` does: a wrapper's operand, or a rule's body.
    pub(super) fn inside(&self, expr: &'a Expr) -> Option<&'a Expr> {
        match &expr.kind {
            Kind::Call(call) if call.args.is_empty() => Some(&self.grammar.rules[call.rule].body),
            Kind::Bind(inner, _)
            | Kind::Spanned(inner)
            | Kind::Memo(inner)
            | Kind::Keyword(_, inner)
            | Kind::Slice(inner)
            | Kind::Capture(Capture::Symbol, inner) => Some(inner),
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
                Recover, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Sequence,
                Choice, Climb, Operand, Operator, Padded, Run, Merged, Words
            ) => None,
        }
    }

    /// Whether `other` mismatches wherever the sequence `elements` does more than that.
    pub(super) fn rules_out(&self, elements: &[&'a Expr], other: &'a Expr) -> bool {
        let mut sides: [Vec<&Expr>; 2] =
            [elements, &[other]].map(|side| side.iter().flat_map(|part| part.elements()).collect());
        // Both skip the same blanks.
        let is_shared = |(left, right): &(&&'a Expr, &&'a Expr)| {
            !self.fact(left).can_fail
                && !self.may_abort(left)
                && self.shape(left).is_some()
                && self.shape(left) == self.shape(right)
        };
        let shared = sides[0].iter().zip(&sides[1]).take_while(is_shared).count();
        for side in &mut sides {
            side.drain(..shared);
        }
        if let [Some(left), Some(right)] = [&sides[0], &sides[1]].map(|side| self.first_token(side.first()?)) {
            return are_distinct(left, right);
        }
        let [left, right] = sides.map(|side| {
            side.into_iter().map(|part| self.fact(part)).reduce(Fact::then).map_or(ByteSet::ALL, Fact::viable)
        });
        !left.overlaps(right)
    }

    fn first_token(&self, mut expr: &'a Expr) -> Option<&'a ItemPattern> {
        for _ in 0..DEEPEST {
            expr = &expr.elements()[0];
            if let Kind::Item(item) = &expr.kind {
                return (!item.negated).then_some(item);
            }
            expr = self.inside(expr)?;
        }
        None
    }

    fn study(&self, expr: &'a Expr) -> (Fact, Option<Shape>) {
        if let Some(known) = self.known.borrow().get(&std::ptr::from_ref(expr)) {
            return *known;
        }
        let known = (self.facts.of(self.grammar, expr), self.number(expr));
        self.known.borrow_mut().insert(expr, known);
        known
    }

    fn number(&self, expr: &'a Expr) -> Option<Shape> {
        let label = match &expr.kind {
            _ if is_inert(expr) => String::new(),
            _ if !expr.codes().is_empty() => return None,
            Kind::Call(call) => {
                let rule = &self.grammar.rules[call.rule];
                let is_generic = rule.generics.type_params().count() + rule.generics.const_params().count() > 0;
                (!is_generic && rule.import.is_none()).then(|| format!("call {}", call.rule))?
            }
            Kind::Literal(literal) => format!("{:?} {}", literal.units, literal.ignore_case),
            Kind::Class(set) => format!("{set:?}"),
            Kind::Item(item) => format!("item {} {}", item.negated, item.pattern),
            Kind::Symbol(name) => format!("# {name}"),
            Kind::Param(index) => format!("param {index}"),
            Kind::Repeat(repeat) => match repeat.count {
                Count::Fixed(least, most) => format!("^ {least} {most:?} {}", repeat.may_stall),
                Count::Rust(_) => return None,
            },
            // Whether one matches does not depend on its level, and only its operator's action comes after it.
            Kind::Operand(..) => return Some(self.numbered("operand".into(), Vec::new())),
            Kind::Any => ".".into(),
            Kind::Eof => "eof".into(),
            Kind::Cut => "~".into(),
            Kind::Optional(_) => "?".into(),
            Kind::Ahead(_) => "&".into(),
            Kind::Not(_) => "!".into(),
            Kind::Inside(_) => "@".into(),
            Kind::Fixed(is_big_endian, number) => format!("fixed {is_big_endian} {number}"),
            Kind::Within(..) | Kind::At(..) => return None,
            Kind::Sequence(_) => "()".into(),
            Kind::Choice(_) => "/".into(),
            kinds!(
                Unknown, Empty, Verbatim, Position, Fail, Spanned, Memo, Recover, Slice, Action, Test, Capture, Bind,
                Climb, Operator, Keyword, Padded, Run, Merged, Words
            ) => return self.shape(self.inside(expr)?),
        };
        let parts = expr.children().into_iter().map(|part| self.shape(part)).collect::<Option<_>>()?;
        Some(self.numbered(label, parts))
    }

    fn numbered(&self, label: String, parts: Vec<Shape>) -> Shape {
        let mut numbers = self.numbers.borrow_mut();
        let next = numbers.len();
        *numbers.entry((label, parts)).or_insert(next)
    }
}

/// Whether the patterns name different variants of one enum, whatever their fields and guards.
pub(super) fn are_distinct(left: &ItemPattern, right: &ItemPattern) -> bool {
    let path = |item: &ItemPattern| {
        let words: Vec<String> = item
            .pattern
            .clone()
            .into_iter()
            .filter(|token| !matches!(token, TokenTree::Group(_)))
            .map(|token| token.to_string())
            .collect();
        let is_path = words.iter().all(|word| word == ":" || word.starts_with(char::is_alphabetic));
        (is_path && words.last()?.starts_with(char::is_uppercase)).then_some(words)
    };
    let (Some(mut left), Some(mut right)) = (path(left), path(right)) else { return false };
    left.pop() != right.pop() && left == right
}

/// Whether it always matches nothing, and leaves `env` alone.
pub(super) fn is_inert(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Action(Action::Block | Action::Datum(_), code) => code.env.is_none(),
        Kind::Empty | Kind::Position => true,
        kinds!(
            Unknown, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Fail, Spanned, Memo,
            Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Bind,
            Sequence, Choice, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
        ) => false,
    }
}
