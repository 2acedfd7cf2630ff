//! Timing that withstands a noisy machine.
//!
//! Noise only ever adds time, so the best run counts. Every contestant of every race gets a short
//! turn in each round, so that a slow spell falls on all alike and on few of each one's runs.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::work::{Contestant, Race};

const ROUNDS: u32 = 30;

#[derive(Clone)]
struct Record {
    best: Duration,
    spent: Duration,
}

impl Record {
    /// Runs until the time spent reaches `allowance`. A slow parser thus sits out some rounds.
    fn take_turn(&mut self, contestant: &Contestant, text: &str, allowance: Duration) {
        while self.spent <= allowance {
            let start = Instant::now();
            let output = black_box((contestant.run)(black_box(text)));
            // Freeing the result is no part of parsing, and is the same work for all.
            self.best = self.best.min(start.elapsed());
            drop(output);
            self.spent += start.elapsed();
        }
    }
}

/// Gives each race's best time for each of its contestants, in about `total` altogether.
pub fn best_times(races: &[Race<'_>], total: Duration) -> Vec<Vec<Duration>> {
    let unrun = Record { best: Duration::MAX, spent: Duration::ZERO };
    let mut records: Vec<Vec<Record>> =
        races.iter().map(|race| vec![unrun.clone(); race.work.contestants.len()]).collect();
    let runners: usize = records.iter().map(Vec::len).sum();
    let turn = total / ROUNDS / u32::try_from(runners).unwrap_or(u32::MAX).max(1);

    for round in 1..=ROUNDS {
        for (race, records) in races.iter().zip(&mut records) {
            // The order rotates, so that nobody always inherits the same heap and caches.
            for place in 0..records.len() {
                let index = (place + round as usize) % records.len();
                let contestant = &race.work.contestants[index];
                records[index].take_turn(contestant, &race.input.text, turn * round);
            }
        }
    }
    records.iter().map(|race| race.iter().map(|record| record.best).collect()).collect()
}
