//! Trees of combinators built without the macro.

use peg_core::combinator::{
    Class, action, ahead, all_of, any, bind, character, choice, cut, delimited, empty, eof, expected, fail, from_fn,
    infix, lookup, not, number, optional, position, preceded, predicate, quiet, recover, recursive, repeat, satisfy,
    scope, semantic, separated, seq, skip, slice, spanned, terminated, text, to_symbol,
};
use peg_core::{Env, ErrorKind, Parser, Semantic, Value, grammar};

const BLANK: Class<str> = Class::of(&[(' ', ' '), ('\t', '\r')]);
const DIGIT: Class<str> = Class::of(&[('0', '9')]);
const LETTER: Class<str> = Class::of(&[('a', 'z'), ('A', 'Z')]);

/// Gives a tree the empty environment.
fn plain<'a, P: Parser<&'a str>>(parser: P) -> impl Parser<&'a str, Output = P::Output> {
    parser
}

/// Where `parser` stops on a fixed input, its value, and the environment afterwards.
fn outcome(parser: impl Parser<&'static str, Env, Output: Into<Value>>, start: Env) -> (usize, String, Vec<String>) {
    let Semantic { acc: (value, end, _), env } =
        seq((parser, position(), repeat(any(), ..))).parse_with_env("\t 01X", start).unwrap();
    (end, value.into().to_string(), env.iter().map(|(name, value)| format!("{name} = {value}")).collect())
}

fn check(parser: impl Parser<&'static str, Env, Output: Into<Value>>, end: usize, value: &str, env: &[&str]) {
    assert_eq!(
        outcome(parser, Env::default()),
        (end, value.to_string(), env.iter().map(ToString::to_string).collect())
    );
}

#[test]
fn values_and_environments() {
    let [tab, space, zero, one] = ['\t', ' ', '0', '1'].map(character);
    check(BLANK, 1, "'\\t'", &[]);
    check(preceded(skip((tab, space, zero)), one), 4, "'1'", &[]);
    check(preceded(skip((tab, bind("sp", space), zero)), one), 4, "'1'", &["sp = ' '"]);
    check(preceded(skip((tab, bind("sp", space), zero, one)), lookup("sp")), 4, "' '", &["sp = ' '"]);
    let pair = seq((lookup("x"), lookup("y")));
    check(
        preceded(skip((tab, space, bind("x", zero), bind("y", one))), pair),
        4,
        "('0', '1')",
        &["y = '1'", "x = '0'"],
    );
    let (blank, digit) = (scope(bind("b", BLANK)), scope(bind("d", DIGIT)));
    check(scope(preceded(repeat(blank, ..), repeat(digit, 1..))), 4, "('0', '1', NIL)", &[]);
}

#[test]
fn a_failed_pattern_leaves_everything_as_it_was() {
    let failing = seq((bind("x", any()), bind("y", any()), character('?')));
    check(delimited(bind("x", any()), preceded(optional(failing), lookup("x")), empty()), 1, "'\\t'", &["x = '\\t'"]);
    check(preceded(ahead(bind("x", any())), lookup("x")), 0, "?", &[]);
}

#[test]
fn newer_bindings_hide_older_ones_and_a_scope_sees_only_the_starting_ones() {
    check(preceded(skip((bind("x", any()), bind("x", any()))), lookup("x")), 2, "' '", &["x = ' '", "x = '\\t'"]);
    check(lookup("unbound"), 0, "?", &[]);
    let looks = preceded(bind("x", any()), seq((lookup("given"), scope(seq((lookup("given"), lookup("x")))))));
    assert_eq!(outcome(looks, Env::default().bind("given", 7)).1, "(7, 7, ?)");
    check(
        semantic(any(), |Semantic { acc, env }| Semantic { acc: Value::Nil, env: env.bind("was", acc) }),
        1,
        "NIL",
        &["was = '\\t'"],
    );
}

#[test]
fn a_tuple_of_values_and_a_map() {
    let symbol = || plain(seq((LETTER, repeat(choice((LETTER, DIGIT)), ..))));
    assert_eq!(symbol().parse_prefix("asymbol1 "), Ok((('a', "symbol1".chars().collect()), 8)));
    let joined = symbol().map(|(first, rest)| std::iter::once(first).chain(rest).collect::<String>());
    assert_eq!(joined.parse_prefix("asymbol1 "), Ok(("asymbol1".to_string(), 8)));
}

#[test]
fn counted_repetition() {
    let dashed = plain(seq((repeat(DIGIT, 3), character('-'), repeat(DIGIT, 2), character('-'), repeat(DIGIT, 4))));
    assert!(dashed.matches("123-45-6789"));
    assert_eq!(dashed.parse("123-4-56789").unwrap_err().to_string(), "line 1, column 6: expected ['0'-'9'], found '-'");
    let prefixed = plain(number(DIGIT).and_then(|length: usize| slice(repeat(any(), length))));
    assert_eq!(prefixed.parse_prefix("2abc"), Ok(("ab", 3)));
}

#[test]
fn all_of_matches_each_at_one_place() {
    let consonant =
        plain(all_of((LETTER, Class::except(&[('a', 'a'), ('e', 'e'), ('i', 'i'), ('o', 'o'), ('u', 'u')]))));
    assert_eq!((consonant.parse("b"), consonant.matches("a"), consonant.matches("1")), (Ok('b'), false, false));
}

#[test]
fn a_loop_ends_when_it_stops_advancing() {
    assert_eq!(plain(repeat(optional(character('a')), ..)).parse_prefix("aab"), Ok((vec![Some('a'); 2], 2)));
    assert_eq!(plain(separated(slice(LETTER.at_least(0)), character(','), 1..)).parse(",a,"), Ok(vec!["", "a", ""]));
}

#[test]
fn infix_groups_to_the_left() {
    let operand = number::<str, (), i64, _>(DIGIT.at_least(1));
    let sum = plain(infix(&operand, to_symbol(Class::of(&[('+', '+'), ('-', '-')]))));
    assert_eq!(sum.parse("1+2-3").unwrap().to_string(), "((1, 2, #+), 3, #-)");
}

#[test]
fn tests_messages_and_labels() {
    let even = plain(number(DIGIT).try_map(|digit: u8| if digit.is_multiple_of(2) { Ok(digit) } else { Err("odd") }));
    assert_eq!((even.parse("2"), even.parse("3").unwrap_err().message()), (Ok(2), Some("odd")));
    let upper = plain(predicate(satisfy("a letter", char::is_alphabetic), |letter: &char, ()| letter.is_uppercase()));
    assert!(upper.matches("Ä") && !upper.matches("ä") && !upper.matches("1"));
    let word = plain(preceded(quiet(BLANK.at_least(0)), expected("a word", spanned(text("go").ignore_case()))));
    assert_eq!(word.parse(" GO"), Ok(("GO", 1..3)));
    assert_eq!(word.parse(" no").unwrap_err().expected().collect::<Vec<&str>>(), ["a word"]);
    let never = plain(choice((preceded(not(eof()), action(|| 1)), fail("empty"))));
    assert_eq!(never.parse("").unwrap_err().message(), Some("empty"));
}

#[test]
fn cuts_and_recovery() {
    let item = preceded(character('<'), cut(terminated(LETTER, character('>'))));
    let items = plain(repeat(recover(item, terminated(any(), repeat(Class::except(&[('<', '<')]), ..))), ..));
    let (value, errors) = items.parse_recovering("<a><1><b>");
    assert_eq!((value, errors.len(), errors[0].offset()), (Some(vec!['a', '<', 'b']), 1, 4));
}

#[test]
fn left_recursion_is_an_error_at_run_time() {
    let endless = plain(recursive(|sum| choice((terminated(sum, character('+')), DIGIT))));
    assert_eq!(endless.parse("1+").unwrap_err().kind(), ErrorKind::LeftRecursion);
}

#[test]
fn the_two_kinds_of_parser_mix() {
    fn doubled<'a>() -> impl Parser<&'a str, Output = i64> {
        from_fn(|cursor| {
            let number: i64 = cursor.parse(&int())?;
            (cursor.rest().starts_with("x2") && cursor.take(2).is_some()).then_some(2 * number)
        })
    }
    grammar! {
        use self::doubled;
        term -> i64 = doubled / int;
        int -> i64  = [0-9]+ $#;
    }
    assert_eq!(separated(term(), character(','), ..).parse("1,4x2"), Ok(vec![1, 8]));
}
