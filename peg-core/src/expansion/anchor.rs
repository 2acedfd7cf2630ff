//! Backtracking whose outcome depends on bindings.
//!
//! The memo table cannot see a binding. But the bindings at any point follow from where their rule started and which
//! iterations led there, and an *anchor* stands for that. A rule is rehearsed with bindings of its own, and the run that
//! builds leaves out what mismatched under the same anchor.

use crate::combinator::prelude::*;
use crate::combinator::scope::Scope;
use crate::engine::key::Key;

/// The scope of a rule, an iteration or an argument. Unless it `IS_FRESH`, it reads bindings from outside.
///
/// It holds the key of its place until it is entered, and then the anchor around it.
#[derive(Clone)]
pub struct Anchor<const IS_FRESH: bool>(pub Key);

impl<I: Input, E, const IS_FRESH: bool> Scope<I, E> for Anchor<IS_FRESH> {
    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        let outer = cx.anchor;
        cx.anchor =
            if cx.memoising { anchor(self.0, if IS_FRESH { Key::ROOT } else { outer }, cx, at) } else { Key::NONE };
        self.0 = outer;
        Ok(at)
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, _: usize, outcome: Outcome) -> Outcome {
        cx.anchor = self.0;
        outcome
    }
}

#[cold]
#[inline(never)]
fn anchor<I: Input, E>(key: Key, outer: Key, cx: &mut Context<'_, I, E>, at: usize) -> Key {
    // The rule has begun before the table came into use. This iteration's own rehearsal still has its bindings.
    if outer == Key::NONE { cx.new_key() } else { cx.key_with_env(key.and(outer), at).with(at as u64) }
}
