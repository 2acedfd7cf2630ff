//! Looking for any text that the grammar accepts, when none of the input can be kept.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::candidates::Candidates;
use super::trial::{GiveUp, Trials};
use crate::tools::tokens::would_join;

/// Places are told apart by their followers, in so many kinds.
const KINDS: usize = 1024;

impl Trials<'_> {
    /// Adds token after token, and goes on first from the kind of place that it has seen least, so that no loop holds it.
    pub(super) fn sentence(&mut self) -> Result<Vec<u8>, GiveUp> {
        let mut visits: Vec<usize> = alloc::vec![0; KINDS];
        let mut pending: BinaryHeap<Reverse<(usize, Vec<u8>)>> = [Reverse((0, Vec::new()))].into();
        while let Some(Reverse((_, text))) = pending.pop() {
            let (is_valid, next): (bool, Candidates) = self.followers(&text)?;
            if is_valid {
                return Ok(text);
            }
            let visits: &mut usize = &mut visits[kind(&next)];
            *visits += 1;
            for token in &next.tokens {
                let joins: bool = next.spaces[0] && text.last().is_some_and(|last| would_join(*last, token.text[0]));
                for gap in [&b""[..], b" "].into_iter().take(1 + usize::from(joins)) {
                    let longer: Vec<u8> = [&text, gap, &token.text].concat();
                    // The budget bounds the memory too.
                    self.runner.steps += (size_of_val(&longer) + longer.len()) as u64;
                    pending.push(Reverse((*visits, longer)));
                }
            }
        }
        Err(GiveUp::Hopeless)
    }
}

fn kind(followers: &Candidates) -> usize {
    let bytes = followers.tokens.iter().flat_map(|token| token.text.iter());
    bytes.fold(0, |hash: usize, byte: &u8| (hash * 31 + usize::from(*byte)) % KINDS)
}
