//! Bindings: updates, undo, moves, and which actions run.

use std::cell::Cell;

use peg_core::{Parser, Value, grammar};

/// Not `Clone`, so each grammar that builds one shows that it needs no copy.
#[derive(Debug, PartialEq)]
enum Ast {
    Name(char),
    Field(Box<Ast>, char),
    Index(Box<Ast>, Box<Ast>),
}

impl Ast {
    fn is_name(&self) -> bool {
        matches!(self, Ast::Name(_))
    }
}

#[test]
fn a_fold_through_two_alternatives_needs_no_clone() {
    grammar! {
        postfix -> Ast = primary:x ('.' name:f { Ast::Field(Box::new(x), f) }:x
                                  / '[' postfix:i ']' { Ast::Index(Box::new(x), Box::new(i)) }:x)* $x;
        primary -> Ast = name:c $Ast::Name(c);
        name -> char   = [a-z];
    }
    let name = |name: char| Box::new(Ast::Name(name));
    let expected = Ast::Index(Box::new(Ast::Field(Box::new(Ast::Index(name('a'), name('x'))), 'b')), name('y'));
    assert_eq!(postfix().parse("a[x].b[y]").as_ref(), Ok(&expected));
    assert_eq!(postfix().always_memoise().parse("a[x].b[y]"), Ok(expected));
    assert_eq!(postfix().parse_prefix("a[x"), Ok((Ast::Name('a'), 1)));
}

#[test]
fn undoing_an_update_testing_a_value_and_cutting_need_no_clone() {
    grammar! {
        undone -> Ast    = leaf:x (leaf:x '!')* $x;
        tested -> Ast    = leaf:x &{ x.is_name() } !{ matches!(x, Ast::Name('z')) };
        committed -> Ast = leaf:x ('.' ~ [a-z]:f { Ast::Field(Box::new(x), f) }:x ';')* $x;
        shared -> Ast    = leaf:x '.' { Ast::Field(Box::new(x), '.') } / leaf;
        leaf -> Ast      = [a-z]:c { Ast::Name(c) };
    }
    assert_eq!(undone().parse_prefix("ab!c"), Ok((Ast::Name('b'), 3)));
    assert_eq!(tested().parse("a"), Ok(Ast::Name('a')));
    assert!(tested().matches("a") && !tested().matches("z"));
    assert_eq!(committed().parse("a.b;"), Ok(Ast::Field(Box::new(Ast::Name('a')), 'b')));
    assert_eq!(shared().parse("a"), Ok(Ast::Name('a')));
}

#[test]
fn backtracking_and_lookahead_undo_updates() {
    grammar! {
        looped -> String    = { String::new() }:s ([a-z]:c { format!("{s}{c}") }:s ';')* .* $s;
        chosen              = 'a':x ('b':x '!' / 'b') $x;
        separated -> u32    = { 0 }:n (([a-z] { n + 1 }:n) ** (',' { n + 10 }:n)) .* $n;
        peeked              = 'a':x &('b':x .:y &{ x != y }) .* $<x, y>;
        nested -> Vec<char> = { vec![] }:v ((.:c { v.push(c); v }:v)^2 ';')* .* $v;
    }
    assert_eq!(looped().parse("a;b;c").unwrap(), "ab");
    assert_eq!((chosen().parse("ab"), chosen().parse("ab!")), (Ok(Value::Char('a')), Ok(Value::Char('b'))));
    assert_eq!(separated().parse("a,b,"), Ok(12));
    assert_eq!(peeked().parse("abc").unwrap().to_string(), "('a', 'c')");
    assert_eq!(nested().parse("ab;cd"), Ok(vec!['a', 'b']));
}

#[test]
fn a_name_may_change_its_type_and_rusts_own_scopes_hide_it() {
    struct Point {
        x: usize,
    }
    grammar! {
        retyped -> usize = <[a-z]+>:n { n.len() }:n $n;
        apart -> usize   = 'a':x { x.len_utf8() } / "bb":x { x.len() };
        hidden -> usize  = (leaf:x { usize::from(x.is_name()) })?:found { found.map_or(Point { x: 7 }.x, |x| x + 1) };
        leaf -> Ast      = 'a':c { Ast::Name(c) };
    }
    assert_eq!(retyped().parse("abc"), Ok(3));
    assert_eq!(apart().parse("bb"), Ok(2));
    assert_eq!((hidden().parse("a"), hidden().parse("")), (Ok(2), Ok(7)));
}

#[test]
fn bindings_steer_the_parse() {
    grammar! {
        quoted -> &'input str  = ['"' '\'']:quote <[c if c != quote]*>:text [c if c == quote] $text;
        netstring -> &'input str = [0-9]+ $#:length ':' <.^(length)>:text ',' $text;
        element -> ()          = '<' <[a-z]+>:open '>' element* "</" <[a-z]+>:close &{ open == close } '>';
        dynamic                = [0-9] $#:n 'x'^(n);
    }
    assert_eq!(quoted().parse("'a\"b'"), Ok("a\"b"));
    assert_eq!(netstring().parse("3:a,c,"), Ok("a,c"));
    assert!(netstring().matches("0:,") && !netstring().matches("99999999999:,"));
    assert!(element().matches("<a><b></b></a>") && !element().matches("<a><b></a></b>"));
    assert!(dynamic().matches("2xx") && !dynamic().matches("2x"));
}

thread_local! {
    static ACTIONS: Cell<u32> = const { Cell::new(0) };
    static CONVERSIONS: Cell<u32> = const { Cell::new(0) };
}

struct Counted;

impl From<Counted> for Value {
    fn from(_: Counted) -> Self {
        CONVERSIONS.set(CONVERSIONS.get() + 1);
        Value::Nil
    }
}

#[test]
fn actions_run_on_the_successful_path_and_not_where_only_the_outcome_matters() {
    grammar! {
        acting -> Counted = 'a' { ACTIONS.set(ACTIONS.get() + 1); Counted };
        unread -> ()      = acting*;
        peeking -> ()     = &acting !(acting 'x') <acting>;
        list              = acting*;
        unread_list       = acting* ';';
    }
    assert_eq!((unread().parse("aaa"), ACTIONS.take()), (Ok(()), 3));
    assert_eq!((unread().matches("aaa"), ACTIONS.take()), (true, 0));
    assert_eq!((peeking().parse("a"), ACTIONS.take()), (Ok(()), 0));
    assert_eq!((list().parse("aa").is_ok(), ACTIONS.take(), CONVERSIONS.take()), (true, 2, 2));
    assert_eq!((unread_list().parse("aa;").is_ok(), ACTIONS.take(), CONVERSIONS.take()), (true, 2, 0));
}

#[test]
fn a_tuple_pattern_takes_a_value_apart() {
    #[derive(Debug, PartialEq)]
    struct Unique(char);

    grammar! {
        flat -> (Unique, usize)   = spanned(unique):(value, span) { (value, span.end) };
        nested -> (Unique, char)  = spanned(pair):((first, _), _) pair:(_, (second,)) $<first, second>;
        tested -> Unique          = spanned(unique+):(all, span) &{ span.len() == 2 } { all.into_iter().next().unwrap() };
        folded -> (u32, u32)      = { (0, 1) }:(a, b) ('.' { (b, a + b) }:(a, b) '!')* '.'? $<a, b>;
        kept -> (char, std::ops::Range<usize>) = spanned(.):(c, _) &{ c == 'x' };
        either -> char            = (pair:(_, (c,)) '!' / .:c) $c;
        pair -> (Unique, (char,)) = unique:u .:c { (u, (c,)) };
        unique -> Unique          = [a-z]:c { Unique(c) };
    }
    assert_eq!(flat().parse("a"), Ok((Unique('a'), 1)));
    assert_eq!(nested().parse("a1b2"), Ok((Unique('a'), '2')));
    assert!(tested().matches("ab") && !tested().matches("abc") && tested().parse("ab") == Ok(Unique('a')));
    assert_eq!(folded().parse(".!.!.!."), Ok((2, 3)));
    assert_eq!(kept().parse("x"), Ok(('x', 0..1)));
    assert_eq!([either().parse("a1!"), either().parse("a")], [Ok('1'), Ok('a')]);
}

#[test]
fn in_a_dynamic_rule_it_takes_a_value_apart() {
    grammar! {
        swapped = spanned(triple):((a, _, c), (_, end)) $<end, c, a>;
        triple  = .:a .:b .:c $<a, b, c>;
        single  = .:(head, tail) $<head, tail>;
    }
    assert_eq!(swapped().parse("xyz"), Ok(peg_core::Value::from((3, 'z', 'x'))));
    assert_eq!(single().parse("x"), Ok(peg_core::Value::from(((), ()))));
}

#[test]
fn an_action_in_a_loop_may_be_there_for_its_effect() {
    use std::cell::RefCell;
    use std::collections::BTreeSet;

    grammar! {
        #[allow(warnings)]
        distinct -> usize = empty:set ([a-z]:x { set.borrow_mut().insert(x) })* { set.borrow().len() };
        empty -> std::rc::Rc<RefCell<BTreeSet<char>>> = { std::rc::Rc::default() };
        #[allow(unused_value)]
        first -> u8 = digit:a (digit:b { a.saturating_add(b) })* $a;
        digit -> u8 = [0-9] $#;
    }
    assert_eq!((distinct().parse("abab"), first().parse("123")), (Ok(2), Ok(1)));
}
