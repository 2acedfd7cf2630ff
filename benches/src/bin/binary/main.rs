//! Measures PNG chunks, DNS messages and the sections of WebAssembly modules beside nom and winnow.
//!
//! ```text
//! cargo run --release --manifest-path benches/Cargo.toml --bin binary -- [--only WORK] [--seconds N]
//! ```
//!
//! Each file or message is a parse of its own. All three have to agree on each, and on its cuts.

mod grammars;
mod inputs;
#[path = "../../../../examples/wasm/syntax.rs"]
mod wasm;

use std::fmt::Debug;
use std::hint::black_box;
use std::process::ExitCode;

use benches::options::Options;
use benches::timing::{Runner, best_times, runner};
use benches::{OURS, Table, ratio_cell};
use common::binary::{Chunk, Message};
use common::wasm::{self as tree, Section};
use peers::binary::{by_nom, by_winnow};
use peg_core::Parser;
use wasi_preview1_component_adapter_provider as adapters;

const USAGE: &str = "usage: binary [--only WORK] [--seconds N]";

fn png(input: &[u8]) -> Option<Vec<Chunk<'_>>> {
    grammars::png().parse(input).ok()
}

fn dns(input: &[u8]) -> Option<Message<'_>> {
    grammars::dns().parse(input).ok()
}

fn wasm(input: &[u8]) -> Option<Vec<Section<'_>>> {
    wasm::module().parse(input).ok()
}

type Parse<'a, T> = fn(&'a [u8]) -> Option<T>;
/// The name of a work, the number of its inputs, and a runner for each contestant.
type Race<'a> = (&'static str, usize, Vec<Runner<'a>>);

fn race<'a, T: Debug + PartialEq + 'a>(
    name: &'static str,
    inputs: &'a [Vec<u8>],
    ours: Parse<'a, T>,
    nom: Parse<'a, T>,
    winnow: Parse<'a, T>,
) -> Result<Race<'a>, String> {
    let parsers = [ours, nom, winnow];
    for input in inputs {
        for end in (0..input.len()).step_by(37).chain([input.len()]) {
            let [ours, nom, winnow] = parsers.map(|parse| parse(&input[..end]));
            if ours != nom || ours != winnow || (ours.is_none() && end == input.len()) {
                return Err(format!("{name}: the first {end} bytes give {ours:?}, {nom:?} and {winnow:?}"));
            }
        }
    }
    let all =
        |parse: Parse<'a, T>| runner(move || inputs.iter().for_each(|input| drop(black_box(parse(black_box(input))))));
    Ok((name, inputs.len(), parsers.map(all).into()))
}

#[expect(clippy::cast_precision_loss, reason = "the counts are small")]
fn run(options: &Options) -> Result<Table, String> {
    let mut random = fastrand::Rng::with_seed(28);
    let (files, messages) = (inputs::png_files(&mut random), inputs::dns_messages(&mut random));
    let modules = [
        adapters::WASI_SNAPSHOT_PREVIEW1_COMMAND_ADAPTER,
        adapters::WASI_SNAPSHOT_PREVIEW1_REACTOR_ADAPTER,
        adapters::WASI_SNAPSHOT_PREVIEW1_PROXY_ADAPTER,
    ]
    .map(<[u8]>::to_vec);
    let races = [
        race("png", &files, png, by_nom::png, by_winnow::png)?,
        race("dns", &messages, dns, by_nom::dns, by_winnow::dns)?,
        race("wasm", &modules, wasm, by_nom::wasm, by_winnow::wasm)?,
    ];
    let mut table =
        Table::new("Binary formats, ns for each input", ["work", OURS, "nom", "winnow", "ratio"].map(str::to_owned));
    for (name, count, runners) in options.select(&races, |race| race.0)? {
        let times = best_times(std::slice::from_ref(runners), options.time(3) / 3);
        let times: Vec<f64> = times[0].iter().map(|time| time.as_secs_f64() * 1e9 / *count as f64).collect();
        let ratio: String = ratio_cell(Some(times[1].min(times[2]) / times[0]));
        table.row(name, times.iter().map(|time| format!("{time:.0}")).chain([ratio]));
    }
    Ok(table)
}

fn main() -> ExitCode {
    benches::finish(Options::from_arguments(USAGE).and_then(|options| run(&options)).map(|table| println!("{table}")))
}
