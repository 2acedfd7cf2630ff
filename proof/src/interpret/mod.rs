//! What a grammar means: plain recursion over its tree, with a copy of the state for each try.

mod binary;
mod failure;
mod history;
mod rules;
mod spacing;
mod text;

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use peg_core::Value;

use crate::actions::{checked, mix, passes, small};
use crate::state::{Dial, Environment, Trail};
use crate::tree::{Code, Count, Env, EnvUse, Expr, FIRST_ARGUMENT, Grammar, Input, Name};
pub use failure::Failure;
use failure::{Log, Message, errors};
pub use history::{History, Run};
pub use rules::Call;
use rules::Frame;

/// The steps after which a run is given up, since it may be exponential.
const FUEL: usize = 8_000;

/// All that backtracking restores.
#[derive(Clone, Default)]
pub struct State {
    pub at: usize,
    pub env: Trail,
    /// The environment is a [`Dial`].
    is_dial: bool,
    pub log: Log,
    bindings: Rc<BTreeMap<Name, Value>>,
    /// The calls that the current one has made.
    pub calls: Rc<Vec<Call>>,
    /// The table that has just ended has applied an operator.
    has_operator: bool,
    /// The first level of operators that cannot follow the table that has just ended.
    ceiling: usize,
}

/// A failure has the errors that were logged on the way to it.
enum Stop {
    Mismatch(Log),
    Cut(Log),
    OutOfFuel,
}

type Step = Result<(Value, State), Stop>;

/// Where a match has to end.
#[derive(Clone, Copy)]
pub enum Goal {
    Anywhere,
    AtTheEnd,
    PastItsStart,
}

#[derive(Clone)]
pub struct Outcome {
    pub matched: Option<(Value, State)>,
    /// Those logged, then the one that ended the run.
    pub errors: Vec<Failure>,
}

pub struct Interpreter<'g> {
    grammar: &'g Grammar,
    whole: &'g [u8],
    /// Its part before the end of the innermost `within`.
    input: &'g [u8],
    is_in_field: bool,
    fuel: usize,
    farthest: Failure,
    /// The farthest place at which anything has failed, whether or not that counts.
    reach: usize,
    /// Some outcome has depended on where the input ends.
    pub has_seen_end: bool,
    /// Every expression that has matched, even on a path that was then abandoned, if they are wanted.
    pub matched: Option<HashSet<*const Expr>>,
    pub history: History,
}

/// An element's place in its sequence.
#[derive(Clone, Copy)]
struct Place {
    start: usize,
    /// The start of the last element that has a value.
    previous: usize,
    after_cut: bool,
}

impl State {
    fn bind(mut self, name: Name, value: Value) -> Self {
        Rc::make_mut(&mut self.bindings).insert(name, value);
        self
    }

    fn hash(&self, code: &Code) -> i64 {
        let values: Vec<Value> = code.uses.iter().map(|(name, _)| self.bindings[name].clone()).collect();
        mix(code.tag, &values)
    }

    /// Runs `code` on the grammar's kind of environment.
    fn with_env<T>(&mut self, code: impl FnOnce(&mut dyn Environment) -> T) -> T {
        let mut dial = Dial(self.env);
        let env: &mut dyn Environment = if self.is_dial { &mut dial } else { &mut self.env };
        let result: T = code(env);
        self.env = env.trail();
        result
    }

    fn use_env(&mut self, how: EnvUse, hash: i64) -> i64 {
        self.with_env(|env| match how {
            EnvUse::None => hash,
            EnvUse::Read => env.read(hash),
            EnvUse::Write => env.write(hash),
            EnvUse::Shift(step) => env.shift(step, hash),
        })
    }

    fn evaluate(&mut self, code: &Code) -> i64 {
        self.use_env(code.env, self.hash(code))
    }

    fn bounds(&mut self, count: &Count) -> (usize, Option<usize>) {
        let (is_exact, most): (bool, i64) = match count {
            Count::Between(least, most) => return (*least, *most),
            Count::Binding(name) => (true, self.bindings[name].as_int().expect("a count is bound to `$#`")),
            Count::Exactly(code) => (true, small(self.evaluate(code))),
            Count::AtMost(code) => (false, small(self.evaluate(code))),
        };
        let most: usize = most.try_into().expect("no count is negative");
        (if is_exact { most } else { 0 }, Some(most))
    }
}

impl<'g> Interpreter<'g> {
    pub fn new(grammar: &'g Grammar, input: &'g [u8]) -> Self {
        Self {
            grammar,
            whole: input,
            input,
            is_in_field: false,
            fuel: FUEL,
            farthest: Failure::default(),
            reach: 0,
            has_seen_end: false,
            matched: None,
            history: History::default(),
        }
    }

    /// Matches the first rule. `None` if the fuel runs out.
    pub fn run(&mut self, at: usize, env: Trail, goal: Goal) -> Option<Outcome> {
        (self.farthest, self.reach) = (Failure { at, ..Failure::default() }, at);
        let frame = Frame { value: self.grammar.carried.map(|_| FIRST_ARGUMENT), ..Frame::START };
        let state = State { at, env, is_dial: self.grammar.env == Env::Dial, ..State::default() };
        let earlier: usize = self.history.runs.len();
        let step: Step = self.call(&frame, state, false);
        let step: Step = step.and_then(|(value, state)| match goal {
            Goal::AtTheEnd if state.at < self.input.len() => self.expect(text::END.to_string(), state),
            Goal::PastItsStart if state.at == at => self.expect(text::END.to_string(), state),
            _ => Ok((value, state)),
        });
        if !step.as_ref().is_ok_and(|(_, state)| state.log.is_empty()) {
            self.history.excuse_after(earlier);
        }
        match step {
            Ok((value, state)) => Some(Outcome { errors: errors(&state.log, None), matched: Some((value, state)) }),
            Err(Stop::Mismatch(log) | Stop::Cut(log)) => {
                Some(Outcome { matched: None, errors: errors(&log, Some(&self.farthest)) })
            }
            Err(Stop::OutOfFuel) => None,
        }
    }

    /// The steps of all its runs so far.
    pub fn spent(&self) -> usize {
        FUEL - self.fuel
    }

    fn spend(&mut self) -> Result<(), Stop> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Stop::OutOfFuel)?;
        Ok(())
    }

    /// Pays for a value by its size, which tuples can double at each step.
    fn spend_on(&mut self, value: &Value) -> Result<(), Stop> {
        self.spend()?;
        value.as_pair().map_or(Ok(()), |(head, tail)| self.spend_on(head).and_then(|()| self.spend_on(tail)))
    }

    fn fail(&mut self, failure: Failure, state: State) -> Step {
        self.reach = self.reach.max(failure.at);
        self.farthest.add(failure);
        Err(Stop::Mismatch(state.log))
    }

    fn expect(&mut self, words: String, state: State) -> Step {
        self.fail(Failure::expecting(state.at, words, &state.log), state)
    }

    fn require(&mut self, holds: bool, state: State) -> Step {
        if holds { Ok((Value::Nil, state)) } else { self.fail(Failure::wordless(state.at, &state.log), state) }
    }

    fn reject(&mut self, start: usize, text: String, is_final: bool, state: State) -> Step {
        let message: Option<Message> = Some(Message { start, text });
        self.fail(Failure { message, is_final, ..Failure::wordless(state.at, &state.log) }, state)
    }

    /// Runs `inner`, and gives its failures rather than counting them.
    fn apart(&mut self, inner: impl FnOnce(&mut Self) -> Step) -> (Step, Failure) {
        let outer: Failure = std::mem::take(&mut self.farthest);
        let step: Step = inner(self);
        (step, std::mem::replace(&mut self.farthest, outer))
    }

    fn eval(&mut self, expr: &Expr, frame: &Frame<'_>, state: State) -> Step {
        self.element(expr, frame, Place { start: state.at, previous: state.at, after_cut: false }, state)
    }

    /// `None` for a mismatch that the caller can backtrack from.
    fn attempt(&mut self, expr: &Expr, frame: &Frame<'_>, state: State) -> Result<Option<(Value, State)>, Stop> {
        self.attempt_at(expr, state.at, |this| this.eval(expr, frame, state))
    }

    /// The same for `inner`, which `site` stands for.
    fn attempt_at(
        &mut self,
        site: &Expr,
        at: usize,
        inner: impl FnOnce(&mut Self) -> Step,
    ) -> Result<Option<(Value, State)>, Stop> {
        let point = self.history.open(at);
        let step: Step = inner(self);
        self.history.close_attempt(point, site, matches!(step, Err(Stop::Mismatch(_))));
        match step {
            Err(Stop::Mismatch(_)) => Ok(None),
            step => step.map(Some),
        }
    }

    /// Runs the inside of a lookahead.
    fn look(&mut self, inner: &Expr, frame: &Frame<'_>, state: &State) -> (Step, Failure) {
        let point = self.history.open(state.at);
        let result: (Step, Failure) = self.apart(|this| this.eval(inner, frame, state.clone()));
        self.history.close(point, true);
        result
    }

    /// Runs a part of `recover`, which goes back after a cut too.
    fn contain(&mut self, part: &Expr, frame: &Frame<'_>, state: State) -> (Step, Failure) {
        let point = self.history.open(state.at);
        let result: (Step, Failure) = self.apart(|this| this.eval(part, frame, state));
        self.history.close_attempt(point, part, result.0.is_err());
        result
    }

    fn element(&mut self, expr: &Expr, frame: &Frame<'_>, place: Place, state: State) -> Step {
        self.spend()?;
        let is_token: bool = frame.is_spaced && self.follows_blanks(expr);
        let matched: (Value, State) =
            if is_token { self.token(expr, frame, place, state) } else { self.form(expr, frame, place, state) }?;
        self.history.reached(matched.1.at);
        if let Some(all) = &mut self.matched {
            all.insert(expr);
        }
        Ok(matched)
    }

    fn form(&mut self, expr: &Expr, frame: &Frame<'_>, place: Place, mut state: State) -> Step {
        let start: usize = state.at;
        match expr {
            Expr::Literal { .. } | Expr::Any | Expr::Class { .. } | Expr::Guarded(..) => self.terminal(expr, state),
            Expr::Eof => self.end(state),
            Expr::Not(inner) if matches!(**inner, Expr::Any) => self.end(state),
            Expr::Position => Ok((start.into(), state)),
            Expr::Fail(tag) => self.reject(start, format!("failed {tag}"), false, state),
            Expr::Call { rule, patterns, value } => self.call_with(*rule, patterns, value.as_ref(), frame, state),
            Expr::Param(index) => self.argument(*index, frame, state),
            Expr::Table(atom, levels) => self.table(atom, levels, frame, state),
            Expr::Operand => self.call(frame, state, true),
            Expr::Sequence(elements) => self.sequence(elements, frame, state),
            Expr::Choice(alternatives) => {
                let (last, others) = alternatives.split_last().expect("a choice has alternatives");
                for alternative in others {
                    if let Some(matched) = self.attempt(alternative, frame, state.clone())? {
                        return Ok(matched);
                    }
                }
                self.eval(last, frame, state)
            }
            Expr::Optional(inner) => Ok(self.attempt(inner, frame, state.clone())?.unwrap_or((Value::Nil, state))),
            Expr::Repeat { item, separator, count } => self.repeat(item, separator.as_deref(), count, frame, state),
            Expr::Ahead(inner, names) => match self.look(inner, frame, &state) {
                (Ok((_, inside)), _) => {
                    let export = |state: State, name: &Name| state.bind(*name, inside.bindings[name].clone());
                    Ok((Value::Nil, names.iter().fold(state, export)))
                }
                (Err(Stop::OutOfFuel), _) => Err(Stop::OutOfFuel),
                (Err(_), failure) => {
                    self.farthest.add(failure.contained());
                    Err(Stop::Mismatch(state.log))
                }
            },
            Expr::Not(inner) => match self.look(inner, frame, &state).0 {
                Err(Stop::OutOfFuel) => Err(Stop::OutOfFuel),
                step => self.require(step.is_err(), state),
            },
            Expr::Test(_, code) => self.require(passes(state.evaluate(code)), state),
            Expr::Cut => Ok((Value::Nil, state)),
            Expr::Bind(inner, name) => {
                let (value, state) = self.element(inner, frame, place, state)?;
                Ok((value.clone(), state.bind(*name, value)))
            }
            Expr::Slice(inner) => {
                let earlier: usize = self.history.runs.len();
                let (_, state) = self.eval(inner, frame, state)?;
                self.history.excuse_after(earlier);
                Ok((self.slice(start..state.at), state))
            }
            Expr::Spanned(inner) => {
                self.eval(inner, frame, state).map(|(value, state)| (Value::pair(value, start..state.at), state))
            }
            Expr::Memo(inner) => self.eval(inner, frame, state),
            Expr::Fixed { is_big_endian } => self.fixed(*is_big_endian, state),
            Expr::Within(length, inner) => self.field(length, inner, frame, state),
            Expr::At(offset, inner) => self.pointer(offset, inner, frame, state),
            Expr::Recover(inner, skip) => self.recover(inner, skip, frame, &state),
            Expr::Action(_, code) => {
                let hash: i64 = state.hash(code);
                self.history.ran(code.id, hash, start);
                Ok((Value::Int(state.use_env(code.env, hash)), state))
            }
            Expr::Try(_, code) => match checked(state.evaluate(code)) {
                Ok(hash) => Ok((Value::Int(hash), state)),
                Err(text) => self.reject(place.start, text, place.after_cut, state),
            },
            Expr::Variable(name) => {
                self.spend_on(&state.bindings[name]).map(|()| (state.bindings[name].clone(), state))
            }
            Expr::Tuple(names) => {
                let parts = names.iter().map(|name| state.bindings[name].clone());
                let tuple: Value = Value::tuple(parts.chain([Value::symbol("END")]));
                self.spend_on(&tuple).map(|()| (tuple, state))
            }
            Expr::Number => match self.text(place.previous..start).parse() {
                Ok(number) => Ok((Value::Int(number), state)),
                Err(_) => self.reject(place.previous, "cannot read".to_string(), place.after_cut, state),
            },
            Expr::Symbol => Ok((Value::symbol(&self.text(place.previous..start)), state)),
        }
    }

    fn sequence(&mut self, elements: &[Expr], frame: &Frame<'_>, mut state: State) -> Step {
        let mut place = Place { start: state.at, previous: state.at, after_cut: false };
        let mut result: Value = Value::Nil;
        let (mut is_in_token, mut looked_ahead): (bool, Option<usize>) = (false, None);
        for (element, is_captured) in elements.iter().zip(spacing::captured(elements)) {
            if frame.is_spaced && is_captured && !is_in_token {
                self.skip_blanks(&mut state);
            }
            is_in_token = is_captured && !matches!(element.unbound(), Expr::Number | Expr::Symbol);
            let frame: &Frame<'_> = &Frame { is_spaced: frame.is_spaced && !is_captured, ..*frame };
            let at: usize = state.at;
            let (step, failure): (Step, Failure) = self.apart(|this| this.element(element, frame, place, state));
            self.farthest.add(if looked_ahead == Some(at) { failure.after_lookahead(at) } else { failure });
            if matches!(element, Expr::Ahead(..) | Expr::Not(_)) {
                looked_ahead = Some(at);
            }
            let value: Value;
            (value, state) = match step {
                Err(Stop::Mismatch(log)) if place.after_cut => return Err(Stop::Cut(log)),
                step => step?,
            };
            place.after_cut |= matches!(element, Expr::Cut);
            if element.has_value() {
                (result, place.previous) = (value, at);
            }
        }
        Ok((result, state))
    }

    fn repeat(
        &mut self,
        item: &Expr,
        separator: Option<&Expr>,
        count: &Count,
        frame: &Frame<'_>,
        mut state: State,
    ) -> Step {
        let (least, most): (usize, Option<usize>) = state.bounds(count);
        if self.grammar.input == Input::Bytes && matches!(item, Expr::Any) && most.is_some_and(|most| least <= most) {
            self.pass(least, &state)?;
        }
        let mut values: Vec<Value> = Vec::new();
        while Some(values.len()) != most {
            let iteration = |this: &mut Self| match separator.filter(|_| !values.is_empty()) {
                Some(separator) => {
                    this.eval(separator, frame, state.clone()).and_then(|(_, next)| this.eval(item, frame, next))
                }
                None => this.eval(item, frame, state.clone()),
            };
            let Some((value, next)) = self.attempt_at(item, state.at, iteration)? else { break };
            let would_repeat: bool = next.at == state.at && (separator.is_none() || !values.is_empty());
            let calls: Rc<Vec<Call>> = std::mem::replace(&mut state, next).calls;
            if would_repeat && most.is_none() && values.len() >= least {
                state.calls = calls;
                break;
            }
            values.push(value);
        }
        if values.len() >= least { Ok((Value::list(values), state)) } else { Err(Stop::Mismatch(state.log)) }
    }

    fn recover(&mut self, inner: &Expr, skip: &Expr, frame: &Frame<'_>, state: &State) -> Step {
        let rival: usize = self.reach;
        let (step, failure): (Step, Failure) = self.contain(inner, frame, state.clone());
        if matches!(step, Ok(_) | Err(Stop::OutOfFuel)) {
            self.farthest.add(failure);
            return step;
        }
        let error = Failure { rival, ..failure.clone().contained() };
        let logged = State { log: error.logged_after(&state.log), ..state.clone() };
        match self.contain(skip, frame, logged).0 {
            Err(Stop::Mismatch(_) | Stop::Cut(_)) => {
                self.farthest.add(failure.contained());
                Err(Stop::Mismatch(Rc::clone(&state.log)))
            }
            step => step,
        }
    }
}
