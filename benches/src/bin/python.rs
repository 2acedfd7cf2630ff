//! Measures the grammar of the Python example beside Ruff's parser, on all the `.py` files in some folders.
//!
//! ```text
//! cargo run --release --manifest-path benches/Cargo.toml --bin python -- [--seconds N] FOLDER...
//! ```
//!
//! A file counts if it is UTF-8 and both accept it. They have to find the same number of statements at its top.

#[path = "../../../examples/python/layout.rs"]
mod layout;
#[path = "../../../examples/python/syntax.rs"]
mod syntax;
#[path = "../../../examples/python/tree.rs"]
mod tree;

use std::hint::black_box;
use std::process::ExitCode;

use benches::options::Options;
use benches::timing::{Runner, best_times, runner};
use benches::{OURS, Table, inputs, ratio_cell};
use peers::python as ruff;
use peg_core::Parser;

const USAGE: &str = "usage: python [--seconds N] FOLDER...";

fn read_sources(options: &Options) -> Result<Vec<String>, String> {
    let mut sources = Vec::new();
    for folder in &options.paths {
        let files = inputs::walk(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
        for path in files.iter().filter(|path| path.extension().is_some_and(|extension| extension == "py")) {
            let Ok(source) = std::fs::read_to_string(path) else { continue };
            let ours = syntax::module().parse(&source).ok().map(|module| module.len());
            match ours.zip(ruff::tree(&source).as_ref().map(ruff::statements)) {
                Some((ours, theirs)) if ours == theirs => sources.push(source),
                Some(_) => return Err(format!("{}: the trees differ", path.display())),
                None => eprintln!("warning: skipping {}, which one of them refuses", path.display()),
            }
        }
    }
    if sources.is_empty() { Err(format!("found no Python file\n{USAGE}")) } else { Ok(sources) }
}

#[expect(clippy::cast_precision_loss, reason = "sizes are far below 2^52")]
fn run() -> Result<(), String> {
    let options = Options::from_arguments(USAGE)?;
    let sources = read_sources(&options)?;
    let race = |source| -> Vec<Runner<'_>> {
        vec![runner(move || syntax::module().parse(black_box(source))), runner(move || ruff::tree(black_box(source)))]
    };
    // Each file has a race of its own, so that one interruption does not spoil the whole.
    let times = best_times(&sources.iter().map(String::as_str).map(race).collect::<Vec<_>>(), options.time(10));
    let bytes: usize = sources.iter().map(String::len).sum();
    let [ours, theirs] =
        [0, 1].map(|column| bytes as f64 / 1e6 / times.iter().map(|row| row[column].as_secs_f64()).sum::<f64>());
    let mut table = Table::new("Parse Python to a tree", ["files", "kB", OURS, "Ruff", "ratio"].map(str::to_owned));
    let cells = [
        bytes.div_ceil(1000).to_string(),
        format!("{ours:.1}"),
        format!("{theirs:.1}"),
        ratio_cell(Some(ours / theirs)),
    ];
    table.row(&sources.len().to_string(), cells);
    println!("{table}");
    Ok(())
}

fn main() -> ExitCode {
    benches::finish(run())
}
