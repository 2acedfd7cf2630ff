//! The reports of typical typos. `TYPOS=overwrite cargo test --test messages typos` rewrites the text files, which are to be read.

mod lua;
mod sql;

#[allow(dead_code, reason = "only the grammar is used")]
#[path = "../../../examples/toml"]
mod toml {
    pub mod datetime;
    pub mod syntax;
}

use std::fmt::Write;
use std::fs;

use peg_core::{Error, Parser};

const TOML_TYPOS: [&str; 12] = [
    "name = \"Ann\nage = 3",
    "name = 'Ann",
    "text = \"\"\"\nsome\nlines\n",
    "name = Ann",
    "enabled = True",
    "enabled = flase",
    "ports = [80, 443\nhost = \"a\"",
    "ports = [80 443]",
    "[server\nport = 80",
    "point = { x = 1, y = 2\n",
    "port 80",
    "port =\n\nhost = \"a\"",
];

fn check(language: &str, typos: &[&str], parse: impl Fn(&str, bool) -> Option<Error>) {
    let mut reports: String = String::new();
    for typo in typos {
        let report = |memoises: bool| {
            let error: Error = parse(typo, memoises).unwrap_or_else(|| panic!("{typo:?} parses"));
            error.report(format!("typo.{language}"), typo).to_string()
        };
        assert_eq!(report(true), report(false));
        writeln!(reports, "=== {typo:?}\n{}\n", report(false)).unwrap();
    }
    let path: String = format!("{}/tests/messages/typos/{language}.txt", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("TYPOS").is_some_and(|mode| mode == "overwrite") {
        fs::write(&path, &reports).unwrap();
    }
    assert_eq!(reports, fs::read_to_string(path).unwrap().replace("\r\n", "\n"));
}

macro_rules! failure {
    ($rule:path) => {
        |text, memoises| if memoises { $rule().always_memoise().parse(text).err() } else { $rule().parse(text).err() }
    };
}

#[test]
fn sql() {
    check("sql", &sql::TYPOS, failure!(sql::script));
}

#[test]
fn lua() {
    check("lua", &lua::TYPOS, failure!(lua::chunk));
}

#[test]
fn toml() {
    check("toml", &TOML_TYPOS, failure!(toml::syntax::file));
}

#[test]
fn any_damage_gets_the_same_report_with_the_memo_table() {
    type Parse = fn(&str, bool) -> Option<Error>;
    let languages: [(&[&str], Parse); 3] = [
        (&sql::TYPOS, failure!(sql::script)),
        (&lua::TYPOS, failure!(lua::chunk)),
        (&TOML_TYPOS, failure!(toml::syntax::file)),
    ];
    let mut random = fastrand::Rng::with_seed(7);
    for (typos, parse) in languages {
        let spare: Vec<char> = typos.concat().chars().chain("é漢\r".chars()).collect();
        for _ in 0..2000 {
            let mut text: Vec<char> = typos[random.usize(..typos.len())].chars().collect();
            for _ in 0..random.usize(1..4) {
                let at: usize = random.usize(..=text.len());
                let end: usize = text.len().min(at + random.usize(..3));
                text.splice(at..end, (0..random.usize(..3)).map(|_| spare[random.usize(..spare.len())]));
            }
            let text: String = text.into_iter().collect();
            let report = |memoises: bool| parse(&text, memoises).map(|error| error.report("f", &text).to_string());
            assert_eq!(report(true), report(false), "{text:?}");
        }
    }
}
