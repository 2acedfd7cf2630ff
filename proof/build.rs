//! Writes the random grammars that tests/engine.rs compiles, and the large ones of tests/large.rs.

#![allow(dead_code, unused_imports, reason = "the library uses the rest of these modules")]

#[path = "src/generate/mod.rs"]
mod generate;
#[path = "src/influence.rs"]
mod influence;
#[path = "src/large.rs"]
mod large;
#[path = "src/notation.rs"]
mod notation;
#[path = "src/seeds.rs"]
mod seeds;
#[path = "src/tree.rs"]
mod tree;

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=PROOF_SEED");
    println!("cargo::rerun-if-env-changed=PROOF_COUNT");
    let (mut modules, mut table): (String, String) = (String::new(), String::new());
    for seed in seeds::compiled_seeds() {
        let grammar: tree::Grammar = generate::grammar(seed);
        let reader: &str = match grammar.input {
            tree::Input::Text => "text!(str",
            tree::Input::Bytes => "text!([u8]",
            tree::Input::Slice => "tokens!(slice",
            tree::Input::Stream => "tokens!(Stream::<Token>::new, &Stream<'_, Token>",
        };
        let (env, start): (&str, String) = (notation::env_type(grammar.env), notation::start(&grammar));
        let rules: String = notation::print(&grammar).text;
        writeln!(modules, "mod seed_{seed} {{\nuse super::*;\npeg_core::grammar! {{\n{rules}}}\n}}")?;
        writeln!(table, "({seed}, over_{reader}, {env}, || seed_{seed}::{start})),")?;
    }
    let folder: PathBuf = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(folder.join("large.rs"), large::modules()?)?;
    Ok(fs::write(folder.join("grammars.rs"), format!("{modules}pub const ALL: &[(u64, Compiled)] = &[\n{table}];\n"))?)
}
