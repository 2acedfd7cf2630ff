//! A class that is a Rust test, and so has no table to scan with.

use std::hint::black_box;

use benches::RUST_PEG;
use benches::inputs::{fill_to, prose, word};
use benches::timing::runner;
use fastrand::Rng;
use peers::words as peer;
use peg_core::{Parser, grammar};

use crate::row::{Row, Rows, ensure};

grammar! {
    text -> Vec<&'input str> = _ (letters:w _ $w)*;
    letters -> &'input str   = <[c if c.is_alphabetic()]+>;
    _                        = [' ' '\n' ',' '.']*;
}

/// Lists the words of a text.
type Reader = fn(&str) -> Option<Vec<&str>>;

fn ours(source: &str) -> Option<Vec<&str>> {
    text().parse(source).ok()
}

/// English, and a mix of scripts.
pub fn rows(unit: usize) -> Rows {
    const MIXED: &str = "naïve Größe déjà привет мир разбор καλημέρα λέξη שלום 今日は 構文解析 构建解析器 안녕하세요";
    Ok(vec![
        row("alphabetic words, ASCII", unit, |rng| prose(rng, 1))?,
        row("alphabetic words, not ASCII", unit, |rng| word(rng, MIXED).to_owned())?,
    ])
}

fn row(label: &str, unit: usize, pick: fn(&mut Rng) -> String) -> Result<Row, String> {
    let mut rng: Rng = Rng::with_seed(1);
    let piece = || {
        pick(&mut rng)
            + match rng.u8(..12) {
                0 => ".\n",
                1 => ", ",
                _ => " ",
            }
    };
    let source: &str = fill_to(unit / 2, "", piece).leak();
    let expected: Vec<&str> = peer::split(source).ok_or("rust-peg refuses the input")?;
    ensure(ours(source) == Some(expected), "the words differ")?;
    let time = |read: Reader| runner(move || read(black_box(source)));
    Ok(Row::timed(label, source.len(), time(ours), (RUST_PEG, time(peer::split))))
}
