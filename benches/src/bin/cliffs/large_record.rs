//! One large record that arrives in small pieces, against the same text in memory.

use std::hint::black_box;
use std::io::{self, Read};
use std::time::{Duration, Instant};

use benches::inputs::fill_to;
use benches::timing::{Runner, runner};
use benches::works::json::generate;
use common::Json;
use fastrand::Rng;
use peg_core::Parser;

use crate::json_lines::line;
use crate::row::{Row, Rows, ensure};

/// The payload of a TCP segment on Ethernet.
const READ_BYTES: usize = 1460;

/// A reader that gives one segment at a time.
struct Segments<'a>(&'a [u8]);

impl Read for Segments<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count: usize = buffer.len().min(READ_BYTES);
        self.0.read(&mut buffer[..count])
    }
}

/// A record of many small values, and one of a single token.
pub fn rows(unit: usize) -> Rows {
    let mut rng: Rng = Rng::with_seed(1);
    let document: String = format!("[{}]\n", fill_to(4 * unit, ",", || generate::line(&mut rng)));
    let string: String = format!("\"{}\"\n", fill_to(4 * unit, " ", || generate::phrase(&mut rng)));
    let document: &str = document.leak();
    Ok(vec![row("a JSON document", document)?, row("one string", string.leak())?, partial_row(document)?])
}

fn partial_row(text: &'static str) -> Result<Row, String> {
    ensure(line().parse_partial(text) == line().parse_prefix(text).map(Some), "`parse_partial` differs")?;
    let (partial, whole): (Runner<'_>, Runner<'_>) =
        (runner(move || line().parse_partial(black_box(text))), runner(move || line().parse(black_box(text))));
    Ok(Row::timed("`parse_partial`, a JSON document", text.len(), partial, ("`parse`", whole)))
}

fn row(label: &str, text: &'static str) -> Result<Row, String> {
    let expected: Json<'_> = line().parse(text).map_err(|error| error.to_string())?;
    ensure(peers::json::rust_peg::tree(text).as_ref() == Ok(&expected), "`parse` and rust-peg differ")?;
    ensure(stream(text, &|tree| *tree == expected) == Some(true), "`.records` and `parse` differ")?;

    // The tree borrows from the reader's buffer, so the clock stops inside, before either is freed.
    let streamed: Runner<'_> = Box::new(move || {
        let start: Instant = Instant::now();
        stream(black_box(text), &|_| start.elapsed()).unwrap_or(Duration::MAX)
    });
    let whole: Runner<'_> = runner(move || line().parse(black_box(text)));
    Ok(Row::timed(&format!("`.records` in 1,460-byte reads, {label}"), text.len(), streamed, ("`parse`", whole)))
}

/// Shows the first record of `text` to `take`.
fn stream<T>(text: &str, take: &dyn Fn(&Json<'_>) -> T) -> Option<T> {
    line().records(Segments(text.as_bytes())).next_with(|tree| take(black_box(&tree)))?.ok()
}
