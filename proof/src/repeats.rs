//! How often actions may run, and a large inert `env` may be cloned.
//!
//! An action runs at most once unless it is abandoned, its input is read again, or it feeds code that runs for an outcome.
//! That includes the bindings that arguments read, and those that leave `<e>` or `&e`. On a clean match it runs exactly
//! once, outside `<e>`.
//!
//! With `--cfg peg_core_strained`, going back by one item may bring the memo table into use, and the nest of recursive
//! calls around it is then made again. So nothing bounds the actions in a recursive call that goes back. All else holds.

use std::collections::{BTreeMap, BTreeSet};

use crate::influence::feeding;
use crate::interpret::{History, Run};
use crate::tree::{CodeId, Env, Grammar};
use crate::work::{Work, Works};

/// What the notation promises of one grammar's actions.
pub(crate) struct Promise {
    env: Env,
    /// Those that run for an outcome alone.
    deciding: BTreeSet<CodeId>,
    /// Those that may run again wherever they stand.
    repeatable: BTreeSet<CodeId>,
    /// The rules whose calls may be made again.
    retried: BTreeSet<usize>,
}

/// How much has been checked, in runs of the interpreter's actions and in runs of parsers.
#[derive(Debug, Default)]
pub struct Counted {
    /// Actions that had to run exactly once.
    pub once: usize,
    /// Those that could be left out, but not repeated.
    pub at_most_once: usize,
    /// Parsers that could not clone their environment.
    pub without_clones: usize,
    /// Those that could, a bounded number of times.
    pub with_clones: usize,
}

/// How often an action may run on the same values.
#[derive(Clone, Copy, Default)]
struct Allowance {
    least: usize,
    most: usize,
    runs: usize,
}

impl Promise {
    pub(crate) fn of(grammar: &Grammar) -> Self {
        Self {
            env: grammar.env,
            deciding: feeding(grammar, !grammar.env.is_inert()),
            repeatable: feeding(grammar, true),
            retried: (0..grammar.rules.len())
                .filter(|id| cfg!(peg_core_strained) && grammar.is_recursive(*id))
                .collect(),
        }
    }

    /// Checks `works` against the histories of one `whole` match, and of one match after another.
    pub(crate) fn check(
        &self,
        works: &Works,
        (whole, tokens): (&History, &History),
        counted: &mut Counted,
    ) -> Result<(), String> {
        // For an inert `env`, this also shows that the macro has found it to be so.
        if let Some((action, _)) = works.matches.actions.iter().find(|(action, _)| !self.deciding.contains(action)) {
            return Err(format!("`matches` runs action {action}, which decides nothing"));
        }
        let mut ways: Vec<(&str, &Work, &History)> = vec![
            ("parse", &works.parse, whole),
            ("parse_recovering", &works.recovering, whole),
            ("tokens", &works.tokens, tokens),
        ];
        ways.extend(works.records.iter().map(|work| ("records", work, tokens)));
        // A match that loses such an environment starts again.
        if self.env != Env::Boxed {
            for (way, work, history) in &ways {
                self.check_actions(work, history, counted).map_err(|fault| format!("{way} {fault}"))?;
            }
        }
        if self.env == Env::Ledger {
            let others =
                [("parse_prefix", &works.prefix), ("matches", &works.matches), ("parse_with_env", &works.with_env)];
            for (way, work, history) in ways.into_iter().chain(others.map(|(way, work)| (way, work, whole))) {
                let most: usize = history.open_attempts();
                *if most == 0 { &mut counted.without_clones } else { &mut counted.with_clones } += 1;
                if work.clones > most {
                    return Err(format!("{way} clones `env` {} times, where {most} would do", work.clones));
                }
            }
        }
        Ok(())
    }

    fn check_actions(&self, work: &Work, history: &History, counted: &mut Counted) -> Result<(), String> {
        let mut allowances: BTreeMap<(CodeId, i64), Allowance> = BTreeMap::new();
        let mut runs: Vec<Run> = history.runs.clone();
        for (_, inside) in history.troubled.iter().filter(|(rule, _)| self.retried.contains(rule)) {
            runs[inside.clone()].iter_mut().for_each(|run| run.may_repeat = true);
        }
        for run in runs.iter().filter(|run| !self.repeatable.contains(&run.action)) {
            let allowance: &mut Allowance = allowances.entry((run.action, run.hash)).or_default();
            allowance.least += usize::from(run.is_due);
            allowance.most = allowance.most.saturating_add(if run.may_repeat { usize::MAX } else { 1 });
        }
        for key in work.actions.iter().filter(|(action, _)| !self.repeatable.contains(action)) {
            allowances.entry(*key).or_default().runs += 1;
        }
        for ((action, _), Allowance { least, most, runs }) in allowances {
            if runs < least {
                return Err(format!("runs action {action} {runs} times on some values, not at least {least}"));
            }
            if runs > most {
                return Err(format!("runs action {action} {runs} times on some values, not at most {most}"));
            }
            if most != usize::MAX {
                counted.once += least;
                counted.at_most_once += most - least;
            }
        }
        Ok(())
    }
}
