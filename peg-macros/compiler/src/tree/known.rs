//! What the macro knows of a guard.

use crate::sets::UnitSet;

/// The characters or bytes on which the outcome of an item pattern is certain.
#[derive(Clone, Default)]
pub struct Known {
    pub takes: UnitSet,
    pub refuses: UnitSet,
}

impl Known {
    pub fn negated(self) -> Self {
        Self { takes: self.refuses, refuses: self.takes }
    }

    /// That of `self || other`.
    pub fn or(&self, other: &Self) -> Self {
        Self {
            takes: self.takes.union(&self.refuses.intersection(&other.takes)),
            refuses: self.refuses.intersection(&other.refuses),
        }
    }

    /// That of `self && other`.
    pub fn and(&self, other: &Self) -> Self {
        Self { takes: self.takes.intersection(&other.takes), refuses: self.refuses.union(&other.refuses) }
    }

    /// Those of `all` that it may take.
    pub fn within(&self, all: &UnitSet) -> UnitSet {
        all.minus(&self.refuses)
    }
}
