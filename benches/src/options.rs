//! The command line of the programs that time parsers.

use std::path::PathBuf;
use std::time::Duration;

/// `[--only NAME] [--seconds N] [FILE...]`.
#[derive(Default)]
pub struct Options {
    only: Vec<String>,
    time: Option<Duration>,
    /// The arguments that are not options.
    pub paths: Vec<PathBuf>,
}

impl Options {
    /// Reads the program's arguments.
    ///
    /// # Errors
    /// An option lacks its value, or is unknown. The message for the latter ends with `usage`.
    pub fn from_arguments(usage: &str) -> Result<Self, String> {
        let mut options = Self::default();
        let mut arguments = std::env::args_os().skip(1);
        while let Some(argument) = arguments.next() {
            let mut value = || arguments.next()?.into_string().ok();
            match argument.to_str() {
                Some("--only") => options.only.push(value().ok_or("--only needs a work's name")?),
                Some("--seconds") => {
                    let time = value().and_then(|n| Duration::try_from_secs_f64(n.parse().ok()?).ok());
                    options.time = Some(time.ok_or("--seconds needs a number, 0 or more")?);
                }
                Some(flag) if flag.starts_with('-') => {
                    return Err(format!("unknown option `{flag}`\n{usage}"));
                }
                _ => options.paths.push(argument.into()),
            }
        }
        Ok(options)
    }

    /// Keeps the `items` whose names start as `--only` asks, or all if it was not given.
    ///
    /// # Errors
    /// One `--only` fits no item.
    pub fn select<'a, T>(&self, items: &'a [T], name: fn(&T) -> &str) -> Result<Vec<&'a T>, String> {
        for start in &self.only {
            if !items.iter().any(|item| name(item).starts_with(start)) {
                let names: Vec<&str> = items.iter().map(name).collect();
                return Err(format!("no work is named `{start}`; there are {}", names.join(", ")));
            }
        }
        let wanted = |item: &&T| self.only.is_empty() || self.only.iter().any(|start| name(item).starts_with(start));
        Ok(items.iter().filter(wanted).collect())
    }

    /// The time to spend on `rows` rows: by default 2 seconds for each, and at most 30.
    #[must_use]
    pub fn time(&self, rows: usize) -> Duration {
        self.time.unwrap_or(Duration::from_secs((2 * rows as u64).min(30)))
    }
}
