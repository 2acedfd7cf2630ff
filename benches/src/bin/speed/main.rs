//! Measures the speed and the memory of peg-core beside its peers, and prints Markdown tables.
//!
//! ```text
//! cargo run --release --manifest-path benches/Cargo.toml -- [--only WORK] [--seconds N] [FILE...]
//! ```
//!
//! - `WORK` is `json-recognise`, `json-tree`, `arithmetic`, `c-tokens` or `lua`, or the start of a name,
//!   such as `json`. `--only` may be repeated.
//! - `--seconds` is the time spent on timing: by default 2 for each row, and at most 30.
//! - A `FILE` is a `.json`, `.c` or `.lua` file, or a directory, which is searched for them. Files are
//!   measured after the seeded inputs that this program makes.
//! - Without `--release` it measures debug builds, on smaller inputs.
//! - Cargo's `--no-default-features` leaves out pest and chumsky.
//!
//! Nothing is timed until all contestants have given the same results. To add a work, write a
//! module like [`arithmetic`], and list it in [`works`].

mod arithmetic;
mod c_tokens;
mod inputs;
mod json;
mod lua;
mod memory;
mod report;
mod timing;
mod work;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use work::{Race, Work};

const USAGE: &str = "usage: speed [--only WORK] [--seconds N] [FILE...]";

fn works() -> Vec<Work> {
    vec![json::recognise(), json::tree(), arithmetic::evaluate(), c_tokens::split(), lua::parse()]
}

#[derive(Default)]
struct Options {
    only: Vec<String>,
    time: Option<Duration>,
    paths: Vec<PathBuf>,
}

impl Options {
    fn from_arguments() -> Result<Self, String> {
        let mut options = Self::default();
        let mut arguments = std::env::args_os().skip(1);
        while let Some(argument) = arguments.next() {
            let mut value = || arguments.next()?.into_string().ok();
            match argument.to_str() {
                Some("--only") => options.only.push(value().ok_or("--only needs a work's name")?),
                Some("--seconds") => {
                    let time = value().and_then(|n| Duration::try_from_secs_f64(n.parse().ok()?).ok());
                    options.time = Some(time.ok_or("--seconds needs a number, 0 or more")?);
                }
                Some(flag) if flag.starts_with('-') => {
                    return Err(format!("unknown option `{flag}`\n{USAGE}"));
                }
                _ => options.paths.push(argument.into()),
            }
        }
        Ok(options)
    }

    fn select<'a>(&self, works: &'a [Work]) -> Result<Vec<&'a Work>, String> {
        for start in &self.only {
            if !works.iter().any(|work| work.name.starts_with(start)) {
                let names: Vec<&str> = works.iter().map(|work| work.name).collect();
                return Err(format!("no work is named `{start}`; there are {}", names.join(", ")));
            }
        }
        let wanted = |work: &&Work| self.only.is_empty() || self.only.iter().any(|start| work.name.starts_with(start));
        Ok(works.iter().filter(wanted).collect())
    }
}

fn run() -> Result<(), String> {
    let options = Options::from_arguments()?;
    let works = works();
    let files = inputs::find_files(&options.paths, &works)?;

    let mut races: Vec<Race<'_>> = Vec::new();
    for work in options.select(&works)? {
        work.check_edge_cases()?;
        for input in inputs::gather(work.language, &files) {
            races.push(Race::checked(work, input)?);
        }
    }

    let default_time = Duration::from_secs((2 * races.len() as u64).min(30));
    let times = timing::best_times(&races, options.time.unwrap_or(default_time));
    report::print_speeds(&races, &times);
    report::print_memory(&races);
    Ok(())
}

fn main() -> ExitCode {
    benches::finish(run())
}
