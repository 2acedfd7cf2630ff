//! Inputs for a grammar: derived from it, mutated, random, and bred to match cleanly.

use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::ops::Range;

use fastrand::Rng;

use crate::generate::alphabet;
use crate::interpret::{Goal, Interpreter};
use crate::state::Trail;
use crate::tree::{Count, Expr, Fixity, Grammar, Label, encode};

/// A derivation stops after this many expressions.
const LONGEST: usize = 600;
/// Lengths on both sides of the widths of vector scans.
const RUNS: [usize; 8] = [15, 16, 17, 20, 33, 64, 65, 90];
/// The inputs of a grammar that are made with no regard to their outcome. Most are faulty.
const BLIND: usize = 150;
/// The inputs that end in a space, which a rule with a name may read and still go by that name.
const BLANKED: usize = 20;
/// The clean matches that are added to those, if the grammar has so many. Many have next to none.
const CLEAN: usize = 210;
/// The search for clean matches gives up after this many tries in a row that find none.
const PATIENCE: usize = 300;
/// It also gives up after this many steps of the interpreter: inputs that are slow to find are slow to compare too.
const EFFORT: usize = 150_000;
/// No longer input is bred, since the checks of prefixes take quadratic time.
const LONGEST_BRED: usize = 48;

struct Deriver<'g> {
    grammar: &'g Grammar,
    rng: Rng,
    alphabet: Vec<u32>,
    units: Vec<u32>,
    budget: usize,
    /// What each call and each iteration has derived. An iteration has no rule.
    spans: Vec<(Option<usize>, Range<usize>)>,
}

/// The arguments of a call, and those of its caller.
struct Arguments<'a>(&'a [Expr], Option<&'a Arguments<'a>>);

/// Different inputs, the shortest first.
pub fn inputs(grammar: &Grammar, seed: u64) -> Vec<Vec<u8>> {
    let mut deriver: Deriver<'_> = Deriver::new(grammar, !seed);
    let mut all: BTreeSet<Vec<u8>> = (0..BLIND).map(|_| encode(&deriver.input(), grammar.input.is_bytes())).collect();
    deriver.add_clean(&mut all);
    if !grammar.is_spaced() && grammar.rules.iter().any(|rule| matches!(rule.label, Label::Expected)) {
        all.extend((0..BLANKED).map(|_| encode(&deriver.blanked(), grammar.input.is_bytes())));
    }
    let mut all: Vec<Vec<u8>> = all.into_iter().collect();
    all.sort_by_key(Vec::len);
    all
}

/// An input in five parts, of which the second and the fourth can be repeated together.
pub struct Pump([Vec<u8>; 5]);

impl Pump {
    pub fn input(&self, times: usize) -> Vec<u8> {
        let Self([before, open, inside, close, after]) = self;
        [&before[..], &open.repeat(times), inside, &close.repeat(times), after].concat()
    }
}

impl Display for Pump {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [before, open, inside, close, after] = self.0.each_ref().map(|part| part.escape_ascii());
        write!(f, r#"input "{before}", "{open}" n times, "{inside}", "{close}" n times, "{after}""#)
    }
}

/// Up to `count` pumps, which repeat a call inside another of its rule if they can, or else an iteration.
pub fn pumps(grammar: &Grammar, seed: u64, count: usize) -> Vec<Pump> {
    let mut deriver: Deriver<'_> = Deriver::new(grammar, seed.rotate_left(32));
    (0..8 * count).filter_map(|_| deriver.pump()).take(count).collect()
}

/// A pump repeats no more units than this.
const WIDEST_PUMP: usize = 24;

/// The inverse of [`encode`].
fn decode(input: &[u8], as_bytes: bool) -> Vec<u32> {
    if as_bytes {
        input.iter().copied().map(u32::from).collect()
    } else {
        String::from_utf8_lossy(input).chars().map(u32::from).collect()
    }
}

impl<'g> Deriver<'g> {
    fn new(grammar: &'g Grammar, seed: u64) -> Self {
        let mut alphabet: Vec<u32> = alphabet(grammar.input.is_bytes());
        alphabet.extend("A9z\x7f\u{e8}".chars().chain(grammar.is_spaced().then_some(' ')).map(u32::from));
        Self { grammar, rng: Rng::with_seed(seed), alphabet, units: Vec::new(), budget: 0, spans: Vec::new() }
    }

    fn pump(&mut self) -> Option<Pump> {
        (self.budget, self.units, self.spans) = (self.rng.usize(20..200), Vec::new(), Vec::new());
        self.derive(&Expr::Call { rule: 0, patterns: Vec::new(), value: None }, &Arguments(&[], None));
        let (mut nests, mut loops): (Vec<[usize; 4]>, Vec<[usize; 4]>) = Default::default();
        for (rule, outer) in &self.spans {
            let is_inside = |(other, inner): &&(Option<usize>, Range<usize>)| {
                rule.is_some() && other == rule && outer.start < inner.start && inner.end <= outer.end
            };
            nests.extend(
                self.spans.iter().filter(is_inside).map(|(_, inner)| [outer.start, inner.start, inner.end, outer.end]),
            );
            loops.extend(rule.is_none().then_some([outer.start, outer.end, outer.end, outer.end]));
        }
        let mut cuts: Vec<[usize; 4]> = if nests.is_empty() || self.rng.u8(..3) == 0 { loops } else { nests };
        cuts.retain(|[first, second, third, fourth]| (1..=WIDEST_PUMP).contains(&(second - first + fourth - third)));
        let [first, second, third, fourth] = self.rng.choice(cuts)?;
        let parts = [0..first, first..second, second..third, third..fourth, fourth..self.units.len()];
        let mut parts: [Vec<u8>; 5] = parts.map(|part| encode(&self.units[part], self.grammar.input.is_bytes()));
        // An error in the middle or at the end.
        if let Some(part) = self.rng.choice([None, None, Some(2), Some(4)]).flatten() {
            parts[part].push(b'~');
        }
        Some(Pump(parts))
    }

    fn input(&mut self) -> Vec<u32> {
        let kind: u8 = self.rng.u8(..20);
        if kind < 2 {
            return (0..self.rng.u8(..9)).map(|_| self.unit()).collect();
        }
        // Several in a row make an input for `tokens`.
        for _ in 0..if kind < 5 { 3 } else { 1 } {
            self.budget = self.rng.usize(20..LONGEST);
            self.derive(&self.grammar.rules[0].body, &Arguments(&[], None));
        }
        for _ in 0..[0, 0, 0, 1, 1, 2][self.rng.usize(..6)] {
            self.mutate();
        }
        std::mem::take(&mut self.units)
    }

    fn blanked(&mut self) -> Vec<u32> {
        let mut units: Vec<u32> = self.input();
        units.truncate(self.rng.usize(..4));
        units.push(u32::from(' '));
        units
    }

    /// Few derivations match, as they ignore the order of choices, lookaheads and code. So the interpreter picks those
    /// that do, and more are bred from them.
    fn add_clean(&mut self, all: &mut BTreeSet<Vec<u8>>) {
        let (wanted, is_bytes): (usize, bool) = (all.len() + CLEAN, self.grammar.input.is_bytes());
        let (mut parents, mut seen): (Vec<Vec<u32>>, BTreeSet<Vec<u8>>) = Default::default();
        let (mut misses, mut spent): (usize, usize) = (0, 0);
        while all.len() < wanted && misses < PATIENCE && spent < EFFORT {
            misses += 1;
            let mut units: Vec<u32> = self.candidate(&parents);
            units.truncate(LONGEST_BRED);
            let mut input: Vec<u8> = encode(&units, is_bytes);
            while seen.insert(input.clone()) {
                let mut interpreter = Interpreter::new(self.grammar, &input);
                let outcome = interpreter.run(0, Trail::default(), Goal::Anywhere).filter(|it| it.errors.is_empty());
                spent += interpreter.spent();
                let Some((_, end)) = outcome.and_then(|outcome| outcome.matched) else { break };
                if end.at == input.len() {
                    parents.push(decode(&input, is_bytes));
                    all.insert(input.clone());
                    misses = 0;
                }
                // A partial match is tried again without the rest, which a lookahead may have needed.
                input.truncate(end.at);
            }
        }
    }

    /// A new derivation, one that is crossed with a parent, or a mutated parent.
    fn candidate(&mut self, parents: &[Vec<u32>]) -> Vec<u32> {
        self.budget = self.rng.usize(20..LONGEST / 3);
        self.spans.clear();
        self.derive(&self.grammar.rules[0].body, &Arguments(&[], None));
        match (self.rng.u8(..4), self.rng.choice(parents)) {
            (0, Some(parent)) => {
                let (head, tail) = (self.rng.usize(..=parent.len()), self.rng.usize(..=self.units.len()));
                self.units.splice(..tail, parent[..head].iter().copied());
            }
            (1, Some(parent)) => {
                self.units.clone_from(parent);
                self.mutate();
            }
            (2, None) => self.mutate(),
            _ => {}
        }
        std::mem::take(&mut self.units)
    }

    fn unit(&mut self) -> u32 {
        self.alphabet[self.rng.usize(..self.alphabet.len())]
    }

    fn mutate(&mut self) {
        let (at, unit): (usize, u32) = (self.rng.usize(..=self.units.len()), self.unit());
        let next: usize = self.units.len().min(at + 1);
        let (end, new): (usize, Vec<u32>) = match self.rng.u8(..6) {
            0 => (self.units.len(), Vec::new()),
            1 => (next, Vec::new()),
            2 => (at, vec![unit]),
            3 => (at, self.units[at..next].repeat(RUNS[self.rng.usize(..RUNS.len())])),
            _ => (next, vec![unit]),
        };
        self.units.splice(at..end, new);
    }

    fn any_of(&mut self, exprs: &[Expr], arguments: &Arguments<'_>) {
        let index: usize = self.rng.usize(..exprs.len());
        self.derive(&exprs[index], arguments);
    }

    /// Appends what `expr` would match if choices had no order and there were no lookaheads.
    fn derive(&mut self, expr: &Expr, arguments: &Arguments<'_>) {
        let Some(budget) = self.budget.checked_sub(1) else { return };
        self.budget = budget;
        let start: usize = self.units.len();
        if self.grammar.is_spaced()
            && matches!(expr, Expr::Literal { .. } | Expr::Call { .. } | Expr::Slice(_) | Expr::Eof)
        {
            let blanks: &str = ["", "", "", "", "", " ", " ", " #;", "                    "][self.rng.usize(..9)];
            self.units.extend(blanks.chars().map(u32::from));
        }
        match expr {
            Expr::Literal { units, ignores_case, .. } => {
                let flips: bool = *ignores_case && self.rng.bool();
                let is_letter = |unit: u32| char::from_u32(unit).is_some_and(|unit| unit.is_ascii_alphabetic());
                self.units.extend(units.iter().map(|&unit| if flips && is_letter(unit) { unit ^ 0x20 } else { unit }));
            }
            Expr::Class { ranges, negated } => {
                let is_member =
                    |unit: &u32| ranges.iter().any(|(first, last)| (first..=last).contains(&unit)) != *negated;
                let members: Vec<u32> = self.alphabet.iter().copied().filter(is_member).collect();
                self.units.extend(self.rng.choice(members));
            }
            Expr::Any | Expr::Guarded(..) => {
                let unit: u32 = self.unit();
                self.units.push(unit);
            }
            Expr::Call { rule, patterns, .. } => {
                self.derive(&self.grammar.rules[*rule].body, &Arguments(patterns, Some(arguments)));
                self.spans.push((Some(*rule), start..self.units.len()));
            }
            Expr::Param(index) => self.derive(&arguments.0[*index], arguments.1.unwrap_or(arguments)),
            Expr::Sequence(elements) => elements.iter().for_each(|element| self.derive(element, arguments)),
            Expr::Choice(alternatives) => self.any_of(alternatives, arguments),
            Expr::Optional(_) if self.rng.bool() => {}
            Expr::Recover(_, skip) if self.rng.u8(..3) == 0 => self.derive(skip, arguments),
            Expr::Optional(inner)
            | Expr::Recover(inner, _)
            | Expr::Bind(inner, _)
            | Expr::Slice(inner)
            | Expr::Spanned(inner)
            | Expr::Within(_, inner)
            | Expr::At(_, inner)
            | Expr::Memo(inner) => self.derive(inner, arguments),
            Expr::Fixed { .. } => (0..2).for_each(|_| self.derive(&Expr::Any, arguments)),
            Expr::Repeat { item, separator, count } => {
                for index in 0..self.iterations(count) {
                    let start: usize = self.units.len();
                    separator.iter().filter(|_| index > 0).for_each(|separator| self.derive(separator, arguments));
                    self.derive(item, arguments);
                    self.spans.push((None, start..self.units.len()));
                }
            }
            Expr::Table(atom, levels) => {
                // Mostly a prefix operator first, and the others later.
                for is_first in (0..self.rng.u8(1..6)).map(|index| index == 0) {
                    let start: usize = self.units.len();
                    let (fixity, operators) = &levels[self.rng.usize(..levels.len())];
                    if is_first == (*fixity == Fixity::Prefix) || self.rng.u8(..8) == 0 {
                        self.any_of(operators, arguments);
                        self.spans.extend(is_first.then_some((None, start..self.units.len())));
                    }
                    if is_first || *fixity != Fixity::Postfix {
                        self.derive(atom, arguments);
                    }
                    self.spans.push((None, start..self.units.len()));
                }
            }
            _ => {}
        }
    }

    fn iterations(&mut self, count: &Count) -> usize {
        match count {
            Count::Between(_, None) if self.rng.u8(..12) == 0 => RUNS[self.rng.usize(..RUNS.len())],
            Count::Between(least, most) => self.rng.usize(*least..=most.unwrap_or(least + 2)),
            _ => self.rng.usize(..4),
        }
    }
}
