//! How the work grows when an input is pumped to ten times its size or its nesting.

use crate::actions::RUNS;
use crate::bound::Bound;
use crate::inputs::Pump;
use crate::state::Trail;
use crate::subject::{Compiled, Measured, Request};

/// No run takes more steps than this, which a debug build does in a fraction of a second.
const STEPS: u64 = 1_000_000;
/// Nor is its input longer than this.
const LONGEST: usize = 40_000;
/// What ten times the input may multiply a linear amount by. Quadratic work takes a hundred.
const LINEAR: u64 = 30;
/// A parse may take this many steps for each item before it turns to the memo table, or with it.
const RATE: u64 = 300;

/// What one pumped input has cost.
#[derive(Clone, Copy, Debug)]
struct Cost {
    length: u64,
    steps: u64,
    is_cut_off: bool,
    runs: u64,
    allocations: u64,
    peak_bytes: u64,
}

/// Checks a grammar on its pumped inputs.
pub fn check(pumps: &[Pump], bound: Bound, compiled: Compiled) -> Result<(), String> {
    pumps.iter().try_for_each(|pump| check_pump(pump, bound, compiled).map_err(|fault| format!("{pump}\n{fault}")))
}

fn check_pump(pump: &Pump, bound: Bound, compiled: Compiled) -> Result<(), String> {
    let inputs = [3, 30, 300, 3000].into_iter().map(|times| pump.input(times)).filter(|input| input.len() <= LONGEST);
    let mut costs: Vec<Cost> = Vec::new();
    for input in inputs {
        let (plain, cost): (Measured, Cost) = measure(compiled, &input, false);
        costs.push(cost);
        if cost.is_cut_off {
            break;
        }
        if costs.len() <= 3 && cost.steps < STEPS / 10 {
            let (memoised, other): (Measured, Cost) = measure(compiled, &input, true);
            if !other.is_cut_off && memoised.result != plain.result {
                return Err(format!("always_memoise gives {:?}, not {:?}", memoised.result, plain.result));
            }
        }
        // The last size is only there to confirm a suspicion.
        if costs.len() == 3 && judge(&costs, bound).is_ok() {
            break;
        }
    }
    judge(&costs, bound).map_err(|fault| format!("{fault}: {costs:#?}"))
}

fn measure(compiled: Compiled, input: &[u8], memoises: bool) -> (Measured, Cost) {
    let request = Request { input, env: Trail::default(), memoises, steps: STEPS };
    let mut measured: Option<Measured> = None;
    RUNS.set(0);
    let heap = allocation_counter::measure(|| measured = Some((compiled.measure)(&request)));
    let measured: Measured = measured.expect("the closure has run");
    let is_cut_off: bool = measured.steps.is_none();
    let (length, steps, runs): (u64, u64, u64) = (input.len() as u64, measured.steps.unwrap_or(STEPS), RUNS.get());
    (measured, Cost { length, steps, is_cut_off, runs, allocations: heap.count_total, peak_bytes: heap.bytes_max })
}

fn judge(costs: &[Cost], bound: Bound) -> Result<(), &'static str> {
    let [.., small, large] = costs else { return Ok(()) };
    // Whatever the grammar, nothing may outgrow the input and the steps together.
    let counted = |cost: &Cost| cost.steps + cost.length;
    let outgrows = |amount: fn(&Cost) -> u64, rate: u64| {
        amount(large) > rate * counted(large) && amount(large) * counted(small) > 4 * amount(small) * counted(large)
    };
    let is_steep: bool = large.steps > RATE * large.length && (large.is_cut_off || large.steps > LINEAR * small.steps);
    match () {
        () if outgrows(|cost| cost.runs, 10) => Err("code runs more often than the steps say"),
        () if outgrows(|cost| cost.allocations, 10) => Err("there are more allocations than the steps say"),
        () if outgrows(|cost| cost.peak_bytes, 1000) => Err("the heap is larger than the steps say"),
        // A steep run that is cut off may only be one with a large constant.
        () if bound == Bound::Linear && is_steep && (!large.is_cut_off || LINEAR * small.steps < STEPS) => {
            Err("the steps are not linear")
        }
        () if bound == Bound::Polynomial && large.is_cut_off && costs.len() == 2 && 1000 * small.steps < STEPS => {
            Err("the steps are more than cubic")
        }
        () => Ok(()),
    }
}
