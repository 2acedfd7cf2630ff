//! What happens around the tree of a rule: its call is counted, memoised, traced and recorded.

use super::inquiry::{Keep, Plain};
use super::lasting::{Lasts, Unnamed};
use super::valued::Keeper;
use crate::combinator::choice::{Dispatch, FirstBytes};
use crate::combinator::prelude::*;
use crate::engine::calls::Entry;
use crate::engine::key::Key;
use crate::engine::recording::Opening;
use crate::engine::store::Lasting;

/// What identifies a call: an element of the grammar's table of names, and the key of the rule's arguments.
type Callee = (&'static &'static str, Key);

/// The kind of a rule that yields a `T`: [`Inlined`], [`Counted`], or a [`Keeper`] if a test may read its value.
pub trait RuleKind<I, T>: Copy {
    const IS_COUNTED: bool = true;
    const IS_TESTED: bool = false;
    const MAY_BE_ABSENT: bool = false;
    type Keep: Keep<T>;
    type Lasts;

    /// Whether the rule is known to match nothing at `at`, and to do nothing else.
    fn is_absent(self, _: I, _: usize) -> bool {
        false
    }
}

/// A rule that is copied into its callers, and counted by them.
#[derive(Clone, Copy)]
pub struct Inlined;

#[derive(Clone, Copy)]
pub struct Counted;

/// Blanks of the counted kind `K` that start with one of these bytes. Most of their calls find none, and end at once.
#[derive(Clone, Copy)]
pub struct Spacing<K>(pub FirstBytes, pub K);

impl<I, T, K: RuleKind<I, T>> RuleKind<I, T> for Spacing<K>
where
    FirstBytes: Dispatch<I>,
{
    const IS_TESTED: bool = K::IS_TESTED;
    const MAY_BE_ABSENT: bool = true;
    type Keep = K::Keep;
    type Lasts = K::Lasts;

    #[inline(always)]
    fn is_absent(self, input: I, at: usize) -> bool {
        self.0.viable(input, at) == 0
    }
}

impl<I, T> RuleKind<I, T> for Inlined {
    const IS_COUNTED: bool = false;
    type Keep = Plain;
    type Lasts = Unnamed<false>;
}

impl<I, T> RuleKind<I, T> for Counted {
    type Keep = Plain;
    type Lasts = Unnamed<false>;
}

impl<I, T, K: Keep<T>, L> RuleKind<I, T> for Keeper<K, L> {
    const IS_TESTED: bool = true;
    type Keep = K;
    type Lasts = L;
}

/// Runs `rule`, whose tree is `tree`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn call<I: Input, E, R: Parser<I, E>, P, K: RuleKind<I, R::Output, Lasts: Lasts<I, E, R::Output>>, M: Mode>(
    (rule, kind): (&R, K),
    (name, instance): Callee,
    tree: &P,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<R::Output>>
where
    P: Parser<I, E, Output = R::Output>,
{
    if const { K::MAY_BE_ABSENT && !M::RECORDS } && !mode.builds() && kind.is_absent(cx.fast_input::<M>(), at) {
        return Ok((mode.nothing(), at));
    }
    let mut has_frame: bool = false;
    if const { K::IS_COUNTED || M::TRACES } && !cx.enter() {
        if cx.lacks_stack() {
            return call_on_next_segment(rule, mode, cx, at);
        }
        // Only the mode of a probe has the code for the table. A test needs no action of a rule whose value nothing reads.
        if const { !M::IS_PROBING && (M::EXPLAINS || !M::MAY_ACT) } && cx.memoising && mode.needs() == OUTCOME
            || const { K::IS_TESTED && M::MAY_ACT && (M::EXPLAINS || !M::MAY_BUILD) } && cx.is_testing_in_vain(mode)
        {
            cx.uncount_call();
            return Ok((mode.nothing(), step!(rule.run(M::Probing::needing(OUTCOME), cx, at)).1));
        }
        if M::IS_PROBING {
            match cx.begin_call(name, if mode.needs() == OUTCOME { instance } else { Key::NONE }, at) {
                Entry::Done(outcome) => return Ok((mode.nothing(), step!(outcome))),
                Entry::Run => {}
                Entry::RunInFrame => has_frame = true,
            }
        } else {
            step!(cx.check_call(at));
        }
        if const { K::Keep::IS_KEPT && M::MAY_BUILD }
            && let Some(lasting) = Keeper::<K::Keep, K::Lasts>::applies(instance, mode, cx)
        {
            return run_for_a_test::<I, E, R, M, K::Keep>(rule, (instance.with_address(name), lasting), mode, cx, at);
        }
    }
    if const { !M::RECORDS && !(M::IS_PROBING && K::IS_COUNTED) } {
        return tree.run(mode, cx, at);
    }
    let opening: Opening = if M::RECORDS { cx.open_rule::<M>() } else { Opening::UNUSED };
    let result: Step<M::Out<R::Output>> = tree.run(mode, cx, at);
    if M::RECORDS
        && let Some(rule) = R::as_rule()
    {
        cx.close_rule::<M>(rule, opening, at, outcome(&result));
    }
    if M::IS_PROBING && (has_frame || cx.is_tracing::<M>()) {
        cx.end_call(has_frame, outcome(&result));
    }
    result
}

/// A rule in one mode. Behind it, the way to another segment is compiled once for each type of value, and not for each rule.
trait Callable<I: Input, E, M: Mode, T> {
    fn call(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<T>;
}

impl<I: Input, E, M: Mode, P: Parser<I, E>> Callable<I, E, M, M::Out<P::Output>> for P {
    fn call(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<P::Output>> {
        self.run(mode, cx, at)
    }
}

#[cold]
#[inline(never)]
fn call_on_next_segment<I: Input, E, M: Mode, T>(
    rule: &dyn Callable<I, E, M, T>,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<T> {
    cx.on_next_segment(at, &|cx| rule.call(mode, cx, at))
}

#[cold]
#[inline(never)]
fn run_for_a_test<I: Input, E, P: Parser<I, E>, M: Mode, K: Keep<P::Output>>(
    rule: &P,
    (key, lasting): (Key, Lasting<I, E, P::Output>),
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Step<M::Out<P::Output>> {
    if let Some(kept) = Keeper::<K, ()>::begin((key, lasting), mode, cx, at) {
        return kept;
    }
    cx.uncount_call();
    let result: Step<M::Out<P::Output>> = rule.run(mode, cx, at);
    Keeper::<K, ()>::end(lasting, result, mode, cx)
}
