//! Which searches are made for one failure, and on how short a text.

use alloc::vec::Vec;

use super::condense::{Cutting, Daring, Reached};
use super::indentation::is_closing;
use super::search::Found;
use super::spots::{Spot, spots};
use super::trial::{Fix, GiveUp, Trials};

/// The bytes before a failure that are kept for the trials near it, and for those farther back, in turn.
pub(super) const NEAR: usize = 24;
pub(super) const FAR: [usize; 2] = [100, 400];
/// How many spots are near, or may be on the line of an open string.
const NEAR_SPOTS: usize = 3;
const STRING_SPOTS: usize = 32;
/// How many trials each search farther back may make.
const FAR_TRIALS: usize = 400;
/// A fix that gets no more bytes on than this may only have put the failure off.
const SHORT_WAY: usize = 64;
/// Rather than read more than this in each trial, a search first does without the changes to the environment.
const LONG_DRAFT: usize = 4096;

impl Trials<'_> {
    /// A fix for the failure of `current`, and the shortened text that it was found on.
    pub(super) fn find_fix(
        &mut self,
        current: &Reached,
        may_cut: bool,
        is_first: bool,
    ) -> Result<(Fix, Reached), GiveUp> {
        let (mut daring, steps): (Daring, u64) =
            (if may_cut { Daring::Tested } else { Daring::None }, self.runner.steps);
        let mut near: Reached = self.condense(current, Cutting { keeps: NEAR, daring })?;
        if may_cut && near.draft.text.len() > LONG_DRAFT {
            let shorter: Reached = self.condense(&near, Cutting { keeps: NEAR, daring: Daring::Changing })?;
            let mut found: Found = Found::default();
            self.search_near_spots(&shorter, &mut found)?;
            match found.best.filter(|best| best.is_good) {
                Some(best) => return Ok((best, shorter)),
                None if !self.is_thorough() => (near, daring) = (shorter, Daring::Changing),
                None => {}
            }
        }
        let mut found: Found = Found::default();
        let (spots, searched): (Vec<Spot>, usize) = self.search_near_spots(&near, &mut found)?;
        // The other searches are limited anyway.
        let steps: u64 = self.runner.steps - steps;
        if is_first || found.best.as_ref().is_none_or(|best| self.is_doubtful(best)) {
            self.search_farther(current, (searched, daring), &mut found)?;
        }
        if !found.is_good() {
            self.combine(&near.draft, &mut found)?;
        }
        // Near the end, too few tokens are left to show that a fix is good.
        let ends_input = |best: &Fix| {
            best.progress.origin == self.input.len() && best.edits.iter().any(|edit| !edit.tokens.is_empty())
        };
        if let Some(best) = found.best.filter(|best| best.is_good || ends_input(best)) {
            return Ok((best, near));
        }
        self.in_vain += steps;
        Ok((self.resync(&near.draft, &spots)?, near))
    }

    /// Gives all the spots, and where in the input those start that it has searched.
    fn search_near_spots(&mut self, near: &Reached, found: &mut Found) -> Result<(Vec<Spot>, usize), GiveUp> {
        let all: Vec<Spot> = spots(near, self.lexer);
        let in_string: usize = all.iter().take_while(|spot| spot.lacks_quote).take(STRING_SPOTS).count();
        let nearest: &[Spot] = &all[..in_string.max(NEAR_SPOTS).min(all.len())];
        if !self.is_behind() {
            self.search_near(&near.draft, nearest, found)?;
        }
        let searched: usize = nearest.iter().map(|spot| near.draft.origin(spot.at)).min().unwrap_or(0);
        Ok((all, searched))
    }

    /// Whether the cause may lie farther back. Blocks that are out of balance fail only where one ends.
    fn is_doubtful(&self, fix: &Fix) -> bool {
        let (old, new): (&[u8], &[u8]) = (&self.input[self.failure..], &self.input[fix.progress.origin..]);
        !fix.is_good
            || fix.progress.origin < self.failure + SHORT_WAY
            || new.is_empty()
            || is_closing(new)
            || is_closing(old)
    }

    /// Looks for a better fix than the one that has been found, in the input before `searched`.
    fn search_farther(
        &mut self,
        current: &Reached,
        (mut searched, daring): (usize, Daring),
        found: &mut Found,
    ) -> Result<(), GiveUp> {
        for keeps in FAR {
            if found.is_done() || !self.is_wide() {
                break;
            }
            let far: Reached = self.condense(current, Cutting { keeps, daring })?;
            let mut spots: Vec<Spot> = spots(&far, self.lexer);
            spots.retain(|spot| far.draft.origin(spot.at) < searched);
            let mut farther: Found = Found::default();
            self.search_far(&far.draft, &spots, FAR_TRIALS, &mut farther)?;
            let is_better = |fix: &Fix| {
                fix.is_good && found.best.as_ref().is_none_or(|best| !best.is_good || fix.progress.beats(best.progress))
            };
            found.best = farther.best.filter(is_better).or(found.best.take());
            searched = searched.min(far.draft.origin(far.progress.reach.saturating_sub(keeps / 2)));
        }
        Ok(())
    }
}
