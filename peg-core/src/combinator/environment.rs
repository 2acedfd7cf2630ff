//! Bindings that are resolved at run time, in an [`Env`].

use super::action::{Convert, read_env};
use super::prelude::*;
use super::with_env;
use crate::{Env, Semantic, Value};

/// `e:name`: matches `parser`, and binds its value in the environment.
///
/// ```
/// use peg_core::combinator::{any, bind, lookup, preceded, seq};
/// use peg_core::{Env, Parser, Value};
///
/// fn first<'a>() -> impl Parser<&'a str, Env, Output = Value> {
///     preceded(seq((bind("x", any()), any())), lookup("x"))
/// }
/// let result = first().parse_with_env("ab", Env::default())?;
/// assert_eq!(result.acc, Value::Char('a'));
/// assert_eq!(result.env.lookup("x"), Value::Char('a'));
/// # Ok::<(), peg_core::Error>(())
/// ```
pub fn bind<I: Input, P: Parser<I, Env, Output: Into<Value>>>(
    name: &'static str,
    parser: P,
) -> impl Parser<I, Env, Output = Value> {
    semantic(parser, move |Semantic { acc, env }| Semantic { env: env.bind(name, acc.clone()), acc })
}

/// `$name`: matches nothing, and yields the newest binding of `name`, or `Value::Undefined`.
#[must_use]
pub fn lookup<I: Input>(name: &'static str) -> impl Parser<I, Env, Output = Value> {
    read_env(move |env: &Env| env.lookup(name))
}

/// Matches `parser`, and turns its value and the environment into new ones.
pub fn semantic<I: Input, P>(parser: P, action: impl Fn(Semantic) -> Semantic) -> impl Parser<I, Env, Output = Value>
where
    P: Parser<I, Env, Output: Into<Value>>,
{
    with_env(Convert { parser, convert: Into::into }, move |acc: Value, env: &mut Env| {
        let result = action(Semantic { acc, env: core::mem::take(env) });
        *env = result.env;
        result.acc
    })
}

/// Runs `parser` in the environment that the parse started with, and restores the current one after it.
pub fn scope<I: Input, E: Clone, P: Parser<I, E>>(parser: P) -> impl Parser<I, E, Output = P::Output> {
    Afresh(parser)
}

struct Afresh<P>(P);

impl<I: Input, E: Clone, P: Parser<I, E>> Parser<I, E> for Afresh<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        step!(cx.check_env(at));
        let mark = cx.env.mark(true, at);
        cx.env.insist();
        cx.env.start_afresh();
        let result = cx.check_env(at).and_then(|()| self.0.run(mode, cx, at));
        if let Some((inner, span)) = cx.env.close(mark, false) {
            cx.abandon(inner, span.start, span.end);
        }
        result
    }
}
