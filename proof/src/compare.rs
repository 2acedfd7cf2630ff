//! Comparing a compiled grammar with the interpreter.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::fmt::Debug;
use std::ops::Range;
use std::{panic, thread};

use peg_core::{Error, ErrorKind, Value};

use crate::actions::digest;
use crate::bound::{Bound, bound};
use crate::inputs::{Pump, inputs, pumps};
use crate::interpret::{Failure, Goal, History, Interpreter, Outcome};
use crate::repeats::{Counted, Promise};
use crate::state::Trail;
use crate::subject::{Answer, Compiled, Request};
use crate::tree::{Env, Expr, Grammar};
use crate::{documents, generate, growth, notation, prefixes, tools};

/// A repair takes hundreds of parses.
const FAULTY_INPUTS_PER_REPAIR: usize = 25;
/// Many times the interpreter's fuel, so that reaching it is a fault, and one that shows soon.
const STEPS: u64 = 400_000;
const PUMPS_PER_GRAMMAR: usize = 4;
/// Pumped inputs are compared at these sizes: one at which a hard nest needs the memo table and the interpreter still
/// finishes, and one that is deep or long.
const PUMPED_SIZES: [usize; 2] = [6, 60];
const STACK_SIZE: usize = 512 << 20;

/// How many inputs were compared, by their outcome.
#[derive(Debug, Default)]
pub struct Tally {
    /// The whole input matched.
    pub matched: usize,
    /// It matched after `recover` logged errors.
    pub recovered: usize,
    /// Only its start matched.
    pub partly_matched: usize,
    /// Not even that matched.
    pub failed: usize,
    /// The interpreter ran out of fuel, so nothing was compared.
    pub skipped: usize,
    /// Nor was it where an exception to linear time makes `always_memoise` slow.
    pub slow: usize,
    /// The repairs of faulty inputs, in grammars that accepted some input: mended, out of steps, and given up before that.
    pub repairs: [usize; 3],
    /// The inputs that were pumped, for grammars that are linear, polynomial, or only within the budget.
    pub pumped: [usize; 3],
    /// The pumped inputs that were compared with the interpreter.
    pub long: usize,
    /// The edits of documents that have left valid text, and those that have left faulty text.
    pub edits: [usize; 2],
    /// The grammars without a clean match.
    pub barren: usize,
    /// The runs of actions and the clones that were checked.
    pub counted: Counted,
}

/// What the interpreter makes of one input.
struct Reference {
    whole: Outcome,
    prefix: Outcome,
    with_env: Outcome,
    tokens: Vec<Result<Value, Failure>>,
    /// Those of `whole` and of `tokens`.
    histories: (History, History),
}

/// Runs `work` with room for the interpreter's recursion.
///
/// # Panics
/// If `work` does, or no thread can be started.
pub fn on_large_stack(work: fn()) {
    let worker = thread::Builder::new().stack_size(STACK_SIZE).spawn(work).expect("a thread starts");
    worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
}

/// The notation of the grammar that `seed` gives.
#[must_use]
pub fn source(seed: u64) -> String {
    notation::print(&generate::grammar(seed)).text
}

/// For the place of each expression in [`source`], whether the interpreter saw it match on any input.
#[must_use]
pub fn matches_by_place(seed: u64) -> HashMap<Range<usize>, bool> {
    let grammar: Grammar = generate::grammar(seed);
    let mut matched: HashSet<*const Expr> = HashSet::new();
    for input in inputs(&grammar, seed) {
        let mut interpreter = Interpreter::new(&grammar, &input);
        interpreter.matched = Some(matched);
        interpreter.run(0, Trail::default(), Goal::Anywhere);
        matched = interpreter.matched.unwrap_or_default();
    }
    let places = notation::print(&grammar).places.into_iter();
    places.map(|(place, expr)| (place, matched.contains(&std::ptr::from_ref(expr)))).collect()
}

/// How many inputs of the grammar that `seed` gives match cleanly, and how many it has.
#[must_use]
pub fn clean_inputs(seed: u64) -> (usize, usize) {
    let grammar: Grammar = generate::grammar(seed);
    let all: Vec<Vec<u8>> = inputs(&grammar, seed);
    let outcomes =
        all.iter().filter_map(|input| Interpreter::new(&grammar, input).run(0, Trail::default(), Goal::AtTheEnd));
    (outcomes.filter(|outcome| outcome.errors.is_empty()).count(), all.len())
}

/// Compares the grammar that `seed` gives with its compiled form.
///
/// # Errors
/// A report of the shortest input on which they differ.
pub fn compare(seed: u64, compiled: Compiled, tally: &mut Tally) -> Result<(), String> {
    let grammar: Grammar = generate::grammar(seed);
    let env = Trail { hash: (grammar.env != Env::Absent).into(), spaces: 0 };
    let (bound, promise): (Bound, Promise) = (bound(&grammar), Promise::of(&grammar));
    let (short, pumps): (Vec<Vec<u8>>, Vec<Pump>) = (inputs(&grammar, seed), pumps(&grammar, seed, PUMPS_PER_GRAMMAR));
    let long: Vec<Vec<u8>> = PUMPED_SIZES.iter().flat_map(|size| pumps.iter().map(|pump| pump.input(*size))).collect();
    let (matched_before, mut repairs): (usize, [usize; 3]) = (tally.matched, [0; 3]);
    let mut valid: Vec<&[u8]> = Vec::new();
    for (index, input) in short.iter().chain(&long).enumerate() {
        let Some(reference) = Reference::new(&grammar, input, env) else {
            tally.skipped += 1;
            continue;
        };
        // With the table in use, the exceptions to linear time may cost size times depth, where a plain parse does not.
        let trial = Request { input, env, memoises: true, steps: STEPS / 10 };
        if bound != Bound::Linear && (compiled.measure)(&trial).steps.is_none() {
            tally.slow += 1;
            continue;
        }
        *match (&reference.whole.matched, &reference.prefix.matched) {
            (Some(_), _) if reference.whole.errors.is_empty() => &mut tally.matched,
            (Some(_), _) => &mut tally.recovered,
            (None, Some(_)) => &mut tally.partly_matched,
            (None, None) => &mut tally.failed,
        } += 1;
        valid.extend(reference.whole.matched.as_ref().map(|_| &input[..]));
        let is_long: bool = index >= short.len();
        tally.long += usize::from(is_long);
        let request = Request { input, env, memoises: false, steps: STEPS };
        let verdict: Result<(), String> =
            reference.check_all(&grammar, &promise, compiled, request, &mut tally.counted).and_then(|plain| {
                // The prefixes take quadratic time, and a repair hundreds of parses.
                if is_long {
                    return Ok(());
                }
                prefixes::check(&grammar, compiled, request, &plain.prefix)?;
                let is_valid: bool = reference.whole.errors.is_empty();
                if is_valid || index % FAULTY_INPUTS_PER_REPAIR == 0 {
                    for memoises in [false, true] {
                        let request = Request { memoises, steps: if is_valid { STEPS } else { STEPS / 20 }, ..request };
                        if let Some(ending) = tools::check(&grammar, compiled, request, &reference.whole)? {
                            repairs[ending as usize] += 1;
                        }
                    }
                }
                Ok(())
            });
        verdict
            .map_err(|fault| format!("seed {seed}\n{}input \"{}\"\n{fault}\n", source(seed), input.escape_ascii()))?;
    }
    growth::check(&pumps, bound, compiled).map_err(|fault| format!("seed {seed}\n{}{fault}\n", source(seed)))?;
    if let Some(editor) = compiled.editor {
        valid.sort_by_key(|input| Reverse(input.len()));
        let request = Request { input: &[], env, memoises: false, steps: STEPS / 20 };
        let edits = documents::check(editor, &valid, request, seed);
        let edits = edits.map_err(|fault| format!("seed {seed}\n{}{fault}\n", source(seed)))?;
        tally.edits = [tally.edits[0] + edits[0], tally.edits[1] + edits[1]];
    }
    tally.pumped[bound as usize] += pumps.len();
    tally.barren += usize::from(tally.matched == matched_before);
    if tally.matched > matched_before {
        tally.repairs.iter_mut().zip(repairs).for_each(|(total, count)| *total += count);
    }
    Ok(())
}

/// How much of an error the interpreter knows.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Detail {
    Presence,
    Place,
    Words,
}

impl Detail {
    fn of(grammar: &Grammar) -> Self {
        match () {
            () if grammar.is_spaced() || grammar.has_pointers() => Self::Presence,
            () if grammar.input.is_tokens() => Self::Place,
            () => Self::Words,
        }
    }
}

fn agree<A: Debug, B: Debug>(what: &str, got: &A, wanted: &B, same: impl Fn(&A, &B) -> bool) -> Result<(), String> {
    if same(got, wanted) { Ok(()) } else { Err(format!("{what}\n     got {got:?}\n  wanted {wanted:?}")) }
}

fn same_value(got: &Value, wanted: &Value) -> bool {
    digest(0, std::slice::from_ref(got), usize::MAX) == digest(0, std::slice::from_ref(wanted), usize::MAX)
}

fn same_error(got: &Error, wanted: &Failure, detail: Detail) -> bool {
    let place: usize = if got.kind() == ErrorKind::Invalid { got.span().end } else { got.offset() };
    let is_replaced: bool = wanted.message.is_none() && wanted.at < place && place <= wanted.rival;
    match &wanted.message {
        _ if detail == Detail::Presence || is_replaced => {
            matches!(got.kind(), ErrorKind::Invalid | ErrorKind::Mismatch)
        }
        Some(message) => {
            (got.kind(), got.span()) == (ErrorKind::Invalid, message.start..wanted.at)
                && got.message().is_some_and(|text| text.starts_with(&message.text))
        }
        None => {
            (got.kind(), got.offset()) == (ErrorKind::Mismatch, wanted.at)
                && got.expected().len() > 0
                && (detail < Detail::Words || wanted.words.is_empty() || same_words(got, wanted))
        }
    }
}

fn same_words(got: &Error, wanted: &Failure) -> bool {
    let is_listed = |words: &&String| wanted.required.contains(*words) || got.expected().any(|got| got == *words);
    got.expected().eq(wanted.words.iter().filter(is_listed))
}

fn same_result<T>(
    got: &Result<T, Error>,
    wanted: &Result<T, Failure>,
    detail: Detail,
    same: impl Fn(&T, &T) -> bool,
) -> bool {
    match (got, wanted) {
        (Ok(got), Ok(wanted)) => same(got, wanted),
        (Err(got), Err(wanted)) => same_error(got, wanted, detail),
        _ => false,
    }
}

fn same_list<A, B>(got: &[A], wanted: &[B], same: impl Fn(&A, &B) -> bool) -> bool {
    got.len() == wanted.len() && got.iter().zip(wanted).all(|(got, wanted)| same(got, wanted))
}

fn same_pair<T: PartialEq>(
    got: &Result<(Value, T), Error>,
    wanted: &Result<(Value, T), Failure>,
    detail: Detail,
) -> bool {
    same_result(got, wanted, detail, |got, wanted| same_value(&got.0, &wanted.0) && got.1 == wanted.1)
}

/// The value, the end and the environment, or else the first error.
fn result(outcome: &Outcome) -> Result<(Value, usize, Trail), Failure> {
    match &outcome.matched {
        Some((value, state)) if outcome.errors.is_empty() => Ok((value.clone(), state.at, state.env)),
        _ => Err(outcome.errors[0].clone()),
    }
}

impl Reference {
    fn new(grammar: &Grammar, input: &[u8], env: Trail) -> Option<Self> {
        let run = |env: Trail, goal: Goal| Interpreter::new(grammar, input).run(0, env, goal);
        let [mut once, mut often] = [(); 2].map(|()| Interpreter::new(grammar, input));
        let whole: Outcome = once.run(0, Trail::default(), Goal::AtTheEnd)?;
        Some(Self {
            prefix: run(Trail::default(), Goal::Anywhere)?,
            with_env: if grammar.env == Env::Absent { whole.clone() } else { run(env, Goal::AtTheEnd)? },
            whole,
            tokens: Self::tokens(grammar, input, &mut often)?,
            histories: (once.history, often.history),
        })
    }

    fn tokens(
        grammar: &Grammar,
        input: &[u8],
        interpreter: &mut Interpreter<'_>,
    ) -> Option<Vec<Result<Value, Failure>>> {
        let (mut at, mut env, mut items): (usize, Trail, Vec<Result<Value, Failure>>) = Default::default();
        while at < input.len() {
            let Outcome { matched, errors } = interpreter.run(at, env, Goal::PastItsStart)?;
            if matched.is_none() && grammar.rules[0].is_spaced && interpreter.after_blanks(at) == input.len() {
                break;
            }
            let is_clean: bool = errors.is_empty();
            items.extend(errors.into_iter().map(Err));
            let Some((value, state)) = matched else { break };
            items.extend(is_clean.then_some(Ok(value)));
            (at, env) = (state.at, state.env);
        }
        Some(items)
    }

    /// Checks every way to run the parser, with the memo table and without, and gives the answer.
    fn check_all(
        &self,
        grammar: &Grammar,
        promise: &Promise,
        compiled: Compiled,
        request: Request<'_>,
        counted: &mut Counted,
    ) -> Result<Answer, String> {
        let run = |memoises: bool| {
            let mut answer: Answer = panic::catch_unwind(|| (compiled.answer)(&Request { memoises, ..request }))
                .map_err(|_| format!("the parser panicked (memoising: {memoises})"))?;
            Ok::<_, String>((std::mem::take(&mut answer.works), answer))
        };
        let ((plain_works, plain), (memoised_works, memoised)) = (run(false)?, run(true)?);
        self.check(&plain, Detail::of(grammar))?;
        agree(
            "records, against tokens",
            plain.records.as_ref().unwrap_or(&plain.tokens),
            &plain.tokens,
            PartialEq::eq,
        )?;
        agree("always_memoise, against the plain parser", &memoised, &plain, PartialEq::eq)?;
        let histories: (&History, &History) = (&self.histories.0, &self.histories.1);
        promise.check(&plain_works, histories, counted)?;
        promise.check(&memoised_works, histories, counted).map_err(|fault| format!("with always_memoise, {fault}"))?;
        Ok(plain)
    }

    fn check(&self, answer: &Answer, detail: Detail) -> Result<(), String> {
        let same_item =
            |got: &Result<Value, Error>, wanted: &Result<Value, Failure>| same_result(got, wanted, detail, same_value);
        agree(
            "parse_prefix",
            &answer.prefix,
            &result(&self.prefix).map(|(value, end, _)| (value, end)),
            |got, wanted| same_pair(got, wanted, detail),
        )?;
        agree("parse", &answer.parse, &result(&self.whole).map(|(value, ..)| value), same_item)?;
        agree("matches", &answer.matches, &result(&self.whole).is_ok(), PartialEq::eq)?;
        let with_env = result(&self.with_env).map(|(value, _, env)| (value, env));
        agree("parse_with_env", &answer.with_env, &with_env, |got, wanted| same_pair(got, wanted, detail))?;
        let recovering = (self.whole.matched.as_ref().map(|(value, _)| value.clone()), &self.whole.errors);
        agree("parse_recovering", &answer.recovering, &recovering, |got, wanted| {
            same_list(got.0.as_slice(), wanted.0.as_slice(), same_value) && same_errors(&got.1, wanted.1, detail)
        })?;
        let (got, wanted) = (rows(&answer.tokens), rows(&self.tokens));
        agree("tokens", &got, &wanted, |got, wanted| {
            same_list(got, wanted, |got, wanted| {
                same_list(got.1.as_slice(), wanted.1.as_slice(), same_value) && same_errors(&got.0, &wanted.0, detail)
            })
        })?;
        let is_sorted: bool = answer.recovering.1.is_sorted_by_key(Error::offset);
        agree("the order of errors", &is_sorted, &true, PartialEq::eq)
    }
}

/// Whether the two have the same errors. The interpreter cannot tell which of its own are equal, and so are listed once.
fn same_errors(got: &[Error], wanted: &[Failure], detail: Detail) -> bool {
    got.iter().all(|got| wanted.iter().any(|wanted| same_error(got, wanted, detail)))
        && wanted.iter().all(|wanted| got.iter().any(|got| same_error(got, wanted, detail)))
}

/// Each value with the errors before it, and then the errors after the last.
fn rows<E: Clone>(items: &[Result<Value, E>]) -> Vec<(Vec<E>, Option<Value>)> {
    let row = |items: &[Result<Value, E>]| {
        (items.iter().filter_map(|item| item.clone().err()).collect(), items.last().and_then(|last| last.clone().ok()))
    };
    items.split_inclusive(Result::is_ok).map(row).collect()
}
