//! The speed of syntax trees.

use std::time::Duration;

use benches::timing::{Runner, best_times, runner};
use benches::{Table, ratio_cell};

use crate::languages::Language;

/// Files of this size have a row each, and the smaller ones of a language share one.
const LARGE: usize = 200_000;

/// Fails if a peer refuses a file.
pub fn table(corpora: &[(&Language, Vec<String>)], time: Duration) -> Result<Table, String> {
    let mut rows: Vec<(&Language, Vec<&str>)> = Vec::new();
    for (language, files) in corpora {
        let Some((accepts, _)) = language.pest else { continue };
        if !files.iter().all(|file| accepts(file)) {
            return Err(format!("pest refuses a {} file", language.name));
        }
        let (large, small): (Vec<&str>, Vec<&str>) =
            files.iter().map(String::as_str).partition(|file| file.len() >= LARGE);
        rows.extend(
            large
                .into_iter()
                .map(|file| vec![file])
                .chain([small])
                .filter(|files| !files.is_empty())
                .map(|files| (*language, files)),
        );
    }
    let races: Vec<Vec<Runner<'_>>> = rows.iter().map(|(language, files)| race(language, files)).collect();
    let header = ["input", "kB", "MB/s", "over pest", "over tree-sitter", "over `parse`"];
    let mut table: Table = Table::new("Syntax trees", header.map(str::to_owned));
    for ((language, files), times) in rows.iter().zip(best_times(&races, time)) {
        let size: u32 = files.iter().map(|file| file.len()).sum::<usize>().try_into().unwrap_or(u32::MAX);
        let own = [(size / 1000).to_string(), format!("{:.0}", f64::from(size) / 1e6 / times[0].as_secs_f64())];
        let ratios = times[1..].iter().map(|time| ratio_cell(Some(time.div_duration_f64(times[0]))));
        let count: String = if files.len() == 1 { String::new() } else { format!(", {} files", files.len()) };
        table.row(&format!("{}{count}", language.name), own.into_iter().chain(ratios));
    }
    Ok(table)
}

fn race<'a>(language: &Language, files: &[&'a str]) -> Vec<Runner<'a>> {
    let all = |timer: &dyn Fn(&'a str) -> Runner<'a>| -> Runner<'a> {
        let runners: Vec<Runner<'a>> = files.iter().map(|file| timer(file)).collect();
        Box::new(move || runners.iter().map(|runner| runner()).sum())
    };
    let pest = language.pest.map(|(_, pairs)| all(&pairs));
    let tree_sitter = language.tree_sitter.map(|grammar| all(&|text| runner(move || grammar.parse(text, None))));
    [all(&language.syntax)].into_iter().chain(pest).chain(tree_sitter).chain([all(&language.parse)]).collect()
}
