//! Trouble costs only where it is. These tests count steps, bytes of heap and runs of user code.

use std::cell::Cell;
use std::io::Read;

use crate::common::{nest, on_small_stack};
use peg_core::{Error, Parser, grammar};

thread_local! {
    /// How often an action has built a number, and how often one has been checked, which every pass does.
    static BUILT: Cell<u64> = const { Cell::new(0) };
    static CHECKED: Cell<u64> = const { Cell::new(0) };
}

fn bump(counter: &'static std::thread::LocalKey<Cell<u64>>) -> bool {
    counter.set(counter.get() + 1);
    true
}

grammar! {
    program -> usize   = statement*:all { all.len() };
    twice -> usize     = &program program;
    mended -> usize    = line*:all { all.len() };
    line -> usize      = recover(statement, [^ ';']* ';' { 0 });
    statement -> usize = '{' statement*:all '}' { all.len() } / "x=" assigned:value ';' $value;
    // The two alternatives share no prefix that could be factored out.
    assigned -> usize  = target:left '=' assigned:right { left + right } / sum;
    target -> usize    = atom;
    sum -> usize       = atom:total ('+' atom:next { total + next }:total)* $total;
    atom -> usize      = '(' assigned:value ')' $value / '[' atom:value ']' $value / number;
    number -> usize    = [0-9]+ &{ bump(&CHECKED) } { usize::from(bump(&BUILT)) };
}

const PLAIN: &str = "x=1+22+333;";

#[derive(Clone, Copy, Debug)]
struct Cost {
    built: u64,
    checked: u64,
    heap: u64,
}

fn cost(run: impl FnOnce()) -> Cost {
    BUILT.set(0);
    CHECKED.set(0);
    let heap: u64 = allocation_counter::measure(run).bytes_max;
    Cost { built: BUILT.get(), checked: CHECKED.get(), heap }
}

fn cost_of_valid(input: &str) -> Cost {
    cost(|| assert!(program().parse(input).is_ok()))
}

fn hard_spot() -> String {
    format!("x={};", nest("(", "1", ")", 30))
}

/// `spot` at the start, in the middle and at the end of `count` plain statements.
fn around(spot: &str, count: usize) -> [String; 3] {
    [0, count / 2, count].map(|before| [&PLAIN.repeat(before), spot, &PLAIN.repeat(count - before)].concat())
}

#[test]
fn a_failing_parse_builds_once_and_needs_the_heap_of_a_valid_one() {
    for count in [2_000, 20_000] {
        let valid: Cost = cost_of_valid(&PLAIN.repeat(count));
        let input: String = PLAIN.repeat(count) + "x=1+;";
        let failing: Cost = cost(|| assert_eq!(program().parse(&input).unwrap_err().offset(), input.len() - 1));
        assert!(failing.built <= valid.built + 10, "{failing:?}, {valid:?}");
        assert!(failing.checked <= 2 * valid.checked + 10, "{failing:?}, {valid:?}");
        assert!(failing.heap <= valid.heap + 4_000, "{failing:?}, {valid:?}");
    }
}

#[test]
fn a_hard_spot_costs_the_same_in_any_amount_of_input() {
    for count in [5_000, 50_000] {
        for blocks in [0, 1, 3, 40] {
            let clean: String = nest("{", &PLAIN.repeat(count), "}", blocks);
            let (plain, plain_steps): (Cost, u64) = (cost_of_valid(&clean), program().count_steps(&clean));
            for input in around(&hard_spot(), count) {
                let input: String = nest("{", &input, "}", blocks);
                let (hard, steps): (Cost, u64) = (cost_of_valid(&input), program().count_steps(&input));
                assert!(hard.heap <= plain.heap + 64_000, "{hard:?}, {plain:?}");
                assert!(steps <= plain_steps + 50_000, "{steps} steps, {plain_steps} without it");
            }
        }
    }
}

#[test]
fn a_hard_spot_stays_local_in_a_block_that_is_read_twice() {
    let plain: Cost = cost_of_valid(&PLAIN.repeat(20_000));
    for input in around(&hard_spot(), 20_000) {
        let hard: Cost = cost(|| assert!(twice().parse(&input).is_ok()));
        assert!(hard.heap <= plain.heap + 64_000, "{hard:?}, {plain:?}");
        assert!(hard.checked <= 2 * plain.checked + 30_000, "{hard:?}, {plain:?}");
    }
}

#[test]
fn the_table_of_one_hard_spot_is_freed_before_the_next() {
    let section: String = hard_spot() + &PLAIN.repeat(200);
    let [few, many]: [u64; 2] = [10, 100].map(|count| {
        let input: String = section.repeat(count);
        cost(|| assert!(program().matches(&input))).heap
    });
    assert!(0 < few && many <= few + 90 * 500, "{few} bytes, then {many}");
}

#[test]
fn a_deep_spot_is_parsed_once_on_a_small_stack() {
    on_small_stack(|| {
        let plain: Cost = cost_of_valid(&PLAIN.repeat(5_000));
        for input in around(&format!("x=1+{};", nest("[", "1", "]", 4_000)), 5_000) {
            let deep: Cost = cost_of_valid(&input);
            assert!(deep.built <= plain.built + 10, "{deep:?}, {plain:?}");
        }
    });
}

#[test]
fn a_recovered_error_is_explained_from_its_own_region() {
    let plain: Cost = cost_of_valid(&PLAIN.repeat(5_000));
    for input in around("x=1+;", 5_000) {
        let recovering: Cost = cost(|| assert_eq!(mended().parse_recovering(&input).1.len(), 1));
        assert!(recovering.checked <= plain.checked + 20, "{recovering:?}, {plain:?}");
        assert!(recovering.heap <= plain.heap + 4_000, "{recovering:?}, {plain:?}");
    }
}

#[test]
fn early_trouble_does_not_slow_later_matches() {
    let plain: Cost = cost_of_valid(&PLAIN.repeat(5_000));
    for (spot, errors, slack) in [("x=1+;".to_string(), 1, 20), (hard_spot(), 0, 2_000)] {
        let input: String = spot + &PLAIN.repeat(5_000);
        let tokens: Cost = cost(|| assert_eq!(line().tokens(&input).filter(Result::is_err).count(), errors));
        let records: Cost =
            cost(|| assert_eq!(line().records(input.as_bytes()).filter(Result::is_err).count(), errors));
        for found in [tokens, records] {
            assert!(found.checked <= plain.checked + slack && found.heap <= 128_000, "{found:?}, {plain:?}");
        }
    }
}

/// Gives its bytes as a network does.
struct Packets<'a>(&'a [u8]);

impl Read for Packets<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length: usize = buffer.len().min(1_460);
        self.0.read(&mut buffer[..length])
    }
}

#[test]
fn a_large_record_in_small_reads_is_parsed_a_few_times_at_most() {
    for count in [10_000, 100_000] {
        let input: String = nest("{", &PLAIN.repeat(count), "}", 1);
        let whole: Cost = cost_of_valid(&input);
        let streamed: Cost = cost(|| {
            let records: Vec<Result<usize, Error>> = statement().records(Packets(input.as_bytes())).collect();
            assert_eq!(records, [Ok(count)]);
        });
        assert!(streamed.checked <= 3 * whole.checked, "{streamed:?}, {whole:?}");
    }
}
