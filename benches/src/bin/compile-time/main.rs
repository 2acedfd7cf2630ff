//! Measures what a grammar costs to compile, for peg-core and rust-peg, and prints Markdown tables.
//!
//! ```text
//! cargo run --release --manifest-path benches/Cargo.toml --bin compile-time -- \
//!     [--only MEASURE] [--rules N] [--runs N]
//! ```
//!
//! | `MEASURE` | What is built |
//! |---|---|
//! | `touch` | the user's crate, in debug, after its file is saved unchanged |
//! | `edit` | the same, after one rule gains an alternative |
//! | `no-cache` | the same, with no incremental cache |
//! | `release` | the user's crate, in release |
//! | `size` | the same, stripped, for its size over an empty `main` |
//! | `clean` | the user's crate and its dependencies, in debug, from nothing |
//! | `limits` | a choice of 500 literals, and a sequence of 100 elements |
//!
//! `--only` and `--rules` may be repeated; the default is every measure at 30, 100 and 300 rules.
//! A time is the best of `--runs` builds, by default 3, and includes Cargo's own work. Each program
//! is first run on a sample, on which the two must agree. The scratch crates stay in
//! `benches/target/compile-time`, where they can be profiled.

mod grammar;
mod limits;
mod measure;
mod scratch;
mod tool;

use std::process::ExitCode;

use benches::{OURS, RUST_PEG, Table, ratio_cell};

use measure::{MEASURES, Measure, Subject};
use tool::{TOOLS, Tool};

const USAGE: &str = "usage: compile-time [--only MEASURE] [--rules N] [--runs N]";
const LIMITS: &str = "limits";

struct Options {
    only: Vec<String>,
    sizes: Vec<usize>,
    runs: usize,
}

impl Options {
    fn from_arguments() -> Result<Self, String> {
        let mut options = Self { only: Vec::new(), sizes: Vec::new(), runs: 3 };
        let mut arguments = std::env::args_os().skip(1).map(|argument| argument.display().to_string());
        while let Some(flag) = arguments.next() {
            let value = arguments.next().unwrap_or_default();
            let at_least = |least: usize| {
                let count = value.parse().ok().filter(|&count: &usize| count >= least);
                count.ok_or_else(|| format!("{flag} needs a number, {least} or more"))
            };
            match flag.as_str() {
                "--rules" => options.sizes.push(at_least(grammar::FEWEST_RULES)?),
                "--runs" => options.runs = at_least(1)?,
                "--only" => {
                    let names: Vec<&str> = MEASURES.iter().map(|measure| measure.name).chain([LIMITS]).collect();
                    if !names.contains(&value.as_str()) {
                        return Err(format!("--only needs one of {}", names.join(", ")));
                    }
                    options.only.push(value);
                }
                _ => return Err(format!("unknown argument `{flag}`\n{USAGE}")),
            }
        }
        if options.sizes.is_empty() {
            options.sizes = vec![30, 100, 300];
        }
        Ok(options)
    }

    fn wants(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|only| only == name)
    }
}

fn table(measure: &Measure, lineups: &[Vec<Subject>], runs: usize) -> Result<Table, String> {
    let header = ["rules"].into_iter().chain(TOOLS.iter().map(|tool| tool.name())).chain(["ratio"]);
    let mut table = Table::new(measure.title, header.map(str::to_owned));
    for lineup in lineups {
        let mut best = vec![f64::INFINITY; lineup.len()];
        // The tools take turns, so that a slow spell of the machine falls on both.
        for run in 0..if measure.is_timed { runs } else { 1 } {
            for (subject, best) in lineup.iter().zip(&mut best) {
                *best = best.min((measure.take)(subject, run)?);
            }
        }
        let of = |tool: Tool| Some(best[TOOLS.iter().position(|&listed| listed == tool)?]);
        let ratio = of(Tool::Ours).zip(of(Tool::RustPeg)).map(|(ours, theirs)| ours / theirs);
        let decimals = if measure.is_timed { 2 } else { 0 };
        let cells = best.iter().map(|figure| format!("{figure:.decimals$}"));
        table.row(&lineup[0].rules.to_string(), cells.chain([ratio_cell(ratio)]));
    }
    Ok(table)
}

fn run() -> Result<(), String> {
    let options = Options::from_arguments()?;
    let measures: Vec<&Measure> = MEASURES.iter().filter(|measure| options.wants(measure.name)).collect();
    if !measures.is_empty() {
        let lineups = options.sizes.iter().map(|&rules| measure::checked_lineup(rules));
        let lineups: Vec<Vec<Subject>> = lineups.collect::<Result<_, _>>()?;
        println!("The ratio is {OURS}'s cost over {RUST_PEG}'s: lower is better.\n");
        for measure in measures {
            println!("{}", table(measure, &lineups, options.runs)?);
        }
    }
    if options.wants(LIMITS) {
        print!("{}", limits::table()?);
    }
    Ok(())
}

fn main() -> ExitCode {
    benches::finish(run())
}
