//! The measures, each of which first puts its crate in the state that it starts from.

use crate::scratch::{Profile, Scratch};
use crate::shapes::Shape;
use crate::tool::TOOLS;

pub struct Measure {
    /// What `--only` calls it.
    pub name: &'static str,
    pub title: &'static str,
    pub is_timed: bool,
    /// Takes the measure once.
    pub take: fn(&Subject) -> Result<f64, String>,
}

pub const MEASURES: [Measure; 5] = [
    Measure {
        name: "check",
        title: "`cargo check` with no incremental cache, in seconds",
        is_timed: true,
        take: |subject| subject.rebuild(Profile::Check),
    },
    Measure {
        name: "debug",
        title: "Debug build with no incremental cache, in seconds",
        is_timed: true,
        take: |subject| subject.rebuild(Profile::Debug),
    },
    Measure {
        name: "release",
        title: "Release build, in seconds",
        is_timed: true,
        take: |subject| subject.rebuild(Profile::Release),
    },
    Measure {
        name: "size",
        title: "Size added to a stripped release binary, in kB",
        is_timed: false,
        take: |subject| {
            let empty = Scratch::new("empty".to_owned(), None, "fn main() {}\n")?;
            let added = subject.scratch.release_size()?.saturating_sub(empty.release_size()?);
            Ok(f64::from(u32::try_from(added).map_err(|error| error.to_string())?) / 1000.0)
        },
    },
    Measure {
        name: "first",
        title: "First debug build, with dependencies, in seconds",
        is_timed: true,
        take: |subject| subject.scratch.build_from_nothing(),
    },
];

/// One tool's crate for one grammar.
pub struct Subject {
    program: String,
    scratch: Scratch,
}

impl Subject {
    /// Times a build of the crate alone.
    fn rebuild(&self, profile: Profile) -> Result<f64, String> {
        self.scratch.build_dependencies(profile)?;
        self.scratch.remove_incremental_cache()?;
        self.scratch.save(&self.program)?;
        self.scratch.build(profile)
    }
}

/// Makes each tool's crate for a grammar, and checks that they parse alike.
pub fn checked_lineup(shape: &Shape) -> Result<Vec<Subject>, String> {
    let mut lineup: Vec<Subject> = Vec::new();
    let mut trees: Vec<String> = Vec::new();
    for &tool in TOOLS {
        let (program, sample): (String, String) = (shape.make)(tool);
        let scratch = Scratch::new(format!("{}-{}", tool.name(), shape.name), Some(tool), &program)?;
        scratch.build(Profile::Debug)?;
        trees.push(scratch.run(&sample)?);
        lineup.push(Subject { program, scratch });
    }
    if trees.iter().any(|tree| *tree != trees[0]) {
        return Err(format!("the grammars of the shape `{}` build different trees:\n{}", shape.name, trees.concat()));
    }
    Ok(lineup)
}
