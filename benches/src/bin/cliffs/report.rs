//! The tables.
#![expect(clippy::cast_precision_loss, reason = "sizes are far below 2^52")]

use std::time::Duration;

use benches::timing::{self, Runner};
use benches::{OURS, Table, memory};

use crate::row::Row;

/// Times `rows`, each with the name of its group, in about `total` altogether, and prints the results.
pub fn print(rows: Vec<(&str, Row)>, total: Duration) {
    let heap: Option<Table> = heap_table(&rows);
    let (labels, races): (Vec<[String; 4]>, Vec<Vec<Runner<'_>>>) = rows
        .into_iter()
        .map(|(group, row)| {
            let size: String = row.bytes.div_ceil(1000).to_string();
            ([row.label, group.to_owned(), size, row.against.to_owned()], vec![row.ours, row.baseline])
        })
        .unzip();

    let header: [&str; 8] = ["case", "--only", "kB", "ms", "baseline", "its ms", "speed", "time"];
    let mut table: Table = Table::new("Cliffs", header.map(str::to_owned));
    for ([label, group, size, against], times) in labels.into_iter().zip(timing::best_times(&races, total)) {
        let [ours, baseline]: [f64; 2] = [times[0], times[1]].map(|time| time.as_secs_f64() * 1e3);
        let ratios: [String; 2] = [baseline / ours, ours / baseline].map(figure);
        table.row(&label, [group, size, figure(ours), against, figure(baseline)].into_iter().chain(ratios));
    }

    let build: &str = if cfg!(debug_assertions) { "debug" } else { "release" };
    println!(
        "Each figure is the best run in a {build} build, without freeing its result.\n\
         The last two columns are {OURS}'s speed over the baseline's, and its time over the baseline's.\n\n{table}"
    );
    if let Some(heap) = heap {
        print!("{heap}");
    }
}

fn heap_table(rows: &[(&str, Row)]) -> Option<Table> {
    let measured: Vec<&Row> = rows.iter().map(|(_, row)| row).filter(|row| row.heap).collect();
    let header: [&str; 6] = ["case", "peak kB", "baseline", "its peak kB", "extra kB", "ratio"];
    let mut table: Table = Table::new("Heap memory", header.map(str::to_owned));
    for row in &measured {
        let [ours, baseline]: [f64; 2] = [&row.ours, &row.baseline].map(|run| memory::measure(run).peak_bytes as f64);
        let [peak, its_peak, extra]: [String; 3] =
            [ours, baseline, (ours - baseline).max(0.0)].map(|bytes| format!("{:.0}", bytes / 1e3));
        table.row(&row.label, [peak, row.against.to_owned(), its_peak, extra, figure(ours / baseline)]);
    }
    (!measured.is_empty()).then_some(table)
}

/// Writes about three digits, since the figures span several orders of magnitude.
fn figure(value: f64) -> String {
    let decimals: usize = [100.0, 10.0, 0.1, 0.01].into_iter().filter(|&limit| value < limit).count();
    format!("{value:.decimals$}")
}
