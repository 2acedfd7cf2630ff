//! The tables.
#![expect(clippy::cast_precision_loss, reason = "sizes and counts are far below 2^52")]

use std::time::Duration;

use benches::work::{Race, Work};
use benches::{OURS, RUST_PEG, Table, memory, ratio_cell};

/// The peers to beat: our ratio is over the faster of these, input by input.
const RIVALS: [&str; 2] = [RUST_PEG, "winnow"];

/// Prints a table for each work. `times` has a row for each race.
pub fn print_speeds(races: &[Race<'_>], times: &[Vec<Duration>]) {
    let build = if cfg!(debug_assertions) { "debug" } else { "release" };
    println!(
        "Speeds are in MB/s, in a {build} build: the best run, without freeing its result.\n\
         The ratio is {OURS}'s speed over the faster of {}.\n",
        RIVALS.join(" and ")
    );
    let results: Vec<(&Race<'_>, &Vec<Duration>)> = races.iter().zip(times).collect();
    for results in results.chunk_by(|(a, _), (b, _)| a.work.name == b.work.name) {
        println!("{}", speed_table(results[0].0.work, results));
    }
}

fn speed_table(work: &Work, results: &[(&Race<'_>, &Vec<Duration>)]) -> Table {
    let names = work.contestants.iter().map(|contestant| contestant.name);
    let header = ["input", "kB"].into_iter().chain(names).chain(["ratio"]);
    let mut table = Table::new(work.title, header.map(str::to_owned));
    let mut add_row = |label: &str, size: String, speeds: &[f64], ratio: Option<f64>| {
        let speeds = speeds.iter().map(|&speed| format!("{speed:.*}", usize::from(speed < 100.0)));
        table.row(label, [size].into_iter().chain(speeds).chain([ratio_cell(ratio)]));
    };

    let mut rows: Vec<Vec<f64>> = Vec::new();
    for (race, times) in results {
        let bytes = race.input.text.len();
        let speeds: Vec<f64> = times.iter().map(|time| bytes as f64 / 1e6 / time.as_secs_f64()).collect();
        add_row(&race.input.name, bytes.div_ceil(1000).to_string(), &speeds, lead(work, &speeds));
        rows.push(speeds);
    }
    if rows.len() > 1 {
        let mean_of = |column| geometric_mean(&rows.iter().map(|row| row[column]).collect::<Vec<f64>>());
        let means: Vec<f64> = (0..work.contestants.len()).map(mean_of).collect();
        let leads: Option<Vec<f64>> = rows.iter().map(|speeds| lead(work, speeds)).collect();
        add_row("geometric mean", String::new(), &means, leads.as_deref().map(geometric_mean));
    }
    table
}

/// Our speed over the fastest rival's.
fn lead(work: &Work, speeds: &[f64]) -> Option<f64> {
    let fastest_of = |names: &[&str]| {
        let all = work.contestants.iter().zip(speeds);
        all.filter(|(contestant, _)| names.contains(&contestant.name)).map(|(_, &speed)| speed).reduce(f64::max)
    };
    Some(fastest_of(&[OURS])? / fastest_of(&RIVALS)?)
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// Measures and prints what one parse takes from the heap, its result included.
pub fn print_memory(races: &[Race<'_>]) {
    let compared = [OURS, RUST_PEG];
    let columns = compared.map(|name| [format!("{name} peak bytes"), "allocations".to_owned()]);
    let header = ["work and input".to_owned()].into_iter().chain(columns.into_iter().flatten());
    let mut table = Table::new("Heap memory", header);
    for Race { work, input } in races {
        let cells = compared.into_iter().flat_map(|name| {
            let contestant = work.contestants.iter().find(|contestant| contestant.name == name);
            match contestant.map(|contestant| memory::measure(|| (contestant.run)(&input.text))) {
                Some(usage) => [usage.peak_bytes, usage.allocations].map(|count| count.to_string()),
                None => ["-", "-"].map(str::to_owned),
            }
        });
        table.row(&format!("{}, {}", work.name, input.name), cells);
    }
    print!("{table}");
}
