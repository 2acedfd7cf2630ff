//! Where a run has gone back, and what that allows the engine to repeat or to clone.

use std::collections::HashMap;
use std::ops::Range;

use crate::tree::{CodeId, Expr};

/// One run of an action.
#[derive(Clone, Copy)]
pub struct Run {
    pub action: CodeId,
    pub hash: i64,
    /// It is on the path of a clean match, and outside `<e>`.
    pub is_due: bool,
    /// It has been abandoned, or its input has been read before.
    pub may_repeat: bool,
}

/// The start of something that the interpreter may go back to.
#[derive(Clone, Copy)]
pub struct Point {
    at: usize,
    runs: usize,
    reach: usize,
    returns: usize,
}

#[derive(Default)]
pub struct History {
    pub runs: Vec<Run>,
    /// The calls during which input was gone back over: the rule of each, and its part of the runs.
    pub troubled: Vec<(usize, Range<usize>)>,
    /// How often that has happened.
    returns: usize,
    /// The end of the farthest match since the innermost point.
    reach: usize,
    /// The end of the farthest input that has been gone back over.
    retraced: Option<usize>,
    /// The expression and the position of each attempt, and whether it has failed.
    attempts: Vec<(*const Expr, usize, bool)>,
}

impl History {
    pub(super) fn ran(&mut self, action: CodeId, hash: i64, at: usize) {
        self.runs.push(Run { action, hash, is_due: true, may_repeat: Some(at) <= self.retraced });
    }

    pub(super) fn reached(&mut self, at: usize) {
        self.reach = self.reach.max(at);
    }

    pub(super) fn open(&mut self, at: usize) -> Point {
        Point { at, runs: self.runs.len(), returns: self.returns, reach: std::mem::replace(&mut self.reach, at) }
    }

    pub(super) fn close(&mut self, point: Point, goes_back: bool) {
        if goes_back {
            self.runs[point.runs..].iter_mut().for_each(|run| (run.is_due, run.may_repeat) = (false, true));
            if self.reach > point.at {
                (self.retraced, self.returns) = (self.retraced.max(Some(self.reach)), self.returns + 1);
            }
        }
        self.reached(point.reach);
    }

    pub(super) fn close_attempt(&mut self, point: Point, site: &Expr, has_failed: bool) {
        self.attempts.push((site, point.at, has_failed));
        self.close(point, has_failed);
    }

    pub(super) fn close_call(&mut self, point: Point, rule: usize) {
        if self.returns != point.returns {
            self.troubled.push((rule, point.runs..self.runs.len()));
        }
        self.close(point, false);
    }

    /// Lets the engine leave out all runs but the `first` ones.
    pub(super) fn excuse_after(&mut self, first: usize) {
        self.runs[first..].iter_mut().for_each(|run| run.is_due = false);
    }

    /// The attempts that are made more than once at one position, and fail there only at times.
    pub fn open_attempts(&self) -> usize {
        let mut counts: HashMap<(*const Expr, usize), [usize; 2]> = HashMap::new();
        for (site, at, has_failed) in &self.attempts {
            counts.entry((*site, *at)).or_default()[usize::from(*has_failed)] += 1;
        }
        counts.into_values().filter(|outcomes| !outcomes.contains(&0)).flatten().sum()
    }
}
