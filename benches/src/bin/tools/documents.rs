//! The cost of a keystroke in a document, beside tree-sitter's incremental parse.

use std::time::{Duration, Instant};

use benches::memory::held;
use benches::timing::{best_times, runner};
use benches::{Table, ratio_cell};
use fastrand::Rng;
use peers::tree_sitter::{self, Grammar};

use crate::languages::Language;
use crate::typing::{LARGE, Run, choose, joined};

/// So many runs of statements are typed, each at least so long, and each so often.
const RUNS: usize = 4;
const SHORTEST_RUN: usize = 200;
const ROUNDS: usize = 2;

/// Gives the time of each keystroke of a run.
type Typist<'a> = &'a dyn Fn(&Run<'_>) -> Vec<Duration>;

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

/// The time of each edit, or else of the completion after it.
fn ours(language: &Language, run: &Run<'_>, completes: bool) -> Vec<Duration> {
    let (mut document, mut at) = ((language.document)(run.typed_up_to(run.span.start)), run.span.start);
    let press = |cursor: usize| {
        let edit = timed(|| document.edit(at..at, &run.text[at..cursor]));
        at = cursor;
        if completes { timed(|| drop(document.complete(cursor))) } else { edit }
    };
    run.cursors().map(press).collect()
}

fn theirs(grammar: Grammar, run: &Run<'_>) -> Vec<Duration> {
    let (mut text, mut at) = (run.typed_up_to(run.span.start), run.span.start);
    let mut tree = grammar.parse(&text, None);
    let press = |cursor: usize| {
        // Finding the row and the column is an editor's work.
        tree_sitter::edit(&mut tree, &text, at..at, &run.text[at..cursor]);
        text.insert_str(at, &run.text[at..cursor]);
        at = cursor;
        timed(|| tree = grammar.parse(&text, Some(&tree)))
    };
    run.cursors().map(press).collect()
}

/// The median and the worst keystroke in milliseconds, each at its best.
fn keystrokes(runs: &[Run<'_>], typist: Typist<'_>) -> [f64; 2] {
    let best = |run: &Run<'_>| {
        let least =
            |one: Vec<Duration>, other: Vec<Duration>| one.into_iter().zip(other).map(|(a, b)| a.min(b)).collect();
        (0..ROUNDS).map(|_| typist(run)).reduce(least).unwrap_or_default()
    };
    let mut times: Vec<Duration> = runs.iter().flat_map(best).collect();
    times.sort_unstable();
    [times.len() / 2, times.len() - 1].map(|index| 1e3 * times[index].as_secs_f64())
}

#[expect(clippy::cast_precision_loss, reason = "sizes are far below 2^52")]
pub fn table(corpora: &[(&Language, Vec<String>)]) -> Table {
    let header = [
        "language",
        "median ms",
        "tree-sitter",
        "worst ms",
        "tree-sitter",
        "ten times the file",
        "complete ms",
        "whole tree",
        "its memory",
    ];
    let mut table = Table::new("Documents", header.map(str::to_owned));
    for (language, files) in corpora.iter().filter(|(_, files)| !files.is_empty()) {
        let (text, mut rng) = (joined(language, files, LARGE), Rng::with_seed(1));
        let runs: Vec<Run<'_>> = (0..RUNS).filter_map(|_| choose(language, &text, SHORTEST_RUN, &mut rng)).collect();
        let Some(grammar) = language.tree_sitter.filter(|_| !runs.is_empty()) else { continue };
        // The same runs, of which one is timed, in the fifth of ten copies.
        let [before, between, after] = language.joints;
        let inner = &text[before.len()..text.len() - after.len()];
        let (long, shift) = ([before, &[inner; 10].join(between), after].concat(), 4 * (inner.len() + between.len()));
        let far: Vec<Run<'_>> =
            runs.iter().map(|run| Run { text: &long, span: run.span.start + shift..run.span.end + shift }).collect();
        let [median, worst] = keystrokes(&runs, &|run| ours(language, run, false));
        let [their_median, their_worst] = keystrokes(&runs, &|run| theirs(grammar, run));
        let [long_median, _] = keystrokes(&far[..1], &|run| ours(language, run, false));
        let [short_median, _] = keystrokes(&runs[..1], &|run| ours(language, run, false));
        let [complete, _] = keystrokes(&runs, &|run| ours(language, run, true));
        let race = vec![runner(|| (language.document)(text.clone())), runner(|| grammar.parse(&text, None))];
        let whole = &best_times(&[race], Duration::from_secs(1))[0];
        let sizes = held(|| (language.document)(text.clone())).zip(held(|| grammar.parse(&text, None)));
        let times = [median, their_median, worst, their_worst].map(|time| format!("{time:.2}"));
        let ratios = [
            ratio_cell(Some(long_median / short_median)),
            format!("{complete:.2}"),
            ratio_cell(Some(whole[1].div_duration_f64(whole[0]))),
            ratio_cell(sizes.map(|(ours, theirs)| ours as f64 / theirs as f64)),
        ];
        table.row(language.name, times.into_iter().chain(ratios));
    }
    table
}
