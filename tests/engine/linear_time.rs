//! Work grows with the input, and no faster. These tests count steps.

use std::cell::Cell;

use crate::common::nest;
use peg_core::combinator::{character, choice, delimited, memo, recursive, terminated};
use peg_core::{ErrorKind, Parser, Value, grammar};

/// Checks that ten times the input takes at most twelve times the steps, and ends as `matches` says.
fn check(parser: impl for<'a> Parser<&'a str> + Copy, size: usize, matches: bool, input: impl Fn(usize) -> String) {
    let [small, large]: [u64; 2] = [size, 10 * size].map(|size| {
        let input: String = input(size);
        match parser.parse(&input) {
            Ok(_) => assert!(matches),
            Err(error) => assert_eq!((error.kind(), matches), (ErrorKind::Mismatch, false), "{error}"),
        }
        assert_eq!(parser.matches(&input), matches);
        parser.count_steps(&input)
    });
    assert!(small < large && large <= 12 * small, "{small} steps, then {large}");
}

#[test]
fn alternatives_that_overlap() {
    grammar! {
        e = t '+' e / t '-' e / t;
        t = '(' e ')' / '1';
        // These share no prefix that could be factored out.
        hidden = left '?' / right;
        left   = u;
        right  = u;
        u      = '{' hidden '}' / 'u';
        x      = '{' x ':' x '}' / '{' x '}' / 'e';
    }
    check(e(), 50, true, |depth| nest("(", "1", ")", depth));
    check(hidden(), 50, true, |depth| nest("{", "u", "}", depth));
    check(hidden(), 50, false, |depth| nest("{", "?", "}", depth));
    check(x(), 50, true, |depth| nest("{", "e", "}", depth));
    check(x(), 50, false, |depth| "{".repeat(depth));
    assert_eq!(x().parse(&"{".repeat(500)).unwrap_err().offset(), 500);
}

#[test]
fn a_common_prefix() {
    grammar! {
        t = u '?' / u;
        u = '{' t '}' / 'u';
    }
    check(t(), 50, true, |depth| nest("{", "u", "}", depth));
}

#[test]
fn lookaheads_and_options_that_read_twice() {
    grammar! {
        ahead    = '(' &ahead ahead ')' / 'o';
        negated  = '(' !(negated '!') negated ')' / 'o';
        optional = '(' (optional '!')? optional ')' / 'o';
    }
    check(ahead(), 50, true, |depth| nest("(", "o", ")", depth));
    check(negated(), 50, true, |depth| nest("(", "o", ")", depth));
    check(optional(), 50, true, |depth| nest("(", "o", ")", depth));
}

#[test]
fn loops_that_read_again() {
    grammar! {
        run       = ('a'* 'b' / .)*;
        pairs     = ("ab"* 'c' / .)*;
        comments  = ("/*" (!"*/" .)* "*/" / .)*;
        separated = ('a' ++ ',' ';' / .)*;
        #[allow(never_matches)]
        cubic     = ((("ab"* 'c' / .)* 'd') / .)*;
        peeking   = (!('a'+ 'b') .)* 'c';
    }
    check(run(), 100_000, true, |length| "a".repeat(length));
    check(pairs(), 2000, true, |length| "ab".repeat(length));
    check(comments(), 2000, true, |length| "/* ".repeat(length));
    check(separated(), 2000, true, |length| "a,".repeat(length));
    check(cubic(), 2000, true, |length| "ab".repeat(length));
    check(peeking(), 2000, false, |length| "a".repeat(length));
}

#[test]
fn rules_with_parameters_operators_and_recovery() {
    grammar! {
        twice(x)  = '{' twice(x) '?' / '{' twice(x) '}' / x;
        template  = twice('u' / '<' template '>');
        table -> () = precedence(atom, a, b) { left '+' '+' {} / '+' {}; postfix '!' table ':' {} / '!' table ';' {}; };
        atom -> ()  = 'o';
        recovering = '{' recovering '?' / '{' recovering '}' / recover('u', .);
    }
    check(template(), 50, true, |depth| nest("{<", "u", ">}", depth));
    check(table(), 50, true, |depth| nest("o+o!", "o", ";", depth));
    check(recovering(), 50, false, |depth| nest("{", "x", "}", depth));
    assert_eq!(recovering().parse_recovering(&nest("{", "x", "}", 500)).1.len(), 1);
}

#[test]
fn a_chain_of_rules_that_each_read_twice() {
    macro_rules! chain {
        ($($rule:ident $next:ident)*) => { grammar! { $($rule = &$next $next 'a' / $next 'b';)* z = 'z'; } };
    }
    chain!(a b b c c d d e e f f g g h h i i j j k k l l m m n n o o p p q q r r s s t t u u v v w w x x y y z);
    let input: String = format!("z{}", "b".repeat(25));
    assert!(a().parse(&input).is_ok() && a().count_steps(&input) < 10_000);
}

#[test]
fn values_need_no_clone_and_are_built_a_linear_number_of_times() {
    #[derive(Debug, PartialEq)]
    struct Depth(usize);
    thread_local!(static BUILT: Cell<usize> = const { Cell::new(0) });
    grammar! {
        t -> Depth = '{' t:d '}' '?' $d / '{' t:d '}' { BUILT.set(BUILT.get() + 1); Depth(d.0 + 1) } / 'u' { Depth(0) };
    }
    let [small, large]: [usize; 2] = [50, 500].map(|depth| {
        assert_eq!(t().parse(&nest("{", "u", "}", depth)), Ok(Depth(depth)));
        BUILT.take()
    });
    assert!(large <= 12 * small, "{small} values, then {large}");
}

#[test]
fn a_lexer_stays_linear_across_its_tokens() {
    thread_local!(static LOOKED: Cell<usize> = const { Cell::new(0) });
    grammar! { token -> () = "/*" (&{ LOOKED.set(LOOKED.get() + 1); true } !"*/" .)* "*/" / .; }
    let [small, large]: [usize; 2] = [1000, 10_000].map(|count| {
        assert_eq!(token().tokens(&"/* ".repeat(count)).flatten().count(), 3 * count);
        LOOKED.take()
    });
    assert!(large <= 12 * small, "{small} tests, then {large}");
}

#[test]
fn each_try_sees_its_own_env() {
    grammar! {
        type Env = u32;
        s = { *env = 1; } wanted '!' / { *env = 2; } wanted '?';
        wanted = [0-9]+ { *env }:n &{ n == Value::from(*env) } ('a' &{ *env == 1 } / 'b' &{ *env == 2 }) $n;
        reading -> () = '{' reading '?' / '{' reading '}' / &{ *env == 0 } 'u';
    }
    assert_eq!(s().always_memoise().parse_prefix("1b?"), Ok((Value::Char('?'), 3)));
    assert!(!s().always_memoise().matches("1a?") && !s().always_memoise().matches("1b!"));
    let steps = |depth: usize| reading().count_steps(&nest("{", "u", "}", depth));
    assert!(steps(500) <= 12 * steps(50));
}

#[test]
fn the_exceptions_end_in_an_error_and_memo_mends_them() {
    grammar! {
        #[allow(exponential_time)]
        plain(c: Box<char>) -> () = '{' plain(c.clone()) '?' / '{' plain(c) '}' / [x if x == *c];
        cured(c: Box<char>) -> () = memo('{' cured(c.clone()) '?' / '{' cured(c) '}' / [x if x == *c]);
        either -> ()              = cured('a'.into()) / cured('u'.into());
    }
    let input = nest("{", "u", "}", 100);
    let error = plain('u'.into()).parse(&input).unwrap_err();
    assert!(error.kind() == ErrorKind::TooManySteps && error.to_string().contains("max_steps"), "{error}");
    assert_eq!(plain('u'.into()).max_steps(5).parse("{{{u}}}").unwrap_err().kind(), ErrorKind::TooManySteps);
    check(either(), 50, true, |depth| nest("{", "u", "}", depth));
}

#[test]
fn memo_replays_changes_to_env() {
    grammar! {
        type Env = u32;
        t -> () = memo('{' t '}' '?' / '{' t '}' { *env += 1; } / 'u');
    }
    assert_eq!(t().parse_with_env(&nest("{", "u", "}", 100), 0).map(|result| result.env), Ok(100));
}

#[test]
fn memo_mends_a_tree_built_by_hand() {
    fn tree<'a>() -> impl Parser<&'a str, Output = char> {
        recursive(|itself| {
            let inner = memo(choice((delimited(character('{'), itself, character('}')), character('u'))));
            choice((terminated(inner.clone(), character('?')), inner))
        })
    }
    let [small, large]: [String; 2] = [50, 500].map(|depth| nest("{", "u", "}", depth));
    assert_eq!(tree().parse(&large), Ok('u'));
    assert!(tree().count_steps(&large) <= 12 * tree().count_steps(&small));
}

#[test]
fn a_list_may_start_where_another_found_no_separator() {
    grammar! {
        both -> usize    = lists:first lists:second { first + second };
        lists -> usize   = item ++ comma:items { items.len() };
        item -> usize    = <'a'>:text { text.len() } / '(' lists:count ')' $count;
        comma -> ()      = letters:all &{ all.len() > 1 } ',';
        letters -> Vec<usize> = item*;
    }
    assert_eq!(both().parse("aa"), Ok(2));
    assert_eq!(both().always_memoise().parse("aa"), Ok(2));
}

#[test]
fn a_nest_whose_way_out_is_longer_than_its_way_in() {
    grammar! {
        type Env = u32;
        #[spaced] {
            parens(inner) -> () = '(' { *env += 1 } inner ')' { *env -= 1 };
            atom -> ()          = [0-9] / parens(atom) / parens(atom ',');
        }
        _ = (' ' / &{ *env > 0 } '\n')*;
    }
    for close in [",)", ",\n)", ",\n\n\n\n\n\n\n\n)"] {
        let steps = |depth: usize| atom().count_steps(&("(".repeat(depth) + "1" + &close.repeat(depth)));
        for depth in [30, 100, 300] {
            assert!(steps(10 * depth) <= 12 * steps(depth), "{close:?} {depth}");
        }
    }
}

#[test]
fn a_loop_that_is_running_when_the_table_comes_into_use_gains_by_it() {
    grammar! {
        counts -> Vec<usize> = (word+:words '!' { words.len() } / word { 1 })*;
        total -> usize       = { 0 }:sum (word { sum + 1 }:sum (word+:words '!' { sum + words.len() }:sum)?)* $sum;
        word -> u8           = 'a' { 1 };

        same -> Vec<usize>         = &(.:first) (letter(first)+:all '!' { all.len() } / letter(first) { 1 })*;
        letter(wanted: char) -> u8 = [c if c == wanted] { 1 };
    }
    let [small, large] = [2000, 20_000].map(|length| {
        let input = "a".repeat(length);
        assert_eq!((counts().parse(&input), total().parse(&input)), (Ok(vec![1; length]), Ok(length)));
        assert_eq!(same().parse(&input), Ok(vec![1; length]));
        [counts().count_steps(&input), total().count_steps(&input), same().count_steps(&input)]
    });
    assert!((0..3).all(|index| large[index] <= 12 * small[index]), "{small:?} steps, then {large:?}");
}

#[test]
fn a_nest_of_recoveries_is_linear_wherever_the_trouble_is_noticed() {
    grammar! {
        block -> usize = '{' recover(block, (!'}' .)+ { 0 })*:all '}' '!' { all.len() }
                       / '{' recover(block, (!'}' .)+ { 0 })*:all '}' { all.len() }
                       / "x;" { 1 };
    }
    for depth in (500..=800).step_by(50) {
        let steps = block().count_steps(&format!("{}y{}", "{x;".repeat(depth), "}".repeat(depth)));
        assert!(steps <= 200 * depth as u64, "{steps} steps at {depth}");
    }
}
