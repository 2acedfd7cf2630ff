//! The facts of an expression, from those of its parts.

use super::Emptiness::{self, Maybe, No, Yes};
use super::Fact;
use crate::sets::{ByteSet, UnitSet};
use crate::tree::{Action, Arg, Call, Capture, Count, Expr, Grammar, Kind, Literal, Repeat, RuleId};

/// Gives the facts of a rule, for arguments that are so empty.
pub(super) type Lookup<'a> = &'a mut dyn FnMut(RuleId, Vec<Emptiness>) -> Fact;

pub(super) struct Deriver<'a> {
    pub(super) grammar: &'a Grammar,
    /// How empty the current rule's arguments are. Those past the end may be.
    pub(super) args: &'a [Emptiness],
    pub(super) lookup: Lookup<'a>,
}

impl Deriver<'_> {
    pub(super) fn fact(&mut self, expr: &Expr) -> Fact {
        crate::steps::count();
        let mut fact: Fact = self.without_code(expr);
        if expr.codes().iter().any(|code| code.env.as_ref().is_some_and(|env| !env.only_reads)) {
            fact.touches_env = true;
            fact.fails_dirty |= fact.can_fail;
        }
        fact
    }

    fn without_code(&mut self, expr: &Expr) -> Fact {
        let utf8: bool = self.grammar.input.is_utf8();
        match &expr.kind {
            Kind::Unknown => Fact { first: ByteSet::ALL, ..Fact::OPAQUE },
            Kind::Param(index) => {
                let empty: Emptiness = self.args.get(*index).copied().unwrap_or(Maybe);
                Fact { empty, left_params: [1 << index; 2], logs_itself: false, ..Fact::OPAQUE }
            }
            Kind::Empty | Kind::Position | Kind::Action(Action::Datum(_), _) => Fact::EMPTY,
            Kind::Action(Action::Block, _) => Fact { acts: true, ..Fact::EMPTY },
            Kind::Action(Action::Try, _) | Kind::Test(..) | Kind::Eof => Fact { can_fail: true, ..Fact::EMPTY },
            // Whatever follows a cut has to run, to fail there.
            Kind::Cut => Fact { first: ByteSet::ALL, ..Fact::EMPTY },
            Kind::Fail(_) => Fact { can_fail: true, ..Fact::NEVER },
            Kind::Literal(literal) => self.literal(literal),
            Kind::Words(words) => {
                words.iter().fold(Fact { can_fail: true, ..Fact::NEVER }, |all, word| all.or(self.literal(word)))
            }
            Kind::Verbatim(..) => Fact { empty: Maybe, ..Fact::item(ByteSet::ALL) },
            Kind::Class(set) => Fact::item(set.first_bytes(utf8)),
            Kind::Item(item) if !item.known.refuses.is_empty() => {
                Fact::item(item.known.within(&self.grammar.input.all_units()).first_bytes(utf8))
            }
            Kind::Any | Kind::Item(_) | Kind::Symbol(_) | Kind::Fixed(..) => Fact::item(ByteSet::ALL),
            Kind::Within(_, inner) => {
                let inner: Fact = self.fact(inner);
                let (empty, fails_dirty) = (inner.empty.min(Maybe), inner.touches_env);
                Fact { empty, first: ByteSet::ALL, can_fail: true, fails_dirty, ..inner }
            }
            Kind::At(_, inner) => {
                let inner: Fact = self.fact(inner);
                let empty = if inner.can_match { Yes } else { No };
                Fact { empty, first: ByteSet::ALL, left_params: [0; 2], can_fail: true, ..inner }
            }
            Kind::Inside(inner) => {
                let inner: Fact = self.fact(inner);
                Fact {
                    can_match: inner.can_match,
                    acts: inner.acts,
                    touches_env: inner.touches_env,
                    fails_dirty: inner.touches_env,
                    logs: inner.logs,
                    logs_itself: inner.logs_itself,
                    ..Fact::item(ByteSet::ALL)
                }
            }
            Kind::Call(call) => self.call(call),
            Kind::Slice(inner) => Fact { acts: false, ..self.fact(inner) },
            Kind::Spanned(inner)
            | Kind::Memo(inner)
            | Kind::Capture(Capture::Symbol, inner)
            | Kind::Bind(inner, _)
            | Kind::Climb(inner)
            | Kind::Operand(_, inner)
            | Kind::Keyword(_, inner)
            | Kind::Padded(_, inner)
            | Kind::Merged(_, inner) => self.fact(inner),
            Kind::Capture(Capture::Number { .. }, inner) => {
                self.fact(inner).then(Fact { can_fail: true, ..Fact::EMPTY })
            }
            Kind::Operator { body, .. } => Fact { can_fail: true, ..self.fact(body) },
            Kind::Optional(inner) => self.fact(inner).or(Fact::EMPTY),
            Kind::Run { class, least } => {
                if *least == 0 {
                    self.fact(class).or(Fact::EMPTY)
                } else {
                    self.fact(class)
                }
            }
            Kind::Repeat(repeat) => self.repeat(repeat),
            Kind::Ahead(inner) => {
                let inner: Fact = self.fact(inner);
                Fact {
                    empty: if inner.can_match { Yes } else { No },
                    can_match: inner.can_match,
                    can_fail: true,
                    ..inner.peeked()
                }
            }
            Kind::Not(inner) => Fact { can_fail: true, ..self.fact(inner).peeked() },
            Kind::Recover(parser, skip) => {
                let (parser, skip): (Fact, Fact) = (self.fact(parser), self.fact(skip));
                // A cut in either may end as a mismatch.
                Fact { can_fail: true, logs: true, logs_itself: true, ..parser.or(skip) }
            }
            Kind::Sequence(elements) => elements.iter().fold(Fact::EMPTY, |all, element| all.then(self.fact(element))),
            Kind::Choice(alternatives) => alternatives
                .iter()
                .fold(Fact { can_fail: true, ..Fact::NEVER }, |all, alternative| all.or(self.fact(alternative))),
        }
    }

    fn literal(&self, literal: &Literal) -> Fact {
        let Some(&first) = literal.units.first() else { return Fact::EMPTY };
        let other_case: Option<u32> = u8::try_from(first)
            .ok()
            .filter(|byte| literal.ignore_case && byte.is_ascii_alphabetic())
            .map(|_| first ^ 0x20);
        let units: UnitSet = UnitSet::new([first].into_iter().chain(other_case).map(|unit| (unit, unit)));
        Fact::item(units.first_bytes(self.grammar.input.is_utf8()))
    }

    fn repeat(&mut self, repeat: &Repeat) -> Fact {
        let item: Fact = self.fact(&repeat.item);
        let later: Fact = repeat.separator.as_ref().map_or(item, |separator| self.fact(separator).then(item));
        // A loop undoes the iteration that fails. A cut in any iteration fails the loop.
        let looped: Fact = Fact { fails_dirty: false, can_fail: item.can_fail, ..item.then(later.or(Fact::EMPTY)) };
        let may_fall_short = Fact { fails_dirty: looped.touches_env, ..looped };
        match repeat.count {
            Count::Fixed(_, Some(0)) => Fact::EMPTY,
            Count::Fixed(0, _) => looped.or(Fact::EMPTY),
            Count::Fixed(1, _) => looped,
            Count::Fixed(..) => may_fall_short,
            Count::Rust(_) => {
                Fact { empty: looped.empty.max(Maybe), can_fail: true, can_match: true, ..may_fall_short }
            }
        }
    }

    fn call(&mut self, call: &Call) -> Fact {
        let fact_of = |arg: &Arg| if let Arg::Pattern(pattern) = arg { self.fact(pattern) } else { Fact::VALUE };
        let args: Vec<Fact> = call.args.iter().map(fact_of).collect();
        let callee: Fact = (self.lookup)(call.rule, args.iter().map(|arg| arg.empty).collect());
        let mut fact = Fact { left_params: [0; 2], logs: callee.logs_itself, ..callee };
        for (index, arg) in args.iter().enumerate() {
            fact.logs |= arg.logs;
            fact.logs_itself |= arg.logs_itself;
            for (level, params) in fact.left_params.iter_mut().enumerate() {
                if callee.left_params[level] & 1 << index != 0 {
                    *params |= arg.left_params[level];
                }
            }
            if callee.left_params[0] & 1 << index != 0 {
                fact.first = fact.first.union(arg.first);
            }
        }
        // A parser from elsewhere can only change an environment that it shares.
        let rule = &self.grammar.rules[call.rule];
        if self.grammar.env.is_none() && !rule.has_pattern_params() {
            (fact.touches_env, fact.fails_dirty) = (false, false);
        }
        fact
    }
}
