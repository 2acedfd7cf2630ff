//! Parses that fail near their end, and the same works on valid input.

use benches::inputs::{self, Input};
use benches::work::{Contestant, Race, Work};
use benches::works::c;
use benches::{OURS, RUST_PEG};
use fastrand::Rng;

use crate::row::{Row, Rows, ensure};

/// Races rust-peg on each seeded input of `work`.
pub fn valid(work: &Work) -> Rows {
    work.check_edge_cases()?;
    let row = |input: Input| {
        let Input { name, text } = Race::checked(work, input)?.input;
        Ok(race(work, &name, text.leak()))
    };
    inputs::gather(work.language, &[]).into_iter().map(row).collect()
}

/// Races rust-peg on each seeded input of `work`, with an error before its last `token`.
pub fn seeded(work: &Work, token: &str) -> Rows {
    let row = |input: Input| Ok(race(work, &format!("{}, one error", input.name), damage(work, &input.text, token)?));
    inputs::gather(work.language, &[]).into_iter().map(row).collect()
}

/// Sets failing parses of C against the valid ones, for the heap above all.
pub fn c_over_valid(unit: usize) -> Rows {
    let work: Work = c::parse();
    let ours: Contestant = work.contestant(OURS);
    let row = |name: &str, generate: fn(&mut Rng, usize) -> String| -> Result<Row, String> {
        let input: Input = Input { name: name.to_owned(), text: generate(&mut Rng::with_seed(1), unit) };
        let valid: &str = Race::checked(&work, input)?.input.text.leak();
        let damaged: &str = damage(&work, valid, ";")?;
        let label: String = format!("{name}, one error");
        Ok(Row::timed(&label, damaged.len(), ours.runner(damaged), ("valid file", ours.runner(valid))).with_heap())
    };
    Ok(vec![row("everyday C", c::generate::file)?, row("dense C", c::generate::dense)?])
}

fn race(work: &Work, label: &str, text: &'static str) -> Row {
    let [ours, peer]: [Contestant; 2] = [OURS, RUST_PEG].map(|name| work.contestant(name));
    Row::timed(label, text.len(), ours.runner(text), (RUST_PEG, peer.runner(text)))
}

/// Puts a stray character before the last `token`, and checks that both parsers stop just there.
fn damage(work: &Work, text: &str, token: &str) -> Result<&'static str, String> {
    let at: usize = text.rfind(token).ok_or(format!("the input has no `{token}`"))?;
    let damaged: &str = format!("{}@ {}", &text[..at], &text[at..]).leak();
    for name in [OURS, RUST_PEG] {
        let refused: bool = (work.contestant(name).run)(damaged).err() == Some(Some(at));
        ensure(refused, &format!("{name} does not refuse the input at offset {at}"))?;
    }
    Ok(damaged)
}
