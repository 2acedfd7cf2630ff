//! What is true of one expression on every input, and how such facts combine.

use crate::sets::ByteSet;
use crate::tree::{Grammar, RuleId};

/// Whether an expression can match without consuming anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Emptiness {
    No,
    /// That depends on something out of sight: an import, an argument or a count in Rust.
    Maybe,
    /// Its form allows it. Lookaheads and tests are taken to be able to succeed.
    Yes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::struct_excessive_bools, reason = "each is a separate fact")]
pub struct Fact {
    pub empty: Emptiness,
    /// Holds every first byte on which it may do more than mismatch or match nothing, leaving out
    /// what `left_params` add.
    pub first: ByteSet,
    /// The pattern parameters that may run at its start, and those that do so behind nothing but `Yes`.
    pub left_params: [u32; 2],
    /// If false, it never mismatches. It may still fail after a cut.
    pub can_fail: bool,
    /// If false, it never matches.
    pub can_match: bool,
    /// If false, it has no actions to run where its value is not read.
    pub acts: bool,
    /// If false, it leaves `env` as it was.
    pub touches_env: bool,
    /// If false, it leaves `env` as it was when it mismatches.
    pub fails_dirty: bool,
    /// If false, no `recover` in it logs an error.
    pub logs: bool,
    /// If false, only the pattern parameters of its rule can log one.
    pub(super) logs_itself: bool,
}

impl Fact {
    /// Where the fixed point starts.
    pub(super) const NEVER: Self = Self {
        empty: Emptiness::No,
        first: ByteSet::NONE,
        left_params: [0; 2],
        can_fail: false,
        can_match: false,
        acts: false,
        touches_env: false,
        fails_dirty: false,
        logs: false,
        logs_itself: false,
    };
    pub(super) const EMPTY: Self = Self { empty: Emptiness::Yes, can_match: true, ..Self::NEVER };
    pub(super) const OPAQUE: Self = Self {
        empty: Emptiness::Maybe,
        can_fail: true,
        acts: true,
        touches_env: true,
        fails_dirty: true,
        logs: true,
        logs_itself: true,
        ..Self::EMPTY
    };
    /// An argument that is no pattern.
    pub(super) const VALUE: Self = Self { empty: Emptiness::Maybe, ..Self::EMPTY };

    pub(super) fn item(first: ByteSet) -> Self {
        Self { first, can_fail: true, can_match: true, ..Self::NEVER }
    }

    /// What remains of a lookahead's operand: where it starts.
    pub(super) fn peeked(self) -> Self {
        Self { first: self.first, left_params: self.left_params, ..Self::EMPTY }
    }

    /// The facts of the sequence `self next`.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        let reaches = |level: Emptiness, params: u32| if self.empty >= level { params } else { 0 };
        Self {
            empty: self.empty.min(next.empty),
            first: if self.empty == Emptiness::No { self.first } else { self.first.union(next.first) },
            left_params: [
                self.left_params[0] | reaches(Emptiness::Maybe, next.left_params[0]),
                self.left_params[1] | reaches(Emptiness::Yes, next.left_params[1]),
            ],
            can_match: self.can_match && next.can_match,
            fails_dirty: self.fails_dirty || next.fails_dirty || (self.touches_env && next.can_fail),
            ..self.join(next)
        }
    }

    /// The facts of the choice `self / next`.
    pub(super) fn or(self, next: Self) -> Self {
        Self { can_fail: self.can_fail && next.can_fail, fails_dirty: next.fails_dirty, ..self.join(next) }
    }

    pub(super) fn join(self, other: Self) -> Self {
        Self {
            empty: self.empty.max(other.empty),
            first: self.first.union(other.first),
            left_params: [self.left_params[0] | other.left_params[0], self.left_params[1] | other.left_params[1]],
            can_fail: self.can_fail || other.can_fail,
            can_match: self.can_match || other.can_match,
            acts: self.acts || other.acts,
            touches_env: self.touches_env || other.touches_env,
            fails_dirty: self.fails_dirty || other.fails_dirty,
            logs: self.logs || other.logs,
            logs_itself: self.logs_itself || other.logs_itself,
        }
    }

    /// The first bytes on which it is worth trying. On any other it mismatches without effect.
    pub fn viable(self) -> ByteSet {
        if self.empty == Emptiness::No && self.left_params[0] == 0 { self.first } else { ByteSet::ALL }
    }
}

/// A rule, and how empty each of its arguments is.
pub type Instance = (RuleId, Vec<Emptiness>);

/// A rule with arguments about which nothing is known.
pub fn general(grammar: &Grammar, id: RuleId) -> Instance {
    (id, vec![Emptiness::Maybe; grammar.rules[id].params.len()])
}
