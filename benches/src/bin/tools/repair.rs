//! How well, and how quickly, files with seeded mistakes are repaired.

use std::ops::Range;
use std::time::Duration;

use benches::timing::Runner;
use benches::{Table, ratio_cell};
use fastrand::Rng;
use peers::tree_sitter::errors;

use crate::damage::{Mistake, mistake, with};
use crate::languages::{Language, Repaired};
use crate::typing::{LARGE, joined};

/// How many damaged copies are made with one mistake, and with ten. Of large files there are fewer.
const COPIES: [usize; 2] = [1000, 100];
/// The most bytes in a thousand copies.
const BYTES: usize = 100_000_000;
/// A file needs so many tokens for each mistake.
const TOKENS_PER_MISTAKE: usize = 20;

/// A damaged file.
struct Damaged<'a> {
    valid: &'a str,
    text: String,
    mistakes: Vec<Mistake>,
}

/// Copies of the `files` in turn, each with `count` mistakes spread over it.
fn copies<'a>(language: &Language, files: &'a [String], count: usize, wanted: usize) -> Vec<Damaged<'a>> {
    let lexed = files.iter().map(|file| (file.as_str(), (language.lexer)(file)));
    let lexed: Vec<(&str, Vec<Range<usize>>)> =
        lexed.filter(|(_, tokens)| tokens.len() >= count * TOKENS_PER_MISTAKE).collect();
    let size: usize = lexed.iter().map(|(file, _)| file.len()).sum::<usize>() / lexed.len().max(1);
    let mut rng: Rng = Rng::with_seed(1);
    let damage = |(valid, tokens): &(&'a str, Vec<Range<usize>>)| {
        let share = |part: usize| part * tokens.len() / count..(part + 1) * tokens.len() / count;
        let mistakes = (0..count).map(|part| mistake(valid, (tokens, share(part)), language.is_valid, &mut rng));
        let mistakes: Vec<Mistake> = mistakes.collect::<Option<Vec<Mistake>>>()?;
        Some(Damaged { valid, text: with(valid, &mistakes), mistakes })
    };
    lexed.iter().cycle().take(wanted.min(wanted * BYTES / 1000 / size.max(1))).filter_map(damage).collect()
}

#[expect(clippy::cast_precision_loss, reason = "the counts are small")]
fn mean(counts: impl ExactSizeIterator<Item = usize>) -> f64 {
    let length: f64 = counts.len() as f64;
    counts.sum::<usize>() as f64 / length
}

pub fn percent(holds: impl ExactSizeIterator<Item = bool>) -> String {
    format!("{:.1}%", 100.0 * mean(holds.map(usize::from)))
}

/// The median and the 90th percentile of the time of a repair over that of a parse of the valid file.
fn costs(language: &Language, copies: &[Damaged<'_>]) -> String {
    let best = |runner: Runner<'_>| (0..3).map(|_| runner()).min().unwrap_or(Duration::ZERO);
    let cost = |copy: &Damaged<'_>| {
        best((language.time_repair)(&copy.text)).div_duration_f64(best((language.parse)(copy.valid)))
    };
    let mut costs: Vec<f64> = copies.iter().map(cost).collect();
    costs.sort_by(f64::total_cmp);
    format!("{:.1}, {:.0}", costs[costs.len() / 2], costs[costs.len() * 9 / 10])
}

/// The mean time for ten mistakes over that for one, in a file so large that they lie apart.
fn ten_over_one(language: &Language, files: &[String]) -> String {
    let file = [joined(language, files, LARGE)];
    let [one, ten] = [(1, 200), (10, 20)].map(|(count, wanted)| {
        let copies = copies(language, &file, count, wanted);
        let total: Duration = copies.iter().map(|copy| (language.time_repair)(&copy.text)()).sum();
        total.checked_div(copies.len().try_into().ok()?)
    });
    ratio_cell(ten.zip(one).map(|(ten, one)| ten.div_duration_f64(one)))
}

/// The tables for one mistake and for ten. Fails if a mended text does not parse.
pub fn tables(corpora: &[(&Language, Vec<String>)]) -> Result<[Table; 2], String> {
    let header = |own: &[&str]| {
        let all = ["language", "median kB", "copies", "repaired"].iter().chain(own).chain(&[
            "parses: median, 90%",
            "tree-sitter",
            "full_moon",
        ]);
        all.map(ToString::to_string).collect::<Vec<String>>()
    };
    let mut one: Table = Table::new("One mistake", header(&["one error", "within a line"]));
    let mut ten: Table = Table::new("Ten mistakes", header(&["errors", "over one, in 100 kB"]));
    for (language, files) in corpora {
        for (table, count, wanted) in [(&mut one, 1, COPIES[0]), (&mut ten, 10, COPIES[1])] {
            let copies: Vec<Damaged<'_>> = copies(language, files, count, wanted);
            if !copies.is_empty() {
                table.row(language.name, row(language, files, &copies)?);
            }
        }
    }
    Ok([one, ten])
}

fn row(language: &Language, files: &[String], copies: &[Damaged<'_>]) -> Result<Vec<String>, String> {
    let repairs: Vec<Repaired> = copies.iter().map(|copy| (language.repair)(&copy.text)).collect();
    if repairs.iter().filter_map(|(text, _)| text.as_deref()).any(|text| !(language.is_valid)(text)) {
        return Err(format!("a mended {} text does not parse", language.name));
    }
    let is_single: bool = copies[0].mistakes.len() == 1;
    let summary = |counts: Vec<usize>| {
        if is_single {
            percent(counts.iter().map(|count| *count == 1))
        } else {
            format!("{:.1}", mean(counts.into_iter()))
        }
    };
    let peer = |count: &dyn Fn(&str) -> usize| summary(copies.iter().map(|copy| count(&copy.text)).collect());
    let is_placed = |(copy, (_, errors)): (&Damaged<'_>, &Repaired)| {
        let line: usize = 1 + copy.valid[..copy.mistakes[0].range.start].matches('\n').count();
        errors.first().is_some_and(|error| error.line().abs_diff(line) <= 1)
    };
    let mut sizes: Vec<usize> = copies.iter().map(|copy| copy.valid.len()).collect();
    sizes.sort_unstable();
    let size: usize = sizes[sizes.len() / 2];
    let mut cells: Vec<String> = vec![
        format!("{}.{}", size / 1000, size % 1000 / 100),
        copies.len().to_string(),
        percent(repairs.iter().map(|(text, _)| text.is_some())),
        summary(repairs.iter().map(|(_, errors)| errors.len()).collect()),
    ];
    cells.push(if is_single {
        percent(copies.iter().zip(&repairs).map(is_placed))
    } else {
        ten_over_one(language, files)
    });
    cells.extend([
        costs(language, copies),
        language
            .tree_sitter
            .map_or_else(|| ratio_cell(None), |grammar| peer(&|text| errors(&grammar.parse(text, None)))),
        language.full_moon.map_or_else(|| ratio_cell(None), |count| peer(&count)),
    ]);
    Ok(cells)
}
