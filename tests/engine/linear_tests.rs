//! Tests, `{? }` and moved bindings keep a grammar linear. These tests count runs of user code, and bytes.

use crate::common::{assert_linear, nest, ran};
use peg_core::{ErrorKind, Parser, Value, grammar};

/// Checks `parse` and `matches` on nested input: whole, and with an error inside and at the end.
#[track_caller]
fn check(parser: impl for<'a> Parser<&'a str> + Clone, (open, core, close): (&str, &str, &str)) {
    assert_linear(100, |depth| assert!(parser.parse(&nest(open, core, close, depth)).is_ok()));
    assert_linear(100, |depth| assert!(parser.matches(&nest(open, core, close, depth))));
    for faulty in [&|depth| nest(open, "@", close, depth), &|depth| nest(open, core, close, depth) + "@"]
        as [&dyn Fn(usize) -> String; 2]
    {
        assert_linear(100, |depth| {
            let input: String = faulty(depth);
            assert_eq!(parser.parse(&input).err().map(|error| error.offset()), input.find('@'));
        });
    }
}

fn add(left: u32, right: u32) -> Result<u32, &'static str> {
    ran(left.checked_add(right).ok_or("overflow"))
}

#[test]
fn a_checked_sum() {
    grammar! {
        sum -> u32  = atom:a '+' sum:b {? add(a, b) } / atom;
        atom -> u32 = '(' sum:s ')' { ran(s) } / [0-9]+ $#;
    }
    for shape in [("(", "1", ")"), ("(1+", "1", ")"), ("(", "1", "+1)"), ("1+", "1", "")] {
        check(sum(), shape);
    }
    assert_eq!(sum().parse(&nest("(1+", "1", ")", 300)), Ok(301));
    assert_linear(100, |depth| {
        assert_eq!(sum().parse(&nest("(", "4294967295+1", ")", depth)).unwrap_err().message(), Some("overflow"));
    });
}

#[test]
fn generic_numbers_and_values_of_a_test_that_is_never_reached() {
    struct Owned(u32);
    grammar! {
        sum<T: Copy + Default + PartialEq> -> T = atom::<T>:a '+' sum::<T>:b &{ ran(a) == b } $a / atom::<T>;
        atom<T: Copy + Default + PartialEq> -> T = '(' sum::<T>:s ')' { ran(s) } / '1' { T::default() };
        owned -> Owned = term:a '+' owned:b {? add(a.0, b.0).map(Owned) } / term;
        term -> Owned  = '(' owned:s ')' { ran(s) } / '1' { Owned(1) };
    }
    check(sum::<u32>(), ("(1+", "1", ")"));
    check(owned(), ("(", "1", ")"));
}

#[test]
fn checked_folds_and_tables() {
    grammar! {
        fold -> u32  = term:a ('+' term:b '!' {? add(a, b) }:a / '+' term:b {? add(a, b) }:a)* $a;
        term -> u32  = '(' fold:n ')' { ran(n) } / '1' { 1 };
        table -> u32 = precedence(atom, a, b) { left '+' {? add(a, b) }; right '^' {? add(a, b) }; };
        atom -> u32  = '(' table:n ')' '!' $n / '(' table:n ')' { ran(n) } / '1' { 1 };
    }
    check(fold(), ("1+(", "1", ")"));
    check(fold(), ("(", "1", ")+1"));
    check(table(), ("1+(", "1", ")"));
    check(table(), ("1^(", "1", ")+1"));
}

#[test]
fn tests_over_slices_values_and_small_structs() {
    #[derive(Clone)]
    struct Placed(std::ops::Range<usize>);
    grammar! {
        word -> &'input str = '(' word:w ')' &{ ran(w.len()) > 1 } $w / '(' word:w ')' $w / <[a-z]+>;
        dynamic = '(' dynamic:n ')' &{ ran(n.as_int()) > Some(1) } $n / '(' dynamic:n ')' $n / [0-9]+ $#;
        placed -> Placed = '(' placed:p ')' &{ ran(p.0.is_empty()) } $p / '(' placed:p ')' $p / spanned('a'):a { Placed(a.1) };
        peeked -> u32 = '(' &(peeked:n &{ ran(n) > 0 }) peeked:n ')' $n / 'a' { 1 };
        checked(item -> u32) -> u32 = item:n &{ ran(n) > 1 } $n / item;
        through -> u32 = '(' checked(through):n ')' $n / 'a' { 1 };
        valued(leaf: char) -> u32 = memo('(' valued(leaf):n ')' &{ ran(n) > 1 } $n / '(' valued(leaf):n ')' $n / [c if c == leaf] { 1 });
    }
    check(dynamic(), ("(", "1", ")"));
    assert_eq!(dynamic().parse(&nest("(", "1", ")", 50)), Ok(Value::Int(1)));
    check(word(), ("(", "a", ")"));
    check(placed(), ("(", "a", ")"));
    check(peeked(), ("(", "a", ")"));
    check(through(), ("(", "a", ")"));
    check(valued('a'), ("(", "a", ")"));
}

/// Not `Clone`, so a test that takes it uses it up.
#[derive(Hash)]
struct Name(String);

fn is_named(name: Name, text: &str) -> bool {
    ran(name).0 == text
}

#[test]
fn a_binding_that_is_moved_inside_the_choice() {
    grammar! {
        tags -> u32 = '<' text:open ( '>' tags:n "</" text:close '>' &{ ran(open) == close } { n + 1 }
                                    / '>' tags:n "</>" { ran(n) + 1 }
                                    / "/>" { 1 } );
        owned -> u32 = '<' name:open ( '>' owned:n "</" <[a-z]*>:close '>' &{ is_named(open, close) } { n + 1 }
                                     / '>' owned:n "</" [a-z]* '>' { ran(n) + 1 }
                                     / "/>" { 1 } );
        optional -> () = '<' name:open ('>' optional "</" <[a-z]*>:close '>' &{ is_named(open, close) } {})?
                         ('>' optional "</" [a-z]* '>' { ran(()) } / "/>")?;
        outer -> u32 = '<' text:open inner(open);
        inner(open: &str) -> u32 = '>' outer:n "</" text:close '>' &{ ran(open) == close } { n + 1 }
                                 / '>' outer:n "</>" { ran(n) + 1 }
                                 / "/>" { 1 };
        last -> u32 = '<' text:open ending(open.to_string());
        ending(open: String) -> u32 = ('>' last:n "</" <[a-z]*>:close '>' &{ is_named(Name(open), close) } $n)?:first
                                      ('>' last:n "</>" { ran(n) } / "/>" { 1 })?:second { first.or(second).unwrap_or(0) };
        text -> &'input str = <[a-z]+>;
        name -> Name = text:text { Name(text.to_string()) };
    }
    for shape in [("<a>", "<a/>", "</>"), ("<a>", "<a/>", "</a>"), ("<a><b>", "<a/>", "</></a>")] {
        check(tags(), shape);
        check(owned(), shape);
        check(optional(), shape);
        check(outer(), shape);
        check(last(), shape);
    }
    assert_eq!(owned().parse(&nest("<a><b>", "<a/>", "</c></a>", 200)), Ok(401));
}

#[test]
fn a_tree_is_not_built_for_a_test_that_is_not_reached() {
    struct Tree(Vec<Tree>);
    grammar! {
        value -> Tree = term:target '=' &{ target.0.is_empty() } value / term;
        term -> Tree  = '[' value ** ',':all ']' { Tree(ran(all)) } / 'a' { Tree(Vec::new()) };
    }
    assert_linear(100, |depth| assert!(value().parse(&nest("[a,a=", "a", "]", depth)).is_ok()));
    assert_linear(100, |depth| assert!(value().syntax(&*nest("[a,", "a", "]", depth)).errors().is_empty()));
    assert!(!value().matches(&nest("[", "[a]=a", "]", 100)));
}

#[test]
fn tests_over_trees_cost_size_times_depth_at_worst() {
    struct Tree(Vec<Tree>);
    grammar! {
        tree -> Tree = '[' tree*:all ']' &{ all.len() > 1 } { Tree(all) } / '[' tree*:all ']' { Tree(all) };
        named -> Tree = <[a-z]>:name ('[' named:t ']' &{ t.0.len() > name.len() } $t / '[' named:t ']' { Tree(vec![t]) } / { Tree(Vec::new()) });
        moved -> Tree = <[a-z]>:text { Name(text.to_string()) }:name
                        ('[' moved:t ']' &{ t.0.is_empty() && is_named(name, "b") } $t / '[' moved:t ']' { Tree(vec![t]) } / { Tree(Vec::new()) });
    }
    let steps = |depth: usize| {
        let (brackets, names): (String, String) = (nest("[", "", "]", depth), nest("a[", "a", "]", depth));
        assert!(tree().parse(&brackets).is_ok() && named().parse(&names).is_ok() && moved().parse(&names).is_ok());
        [tree().count_steps(&brackets), named().count_steps(&names), moved().count_steps(&names)]
    };
    for (small, large) in steps(30).into_iter().zip(steps(300)) {
        assert!(large <= 110 * small, "{small} steps, then {large}");
    }
}

#[test]
fn copying_is_counted() {
    grammar! {
        listed -> ()  = ([a-z]+:letters &{ letters.len() < 3 } / .)*;
        symbols -> () = (([a-z]+ $):symbol &{ symbol.as_str() == Some("b") } / .)*;
        values        = (<[a-z]+>:text &{ text.as_str() == Some("b") } / .)*;
        floats -> ()  = (float:number &{ number < 0.0 } / .)*;
        float -> f64  = [0-9]+ $#;
        cloned -> Vec<String> = { Vec::new() }:all (<.>:next { let mut all: Vec<String> = all; all.push(next.to_string()); all }:all ';')* $all;
    }
    let (letters, digits, items): (String, String, String) = ("a".repeat(5000), "1".repeat(5000), "a;".repeat(2500));
    let limit: u64 = 100 * 5000;
    let kinds: [Option<ErrorKind>; 5] = [
        listed().max_steps(limit).parse(&letters).err().map(|error| error.kind()),
        symbols().max_steps(limit).parse(&letters).err().map(|error| error.kind()),
        values().max_steps(limit).parse(&letters).err().map(|error| error.kind()),
        floats().max_steps(limit).parse(&digits).err().map(|error| error.kind()),
        cloned().max_steps(limit).parse(&items).err().map(|error| error.kind()),
    ];
    assert_eq!(kinds, [Some(ErrorKind::TooManySteps); 5]);
    assert!(cloned().max_steps(limit).parse(&items).unwrap_err().to_string().contains("cloning"));
    assert_eq!(cloned().parse(&items).map(|all| all.len()), Ok(2500));
}

#[test]
fn messages_at_one_place_do_not_pile_up() {
    grammar! {
        scan -> () = (byte / [0-9])* ';';
        byte -> u8 = [0-9]+ $#;
        slices -> () = (<[a-z]+>:word &{ word.len() < 3 } / [a-z])* ';';
    }
    assert_linear(2000, |size| assert_eq!(scan().parse(&"9".repeat(size)).unwrap_err().span(), size - 3..size));
    let steps = |size: usize| [scan().count_steps(&"9".repeat(size)), slices().count_steps(&"a".repeat(size))];
    for (small, large) in steps(2000).into_iter().zip(steps(20_000)) {
        assert!(large <= 12 * small, "{small} steps, then {large}");
    }
}

#[test]
fn the_list_of_a_run_is_allocated_once() {
    grammar! { letters -> Vec<char> = [a-z 'é']*; }
    let allocations = |text: String| allocation_counter::measure(|| drop(letters().parse(&text))).count_total;
    for letter in ["a", "é"] {
        assert_eq!(allocations(letter.repeat(100_000)), allocations(letter.repeat(2_000)));
    }
}
