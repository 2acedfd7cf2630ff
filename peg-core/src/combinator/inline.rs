//! The combinators that have parsers inside them, as macros. A rule is a tree of these, and so becomes one plain function.
//!
//! Each is an expression that moves the position and gives a value, or sets the stop and leaves by a label. Each first takes
//! the *state*, `[mode, cx, at, stop, 'fail]`, which names those locals. A macro that handles the failures of its parsers
//! also takes the label that those leave by. A sequence needs no macro: it is a block, and a binding is a `let`.
//!
//! `if false { break … }` keeps the compiler from calling the code for a failure unreachable where a parser cannot fail.
#![allow(missing_docs, reason = "only the expansion names these")]

pub use super::iteration::{Iterations, Loop};
pub use super::nested::Descent;
pub use super::scope::Entered;
pub use crate::engine::Stop;
pub use crate::engine::mode::Mode;
pub use crate::parser::Parser;

use super::prelude::{Acting, Context, Input, Matching, Read, Transition, Unread, outcome};
use super::scope::follow;
use crate::engine::event_log::Mark;

/// Runs `parser` for its outcome, and gives whether that is a match.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn passes<I: Input, E, M: Mode, P: Parser<I, E>>(
    parser: &P,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: &mut usize,
    stop: &mut Stop,
) -> bool {
    follow(outcome(&parser.run(mode, cx, *at)), at, stop)
}

type Turns<M, Matching> =
    (Matching, <M as Mode>::Read, <Matching as Mode>::Read, <<M as Mode>::Unread as Mode>::Acting);

/// The modes of the parts of a function in `mode`: one that only matches, that reads, that reads inside the first, and that acts.
#[inline(always)]
pub fn turns<M: Mode>(mode: M) -> Turns<M, M::Matching> {
    (Matching::next(mode), Read::next(mode), Read::next(Matching::next(mode)), Acting::next(Unread::next(mode)))
}

/// Where the alternatives of a choice start.
pub struct Fork(usize, Mark);

impl Fork {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new<I: Input, E, M: Mode>(_: M, cx: &mut Context<'_, I, E>, at: usize) -> Self {
        Self(at, cx.mark_if::<M>())
    }

    /// Goes back there after a failure. Gives whether the next alternative may be tried.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn resumes<I: Input, E, M: Mode>(&self, _: M, cx: &mut Context<'_, I, E>, at: &mut usize, stop: Stop) -> bool {
        if M::RECORDS {
            cx.rewind(self.1);
        }
        *at = self.0;
        matches!(stop, Stop::Mismatch)
    }
}

/// The `Step` of a combinator, where the position is in `at`.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_body {
    ([$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $parser:expr) => {
        'step: {
            let (mut $at, mut $stop) = ($at, $crate::combinator::inline::Stop::Mismatch);
            $fail: {
                if false { break $fail }
                break 'step ::core::result::Result::Ok(($parser, $at));
            }
            ::core::result::Result::Err($stop)
        }
    };
}

/// `?` for a `Result<_, Stop>`.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_check {
    ([$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $result:expr) => {
        match $result {
            ::core::result::Result::Ok(value) => value,
            ::core::result::Result::Err(stop) => {
                $stop = stop;
                break $fail;
            }
        }
    };
}

/// A [`Parser`]: a literal, a class, or the call of a rule.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_run {
    ([$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $parser:expr) => {
        match $crate::combinator::inline::Parser::run(&$parser, $mode, $cx, $at) {
            ::core::result::Result::Ok((value, end)) => {
                $at = end;
                value
            }
            ::core::result::Result::Err(stop) => {
                $stop = stop;
                break $fail;
            }
        }
    };
}

/// The value of `code`, if `mode` builds values. A mode that never does has no copy of the code.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_value {
    ($M:ty, $mode:ident, $code:expr) => {
        if <$M as $crate::combinator::inline::Mode>::MAY_BUILD && $crate::combinator::inline::Mode::builds($mode) {
            $crate::combinator::inline::Mode::give($mode, $code)
        } else {
            $crate::combinator::inline::Mode::nothing($mode)
        }
    };
}

/// A [`Parser`] whose outcome is all that matters.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_skip {
    ([$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $parser:expr) => {
        if !$crate::combinator::inline::passes(&$parser, $mode, $cx, &mut $at, &mut $stop) {
            break $fail;
        }
    };
}

/// A parser in a `Scope`. One that may refuse a match is followed by `; abandon`, here and in the macros below.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_scoped {
    ([$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $inner:lifetime $scope:expr $(; $abandon:ident)?, $parser:expr) => {
        'left: {
            let mut scope = $crate::combinator::inline::Entered($scope, $at);
            $inner: {
                if !scope.enter($mode, $cx, &mut $at, &mut $stop) {
                    break $fail;
                }
                if false { break $inner }
                let value = $parser;
                let _matches = scope.leave($mode, $cx, &mut $at, &mut $stop);
                $(if !_matches {
                    $cx.$abandon(value, scope.1, $at);
                    break $fail;
                })?
                break 'left value;
            }
            scope.fail($mode, $cx, &mut $at, &mut $stop);
            break $fail;
        }
    };
}

/// `Nested` without a function of its own, which the compiler lets only so many rules in a row call through.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_nested {
    ([$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $env:literal $log:literal $scope:expr, $parser:expr) => {{
        let parser = $parser;
        loop {
            let begun = $crate::combinator::inline::Descent::<_, $env, $log>::begin($scope, $mode, $cx, $at);
            let mut call = $crate::combinator::inline::check!([$mode, $cx, $at, $stop, $fail] begun);
            match $crate::combinator::inline::Parser::run(&parser, $mode, $cx, $at) {
                ::core::result::Result::Ok((value, end)) => {
                    call.end($mode, $cx, $at, ::core::result::Result::Ok(end));
                    $at = end;
                    break value;
                }
                ::core::result::Result::Err(stop) => {
                    if call.end($mode, $cx, $at, ::core::result::Result::Err(stop)) {
                        $stop = stop;
                        break $fail;
                    }
                }
            }
        }
    }};
}

/// `a / b`, and `e?` as `e / ()`. An alternative is tried if its bit is in `viable`, and may have a scope.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_choice {
    (
        [$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $inner:lifetime $viable:expr;
        $($bit:literal $(in $name:ident = $scope:expr $(; $abandon:ident)?)? => $alternative:expr,)+
    ) => {
        'chosen: {
            let viable = $viable;
            let fork = $crate::combinator::inline::Fork::new($mode, $cx, $at);
            $(if viable & $bit != 0 {
                '_failed: {
                    $(
                        let mut $name = $crate::combinator::inline::Entered($scope, $at);
                        if !$name.enter($mode, $cx, &mut $at, &mut $stop) {
                            break '_failed;
                        }
                    )?
                    $inner: {
                        if false { break $inner }
                        let value = $alternative;
                        $(
                            let _matches = $name.leave($mode, $cx, &mut $at, &mut $stop);
                            $(if !_matches {
                                $cx.$abandon(value, $name.1, $at);
                                break '_failed;
                            })?
                        )?
                        break 'chosen value;
                    }
                    $($name.fail($mode, $cx, &mut $at, &mut $stop);)?
                }
                if !fork.resumes($mode, $cx, &mut $at, $stop) {
                    break $fail;
                }
            })+
            $stop = $crate::combinator::inline::Stop::Mismatch;
            break $fail;
        }
    };
}

/// `&e` and `!e`, whose scope may turn a failure into a match.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_look {
    ([$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $inner:lifetime $scope:expr, $parser:expr) => {{
        let mut scope = $crate::combinator::inline::Entered($scope, $at);
        scope.enter($mode, $cx, &mut $at, &mut $stop);
        let passes = 'passes: {
            $inner: {
                if false { break $inner }
                $parser;
                break 'passes scope.leave($mode, $cx, &mut $at, &mut $stop);
            }
            scope.fail($mode, $cx, &mut $at, &mut $stop)
        };
        if !passes {
            break $fail;
        }
    }};
}

/// Every repetition. Its [`Iterations`] are called `name`. Each `gate` gives where an iteration starts, or ends the loop, and
/// `take` is given each `value`.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_repeat {
    (
        [$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $inner:lifetime $name:ident = $iterations:expr,
        [$($gate:expr),*] $(in $scope_name:ident = $scope:expr $(; $abandon:ident)?)? => $iteration:expr, $value:ident => $take:expr
    ) => {{
        let mut $name = $iterations;
        'all: while $name.next($cx, &mut $at) {
            '_failed: {
                $($at = $crate::combinator::inline::check!([$mode, $cx, $at, $stop, '_failed] $gate);)*
                $(
                    let mut $scope_name = $crate::combinator::inline::Entered($scope, $at);
                    if !$scope_name.enter($mode, $cx, &mut $at, &mut $stop) {
                        break '_failed;
                    }
                )?
                $inner: {
                    if false { break $inner }
                    let $value = $iteration;
                    $(
                        let _matches = $scope_name.leave($mode, $cx, &mut $at, &mut $stop);
                        $(if !_matches {
                            $cx.$abandon($value, $scope_name.1, $at);
                            break '_failed;
                        })?
                    )?
                    if !$name.matched($cx, $at) {
                        break 'all;
                    }
                    $take;
                    continue 'all;
                }
                $($scope_name.fail($mode, $cx, &mut $at, &mut $stop);)?
            }
            $name.failed($cx, $stop);
            break;
        }
        if !$name.end($cx, &mut $at, &mut $stop) {
            break $fail;
        }
    }};
}

pub use {
    __peg_body as body, __peg_check as check, __peg_choice as choice, __peg_look as look, __peg_nested as nested,
    __peg_repeat as repeat, __peg_run as run, __peg_scoped as scoped, __peg_skip as skip, __peg_value as value,
};
