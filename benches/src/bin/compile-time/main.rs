//! Measures what a grammar costs to compile, for peg-core and rust-peg, and prints Markdown tables.
//!
//! ```text
//! cargo run --release --manifest-path benches/Cargo.toml --bin compile-time -- \
//!     [--only MEASURE] [--shape SHAPE] [--runs N]
//! ```
//!
//! `--only` and `--shape` may be repeated, and the default is all: see `measure.rs` and `shapes.rs`. A time is the least
//! processor time of `--runs` builds, by default 3, and includes Cargo's own work. Each program is first run on a
//! sample, on which the two must agree. The scratch crates stay in `benches/target/compile-time`, for profiling.

mod measure;
mod scratch;
mod shapes;
mod tool;
mod typed;

use std::process::ExitCode;

use benches::{OURS, RUST_PEG, Table, ratio_cell};

use measure::{MEASURES, Measure, Subject};
use shapes::{SHAPES, Shape};
use tool::{TOOLS, Tool};

const USAGE: &str = "usage: compile-time [--only MEASURE] [--shape SHAPE] [--runs N]";

struct Options {
    measures: Vec<&'static Measure>,
    shapes: Vec<&'static Shape>,
    runs: usize,
}

fn named<'a, T>(all: &'a [T], name_of: fn(&T) -> &str, flag: &str, name: &str) -> Result<&'a T, String> {
    let names = || all.iter().map(name_of).collect::<Vec<&str>>().join(", ");
    all.iter().find(|item| name_of(item) == name).ok_or_else(|| format!("{flag} needs one of {}", names()))
}

impl Options {
    fn from_arguments() -> Result<Self, String> {
        let mut options = Self { measures: Vec::new(), shapes: Vec::new(), runs: 3 };
        let mut arguments = std::env::args_os().skip(1).map(|argument| argument.display().to_string());
        while let Some(flag) = arguments.next() {
            let value = arguments.next().unwrap_or_default();
            match flag.as_str() {
                "--only" => options.measures.push(named(&MEASURES, |measure| measure.name, &flag, &value)?),
                "--shape" => options.shapes.push(named(&SHAPES, |shape| shape.name, &flag, &value)?),
                "--runs" => {
                    options.runs =
                        value.parse().ok().filter(|runs| *runs > 0).ok_or("--runs needs a number, 1 or more")?;
                }
                _ => return Err(format!("unknown argument `{flag}`\n{USAGE}")),
            }
        }
        if options.measures.is_empty() {
            options.measures.extend(&MEASURES);
        }
        if options.shapes.is_empty() {
            options.shapes.extend(&SHAPES);
        }
        Ok(options)
    }
}

fn table(measure: &Measure, lineups: &[(&Shape, Vec<Subject>)], runs: usize) -> Result<Table, String> {
    let header = ["grammar"].into_iter().chain(TOOLS.iter().map(|tool| tool.name())).chain(["ratio"]);
    let mut table = Table::new(measure.title, header.map(str::to_owned));
    for (shape, lineup) in lineups {
        let mut best = vec![f64::INFINITY; lineup.len()];
        // The tools take turns, so that a slow spell of the machine falls on both.
        for _ in 0..if measure.is_timed { runs } else { 1 } {
            for (subject, best) in lineup.iter().zip(&mut best) {
                *best = best.min((measure.take)(subject)?);
            }
        }
        let of = |tool: Tool| Some(best[TOOLS.iter().position(|&listed| listed == tool)?]);
        let ratio = of(Tool::Ours).zip(of(Tool::RustPeg)).map(|(ours, theirs)| ours / theirs);
        let decimals = if measure.is_timed { 2 } else { 0 };
        let cells = best.iter().map(|figure| format!("{figure:.decimals$}"));
        table.row(shape.title, cells.chain([ratio_cell(ratio)]));
    }
    Ok(table)
}

fn run() -> Result<(), String> {
    let options = Options::from_arguments()?;
    let lineups = options.shapes.iter().map(|&shape| Ok((shape, measure::checked_lineup(shape)?)));
    let lineups: Vec<(&Shape, Vec<Subject>)> = lineups.collect::<Result<_, String>>()?;
    println!("The ratio is {OURS}'s cost over {RUST_PEG}'s: lower is better.\n");
    for measure in options.measures {
        println!("{}", table(measure, &lineups, options.runs)?);
    }
    Ok(())
}

fn main() -> ExitCode {
    benches::finish(run())
}
