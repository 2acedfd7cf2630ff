//! `parse_partial` on every prefix of an input.

use peg_core::{Error, ErrorKind, Value};

use crate::interpret::{Goal, Interpreter};
use crate::state::Trail;
use crate::subject::{Compiled, Partial, Request};
use crate::tree::Grammar;

/// Checks that an answer never changes once it is given, that it is the one of `parse_prefix` on the `whole` input,
/// and that it is given if the interpreter does not see the end.
pub(crate) fn check(
    grammar: &Grammar,
    compiled: Compiled,
    request: Request<'_>,
    whole: &Result<(Value, usize), Error>,
) -> Result<(), String> {
    let (mut first, mut last_waiting): (Option<Partial>, Option<&[u8]>) = (None, None);
    for input in (0..=request.input.len()).map(|end| &request.input[..end]) {
        if !grammar.input.is_bytes() && str::from_utf8(input).is_err() {
            continue;
        }
        let answer: Partial = (compiled.partial)(&Request { input, steps: request.steps / 40, ..request });
        let fault: Option<&str> = match (&answer, whole) {
            // A prefix may take far longer than the whole.
            (Err(error), _) if error.kind() == ErrorKind::TooManySteps => break,
            (Ok(None), _) if first.is_some() => Some("takes back its answer"),
            (Ok(None), _) => {
                last_waiting = Some(input);
                None
            }
            _ if !is_same(first.get_or_insert_with(|| answer.clone()), &answer) => Some("changes its answer"),
            (Ok(Some(early)), Ok(late)) if early == late => None,
            // Over bytes it shows one byte, and not the character that this starts.
            (Err(early), Err(late)) if early == late || (grammar.input.is_bytes() && is_alike(early, late)) => None,
            _ => Some("differs from parse_prefix"),
        };
        if let Some(fault) = fault {
            return Err(format!(
                "parse_partial {fault} on \"{}\": {answer:?}, after {first:?}, for {whole:?}",
                input.escape_ascii()
            ));
        }
    }
    // What is certain on a prefix is so on every longer one.
    match last_waiting.filter(|input| is_certain(grammar, input)) {
        Some(input) => Err(format!("parse_partial waits for nothing on \"{}\"", input.escape_ascii())),
        None => Ok(()),
    }
}

fn is_certain(grammar: &Grammar, input: &[u8]) -> bool {
    let mut interpreter = Interpreter::new(grammar, input);
    let outcome = (!grammar.is_spaced()).then(|| interpreter.run(0, Trail::default(), Goal::Anywhere)).flatten();
    // An error says what it found, so it waits for that too.
    outcome.is_some_and(|outcome| outcome.errors.iter().all(|error| error.at < input.len()))
        && !interpreter.has_seen_end
}

/// Also in what comparing errors leaves out.
fn is_same(left: &Partial, right: &Partial) -> bool {
    let advice = |error: &Error| (error.found().map(str::to_string), error.annotations().skip(1).collect::<Vec<_>>());
    left == right && left.as_ref().err().map(advice) == right.as_ref().err().map(advice)
}

fn is_alike(left: &Error, right: &Error) -> bool {
    (left.kind(), left.offset()) == (right.kind(), right.offset()) && left.expected().eq(right.expected())
}
