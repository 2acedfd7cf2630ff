//! Logging an error and going on.

use super::attempt::Probed;
use super::prelude::*;
use super::scope::in_scope;
use crate::engine::event_log::{NOT_COUNTING, Recovery};
use crate::engine::failures::Failure;
use crate::engine::mode::Dynamic;

/// See [`recover`].
#[derive(Clone, Copy, Debug)]
pub struct Recover<P, S, const RUNS_ONCE: bool = false> {
    #[doc(hidden)]
    pub site: Site,
    #[doc(hidden)]
    pub effects: Effects,
    #[doc(hidden)]
    pub parser: P,
    #[doc(hidden)]
    pub skip: S,
}

/// `recover(e, skip)`: where `parser` fails and `skip` then matches from the same place, logs the
/// error and yields `skip`'s value. See [`Parser::parse_recovering`].
pub fn recover<P, S>(parser: P, skip: S) -> Recover<P, S> {
    Recover { site: Site::UNKNOWN, effects: Effects::ALL, parser, skip }
}

// The parser usually runs a second time, to explain its failure. With `RUNS_ONCE`, it or `skip` uses up a binding that
// they read, so it has to record its failures as it goes.
impl<I: Input, E, P: Parser<I, E>, S: Parser<I, E, Output = P::Output>, const RUNS_ONCE: bool> Parser<I, E>
    for Recover<P, S, RUNS_ONCE>
{
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if RUNS_ONCE {
            let outer: usize = cx.set_horizon(0);
            let result = if M::RECORDS {
                mode.adopt(self.try_parser(Dynamic::<true>::needing(mode.needs()), cx, at))
            } else {
                mode.adopt(self.try_parser(<Dynamic>::needing(mode.needs()), cx, at))
            };
            cx.set_horizon(outer);
            return result;
        }
        self.try_parser(mode, cx, at)
    }
}

impl<P, S, const RUNS_ONCE: bool> Recover<P, S, RUNS_ONCE> {
    #[inline(always)]
    fn try_parser<I: Input, E, M: Mode>(
        &self,
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> Step<M::Out<P::Output>>
    where
        P: Parser<I, E>,
        S: Parser<I, E, Output = P::Output>,
    {
        if cx.explains::<M>() {
            cx.open_scope();
        }
        let (checkpoint, mark) = (cx.checkpoint(self.effects, at), cx.mark_if::<M>());
        let wanted = if M::TRACES { cx.wants().map_or(0, |wants| wants.list.len()) } else { 0 };
        let probe = |cx: &mut Context<'_, I, E>, at: usize| self.parser.probe::<M::Probing>(cx, at);
        let mut result = in_scope(Probed { mode, site: self.site, probe }, &self.parser, mode, cx, at);
        if M::RECORDS && result.is_err() {
            cx.rewind(mark);
        }
        let has_failed = matches!(result, Err(Stop::Mismatch | Stop::Cut));
        cx.settle(checkpoint, !has_failed);
        if M::TRACES && has_failed && cx.wants().is_some_and(|wants| wants.has_token_since(wanted)) {
            // The parser has only run out of input.
            cx.explains::<M>().then(|| cx.state.failures.discard());
            result = Err(Stop::Mismatch);
        } else if has_failed {
            // In place, so that the value of a parser that has matched is not copied.
            self.mend(&mut result, mode, cx, at);
        } else if cx.explains::<M>() {
            // A run that has halted may be taken up again, and end otherwise.
            if result.is_ok() { cx.state.failures.merge() } else { cx.state.failures.discard() }
        }
        result
    }

    #[cold]
    #[inline(never)]
    fn mend<I: Input, E, M: Mode>(
        &self,
        result: &mut Step<M::Out<P::Output>>,
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) where
        P: Parser<I, E>,
        S: Parser<I, E, Output = P::Output>,
    {
        let recovery = if M::RECORDS { cx.events().map(|events| events.recovery) } else { None };
        *result = match recovery {
            None | Some(Recovery::Explained) => self.go_on(mode, cx, at),
            Some(recovery) => self.go_on_unexplained(recovery == Recovery::Refused, mode, cx, at),
        };
    }

    /// Goes on without finding out why the parser has failed. If that `is_refused`, it ends the match instead.
    fn go_on_unexplained<I: Input, E, M: Mode>(
        &self,
        is_refused: bool,
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> Step<M::Out<S::Output>>
    where
        S: Parser<I, E>,
    {
        let failure = if cx.is_explaining() { cx.take_failure() } else { Failure::default() };
        let reach = is_refused.then(|| cx.replace_reach(NOT_COUNTING));
        let result: Step<M::Out<S::Output>> = skipping(&failure, cx, at, false, &|cx| {
            cx.logged = cx.state.log.push(cx.logged, Failure::default());
            self.skip.run(mode, cx, at)
        });
        reach.map(|reach| cx.replace_reach(reach));
        if let (Some(events), Ok((_, end))) = (cx.events(), &result) {
            events.recovered.push(at..*end);
        }
        if is_refused && result.is_ok() { Err(Stop::Cut) } else { result }
    }

    /// Goes on after the parser has failed.
    #[inline(always)]
    fn go_on<I: Input, E, M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<P::Output>>
    where
        P: Parser<I, E>,
        S: Parser<I, E, Output = P::Output>,
    {
        let is_explained = cx.is_explained();
        let mut failure: Failure = if cx.is_explaining() { cx.take_failure() } else { Failure::default() };
        // Lists end where neither parser matches, and that has to cost no explanation.
        if !is_explained {
            let mark = cx.mark_if::<M>();
            let skipped = skipping(&failure, cx, at, true, &|cx| self.skip.probe::<M::Probing>(cx, at));
            if M::RECORDS {
                cx.rewind(mark);
            }
            step!(skipped);
            failure = step!(cx.explain(at, &|cx| self.parser.probe::<M::Probing>(cx, at)));
        }
        step!(cx.read_found(failure.borrowed()));
        skipping(&failure, cx, at, false, &|cx| {
            cx.logged = cx.state.log.push(cx.logged, failure.clone());
            self.skip.run(mode, cx, at)
        })
    }
}

type Skipper<'s, I, E, T> = &'s dyn Fn(&mut Context<'_, I, E>) -> Result<T, Stop>;

/// Runs `skip`, whose own failures never count: where it fails, the parser's `failure` does.
fn skipping<I: Input, E, T>(
    failure: &Failure,
    cx: &mut Context<'_, I, E>,
    at: usize,
    is_trial: bool,
    skip: Skipper<'_, I, E, T>,
) -> Result<T, Stop> {
    cx.open_scope();
    let checkpoint = if is_trial { cx.trial(Effects::ALL, at) } else { cx.checkpoint(Effects::ALL, at) };
    let result = skip(cx);
    let has_failed = matches!(result, Err(Stop::Mismatch | Stop::Cut));
    cx.settle(checkpoint, !has_failed && !is_trial);
    cx.state.failures.discard();
    if !has_failed {
        return result;
    }
    if cx.is_explaining() {
        cx.state.failures.replay(failure, failure.log, true);
    }
    Err(Stop::Mismatch)
}
