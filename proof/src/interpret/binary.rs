//! Fields, pointers and numbers of a fixed width.

use std::mem::replace;
use std::rc::Rc;

use peg_core::Value;

use super::text::END_OF_FIELD;
use super::{Failure, Frame, Interpreter, State, Step, Stop};
use crate::actions::{near, small};
use crate::tree::{Code, Expr};

impl Interpreter<'_> {
    /// Where the next `count` items end.
    pub(super) fn pass(&mut self, count: usize, state: &State) -> Result<usize, Stop> {
        let mut at: usize = state.at;
        for missing in (1..=count).rev() {
            let Some((_, length)) = self.item(at) else {
                self.has_seen_end |= !self.is_in_field;
                let item: &str = if self.grammar.input.is_bytes() { "byte" } else { "character" };
                let words: String = format!("{missing} more {item}{}", if missing == 1 { "" } else { "s" });
                return self.expect(words, State { at, ..state.clone() }).map(|_| at);
            };
            at += length;
        }
        Ok(at)
    }

    pub(super) fn fixed(&mut self, is_big_endian: bool, state: State) -> Step {
        let end: usize = self.pass(2, &state)?;
        let bytes: [u8; 2] = [self.input[state.at], self.input[state.at + 1]];
        let number: i16 = if is_big_endian { i16::from_be_bytes(bytes) } else { i16::from_le_bytes(bytes) };
        Ok((Value::Int(number.into()), State { at: end, ..state }))
    }

    pub(super) fn field(&mut self, length: &Code, inner: &Expr, frame: &Frame<'_>, mut state: State) -> Step {
        let length: usize = small(state.evaluate(length)).try_into().expect("no length is negative");
        let end: usize = self.pass(length, &state)?;
        self.bounded(Some(end), |this| match this.eval(inner, frame, state)? {
            (_, state) if state.at < end => this.expect(END_OF_FIELD.to_string(), state),
            matched => Ok(matched),
        })
    }

    pub(super) fn pointer(&mut self, offset: &Code, inner: &Expr, frame: &Frame<'_>, mut state: State) -> Step {
        let hash: i64 = state.evaluate(offset);
        let target: usize = near(&state.bindings[&offset.uses[0].0], hash).try_into().expect("no offset is negative");
        let splits = |byte: &u8| !self.grammar.input.is_bytes() && byte & 0xC0 == 0x80;
        if target > self.whole.len() || self.whole.get(target).is_some_and(splits) {
            self.has_seen_end |= target > self.whole.len();
            return self.reject(state.at, "the pointer".to_string(), false, state);
        }
        let (at, calls, point) = (state.at, Rc::clone(&state.calls), self.history.open(target));
        let step: Step = self.bounded(None, |this| this.eval(inner, frame, State { at: target, ..state }));
        self.history.close(point, true);
        step.map(|(value, state)| (value, State { at, calls, ..state }))
    }

    /// Runs `inner` on the input before `end`, or on all of it. If it matches, its failures do not count.
    fn bounded(&mut self, end: Option<usize>, inner: impl FnOnce(&mut Self) -> Step) -> Step {
        let input: &[u8] = replace(&mut self.input, &self.whole[..end.unwrap_or(self.whole.len())]);
        let is_in_field: bool = replace(&mut self.is_in_field, end.is_some());
        let (step, failure): (Step, Failure) = self.apart(inner);
        (self.input, self.is_in_field) = (input, is_in_field);
        if step.is_err() {
            self.farthest.add(failure);
        }
        step
    }
}
