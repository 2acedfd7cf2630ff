//! Measures the cases in which a parser is apt to be far slower than usual, and prints Markdown tables.
//!
//! ```text
//! cargo run --release --manifest-path benches/Cargo.toml --bin cliffs -- [--only NAME] [--seconds N]
//! ```
//!
//! - `NAME` is one of [`GROUPS`], or the start of one, such as `failing`. `--only` may be repeated.
//! - `--seconds` is the time spent on timing: by default 2 for each row, and at most 30. Each side of a row runs
//!   at least once, however long that takes.
//! - Without `--release` it measures debug builds, on smaller inputs.
//!
//! Nothing is timed until both sides of every row have given the results that they should.

mod brackets;
mod csv;
mod failing;
mod http;
mod json_lines;
mod large_record;
mod recovery;
mod report;
mod row;
mod versions;
mod words;

use std::process::ExitCode;
use std::time::Duration;

use benches::inputs::SEEDED_BYTES;
use benches::options::Options;
use benches::works::{arithmetic, c, json, lua};

use row::{Row, Rows};

const USAGE: &str = "usage: cliffs [--only NAME] [--seconds N]";

/// The measure of the inputs: a megabyte, or less in a debug build.
const UNIT: usize = 2 * SEEDED_BYTES;

/// A name for `--only`, and what makes its rows from the unit of size.
type Group = (&'static str, fn(usize) -> Rows);

const GROUPS: &[Group] = &[
    ("valid-json", |_| failing::valid(&json::tree())),
    ("valid-arithmetic", |_| failing::valid(&arithmetic::evaluate())),
    ("valid-lua", |_| failing::valid(&lua::parse())),
    ("valid-c", |_| failing::valid(&c::parse())),
    ("failing-json", |_| failing::seeded(&json::tree(), "}")),
    ("failing-arithmetic", |_| failing::seeded(&arithmetic::evaluate(), "+")),
    ("failing-lua", |_| failing::seeded(&lua::parse(), "end")),
    ("failing-c", |_| failing::seeded(&c::parse(), ";")),
    ("heap-c", failing::c_over_valid),
    ("lines-errors", recovery::errors),
    ("lines-deep", recovery::deep),
    ("lines-backtracking", recovery::backtracking),
    ("lines-tokens", recovery::tokens),
    ("brackets", brackets::rows),
    ("csv", csv::rows),
    ("large-record", large_record::rows),
    ("versions", versions::rows),
    ("http", http::rows),
    ("words", words::rows),
];

fn run() -> Result<(), String> {
    let options: Options = Options::from_arguments(USAGE)?;
    if let Some(path) = options.paths.first() {
        return Err(format!("unexpected argument `{}`\n{USAGE}", path.display()));
    }
    let mut rows: Vec<(&str, Row)> = Vec::new();
    for (name, make) in options.select(GROUPS, |group| group.0)? {
        let made: Vec<Row> = make(UNIT).map_err(|fault| format!("{name}: {fault}"))?;
        rows.extend(made.into_iter().map(|row| (*name, row)));
    }
    let time: Duration = options.time(rows.len());
    report::print(rows, time);
    Ok(())
}

fn main() -> ExitCode {
    benches::finish(run())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_sides_of_every_row_agree() {
        for (name, make) in GROUPS {
            assert_eq!(make(5000).map(|rows| rows.is_empty()), Ok(false), "{name}");
        }
    }
}
