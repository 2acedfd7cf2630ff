//! Parameters and `env` keep a grammar linear, with no annotation.
#![deny(deprecated)]

use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use crate::common::{Pieces, assert_linear, nest, ran};
use peg_core::combinator::predicate;
use peg_core::{Map, Parser, Stack, grammar};

/// Checks the steps on nested input: whole, and with an error inside and at the end.
#[track_caller]
#[expect(clippy::needless_pass_by_value, reason = "it spares each call a `&`")]
fn check<E: Default>(parser: impl for<'a> Parser<&'a str, E>, (open, core, close): (&str, &str, &str)) {
    for (core, end) in [(core, ""), ("@", ""), (core, "@")] {
        let [small, large] = [150, 1500].map(|depth| {
            let input = nest(open, core, close, depth) + end;
            assert_eq!(parser.parse(&input).err().map(|error| error.offset()), input.find('@'));
            assert_eq!(parser.matches(&input), !input.contains('@'));
            parser.count_steps(&input)
        });
        assert!(large <= 12 * small, "{small} steps, then {large}");
    }
}

#[test]
fn a_parameter_that_no_test_reads() {
    grammar! {
        expr(log: &RefCell<Vec<u32>>, depth: Box<u32>) -> () = call(log, depth.clone()) '=' expr(log, depth) / call(log, depth) ++ '+';
        call(log: &RefCell<Vec<u32>>, depth: Box<u32>) -> () = 'f' list(expr(log, Box::new(*depth + 1)))* { log.borrow_mut().push(*depth) };
        list(item) -> () = '(' item ** ',' ')';
    }
    check(expr(&RefCell::default(), Box::new(0)), ("f(", "f", ")"));
}

#[test]
fn a_parameter_that_is_only_passed_on() {
    struct Options(HashSet<char>);
    grammar! {
        t(options: &Options, more: impl Fn(char) -> bool) -> () = u(options, more) '?' / '~'? u(options, more);
        u(options: &Options, more: impl Fn(char) -> bool) -> () = '{' t(options, more) '}' / [c if options.0.contains(&c) || more(c)];
    }
    check(t(&Options(['u'].into()), |_| false), ("{", "u", "}"));
    grammar! {
        use self::letter(options: &Options);
        either -> () = only('a') / only('b');
        only(wanted: char) -> () = letter(&Options([wanted].into()));
    }
    assert!(either().always_memoise().matches("(b)"));
    grammar! { letter(options: &Options) -> () = '(' letter(options) ')' / [c if options.0.contains(&c)]; }
}

#[test]
fn plain_parameters_that_tests_read() {
    #[derive(Clone, Copy, PartialEq)]
    struct Flags {
        in_loop: bool,
        depth: u32,
    }
    grammar! {
        counted(n: usize) -> () = '{' counted(n + 1) '?' / '{' counted(n + 1) '}' / &{ n > 0 } 'u';
        flagged(flags: Flags) -> () = deeper(flags) '?' / '~'? deeper(flags) / &{ flags.in_loop } 'u';
        deeper(flags: Flags) -> () = '{' flagged(Flags { in_loop: true, depth: flags.depth + 1 }) '}';
        tag(outer: (&str, f32)) -> () = <[a-z]>:name ('{' tag((name, 0.5)) '?' / '{' tag((name, 0.5)) '}') / literal(outer.0);
        bound -> () = <[a-z]>:name (braces(bound / literal(name)) '?' / '~'? braces(bound / literal(name)));
        braces(inner) -> () = '{' inner '}';
        words(all: &[&str]) -> () = '{' words(&["u"]) '?' / '{' words(&["u"]) '}' / <[a-z]>:word &{ all.contains(&word) };
    }
    check(counted(0), ("{", "u", "}"));
    check(flagged(Flags { in_loop: false, depth: 0 }), ("{", "u", "}"));
    check(tag(("", 0.0)), ("a{b{", "b", "}}"));
    check(bound(), ("a{b{", "b", "}}"));
    check(words(&[]), ("{", "u", "}"));
}

#[test]
fn each_value_has_its_own_entry() {
    #[derive(Clone, Copy, PartialEq)]
    struct Wanted(u32);
    grammar! {
        numbers -> () = number(1) / number(1 << 40) / number(1 << 41);
        number(wanted: u64) -> () = '(' number(wanted.max(1)) ')' / [0-9]+ $#:n &{ wanted.eq(&n) };
        structs -> u32 = { 0 }:n (!compared(Wanted(n)) '.' { n + 1 }:n)* $n;
        compared(wanted: Wanted) -> () = '.'* '(' compared(Wanted(wanted.0)) ')' / 'x' &{ wanted.0 == 30 };
    }
    assert!(numbers().always_memoise().matches("((2199023255552))"));
    assert_eq!(structs().always_memoise().parse_prefix(&(".".repeat(40) + "(x)")), Ok((30, 30)));
}

#[test]
fn a_loop_that_reads_a_plain_binding() {
    grammar! { all -> () = (.:first [c if ran(c) == first]* '!' / .)*; }
    assert_linear(2000, |size| assert!(all().parse(&"a".repeat(size)).is_ok()));
}

#[test]
fn a_plain_env_that_tests_read() {
    #[derive(Clone, Copy, Debug, Default, PartialEq)]
    struct State {
        brackets: u32,
        atoms: u32,
    }
    grammar! {
        type Env = State;
        _ = (' ' / &{ env.brackets > 0 } '\n')*;
        #[spaced] {
            parens(inner) -> () = '(' { env.brackets += 1 } inner ')' { env.brackets -= 1 };
            atom -> ()          = [0-9] { env.atoms += 1 } / parens(atom) / parens(atom ',');
        }
    }
    check(atom(), ("(", "1", ",\n)"));
    let state = atom().parse_with_env(&nest("(", "1", ",\n)", 50), State::default()).unwrap().env;
    assert_eq!(state, State { brackets: 0, atoms: 1 });
}

#[test]
fn a_small_env_that_no_test_reads() {
    grammar! {
        type Env = u32;
        t -> u32 = '{' { *env += 1 } t '?' { 0 } / '{' { *env += 2 } t:n '}' $n / 'u' { *env };
    }
    grammar! {
        type Env = u32;
        sliced -> usize = <s>:text { text.len() };
        s -> () = '{' { *env += 1 } s '?' / '{' { *env += 2 } s '}' / 'u';
    }
    check(t(), ("{", "u", "}"));
    assert_eq!(t().parse(&nest("{", "u", "}", 100)), Ok(200));
    check(sliced(), ("{", "u", "}"));
    assert_eq!(sliced().parse_with_env(&nest("{", "u", "}", 100), 0).unwrap().env, 200);
}

thread_local!(static CLONES: Cell<usize> = const { Cell::new(0) });

#[derive(Debug, Default, PartialEq)]
struct Arena(Vec<String>);

impl Clone for Arena {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Self(self.0.clone())
    }
}

impl Arena {
    fn add(&mut self, text: String) -> usize {
        self.0.push(ran(text));
        self.0.len() - 1
    }
}

grammar! {
    type Env = Arena;
    #[spaced] {
        program -> Vec<usize> = statement*:all eof $all;
        statement -> usize    = recover(assignment:id ';' $id, [^ ';']+ ';' { env.add("error".to_string()) });
        assignment -> usize   = !(name '!') call:a '=' call:b { env.add(format!("{a}={b}")) } / call;
        call -> usize         = name:f ('(' assignment ** ',':all ')' { env.add(format!("{f}{all:?}")) }:f)* $f;
    }
    name -> usize = <[a-z]+>:text { env.add(text.to_string()) };
    _ = ' '*;
}

#[test]
fn a_large_env_that_no_test_reads_is_never_cloned() {
    let arena = program().parse_with_env("f(a); b = c;", Arena::default()).unwrap().env;
    assert_eq!(arena.0, ["f", "a", "0[1]", "b", "c", "3=4"]);
    let (ids, errors) = program().parse_recovering("f(a b); c;");
    assert_eq!((ids, errors[0].offset()), (Some(vec![0, 1]), 4));
    assert_linear(500, |size| assert!(program().parse(&"f(a, g(b)); ".repeat(size)).is_ok()));
    assert_linear(100, |depth| assert!(program().parse(&(nest("f(", "a", ")", depth) + ";")).is_ok()));
    let input = "f(a, b) = c; ".repeat(20_000);
    let last = statement().records(Pieces { rest: input.as_bytes(), size: 7 }).last();
    assert_eq!((last, statement().tokens(&input).last()), (Some(Ok(119_999)), Some(Ok(119_999))));
    assert_eq!(CLONES.get(), 0);
}

#[test]
fn an_attempt_that_fails_only_for_some_arguments() {
    grammar! {
        type Env = Vec<char>;
        both -> () = !{ false } marked('a') marked('b') .;
        marked(mark: char) -> () = ({ env.push(mark) } &[c if c == mark])?;
    }
    assert_eq!(both().parse_with_env("a", Vec::new()).unwrap().env, ['a']);
    assert_eq!(both().parse_with_env("b", Vec::new()).unwrap().env, ['b']);
}

#[test]
fn a_parser_from_elsewhere_may_test_what_an_inert_grammar_writes() {
    grammar! {
        type Env = Vec<char>;
        noted(after) -> () = note after / . .;
        note -> () = [a-z]:letter { env.push(letter) };
    }
    grammar! {
        type Env = Vec<char>;
        use self::note;
        twice -> () = note note &{ env[0] == env[1] };
    }
    assert!(twice().matches("aa") && !twice().matches("ab"));
    let is_a = || predicate(peg_core::combinator::empty(), |(), env: &Vec<char>| env == &['a']);
    assert!(peg_core::combinator::seq((note(), is_a())).matches("a"));
    grammar! {
        type Env = Vec<char>;
        has_a -> () = &{ *env == ['a'] };
    }
    assert!(noted(has_a()).matches("a") && !noted(has_a()).matches("b"));
}

#[test]
fn scopes_in_a_stack_of_maps_take_linear_time() {
    grammar! {
        type Env = Stack<Map<&'input str, ()>>;
        header -> () = { env.push(Map::new()) } (declared ';' / name '=' name ';' / declared '!')*;
        declared -> () = name:kind &{ kind == "int" || env.iter().any(|scope| scope.contains_key(&kind)) } ' ' name:new {
            let mut scope = env.pop().unwrap_or_default();
            scope.insert(ran(new), ());
            env.push(scope);
        };
        name -> &'input str = <[a-z 0-9]+>;
    }
    assert_linear(1000, |size| {
        let input: Vec<String> = (0..size).map(|n| format!("int t{n}!t{n} x;")).collect();
        assert!(header().parse(&input.concat()).is_ok());
    });
}

#[test]
fn a_type_that_is_asked_about_may_have_any_name() {
    #[derive(Clone, Default, PartialEq)]
    struct Probe(u32);
    grammar! {
        type Env = Probe;
        group -> () = '(' { env.0 += 1 } group '!' / '(' { env.0 += 1 } group ')' / 'a' &{ env.0 > 0 };
    }
    assert!(group().matches("((a!)"));
}

#[test]
fn a_pattern_that_reads_a_binding_is_known_though_it_was_made_before_the_table() {
    grammar! {
        start -> ()        = .:wanted group([c if c == wanted]);
        group(leaf) -> ()  = '(' group(leaf) '!' / '-'? '(' group(leaf) ')' / leaf;
    }
    let [small, large] = [150, 1500].map(|depth| {
        let input = format!("x{}", nest("(", "x", ")", depth));
        assert_eq!(start().parse(&input), Ok(()));
        start().count_steps(&input)
    });
    assert!(large <= 12 * small, "{small} steps, then {large}");
}

#[test]
fn a_write_to_a_small_inert_env_is_made_once_though_a_hard_spot_follows() {
    grammar! {
        type Env = usize;
        all -> ()   = (group / 'y')*;
        group -> () = '(' { *env += 1 } group ')' / hard / <'z' { *env += 1 }>;
        hard -> ()  = '[' hard '!' / '-'? '[' hard ']' / 'x';
    }
    for length in [0, 100, 10_000] {
        let padding = "y".repeat(length);
        let input = format!("{padding}{}{padding}", nest("(", &nest("[", "x", "]", 30), ")", 4));
        assert_eq!(all().parse_with_env(&input, 0).unwrap().env, 4);
    }
}
