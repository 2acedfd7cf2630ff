//! What the compiler says about each mistake in ui-tests/, and the page that shows it.
//!
//! `TRYBUILD=overwrite cargo test --test compiler ui` rewrites the `.stderr` files. A second run then rewrites the page.

#[path = "../../ui-tests/fixed/mod.rs"]
mod fixed;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

fn path(relative: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(relative)
}

fn read(relative: &str) -> String {
    fs::read_to_string(path(relative)).unwrap_or_else(|error| panic!("{relative}: {error}")).replace("\r\n", "\n")
}

fn names() -> impl Iterator<Item = &'static str> {
    fixed::SECTIONS.iter().flat_map(|(_, names)| names.iter().copied())
}

fn message(name: &str) -> String {
    read(&format!("ui-tests/{name}.stderr"))
}

#[test]
fn each_mistake_gets_its_message() {
    trybuild::TestCases::new().compile_fail("ui-tests/*.rs");
}

#[test]
fn each_mistake_has_a_corrected_twin() {
    let files = fs::read_dir(path("ui-tests")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let cases: BTreeSet<String> = files.filter_map(|file| file.strip_suffix(".rs").map(str::to_string)).collect();
    assert_eq!(cases, names().map(str::to_string).collect());
}

/// The twins compile without a warning, and assert how their operators group.
#[test]
fn the_twin_of_a_left_recursive_rule_is_the_rule_that_the_message_prints() {
    let mut printed: usize = 0;
    for name in names() {
        let message: String = message(name);
        let Some(rule) = message.lines().skip_while(|line| !line.contains("help: write it as a loop")).nth(1) else {
            continue;
        };
        let twin: String = read(&format!("ui-tests/fixed/{name}.rs"));
        assert!(twin.lines().any(|line| line.trim() == rule.trim()), "the twin of {name} lacks {rule}");
        printed += 1;
    }
    assert!(printed >= 5, "only {printed} messages print a rule");
}

#[test]
fn no_message_shows_the_expansion() {
    for name in names() {
        let message: String = message(name);
        for internal in ["__peg", "__g", "__E", "combinator", "{closure", "/ grammar! {", "$crate {"] {
            assert!(!message.contains(internal), "{name} shows `{internal}`:\n{message}");
        }
    }
}

/// A case without its imports and its `main`.
fn code(file: &str) -> String {
    let lines = file.lines().skip_while(|line| !line.starts_with("use ")).skip(1);
    lines.take_while(|line| !line.ends_with("fn main() {")).collect::<Vec<&str>>().join("\n").trim().to_string()
}

/// A message without the notes that follow the marked lines.
fn abridged(message: &str) -> String {
    let is_aside = |line: &&str| {
        ["note:", "help:"].iter().any(|start| line.starts_with(start))
            || ["= note: this error", "= note: `#["].iter().any(|start| line.trim_start().starts_with(start))
    };
    let shorten = |error: &str| {
        let lines = error.lines().take_while(|line| !is_aside(line)).filter(|line| !line.contains("--> "));
        lines.collect::<Vec<&str>>().join("\n").trim_end_matches([' ', '|', '\n']).to_string()
    };
    message.split("\n\n").map(shorten).collect::<Vec<String>>().join("\n\n")
}

#[test]
fn the_page_shows_every_case() {
    let page: String = read("docs/diagnostics.md");
    let start: usize = page.find(&format!("\n## {}\n", fixed::SECTIONS[0].0)).expect("the first section's heading");
    let mut wanted: String = page[..start].to_string();
    for (heading, names) in fixed::SECTIONS {
        writeln!(wanted, "\n## {heading}").unwrap();
        for name in *names {
            let case: String = read(&format!("ui-tests/{name}.rs"));
            let about: Vec<&str> = case.lines().map_while(|line| line.strip_prefix("//!")).map(str::trim).collect();
            let (about, wrong, message) = (about.join("\n"), code(&case), abridged(&message(name)));
            // Only the case's `deny` makes errors of its warnings.
            let message: String =
                if case.contains("#![deny") { message.replace("error: ", "warning: ") } else { message };
            let right: String = code(&read(&format!("ui-tests/fixed/{name}.rs")));
            writeln!(wanted, "\n### {about}\n\n```rust,ignore\n{wrong}\n```\n\n```text\n{message}\n```").unwrap();
            writeln!(wanted, "\nCorrected:\n\n```rust,ignore\n{right}\n```").unwrap();
        }
    }
    if std::env::var_os("TRYBUILD").is_some_and(|mode| mode == "overwrite") {
        fs::write(path("docs/diagnostics.md"), &wanted).unwrap();
    } else {
        assert!(page == wanted, "docs/diagnostics.md is out of date: run this test with TRYBUILD=overwrite");
    }
}

#[test]
fn the_readme_shows_the_real_message() {
    let readme: String = read("README.md");
    let real: String = message("left_recursion_direct");
    let shown: Vec<&str> = real.lines().filter(|line| !line.contains("-->")).collect();
    assert!(readme.contains(&shown.join("\n")));
}
