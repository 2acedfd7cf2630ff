//! What happens around the body of a rule: its call is counted, rehearsed, memoised, traced and recorded.

use super::inquiry::Keep;
use super::lasting::Lasts;
use super::valued::Keeper;
use crate::combinator::prelude::*;
use crate::engine::calls::Start;
use crate::engine::key::Key;
use crate::engine::recording::Opening;
use crate::engine::room::Callable;
use crate::engine::rules::Rule;

/// The function of a rule.
///
/// One that is not `counted` is copied into its callers. It is `rehearsed` all the same if it may build in vain.
/// Trees and traces have it `shown` as a written rule. It `ends` in the modes that may have to know.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_rule {
    (
        [$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $M:ty,
        $(counted($rule:expr, $callee:expr),)? $(rehearsed($small_rule:expr, $small_callee:expr),)?
        $(shown($record:expr),)? $(ends($ends:expr),)? { $($locals:tt)* } $body:expr, { $($finally:tt)* }
    ) => {{
        let _call = $crate::__private::Call::UNCOUNTED;
        $(let _call = if $cx.enter() {
            _call
        } else {
            match $crate::__private::begin_call($rule, $callee, $mode, $cx, $at) {
                $crate::__private::Begun::Done(step) => return step,
                $crate::__private::Begun::Run(call) => call,
            }
        };)?
        $(if <$M>::MAY_BUILD && $cx.memoising {
            $crate::__private::rehearse_call($small_rule, $small_callee, $mode, $cx, $at)?;
        })?
        let _opening = $(if <$M>::RECORDS { _call.open($mode, $record, $cx, $at) } else)? { ::core::option::Option::<$crate::__private::Opened>::None };
        $($locals)*
        let step = $crate::combinator::inline::body!([$mode, $cx, $at, $stop, $fail] $body);
        $($finally)*
        $(if $ends {
            _call.end($mode, _opening, $cx, $at, $crate::__private::outcome(&step));
        })?
        step
    }};
}

pub use __peg_rule as rule;

/// What identifies a call.
#[derive(Clone, Copy)]
pub struct Callee<K> {
    /// An element of the grammar's table of names.
    pub name: &'static &'static str,
    /// The key of the rule's arguments.
    pub instance: Key,
    /// It may get to a `memo`.
    pub has_memo: bool,
    /// How its values are kept for tests.
    pub keeper: K,
}

/// A rule that can be run for its outcome in the mode `M`, which has the code for the table.
pub trait Decidable<I: Input, E, M: Mode> {
    fn decide(&self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome;
}

impl<I: Input, E, M: Mode, P: Parser<I, E>> Decidable<I, E, M> for P {
    fn decide(&self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        outcome(&self.run(M::needing(OUTCOME), cx, at))
    }
}

/// A rule in the mode `M`, and in that of its probes.
pub trait Called<I: Input, E, M: Mode, T>: Callable<I, E, M, T> + Decidable<I, E, M::Probing> {}

impl<I: Input, E, M: Mode, P: Parser<I, E>> Called<I, E, M, P::Output> for P {}

/// How a call goes on.
pub enum Begun<T> {
    /// The body has to run.
    Run(Call),
    Done(Step<T>),
}

/// Starts a call that has run out of fuel or of stack. Each call does while the memo table is in use, and in a trace.
#[cold]
#[inline(never)]
pub fn begin_call<I: Input, E, M: Mode, T, K: Keep<T>, L: Lasts<I, E, T>>(
    rule: &dyn Called<I, E, M, T>,
    callee: Callee<Keeper<K, L>>,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Begun<M::Out<T>> {
    if cx.lacks_stack() {
        return Begun::Done(cx.on_next_segment(rule, mode, at));
    }
    let Callee { name, instance, has_memo, .. } = callee;
    let has_frame = match enter(rule, Callee { name, instance, has_memo, keeper: () }, mode, cx, at) {
        Start::Done(Ok(end)) => return Begun::Done(Ok((mode.nothing(), end))),
        Start::Done(Err(stop)) => return Begun::Done(Err(stop)),
        Start::Run => false,
        Start::RunInFrame => true,
    };
    if const { K::IS_KEPT && M::MAY_BUILD }
        && let Some(lasting) = Keeper::<K, L>::applies(instance, mode, cx)
    {
        return Begun::Done(
            Keeper::<K, L>::begin((instance.with_address(name), lasting), mode, cx, at).unwrap_or_else(|| {
                cx.uncount_call();
                Keeper::<K, L>::end(lasting, rule.call(mode, cx, at), mode, cx)
            }),
        );
    }
    Begun::Run(Call { has_frame, is_traced: true })
}

/// The part of that which is the same for all types of value.
#[inline(never)]
fn enter<I: Input, E, M: Mode>(
    rule: &dyn Decidable<I, E, M::Probing>,
    callee: Callee<()>,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Start {
    let is_bare = mode.needs() == OUTCOME;
    if const { !M::EXPLAINS && !M::MAY_ACT } && cx.memoising && is_bare {
        cx.uncount_call();
        return Start::Done(rule.decide(cx, at));
    }
    // A rehearsal would settle the count, and the budget would not learn that the run which builds has come here.
    if !M::EXPLAINS
        && let Err(stop) = cx.check_call(at)
    {
        return Start::Done(Err(stop));
    }
    if M::MAY_BUILD
        && let Err(stop) = rehearse_call(rule, callee, mode, cx, at)
    {
        return Start::Done(Err(stop));
    }
    if M::EXPLAINS {
        cx.begin_call(callee.name, if is_bare { callee.instance } else { Key::NONE }, at)
    } else {
        Start::Run
    }
}

/// The table holds no values, so a rule is built only once it is known which of its parsers mismatch.
#[cold]
#[inline(never)]
pub fn rehearse_call<I: Input, E, M: Mode, K>(
    rule: &dyn Decidable<I, E, M::Probing>,
    Callee { name, instance, has_memo, .. }: Callee<K>,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Result<(), Stop> {
    if mode.needs() == OUTCOME {
        return Ok(());
    }
    cx.rehearse(instance.with_address(name), has_memo, &|cx| rule.decide(cx, at), at)
}

/// A call whose body is running.
#[derive(Clone, Copy)]
pub struct Call {
    /// It has one in the memo table.
    has_frame: bool,
    /// Any trace knows of it.
    is_traced: bool,
}

/// A rule that an event log has been told of.
pub type Opened = (Rule, Opening);

impl Call {
    /// One that has not been through [`begin_call`].
    pub const UNCOUNTED: Self = Self { has_frame: false, is_traced: false };

    /// Starts it in a mode that records.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open<I: Input, E, M: Mode>(self, _: M, rule: Rule, cx: &mut Context<'_, I, E>, at: usize) -> Option<Opened> {
        if !self.is_traced && cx.is_tracing::<M>() {
            cx.trace_start(rule.name(), at);
        }
        Some((rule, cx.open_rule::<M>(rule)))
    }

    /// Ends it in a mode that records or explains.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end<I: Input, E, M: Mode>(
        self,
        _: M,
        opened: Option<Opened>,
        cx: &mut Context<'_, I, E>,
        at: usize,
        outcome: Outcome,
    ) {
        if M::RECORDS
            && let Some((rule, opening)) = opened
        {
            cx.close_rule::<M>(rule, opening, at, outcome);
        }
        if M::EXPLAINS && (self.has_frame || cx.is_tracing::<M>()) {
            cx.end_call(self.has_frame, outcome);
        }
    }
}
