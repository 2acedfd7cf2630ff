//! JSON lines with a few troublesome ones, against the clean file.

use std::hint::black_box;
use std::io;
use std::thread::{Builder, JoinHandle};

use benches::inputs::fill_to;
use benches::timing::runner;
use benches::works::json::generate;
use common::Json;
use fastrand::Rng;
use peg_core::{Error, Parser};

use crate::json_lines::{entry, file};
use crate::row::{Row, Rows, ensure};

const SMALL_STACK: usize = 256 * 1024;

/// A value for each line, and the errors.
type Parsed = (Option<Vec<Json<'static>>>, Vec<Error>);

/// What becomes of a line.
#[derive(Clone, Copy)]
enum Trouble {
    /// It gets a stray character at its end.
    Error,
    /// It is replaced by arrays of this depth.
    Nesting(usize),
    /// It is replaced by groups of this depth, each of which doubles the work of plain backtracking.
    Groups(usize),
}

/// Which lines have the trouble, from a line's index and the number of lines.
type Place = fn(usize, usize) -> bool;

/// The worst place for a parser that starts again.
const NEAR_THE_END: Place = |index, count| index + 2 == count;

/// One recovered error, and many.
pub fn errors(unit: usize) -> Rows {
    Ok(vec![
        row(unit, "one error", Trouble::Error, NEAR_THE_END, parse)?,
        row(unit, "an error in every 100th", Trouble::Error, |index, _| index % 100 == 0, parse)?,
    ])
}

/// One line that needs more stack than the thread has.
pub fn deep(unit: usize) -> Rows {
    Ok(vec![row(unit, "one 4,000 deep, 256 KiB stack", Trouble::Nesting(4000), NEAR_THE_END, parse_on_small_stack)?])
}

/// One line that backtracks exponentially.
pub fn backtracking(unit: usize) -> Rows {
    Ok(vec![
        row(unit, "one exponential, 30 deep", Trouble::Groups(30), NEAR_THE_END, parse)?,
        row(unit, "one exponential, 1,000 deep", Trouble::Groups(1000), NEAR_THE_END, parse)?,
    ])
}

/// An early error, which should not slow the later matches.
pub fn tokens(unit: usize) -> Rows {
    Ok(vec![row(unit, "`.tokens`, error in the first", Trouble::Error, |index, _| index == 0, parse_by_line)?])
}

fn parse(text: &'static str) -> Parsed {
    file().parse_recovering(text)
}

/// The tree goes back to the caller's stack, since dropping it recurses.
fn parse_on_small_stack(text: &'static str) -> Parsed {
    let thread: io::Result<JoinHandle<Parsed>> = Builder::new().stack_size(SMALL_STACK).spawn(move || parse(text));
    thread.expect("a thread can be started").join().expect("the parser does not panic")
}

fn parse_by_line(text: &'static str) -> Parsed {
    let mut errors: Vec<Error> = Vec::new();
    let values: Vec<Json<'_>> =
        entry().tokens(text).map(|item| item.map_err(|error| errors.push(error)).unwrap_or(Json::Null)).collect();
    (Some(values), errors)
}

fn row(
    unit: usize,
    label: &str,
    trouble: Trouble,
    place: Place,
    read: fn(&'static str) -> Parsed,
) -> Result<Row, String> {
    let mut rng: Rng = Rng::with_seed(1);
    let clean: &str = fill_to(2 * unit, "", || generate::line(&mut rng) + "\n").leak();
    let count: usize = clean.lines().count();
    let lines = clean.lines().enumerate();
    let troubled: String = lines
        .map(|(index, line)| if place(index, count) { spoil(line, trouble) } else { line.to_owned() } + "\n")
        .collect();
    let troubled: &str = troubled.leak();

    check(clean, &read(clean))?;
    check(troubled, &read(troubled))?;
    let time = |text: &'static str| runner(move || read(black_box(text)));
    Ok(Row::timed(&format!("JSON lines, {label}"), troubled.len(), time(troubled), ("clean file", time(clean))))
}

fn spoil(line: &str, trouble: Trouble) -> String {
    match trouble {
        Trouble::Error => format!("{line}@"),
        Trouble::Nesting(depth) => format!("{}1{}", "[".repeat(depth), "]".repeat(depth)),
        Trouble::Groups(depth) => format!("{}1{}", "(".repeat(depth), ")".repeat(depth)),
    }
}

/// Checks that there is an error at each stray character and nowhere else, and the right value for each line.
fn check(text: &str, (values, errors): &Parsed) -> Result<(), String> {
    let strays = text.match_indices('@').map(|(at, _)| at);
    ensure(errors.iter().map(Error::offset).eq(strays), "the errors are not where the damage is")?;
    let values: &[Json<'_>] = values.as_deref().unwrap_or_default();
    ensure(values.len() == text.lines().count(), "there is not one value for each line")?;
    ensure(text.lines().zip(values).all(|(line, value)| is_value_of(line, value)), "a line has the wrong value")
}

fn is_value_of(mut line: &str, mut value: &Json<'_>) -> bool {
    // A loop, since neither rust-peg nor `==` is safe on deep input.
    while let (Some(inner), Json::Array(elements)) =
        (line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')), value)
        && let [only] = elements.as_slice()
    {
        (line, value) = (inner, only);
    }
    *value == peers::json::rust_peg::tree(line.trim_matches(['(', ')'])).unwrap_or(Json::Null)
}
