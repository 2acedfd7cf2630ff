//! Measures the speed and the memory of peg-core beside its peers, and prints Markdown tables.
//!
//! ```text
//! cargo run --release --manifest-path benches/Cargo.toml -- [--only WORK] [--seconds N] [FILE...]
//! ```
//!
//! - `WORK` is `json-recognise`, `json-tree`, `arithmetic`, `c-tokens`, `lua` or `c-tree`, or the start of a name,
//!   such as `json`. `--only` may be repeated.
//! - `--seconds` is the time spent on timing: by default 2 for each row, and at most 30.
//! - A `FILE` is a `.json`, `.c` or `.lua` file, or a directory, which is searched for them. Files are
//!   measured after the seeded inputs that this program makes.
//! - Without `--release` it measures debug builds, on smaller inputs.
//! - Cargo's `--no-default-features` leaves out pest and chumsky.
//!
//! Nothing is timed until all contestants have given the same results. To add a work, write a
//! module like [`arithmetic`], and list it in [`works`].

mod c_tokens;
mod report;

use std::process::ExitCode;

use benches::inputs;
use benches::options::Options;
use benches::timing::{self, Runner};
use benches::work::{Race, Work};
use benches::works::{arithmetic, c, json, lua};

const USAGE: &str = "usage: speed [--only WORK] [--seconds N] [FILE...]";

fn works() -> Vec<Work> {
    vec![json::recognise(), json::tree(), arithmetic::evaluate(), c_tokens::split(), lua::parse(), c::parse()]
}

fn run() -> Result<(), String> {
    let options = Options::from_arguments(USAGE)?;
    let works = works();
    let files = inputs::find_files(&options.paths, &works)?;

    let mut races: Vec<Race<'_>> = Vec::new();
    for work in options.select(&works, |work| work.name)? {
        work.check_edge_cases()?;
        for input in inputs::gather(work.language, &files) {
            races.push(Race::checked(work, input)?);
        }
    }

    let runners: Vec<Vec<Runner<'_>>> = races
        .iter()
        .map(|race| race.work.contestants.iter().map(|contestant| contestant.runner(&race.input.text)).collect())
        .collect();
    let times = timing::best_times(&runners, options.time(races.len()));
    report::print_speeds(&races, &times);
    report::print_memory(&races);
    Ok(())
}

fn main() -> ExitCode {
    benches::finish(run())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contestants_agree_on_edge_cases_and_seeded_inputs() -> Result<(), String> {
        for work in works() {
            work.check_edge_cases()?;
            for input in inputs::gather(work.language, &[]) {
                Race::checked(&work, input)?;
            }
        }
        Ok(())
    }
}
