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

use super::prelude::{Acting, Context, Input, Matching, Read, Transition, Unread};
use crate::engine::event_log::Mark;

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
        if !$crate::combinator::inline::Parser::pass(&$parser, $mode, $cx, &mut $at, &mut $stop) {
            break $fail;
        }
    };
}

/// Mismatches where the one parser of a dispatch `table` is not worth trying.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_predict {
    ([$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $table:expr) => {
        if $cx.viable($mode, $table, $at) == 0 {
            $stop = $crate::combinator::inline::Stop::Mismatch;
            break $fail;
        }
    };
}

/// A parser in a `Scope`.
///
/// Here and in the macros below, a scope is followed by when it has work: before the parser, after a match, and after a
/// failure. One that may refuse a match says `abandon`.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_scoped {
    (
        [$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $inner:lifetime
        $scope:expr, [$($enters:expr)?] [$($leaves:expr $(; $abandon:ident)?)?] [$($fails:expr)?] => $parser:expr
    ) => {
        'left: {
            let mut scope = $crate::combinator::inline::Entered($scope, $at);
            $(if $enters && !scope.enter($mode, $cx, &mut $at, &mut $stop) {
                break $fail;
            })?
            $inner: {
                if false { break $inner }
                let value = $parser;
                $(if $leaves {
                    let _matches = scope.leave($mode, $cx, &mut $at, &mut $stop);
                    $(if !_matches {
                        $cx.$abandon(value, scope.1, $at);
                        break $fail;
                    })?
                })?
                break 'left value;
            }
            $(if $fails {
                scope.fail($mode, $cx, &mut $at, &mut $stop);
            })?
            break $fail;
        }
    };
}

/// `Nested` without a function of its own, which the compiler lets only so many rules in a row call through.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_nested {
    ([$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $env:literal $log:literal $scope:expr, $parser:expr) => {{
        let (parser, mut call) = ($parser, $crate::combinator::inline::Descent::<_, $env, $log>::new($scope));
        loop {
            if !call.begin($mode, $cx, $at) {
                $stop = $crate::combinator::inline::Stop::Halt;
                break $fail;
            }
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

/// `a / b`, and `e?` as `e / ()`. An alternative is tried if its bit is in `viable`.
///
/// It may have a scope, and before that *gates*: parsers without effects, which spare it the scope where they fail.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_choice {
    (
        [$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $outer:lifetime $inner:lifetime $viable:expr;
        $(
            $bit:literal [$($gate:expr),*]
            $(in $name:ident = $scope:expr, [$($enters:expr)?] [$($leaves:expr $(; $abandon:ident)?)?] [$($fails:expr)?])?
            => $alternative:expr,
        )+
    ) => {
        'chosen: {
            let viable = $viable;
            let fork = $crate::combinator::inline::Fork::new($mode, $cx, $at);
            $(if viable & $bit != 0 {
                $outer: {
                    $($gate;)*
                    $(
                        let mut $name = $crate::combinator::inline::Entered($scope, $at);
                        $(if $enters && !$name.enter($mode, $cx, &mut $at, &mut $stop) { break $outer; })?
                    )?
                    $inner: {
                        if false { break $inner }
                        let value = $alternative;
                        $($(if $leaves {
                            let _matches = $name.leave($mode, $cx, &mut $at, &mut $stop);
                            $(if !_matches {
                                $cx.$abandon(value, $name.1, $at);
                                break $outer;
                            })?
                        })?)?
                        break 'chosen value;
                    }
                    $($(if $fails { $name.fail($mode, $cx, &mut $at, &mut $stop); })?)?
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

/// Every repetition. Its [`Iterations`] are called `name`, and `take` is given each `value`. An iteration has the form of an
/// alternative.
#[doc(hidden)]
#[macro_export]
macro_rules! __peg_repeat {
    (
        [$mode:ident, $cx:ident, $at:ident, $stop:ident, $fail:lifetime] $outer:lifetime $inner:lifetime
        $name:ident = $iterations:expr, [$($gate:expr),*]
        $(in $scope_name:ident = $scope:expr, [$($enters:expr)?] [$($leaves:expr $(; $abandon:ident)?)?] [$($fails:expr)?])?
        => $iteration:expr, $value:ident => $take:expr
    ) => {{
        let mut $name = $iterations;
        $outer: while $name.next($cx, &mut $at, &mut $stop) {
            $($gate;)*
            $(
                let mut $scope_name = $crate::combinator::inline::Entered($scope, $at);
                $(if $enters && !$scope_name.enter($mode, $cx, &mut $at, &mut $stop) { break; })?
            )?
            $inner: {
                if false { break $inner }
                let $value = $iteration;
                $($(if $leaves {
                    let _matches = $scope_name.leave($mode, $cx, &mut $at, &mut $stop);
                    $(if !_matches {
                        $cx.$abandon($value, $scope_name.1, $at);
                        break $outer;
                    })?
                })?)?
                if !$name.matched($cx, $at, &mut $stop) {
                    break $outer;
                }
                $take;
                continue $outer;
            }
            $($(if $fails { $scope_name.fail($mode, $cx, &mut $at, &mut $stop); })?)?
            break;
        }
        if !$name.end($cx, &mut $at, &mut $stop) {
            break $fail;
        }
    }};
}

pub use {
    __peg_body as body, __peg_check as check, __peg_choice as choice, __peg_look as look, __peg_nested as nested,
    __peg_predict as predict, __peg_repeat as repeat, __peg_run as run, __peg_scoped as scoped, __peg_skip as skip,
    __peg_value as value,
};
