//! Checks that very wide rules compile, and work, under the compiler's default recursion limit.

use benches::Table;

use crate::scratch::{Profile, Scratch};
use crate::tool::{Expression, Rule, TOOLS, Tool};

struct Case {
    name: &'static str,
    title: &'static str,
    body: Expression,
    sample: String,
    result: usize,
}

fn choice() -> Case {
    let mut rng = fastrand::Rng::with_seed(1);
    // Words of one length, so that none hides another.
    let words: Vec<String> = (0..500).map(|n| format!("{}{}{n:03}", rng.lowercase(), rng.lowercase())).collect();
    let choice = words.iter().map(|word| format!("{word:?}")).collect::<Vec<_>>().join(" / ");
    Case {
        name: "choice",
        title: "a choice of 500 literals",
        body: Expression::new(format!("({choice})*:all {{ all.len() }}"), format!("all:({choice})* {{ all.len() }}")),
        sample: words.concat(),
        result: words.len(),
    }
}

/// Literals and bound runs of digits by turns, so that no two elements can be merged.
fn sequence() -> Case {
    let fields = 0..50;
    let field = |n| Expression::new(format!(r#""k{n}=" <[0-9]+>:v{n}"#), format!(r#""k{n}=" v{n}:$(['0'..='9']+)"#));
    let elements = fields.clone().fold(Expression::default(), |body, n| body.then(&field(n)));
    let lengths: Vec<String> = fields.clone().map(|n| format!("v{n}.len()")).collect();
    Case {
        name: "sequence",
        title: "a sequence of 100 elements",
        body: elements.then(&Expression::shared(&format!("{{ {} }}", lengths.join(" + ")))),
        sample: fields.clone().map(|n| format!("k{n}=12")).collect::<Vec<_>>().concat(),
        result: 2 * fields.count(),
    }
}

impl Case {
    /// Gives the build time as a table's cell. Only a peer is allowed not to compile.
    fn build_time(&self, tool: Tool) -> Result<String, String> {
        let program = tool.program("", &[Rule::new("start", "usize", self.body.clone())]);
        let scratch = Scratch::new(format!("{}-{}", tool.name(), self.name), Some(tool), &program)?;
        if let Err(error) = scratch.build(Profile::Debug) {
            return match tool {
                Tool::Ours => Err(error),
                Tool::RustPeg => Ok("doesn't compile".to_owned()),
            };
        }
        let printed = scratch.run(&self.sample)?;
        if printed.trim() != self.result.to_string() {
            let (tool, printed) = (tool.name(), printed.trim());
            return Err(format!("{tool} gives {printed}, not {}, for {}", self.result, self.title));
        }
        scratch.remove_incremental_cache()?;
        scratch.save(&program)?;
        Ok(format!("{:.2}", scratch.build(Profile::Debug)?))
    }
}

pub fn table() -> Result<Table, String> {
    let header = ["rule"].into_iter().chain(TOOLS.iter().map(|tool| tool.name()));
    let mut table = Table::new("Wide rules: one debug build with no cache, in seconds", header.map(str::to_owned));
    for case in [choice(), sequence()] {
        let cells = TOOLS.iter().map(|&tool| case.build_time(tool));
        table.row(case.title, cells.collect::<Result<Vec<String>, String>>()?);
    }
    Ok(table)
}
