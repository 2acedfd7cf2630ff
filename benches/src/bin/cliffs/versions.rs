//! Many short inputs, where the cost of starting a parse dominates. Each result is freed as it comes.

use std::hint::black_box;

use benches::RUST_PEG;
use benches::inputs::word;
use benches::timing::runner;
use common::Version;
use fastrand::Rng;
use peers::versions as peer;
use peg_core::{Parser, grammar};

use crate::row::{Row, Rows, ensure};

grammar! {
    version -> Version<'input> =
        number:major '.' number:minor '.' number:patch ('-' labels)?:pre_release ('+' labels)?:build
        { Version { numbers: [major, minor, patch], pre_release, build } };

    number -> u64         = ('0' / [1-9] [0-9]*) $#;
    labels -> &'input str = <label ++ '.'>;
    label -> ()           = [0-9 a-z A-Z '-']+;
}

/// Gives a version, or the offset of the error.
type Reader = fn(&str) -> Result<Version<'_>, usize>;

fn ours(source: &str) -> Result<Version<'_>, usize> {
    version().parse(source).map_err(|error| error.offset())
}

/// Valid versions, and the same with one stray character each.
pub fn rows(unit: usize) -> Rows {
    let mut rng: Rng = Rng::with_seed(1);
    let valid: Vec<String> = (0..unit / 50).map(|_| generate(&mut rng)).collect();
    let mut failing: Vec<String> = valid.clone();
    for text in &mut failing {
        text.insert(rng.usize(..=text.len()), '_');
    }
    Ok(vec![row("short versions", valid.leak(), true)?, row("short versions, each failing", failing.leak(), false)?])
}

fn row(label: &str, texts: &'static [String], valid: bool) -> Result<Row, String> {
    for text in texts {
        ensure(ours(text).is_ok() == valid && ours(text) == peer::parse(text), &format!("wrong result for {text}"))?;
    }
    let time = |read: Reader| {
        runner(move || {
            for text in texts {
                let _ = black_box(read(black_box(text)));
            }
        })
    };
    Ok(Row::timed(label, texts.iter().map(String::len).sum(), time(ours), (RUST_PEG, time(peer::parse))))
}

fn generate(rng: &mut Rng) -> String {
    let suffix: String = match rng.u8(..8) {
        0..4 => String::new(),
        4..7 => format!("-{}.{}", word(rng, "rc alpha beta"), rng.u8(1..12)),
        _ => format!("+{:x}", rng.u32(..)),
    };
    format!("{}.{}.{}{suffix}", rng.u8(..4), rng.u8(..40), rng.u8(..15))
}
