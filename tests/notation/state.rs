//! An environment that backtracks.

use std::cell::Cell;
use std::collections::HashSet;
use std::rc::Rc;

use peg_core::combinator::{character, choice, preceded, terminated, with_env};
use peg_core::{Parser, grammar};

#[derive(Debug, PartialEq)]
enum Statement<'a> {
    Typedef(&'a str),
    Pointer(&'a str),
    Product(&'a str, &'a str),
    Skipped,
}

grammar! {
    #![allow(large_env)]
    type Env = HashSet<&'input str>;

    unit -> Vec<Statement<'input>> = statement*:all _ $all;

    #[spaced(word = letter)] {
        statement -> Statement<'input> = "typedef" type_name declared:new ';' { Statement::Typedef(new) }
                                       / type_name '*' name:variable ';' { Statement::Pointer(variable) }
                                       / name:a '*' name:b ';' { Statement::Product(a, b) }
                                       / name+ '?' { Statement::Skipped };
        type_name -> () = "int" / name:n &{ env.contains(n) };
    }
    declared -> &'input str = name:n { env.insert(n); n };
    name -> &'input str     = <letter+>;
    letter                  = [a-z A-Z];
    _                       = ' '*;
}

#[test]
fn a_typedef_changes_how_later_text_parses() {
    use Statement::{Pointer, Product, Typedef};
    let source = String::from("T * x; typedef int T; T * x; typedef T U; U * y;");
    let parsed = unit().parse_with_env(&source, HashSet::new()).unwrap();
    assert_eq!(parsed.acc, [Product("T", "x"), Typedef("T"), Pointer("x"), Typedef("U"), Pointer("y")]);
    assert_eq!(parsed.env, HashSet::from(["T", "U"]));
    assert_eq!(unit().parse_with_env("T * x;", HashSet::from(["T"])).unwrap().acc, [Pointer("x")]);
}

#[test]
fn an_abandoned_typedef_has_no_effect() {
    assert_eq!(unit().parse("typedef int T ? T * x;"), Ok(vec![Statement::Skipped, Statement::Product("T", "x")]));
    assert!(unit().matches("typedef int T; typedef T U;"));
    assert!(!unit().matches("typedef int T ? typedef T U;"));
}

#[test]
fn the_environment_carries_over_between_tokens() {
    let last = statement().tokens("typedef int T; T * x;").last();
    assert_eq!(last, Some(Ok(Statement::Pointer("x"))));
}

#[test]
fn every_kind_of_backtracking_undoes_a_change() {
    grammar! {
        #![allow(large_env)]
        type Env = String;
        note -> ()      = [a-z]:c { env.push(c) };
        choices -> ()   = note note '!' / note (note '?' / .) .;
        option -> ()    = (note '!')? .*;
        rounds -> ()    = (note ',')* .*;
        separator -> () = ('1' ++ note) .*;
        counted -> ()   = (note^3 / note) .*;
        ahead -> ()     = &(note note &{ *env == "ab" }) !(note '!') note .*;
        tested -> ()    = (&{ env.push('x'); false } / !{ env.push('y'); true } / note) .*;
        sliced -> ()    = <note note> .*;
        recovered -> () = recover(note '!', note) .*;
    }
    macro_rules! check {
        ($($rule:ident $input:literal $log:literal;)*) => {$(
            assert_eq!($rule().parse_with_env($input, String::new()).unwrap().env, $log);
            assert_eq!($rule().always_memoise().parse_with_env($input, String::new()).unwrap().env, $log);
        )*};
    }
    check! {
        choices "abc" "a"; option "ab" ""; rounds "a,b,c" "ab"; separator "1a1b" "a"; counted "ab" "a";
        ahead "ab" "a"; tested "a" "a"; sliced "abc" "ab"; recovered "a!" "a";
    }
    grammar! {
        type Env = String;
        use note;
        log -> String = recover(note '!', note) { env.clone() };
    }
    assert_eq!(log().parse_recovering("a").0.as_deref(), Some("a"));
}

#[test]
fn env_can_be_passed_to_functions() {
    fn bump(count: &mut u32) -> u32 {
        *count += 1;
        *count
    }
    fn is_even(counts: &[u32]) -> bool {
        counts.len().is_multiple_of(2)
    }
    grammar! {
        type Env = u32;
        twice -> u32 = . { bump(env); bump(env) };
        called -> u32 = . $bump(env);
        copied -> u32 = . { *env += 5; *env };
    }
    grammar! {
        type Env = Vec<u32>;
        even -> () = ('a' { env.push(1) })* &{ is_even(env) };
        total -> u32 = even { let mut sum = 0; for n in env.iter() { sum += n; } sum + env[0] };
        dynamic = .:c { env.push(1); c };
    }
    assert_eq!((twice().parse("a"), called().parse("a"), copied().parse("a")), (Ok(2), Ok(1), Ok(5)));
    assert_eq!((total().parse("aa"), even().matches("a")), (Ok(3), false));
    assert_eq!(dynamic().parse_with_env("a", Vec::new()).unwrap().env, [1]);
}

#[derive(Default)]
struct Counted {
    clones: Rc<Cell<usize>>,
    value: usize,
}

impl Clone for Counted {
    fn clone(&self) -> Self {
        self.clones.set(self.clones.get() + 1);
        Self { clones: Rc::clone(&self.clones), value: self.value }
    }
}

#[test]
fn the_environment_is_cloned_only_where_it_changes() {
    grammar! {
        type Env = Counted;
        items -> () = (&'w' . { env.value += 1; env.value += 1 } !'!' / 'r' &{ env.value > 99 && env.value <= 200 } / 'r' { env.value }:_ / !'x' .)*;
    }
    let clones = |input: &str| {
        let env = Counted::default();
        items().parse_with_env(input, env).unwrap().env.clones.get()
    };
    assert_eq!(clones(&"abr".repeat(100)), 0);
    assert_eq!(clones(&"abrwabr".repeat(10)), 10);
}

#[test]
fn a_memoised_rule_sees_each_environment() {
    grammar! {
        type Env = u32;
        wanted -> () = memo([0-9] $#:n &{ *env == n });
        either -> u32 = { *env = 1 } wanted { 1 } / { *env = 2 } wanted { 2 };
    }
    assert_eq!(either().always_memoise().parse("2"), Ok(2));
    assert!(!either().always_memoise().matches("3"));
}

#[test]
fn an_environment_by_hand() {
    fn add<'a>(amount: u32) -> impl Parser<&'a str, u32, Output = ()> {
        with_env(character('a'), move |_, env: &mut u32| *env += amount)
    }
    let parser = choice((terminated(add(1), character('!')), preceded(add(10), add(100))));
    assert_eq!(parser.parse_with_env("aa", 0).unwrap().env, 110);
}

#[test]
fn parts_of_the_environment_are_borrowed_at_once() {
    #[derive(Clone, Default)]
    struct Parts {
        depth: usize,
        seen: Vec<usize>,
    }
    grammar! {
        type Env = Parts;
        step -> () = { env.depth += 5; env.seen.push(env.depth); }
                     { env.seen.push(env.seen.len()) }
                     { let seen = &mut env.seen; seen.push(env.depth + 1); seen.reverse(); };
    }
    assert_eq!(step().parse_with_env("", Parts::default()).unwrap().env.seen, [6, 1, 5]);
}

#[test]
fn with_env_serves_every_way_to_run() {
    #[derive(Clone)]
    struct Numbering<'a> {
        seen: &'a std::cell::Cell<bool>,
        next: u32,
    }

    grammar! {
        type Env = Numbering<'input>;
        all -> Vec<u32> = recover(item, . { 0 })*;
        item -> u32     = 'x' { env.seen.set(true); env.next += 1; env.next } / '(' item:n ')' $n;
    }
    let seen = std::cell::Cell::new(false);
    let start = Numbering { seen: &seen, next: 10 };
    let parser = all().with_env(start.clone());
    assert_eq!([parser.parse("xx"), parser.parse("x")], [Ok(vec![11, 12]), Ok(vec![11])]);
    assert!(seen.get() && parser.matches("x") && !parser.matches("?"));
    assert!(parser.trace("x?").error().is_some() && parser.count_steps("xxx") > parser.count_steps("x"));
    let (numbers, errors) = parser.parse_recovering("x?x");
    assert_eq!((numbers, errors.len()), (Some(vec![11, 0, 12]), 1));
    assert_eq!(item().with_env(start.clone()).parse_prefix("xx"), Ok((11, 1)));
    assert!(item().with_env(start.clone()).tokens("xx").eq([Ok(11), Ok(12)]));
    assert!(item().with_env(start.clone()).max_depth(2).parse("(((x)))").is_err());
    assert!(item().max_depth(2).with_env(start).parse("(((x)))").is_err());
}

#[test]
fn with_env_carries_over_from_record_to_record() {
    #[derive(Clone)]
    struct Total(u32);

    grammar! {
        type Env = Total;
        line -> u32 = [0-9]+ $#:n '\n' { let n: u32 = n; env.0 += n; env.0 };
    }
    assert!(line().with_env(Total(100)).records("1\n2\n".as_bytes()).eq([Ok(101), Ok(103)]));
}
