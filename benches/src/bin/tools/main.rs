//! Measures `repair`, `syntax` and documents on real Lua, Python, C, JSON, TOML and SQL files, and prints Markdown tables.
//!
//! ```text
//! cargo run --release --manifest-path benches/Cargo.toml --bin tools -- [--only NAME] [--seconds N] PATH...
//! ```
//!
//! `NAME` is `repair`, `typing`, `syntax` or `documents`. Files that are not valid are left out. Of those in SQL, the
//! paragraphs that are valid are kept.

mod c;
mod damage;
mod documents;
mod languages;
mod repair;
mod sql;
mod syntax;
mod typing;

use std::path::PathBuf;
use std::process::ExitCode;

use benches::inputs::walk;
use benches::options::Options;

use languages::{LANGUAGES, Language};

const USAGE: &str = "usage: tools [--only NAME] [--seconds N] PATH...";

/// The paragraphs of a script that are valid, twenty to a text.
fn valid_parts(language: &Language, text: &str) -> Vec<String> {
    let is_kept = |paragraph: &&str| paragraph.trim_end().ends_with(';') && (language.is_valid)(paragraph);
    text.split_inclusive("\n\n").filter(is_kept).collect::<Vec<&str>>().chunks(20).map(<[&str]>::concat).collect()
}

fn run() -> Result<(), String> {
    let options: Options = Options::from_arguments(USAGE)?;
    let mut paths: Vec<PathBuf> = Vec::new();
    for path in &options.paths {
        paths.extend(walk(path).map_err(|error| format!("{}: {error}", path.display()))?);
    }
    paths.sort();
    let read = |language: &Language| -> Vec<String> {
        let own = paths.iter().filter(|path| path.extension().is_some_and(|extension| extension == language.extension));
        let texts = own.filter_map(|path| std::fs::read_to_string(path).ok());
        let texts =
            texts.flat_map(|text| if language.name == "SQL" { valid_parts(language, &text) } else { vec![text] });
        texts.filter(|text| !text.trim().is_empty() && (language.is_valid)(text)).collect()
    };
    let corpora: Vec<(&Language, Vec<String>)> = LANGUAGES.iter().map(|language| (language, read(language))).collect();
    if corpora.iter().all(|(_, files)| files.is_empty()) {
        return Err(format!("found no valid .lua, .py, .c, .json, .toml or .sql file\n{USAGE}"));
    }
    for work in options.select(&["repair", "typing", "syntax", "documents"], |name| name)? {
        match *work {
            "repair" => println!("{}", repair::tables(&corpora)?.map(|table| table.to_string()).join("\n")),
            "typing" => println!("{}", typing::table(&corpora)),
            "syntax" => println!("{}", syntax::table(&corpora, options.time(5))?),
            _ => println!("{}", documents::table(&corpora)),
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    benches::finish(run())
}
