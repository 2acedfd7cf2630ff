//! Operator tables.

use peg_core::combinator::{Level, character, precedence};
use peg_core::{ErrorKind, Parser, Value, grammar};

fn infix(left: &str, operator: char, right: &str) -> String {
    format!("({left}{operator}{right})")
}

grammar! {
    table -> String = precedence(atom, a, b) {
        nonassoc '<' { infix(&a, '<', &b) };
        left [-+]:op { infix(&a, op, &b) };
        left '*' { infix(&a, '*', &b) };
        right '^' { infix(&a, '^', &b) };
        prefix '-' { format!("(-{b})") };
        postfix '!' { format!("({a}!)") };
    };
    atom -> String = 'x' { "x".to_string() } / '(' table:inner ')' $inner;

    comparison -> String = sum:a ('<' sum:b { infix(&a, '<', &b) }:a)? $a;
    sum -> String        = product:a ([-+]:op product:b { infix(&a, op, &b) }:a)* $a;
    product -> String    = power:a ('*' power:b { infix(&a, '*', &b) }:a)* $a;
    power -> String      = negation:a ('^' power:b { infix(&a, '^', &b) }:a)? $a;
    negation -> String   = '-' negation:b { format!("(-{b})") } / factorial;
    factorial -> String  = primary:a ('!' { format!("({a}!)") }:a)* $a;
    primary -> String    = 'x' { "x".to_string() } / '(' comparison:inner ')' $inner;
}

fn by_hand<'a>() -> impl Parser<&'a str, Output = String> {
    let apply = |a: String, operator: char, b: String| infix(&a, operator, &b);
    precedence(
        atom(),
        [
            Level::nonassoc(character('<'), apply),
            Level::left(peg_core::combinator::choice((character('-'), character('+'))), apply),
            Level::left(character('*'), apply),
            Level::right(character('^'), apply),
            Level::prefix(character('-'), |_, b| format!("(-{b})")),
            Level::postfix(character('!'), |a, _| format!("({a}!)")),
        ],
    )
}

#[test]
fn every_fixity_groups_as_it_should() {
    assert_eq!(table().parse("x-x-x*x^x^-x!<x").unwrap(), "(((x-x)-(x*(x^(x^(-(x!))))))<x)");
    assert_eq!(table().parse("x<x<x").unwrap_err().offset(), 3);
}

#[test]
fn a_table_equals_a_rule_for_each_level() {
    let pieces: [&str; 16] =
        ["<x", "+x", "-x", "*x", "^x", "!", "^-x", "*-x", "<-x", "+(x", "*(x", ")", ")", "-", "x", "<"];
    let mut random = fastrand::Rng::with_seed(7);
    let mut accepted: usize = 0;
    let texts: Vec<String> = (0..3000)
        .map(|_| (0..random.usize(..7)).fold("x".to_string(), |text, _| text + random.choice(pieces).unwrap()))
        .collect();
    for text in &texts {
        let layered = comparison().parse(text);
        assert_eq!(table().parse(text), layered, "{text}");
        assert_eq!(table().always_memoise().parse(text), layered, "{text}");
        assert_eq!(table().parse_prefix(text), comparison().parse_prefix(text), "{text}");
        assert_eq!(table().matches(text), layered.is_ok(), "{text}");
        accepted += usize::from(layered.is_ok());
        assert_eq!(
            by_hand().parse(text).map_err(|error| error.offset()),
            layered.map_err(|error| error.offset()),
            "{text}"
        );
    }
    assert!((500..2500).contains(&accepted), "{accepted}");
}

#[test]
fn loose_prefix_and_postfix_operators_take_in_tighter_ones() {
    grammar! {
        loose -> String = precedence(atom, a, b) {
            postfix '?' { format!("({a}?)") };
            left '&' { infix(&a, '&', &b) };
            prefix '~' { format!("(~{b})") };
            left '+' { infix(&a, '+', &b) };
        };
        atom -> String = <'x'>:x { x.to_string() };
    }
    assert_eq!(loose().parse("~x+x&x?").unwrap(), "(((~(x+x))&x)?)");
    assert_eq!(loose().parse("x+~x+x&x").unwrap(), "((x+(~(x+x)))&x)");
}

#[test]
fn long_chains_are_read_or_refused() {
    grammar! {
        count -> u32 = precedence(one, a, b) { left '+' { a + b }; right '^' { a + b }; prefix '-' { b }; };
        one -> u32 = 'x' { 1 };
    }
    assert_eq!(count().parse(&("x+".repeat(100_000) + "x")), Ok(100_001));
    for piece in ["x^", "-"] {
        assert_eq!(count().parse(&(piece.repeat(100_000) + "x")).unwrap_err().kind(), ErrorKind::TooDeep);
    }
}

#[test]
fn a_table_takes_parameters_and_fallible_actions() {
    grammar! {
        modular(operand -> u32, modulus: u32) -> u32 = precedence(operand, a, b) {
            left '+' { (a + b) % modulus };
            left '/' ~ {? a.checked_div(b).ok_or("division by zero") };
        };
        digit -> u32 = [0-9] $#;
        clock -> u32 = modular(digit, 12);
    }
    assert_eq!(clock().parse("9+8/2"), Ok(1));
    assert_eq!(clock().parse("1/0").unwrap_err().message(), Some("division by zero"));
}

#[test]
fn a_dynamic_table_over_tokens() {
    grammar! {
        type Input = [Value];
        tree = precedence([Value::Int(_)], a, b) {
            left #ADD $<a, b, #ADD> / #SUB $<a, b, #SUB>;
            right #POW:op $<a, b, op>;
            prefix #SUB $<b, #NEG>;
        };
    }
    let [sub, pow] = ["SUB", "POW"].map(Value::symbol);
    let tokens: [Value; 6] = [1.into(), sub.clone(), sub, 2.into(), pow, 3.into()];
    assert_eq!(tree().parse(&tokens).unwrap().to_string(), "(1, ((2, #NEG), 3, #POW), #SUB)");
}

#[test]
fn a_spaced_table_builds_a_tree_that_is_not_clone() {
    #[derive(Debug, PartialEq)]
    enum Ast<'a> {
        Name(&'a str),
        Node(&'static str, Vec<Ast<'a>>),
    }
    use Ast::{Name, Node};
    grammar! {
        #[spaced(word = letter)]
        expr -> Ast<'input> = precedence(name, a, b) {
            right '?' expr:then ':' { Node("if", vec![a, then, b]) };
            left "or" { Node("or", vec![a, b]) };
            prefix "not" { Node("not", vec![b]) };
            nonassoc "<=" { Node("<=", vec![a, b]) } / '<' { Node("<", vec![a, b]) };
            postfix '[' expr:index ']' { Node("index", vec![a, index]) };
        };
        name -> Ast<'input> = <letter+>:text { Name(text) };
        letter = [a-z];
        _ = ' '*;
    }
    let index = Node("index", vec![Name("v"), Node("or", vec![Name("i"), Name("j")])]);
    let test = Node("not", vec![Node("<=", vec![Name("note"), index])]);
    assert_eq!(expr().parse(" not note <= v [ i or j ] ? y : n"), Ok(Node("if", vec![test, Name("y"), Name("n")])));
    assert!(!expr().matches("a order"));
}

#[test]
fn an_operand_costs_one_climb_rather_than_a_call_for_each_level() {
    let text: String = "(".repeat(30) + "x" + &")".repeat(30);
    let calls = |trace: peg_core::Trace| trace.to_string().lines().count();
    assert!(2 * calls(table().trace(&text)) < calls(comparison().trace(&text)));
}

#[test]
fn a_loose_prefix_operator_does_not_let_a_nonassoc_one_chain() {
    grammar! {
        expr -> String = precedence(atom, a, b) {
            left     '|' { format!("({a}|{b})") };
            prefix   '!' { format!("(!{b})") };
            nonassoc '<' { format!("({a}<{b})") };
            left     '+' { format!("({a}+{b})") };
            right    '^' { format!("({a}^{b})") };
            prefix   '-' { format!("(-{b})") };
        };
        atom -> String = [a-z]:c { c.to_string() } / '(' expr:e ')' $e;
    }
    for input in ["!b<c<d", "a+!b<c<d", "a+b^!c<d<e", "-!b<c<d", "a+!!b<c<d", "a+!b+!c<d<e"] {
        assert_eq!(expr().parse(input).unwrap_err().offset(), input.len() - 2, "{input}");
        assert!(!expr().always_memoise().matches(input) && !expr().matches(input), "{input}");
    }
    for (input, tree) in [("a+!b<c|d", "((a+(!(b<c)))|d)"), ("a+(!b<c)<d", "((a+(!(b<c)))<d)")] {
        assert_eq!([expr().parse(input).unwrap(), expr().always_memoise().parse(input).unwrap()], [tree, tree]);
    }
}

#[test]
fn a_fourth_name_is_the_span_of_the_whole_expression() {
    grammar! {
        #![spaced]
        spans -> String = precedence(atom, a, b, at) {
            left    '+' { format!("{a}{b}[{at:?}]") } / '-' { a + &b };
            right   '/' {? if b.is_empty() { Ok(format!("{a}[{at:?}]")) } else { Err(format!("at {}", at.start)) } };
            prefix  '~' { format!("{b}[{at:?}]") };
            postfix '!' { format!("{a}[{at:?}]") };
        };
        atom -> String = [a-z] { String::new() } / '(' spans:inside ')' $inside;
        dynamic = precedence([a-z], a, b, span) { left '+' $<a, b, span>; };
        _ = ' '*;
    }
    let all = |input: &str| spans().parse_prefix(input).unwrap().0;
    assert_eq!(all(" a + b + c "), "[1..6][1..10]");
    assert_eq!(all(" ( a + b ) + ( c ) "), "[3..8][1..18]");
    assert_eq!(all("a + ~ b ! - c / d"), "[6..9][4..9][0..9][12..17]");
    assert_eq!(dynamic().parse(" a + b"), Ok(peg_core::Value::from(('a', 'b', 1..6))));
}
