//! CSV with the grammar of the example, against the `csv` crate. Both check the UTF-8 of a reader, undo doubled
//! quotes, and visit every field. `.tokens` has the text in memory already.

#[path = "../../../../examples/csv/syntax.rs"]
mod syntax;

use std::borrow::Cow;
use std::hint::black_box;

use benches::inputs::{fill_to, prose, word};
use benches::timing::runner;
use common::Fields;
use fastrand::Rng;
use peg_core::Parser;

use crate::row::{Row, Rows, ensure};

/// Passes on the fields of a text, and tells whether it is valid.
type Reader = fn(&str, &mut Fields) -> bool;

/// A row for each way to read many records.
pub fn rows(unit: usize) -> Rows {
    let mut rng: Rng = Rng::with_seed(1);
    let text: &str = fill_to(2 * unit, "", || record(&mut rng)).leak();
    let run = move |read: Reader, mut fields: Fields| read(black_box(text), &mut fields).then_some(fields);
    let time = |read: Reader| runner(move || run(read, Fields::default()));

    let expected: Fields = run(peers::csv::read, Fields::copying()).ok_or("the `csv` crate refuses the input")?;
    let row = |label: &str, ours: Reader| -> Result<Row, String> {
        ensure(run(ours, Fields::copying()).as_ref() == Some(&expected), "the fields differ")?;
        Ok(Row::timed(label, text.len(), time(ours), ("`csv`", time(peers::csv::read))))
    };
    Ok(vec![row("CSV, `.records`", by_records)?, row("CSV, `.tokens`", by_tokens)?])
}

fn by_records(text: &str, fields: &mut Fields) -> bool {
    let mut records = syntax::record().records(text.as_bytes());
    std::iter::from_fn(|| records.next_with(|record| visit(&record, fields))).all(|outcome| outcome.is_ok())
}

fn by_tokens(text: &str, fields: &mut Fields) -> bool {
    syntax::record().tokens(text).all(|record| record.map(|record| visit(&record, fields)).is_ok())
}

fn visit(record: &[Cow<'_, str>], fields: &mut Fields) {
    fields.record(record.iter().map(|field| field.as_bytes()));
}

/// An order: eight fields, mostly short and bare.
fn record(rng: &mut Rng) -> String {
    let note: String = match rng.u8(..20) {
        0 => format!("\"{} \"\"{}\"\"\"", prose(rng, 2), prose(rng, 1)),
        1 => format!("\"{}\n{}\"", prose(rng, 3), prose(rng, 3)),
        2..6 => format!("\"{}, {}\"", prose(rng, 2), prose(rng, 3)),
        6..10 => String::new(),
        _ => prose(rng, 4),
    };
    let date: String = format!("{}-{:02}-{:02}", rng.u16(1990..2030), rng.u8(1..=12), rng.u8(1..=28));
    let (city, state): (&str, &str) = (word(rng, "Oslo Lima Zürich Nairobi Wellington"), word(rng, "open paid sent"));
    let (id, count, price): (u32, u8, f64) = (rng.u32(..10_000_000), rng.u8(1..), rng.f64() * 1000.0);
    format!("{id},{date},{},{city},{count},{price:.2},{state},{note}\n", prose(rng, 2))
}
