//! One spot that backtracks heavily, before much ordinary C. Each bracket doubles the work inside it, since an
//! assignment is tried before a conditional.

use benches::OURS;
use benches::inputs::Input;
use benches::work::{Contestant, Race, Work};
use benches::works::c;
use fastrand::Rng;

use crate::row::{Row, Rows};

/// Sets each depth against a file with no brackets in that spot.
pub fn rows(unit: usize) -> Rows {
    let work: Work = c::parse();
    let ours: Contestant = work.contestant(OURS);
    let file: String = c::generate::file(&mut Rng::with_seed(1), unit);
    let body: String = c::generate::body(&mut Rng::with_seed(1), unit);

    let mut rows: Vec<Row> = Vec::new();
    for (place, before, rest, after) in
        [("before C", "", file, ""), ("in one function", "void all(void) {\n", body, "\n}\n")]
    {
        let source = |depth: usize| -> Result<&'static str, String> {
            let text: String = format!("{before}int x = {}1{};\n{rest}{after}", "(".repeat(depth), ")".repeat(depth));
            Ok(Race::checked(&work, Input { name: format!("{depth} brackets {place}"), text })?.input.text.leak())
        };
        let plain: &str = source(0)?;
        for depth in [5, 12] {
            let hard: &str = source(depth)?;
            let label: String = format!("{depth} brackets {place}");
            rows.push(
                Row::timed(&label, hard.len(), ours.runner(hard), ("plain file", ours.runner(plain))).with_heap(),
            );
        }
    }
    Ok(rows)
}
