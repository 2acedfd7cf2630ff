//! Measures `repair` and `syntax` on real Lua, JSON and TOML files, and prints Markdown tables.
//!
//! ```text
//! cargo run --release --manifest-path benches/Cargo.toml --bin tools -- [--only NAME] [--seconds N] PATH...
//! ```
//!
//! `NAME` is `repair` or `syntax`. Files that are not valid are left out.

mod damage;
mod languages;
mod repair;
mod syntax;

use std::path::PathBuf;
use std::process::ExitCode;

use benches::inputs::walk;
use benches::options::Options;

use languages::{LANGUAGES, Language};

const USAGE: &str = "usage: tools [--only NAME] [--seconds N] PATH...";

fn run() -> Result<(), String> {
    let options: Options = Options::from_arguments(USAGE)?;
    let mut paths: Vec<PathBuf> = Vec::new();
    for path in &options.paths {
        paths.extend(walk(path).map_err(|error| format!("{}: {error}", path.display()))?);
    }
    paths.sort();
    let read = |language: &Language| -> Vec<String> {
        let own = paths.iter().filter(|path| path.extension().is_some_and(|extension| extension == language.extension));
        own.filter_map(|path| std::fs::read_to_string(path).ok()).filter(|text| (language.is_valid)(text)).collect()
    };
    let corpora: Vec<(&Language, Vec<String>)> = LANGUAGES.iter().map(|language| (language, read(language))).collect();
    if corpora.iter().all(|(_, files)| files.is_empty()) {
        return Err(format!("found no valid .lua, .json or .toml file\n{USAGE}"));
    }
    for work in options.select(&["repair", "syntax"], |name| name)? {
        if *work == "repair" {
            let [one, ten] = repair::tables(&corpora)?;
            println!("{one}\n{ten}");
        } else {
            println!("{}", syntax::table(&corpora, options.time(5))?);
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    benches::finish(run())
}
