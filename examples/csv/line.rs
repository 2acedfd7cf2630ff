//! One line, with a separator that is known only at run time.

use std::borrow::Cow;

use peg_core::grammar;

use crate::separator::{Basis, Guess};
use crate::syntax;

grammar! {
    type Env = Guess;
    use self::named;
    use syntax::{field as comma_field, line_break, nul, record};

    /// The fields of a line, unless it is `sep=`, and the guess after it. An empty line has none, which tells it from `""`.
    pub line -> (Option<Vec<Cow<'input, str>>>, Guess)
        = ( &{ env.rows == 0 } declaration:it { env.declare(it); None }
          / empty_line { Some(Vec::new()) }
          / weighed fields(env.separator):fields { Some(fields) }
          ):fields { env.rows += 1; (fields, *env) };

    #[quiet]
    weighed -> () = &{ env.basis == Basis::Settled } / &(marks:marks) ~ {? env.weigh(&marks) };

    fields(separator: char) -> Vec<Cow<'input, str>>
        // Commas have a grammar of their own, as a class is scanned faster than a test.
        = &{ separator == ',' } ~ record
        / (field(separator) ++ literal(separator)):fields (line_break / eof / nul) $fields;

    // This passes over any fault, which `fields` then reports in its place.
    marks -> Vec<char> = skipped ([',' ';' '\t']:mark skipped $mark)*;
    skipped -> ()      = ('"' [^ '"' '\0']* '"')+ / [^ '"' ',' ';' '\t' '\n' '\0']*;

    #[quiet]
    declaration -> char = ("sep="i named / '"' "sep="i named:it '"' $it):it (line_break / eof) $it;

    #[quiet]
    empty_line -> () = line_break;

    // A field in quotes is the same whatever the separator.
    field(separator: char) -> Cow<'input, str> = &'"' ~ comma_field / <plain(separator)*>:text { Cow::Borrowed(text) };

    #[expected("text without quotes")]
    plain(separator: char) -> () = [c if c != separator && !matches!(c, '"' | '\r' | '\n' | '\0')];
}

grammar! {
    /// The separator that a flag or a `sep=` line names.
    pub named -> char = ("tab" / "\\t") { '\t' } / [^ '"' '\r' '\n' '\0'];
}
