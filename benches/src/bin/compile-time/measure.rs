//! The measures, each of which first puts its crate in the state that it starts from.

use crate::grammar::{Grammar, NODE};
use crate::scratch::{Profile, Scratch};
use crate::tool::{TOOLS, Tool};

pub struct Measure {
    /// What `--only` calls it.
    pub name: &'static str,
    pub title: &'static str,
    pub is_timed: bool,
    /// Takes the measure once. The second argument counts the runs.
    pub take: fn(&Subject, usize) -> Result<f64, String>,
}

pub const MEASURES: [Measure; 6] = [
    Measure {
        name: "touch",
        title: "Debug rebuild after `touch`, in seconds",
        is_timed: true,
        take: |subject, _| subject.rebuild(Profile::Debug, |scratch| scratch.save(&subject.program)),
    },
    Measure {
        name: "edit",
        title: "Debug rebuild after an edit of one rule, in seconds",
        is_timed: true,
        take: |subject, run| {
            let mut grammar = Grammar::new(subject.rules);
            grammar.edit(run);
            let edited = subject.tool.program(NODE, &grammar.rules);
            let seconds = subject.rebuild(Profile::Debug, |scratch| scratch.save(&edited))?;
            subject.scratch.save(&subject.program)?;
            Ok(seconds)
        },
    },
    Measure {
        name: "no-cache",
        title: "Debug rebuild with no incremental cache, in seconds",
        is_timed: true,
        take: |subject, _| {
            subject.rebuild(Profile::Debug, |scratch| {
                scratch.remove_incremental_cache()?;
                scratch.save(&subject.program)
            })
        },
    },
    Measure {
        name: "release",
        title: "Release build of the user's crate, in seconds",
        is_timed: true,
        take: |subject, _| subject.rebuild(Profile::Release, |scratch| scratch.save(&subject.program)),
    },
    Measure {
        name: "size",
        title: "Size added to a stripped release binary, in kB",
        is_timed: false,
        take: |subject, _| {
            let empty = Scratch::new("empty".to_owned(), None, "fn main() {}\n")?;
            let added = subject.scratch.release_size()?.saturating_sub(empty.release_size()?);
            Ok(f64::from(u32::try_from(added).map_err(|error| error.to_string())?) / 1000.0)
        },
    },
    Measure {
        name: "clean",
        title: "Clean debug build with dependencies, in seconds",
        is_timed: true,
        take: |subject, _| subject.scratch.build_from_nothing(),
    },
];

/// One tool's crate for a grammar of one size.
pub struct Subject {
    pub rules: usize,
    tool: Tool,
    program: String,
    scratch: Scratch,
}

impl Subject {
    /// Times the build that follows `change` to a crate that was up to date.
    fn rebuild(&self, profile: Profile, change: impl Fn(&Scratch) -> Result<(), String>) -> Result<f64, String> {
        self.scratch.build(profile)?;
        change(&self.scratch)?;
        self.scratch.build(profile)
    }
}

/// Makes each tool's crate for a grammar of `rules` rules, and checks that they parse alike.
pub fn checked_lineup(rules: usize) -> Result<Vec<Subject>, String> {
    let grammar = Grammar::new(rules);
    let mut lineup: Vec<Subject> = Vec::new();
    let mut trees: Vec<String> = Vec::new();
    for &tool in TOOLS {
        let program = tool.program(NODE, &grammar.rules);
        let scratch = Scratch::new(format!("{}-{rules}", tool.name()), Some(tool), &program)?;
        scratch.build(Profile::Debug)?;
        trees.push(scratch.run(&grammar.sample)?);
        lineup.push(Subject { rules, tool, program, scratch });
    }
    if trees.iter().any(|tree| *tree != trees[0]) {
        return Err(format!("the grammars of {rules} rules build different trees:\n{}", trees.concat()));
    }
    Ok(lineup)
}
