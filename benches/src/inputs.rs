//! Seeded inputs, and real files.

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;

use crate::work::Work;

/// The size of a seeded input: too long for a branch predictor to learn, yet quick enough to parse
/// that some runs meet no interruption.
pub const SEEDED_BYTES: usize = if cfg!(debug_assertions) { 50_000 } else { 500_000 };

/// Makes a seeded input.
pub type Generator = fn(&mut Rng) -> String;

/// Where a work's inputs come from.
pub struct Language {
    /// The seeded inputs, by name.
    pub generators: &'static [(&'static str, Generator)],
    /// The real files that are written in it.
    pub files: Option<FileType>,
    /// Edge cases that every contestant must accept.
    pub valid: &'static [&'static str],
    /// Near misses that every contestant must refuse.
    pub invalid: &'static [&'static str],
}

/// A kind of real file.
pub struct FileType {
    /// Without the dot.
    pub extension: &'static str,
    /// Says why a file can't be measured.
    pub vet: fn(&str) -> Result<(), String>,
}

impl FileType {
    fn includes(&self, path: &Path) -> bool {
        path.extension().is_some_and(|extension| extension == self.extension)
    }

    fn read(&self, path: &Path) -> Result<Input, String> {
        let text = fs::read_to_string(path).map_err(|error| error.to_string())?;
        if text.is_empty() {
            return Err("it is empty".to_owned());
        }
        (self.vet)(&text)?;
        let name = path.file_name().unwrap_or_default().display().to_string();
        Ok(Input { name, text })
    }
}

/// A text to parse.
pub struct Input {
    /// What the tables call it.
    pub name: String,
    /// Its contents.
    pub text: String,
}

/// Makes the seeded inputs of `language`, and reads those of `files` that are written in it.
#[must_use]
pub fn gather(language: &Language, files: &[PathBuf]) -> Vec<Input> {
    let seeded = language
        .generators
        .iter()
        .map(|(name, generate)| Input { name: format!("seeded {name}"), text: generate(&mut Rng::with_seed(1)) });
    let mut inputs: Vec<Input> = seeded.collect();
    if let Some(file_type) = &language.files {
        for path in files.iter().filter(|path| file_type.includes(path)) {
            match file_type.read(path) {
                Ok(input) => inputs.push(input),
                Err(reason) => eprintln!("warning: skipping {}: {reason}", path.display()),
            }
        }
    }
    inputs
}

/// Lists the files at or under `paths` that some work reads.
///
/// # Errors
/// A path can't be read, or has no such file.
pub fn find_files(paths: &[PathBuf], works: &[Work]) -> Result<Vec<PathBuf>, String> {
    let types: Vec<&FileType> = works.iter().filter_map(|work| work.language.files.as_ref()).collect();
    let mut files = Vec::new();
    for path in paths {
        let mut found = walk(path).map_err(|error| format!("{}: {error}", path.display()))?;
        found.retain(|file| types.iter().any(|file_type| file_type.includes(file)));
        if found.is_empty() {
            let mut extensions: Vec<&str> = types.iter().map(|kind| kind.extension).collect();
            extensions.dedup();
            return Err(format!("{}: found no .{} file", path.display(), extensions.join(" or .")));
        }
        found.sort();
        files.append(&mut found);
    }
    Ok(files)
}

/// Lists the files at or under `path`.
///
/// # Errors
/// A folder can't be read.
pub fn walk(path: &Path) -> std::io::Result<Vec<PathBuf>> {
    if !fs::metadata(path)?.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        // `file_type` doesn't follow links, which could lead round in a circle.
        if entry.file_type()?.is_dir() {
            files.append(&mut walk(&entry.path())?);
        } else {
            files.push(entry.path());
        }
    }
    Ok(files)
}

/// Joins pieces with `separator` until they make an input of the usual size.
pub fn fill(separator: &str, piece: impl FnMut() -> String) -> String {
    fill_to(SEEDED_BYTES, separator, piece)
}

/// Joins pieces with `separator` until they make at least `bytes`.
pub fn fill_to(bytes: usize, separator: &str, mut piece: impl FnMut() -> String) -> String {
    let mut text = piece();
    while text.len() < bytes {
        text += separator;
        text += &piece();
    }
    text
}

/// Joins `count` pieces with `separator`.
pub fn join(count: usize, separator: &str, piece: impl FnMut() -> String) -> String {
    let pieces: Vec<String> = std::iter::repeat_with(piece).take(count).collect();
    pieces.join(separator)
}

/// Picks one of the blank-separated `words`.
pub fn word(rng: &mut Rng, words: &'static str) -> &'static str {
    let words: Vec<&str> = words.split_whitespace().collect();
    words[rng.usize(..words.len())]
}

/// Makes `count` words of plain English.
pub fn prose(rng: &mut Rng, count: usize) -> String {
    const WORDS: &str = "the a of to is in and for when each buffer value is not returned before \
        next caller must release table entry length otherwise first last already stream because";
    join(count, " ", || word(rng, WORDS).to_owned())
}
