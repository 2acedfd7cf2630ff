//! Statements that are taken out of real files, and typed back one key at a time.

use std::collections::BTreeSet;
use std::ops::Range;
use std::time::Duration;

use benches::{Table, ratio_cell};
use fastrand::Rng;
use peers::tree_sitter::{self, Grammar};
use peg_core::{Document, Node};

use crate::languages::Language;

/// How many runs of statements are typed in each language, and the most bytes in one.
const RUNS: usize = 100;
const LONGEST_RUN: usize = 300;
/// Larger files take part in the costs only.
const LARGEST_FILE: usize = 30_000;
/// The size of the file for the costs, and how many keystrokes are timed in it.
pub const LARGE: usize = 100_000;
const TIMED: usize = 200;

/// Whole lines of a text, from the first token to the last.
pub struct Run<'a> {
    pub text: &'a str,
    pub span: Range<usize>,
}

impl Run<'_> {
    /// Where the cursor is after each key.
    pub fn cursors(&self) -> impl Iterator<Item = usize> {
        self.text[self.span.clone()]
            .char_indices()
            .filter(|(_, key)| *key != '\r')
            .map(|(at, key)| self.span.start + at + key.len_utf8())
    }

    pub fn typed_up_to(&self, cursor: usize) -> String {
        [&self.text[..cursor], &self.text[self.span.end..]].concat()
    }

    /// Of `nodes` with their starts, those outside the run, as if it ended at `cursor`.
    fn others<K: Ord>(
        &self,
        cursor: usize,
        nodes: impl IntoIterator<Item = (K, usize, usize)>,
    ) -> BTreeSet<(K, usize, usize)> {
        let placed = |(kind, start, depth): (K, usize, usize)| match start {
            _ if start < self.span.start => Some((kind, start, depth)),
            _ => (start > cursor).then(|| (kind, start - cursor + self.span.end, depth)),
        };
        nodes.into_iter().filter_map(placed).collect()
    }
}

/// One to three statements in a row, which have their lines to themselves, and without which `text` is valid.
pub fn choose<'a>(language: &Language, text: &'a str, least: usize, rng: &mut Rng) -> Option<Run<'a>> {
    let document = (language.document)(text.to_owned());
    let tree = document.syntax();
    let is_statement = |node: &Node<'_, &str>| language.statements.contains(&node.rule());
    let statements: Vec<Node<'_, &str>> = tree.root().descendants().filter(is_statement).collect();
    let last_token =
        |node: Node<'_, &str>| node.leaves().filter(|leaf| !leaf.is_blank()).last().map(|leaf| leaf.span().end);
    let runs = std::iter::repeat_with(|| {
        let first = *rng.choice(&statements)?;
        let siblings = std::iter::successors(Some(first), Node::next_sibling).filter(is_statement);
        let (start, end) = (first.span().start, last_token(siblings.take(rng.usize(1..=3)).last()?)?);
        let rest = text[end..].lines().next().unwrap_or_default();
        let is_alone = text[..start].trim_end_matches([' ', '\t']).ends_with('\n') && matches!(rest, "" | ",");
        let run = Run { text, span: start..end + rest.len() };
        let fits = (least..=LONGEST_RUN.max(2 * least)).contains(&run.span.len());
        (is_alone && fits && (language.is_valid)(&run.typed_up_to(start))).then_some(run)
    });
    runs.take(200).flatten().next()
}

/// The rule and the start of each node, and how many statements lie around it.
fn nodes(language: &Language, document: &Document) -> Vec<(&'static str, usize, usize)> {
    let tree = document.syntax();
    let (mut all, mut pending) = (Vec::new(), vec![(tree.root(), 0)]);
    while let Some((node, depth)) = pending.pop() {
        all.extend((!node.span().is_empty()).then_some((node.rule(), node.span().start, depth)));
        let depth = depth + usize::from(language.statements.contains(&node.rule()));
        pending.extend(node.children().map(|child| (child, depth)));
    }
    all
}

/// For each faulty keystroke, whether the other lines have kept their text and their nodes: here, and in tree-sitter.
fn type_back(language: &Language, run: &Run<'_>) -> Vec<[bool; 2]> {
    let mut document = (language.document)(run.text.to_owned());
    let ours = run.others(run.span.end, nodes(language, &document));
    let peer = |grammar: Grammar, cursor| {
        run.others(cursor, tree_sitter::nodes(&grammar.parse(&run.typed_up_to(cursor), None)))
    };
    let theirs = language.tree_sitter.map(|grammar| (grammar, peer(grammar, run.span.end)));
    document.edit(run.span.clone(), "");
    let (mut outcomes, mut at) = (Vec::new(), run.span.start);
    for cursor in run.cursors() {
        document.edit(at..at, &run.text[at..cursor]);
        at = cursor;
        let tree = document.syntax();
        if tree.errors().is_empty() {
            continue;
        }
        let is_own = |edit: &peg_core::Edit| {
            let is_new_line = edit.span() == (cursor + 1..cursor + 1) && edit.text().ends_with('\n');
            is_new_line || (run.span.start <= edit.span().start && edit.span().end <= cursor)
        };
        let keeps_text =
            tree.errors().iter().all(|error| !error.edits().is_empty() && error.edits().iter().all(is_own));
        let keeps_nodes = ours.is_subset(&run.others(cursor, nodes(language, &document)));
        outcomes.push([
            keeps_text && keeps_nodes,
            theirs.as_ref().is_some_and(|(grammar, all)| all.is_subset(&peer(*grammar, cursor))),
        ]);
    }
    outcomes
}

/// Whole `files` in turn, joined to one of about that `size`.
pub fn joined(language: &Language, files: &[String], size: usize) -> String {
    let ([before, between, after], mut total) = (language.joints, 0);
    let small = files.iter().filter(|file| file.len() <= LARGEST_FILE).cycle();
    let parts: Vec<&str> = small
        .take_while(|file| {
            total += file.len();
            total - file.len() < size
        })
        .map(String::as_str)
        .collect();
    [before, &parts.join(between), after].concat()
}

/// The median and the 95th percentile of `syntax` on a faulty keystroke in a large file, in parses of that file.
fn costs(language: &Language, files: &[String], rng: &mut Rng) -> Option<String> {
    let text = joined(language, files, LARGE);
    let best =
        |runner: benches::timing::Runner<'_>, runs: usize| (0..runs).map(|_| runner()).min().unwrap_or(Duration::ZERO);
    let parse = best((language.parse)(&text), 20);
    let mut costs = Vec::new();
    for run in (0..TIMED).map_while(|_| choose(language, &text, 1, &mut rng.fork())).collect::<Vec<Run<'_>>>() {
        let cursors: Vec<usize> = run.cursors().collect();
        let typed = (0..9)
            .filter_map(|_| rng.choice(&cursors))
            .map(|cursor| run.typed_up_to(*cursor))
            .find(|text| !(language.is_valid)(text));
        costs.extend(typed.map(|typed| best((language.syntax)(&typed), 2).div_duration_f64(parse)));
    }
    costs.sort_by(f64::total_cmp);
    Some(format!("{:.1}, {:.1}", costs.get(costs.len() / 2)?, costs[costs.len() * 95 / 100]))
}

pub fn table(corpora: &[(&Language, Vec<String>)]) -> Table {
    let header = ["language", "files", "faulty keystrokes", "others kept", "tree-sitter", "parses: median, 95%"];
    let mut table = Table::new("Typing", header.map(str::to_owned));
    for (language, files) in corpora {
        let (small, mut rng): (Vec<&String>, _) =
            (files.iter().filter(|file| file.len() <= LARGEST_FILE).collect(), Rng::with_seed(1));
        let runs = (0..4 * RUNS).filter_map(|_| choose(language, rng.choice(&small)?, 1, &mut rng)).take(RUNS);
        let outcomes: Vec<[bool; 2]> = runs.flat_map(|run| type_back(language, &run)).collect();
        if outcomes.is_empty() {
            continue;
        }
        let kept = |column: usize| crate::repair::percent(outcomes.iter().map(|kept| kept[column]));
        let peer = language.tree_sitter.map_or_else(|| ratio_cell(None), |_| kept(1));
        let costs = costs(language, files, &mut rng).unwrap_or_else(|| ratio_cell(None));
        table.row(language.name, [small.len().to_string(), outcomes.len().to_string(), kept(0), peer, costs]);
    }
    table
}
