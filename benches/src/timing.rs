//! Timing that withstands a noisy machine.
//!
//! Noise only ever adds time, so the best run counts. Every contestant of every race gets a short
//! turn in each round, so that a slow spell falls on all alike and on few of each one's runs.

use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: u32 = 30;

/// Does a contestant's work once, and gives the time that counts.
pub type Runner<'a> = Box<dyn Fn() -> Duration + 'a>;

/// Times `run`, but not the freeing of its result, which is no part of parsing and is the same work for all.
pub fn runner<'a, T>(run: impl Fn() -> T + 'a) -> Runner<'a> {
    Box::new(move || {
        let start: Instant = Instant::now();
        let _output: T = black_box(run());
        start.elapsed()
    })
}

#[derive(Clone)]
struct Record {
    best: Duration,
    spent: Duration,
}

impl Record {
    /// Runs until the time spent reaches `allowance`. A slow parser thus sits out some rounds.
    fn take_turn(&mut self, runner: &Runner<'_>, allowance: Duration) {
        while self.spent <= allowance {
            let start = Instant::now();
            self.best = self.best.min(runner());
            self.spent += start.elapsed();
        }
    }
}

/// Gives each race's best time for each of its contestants, in about `total` altogether.
#[must_use]
pub fn best_times(races: &[Vec<Runner<'_>>], total: Duration) -> Vec<Vec<Duration>> {
    let unrun = Record { best: Duration::MAX, spent: Duration::ZERO };
    let mut records: Vec<Vec<Record>> = races.iter().map(|race| vec![unrun.clone(); race.len()]).collect();
    let runners: usize = records.iter().map(Vec::len).sum();
    let turn = total / ROUNDS / u32::try_from(runners).unwrap_or(u32::MAX).max(1);

    for round in 1..=ROUNDS {
        for (race, records) in races.iter().zip(&mut records) {
            // The order rotates, so that nobody always inherits the same heap and caches.
            for place in 0..records.len() {
                let index = (place + round as usize) % records.len();
                records[index].take_turn(&race[index], turn * round);
            }
        }
    }
    records.iter().map(|race| race.iter().map(|record| record.best).collect()).collect()
}
