//! Patterns over trees.

use peg_core::combinator::{any, inside, preceded, repeat, symbol};
use peg_core::{ErrorKind, Parser, Stream, Tree, Value, grammar};

grammar! {
    expr   = infix(term, addop);
    term   = infix(factor, mulop);
    factor = '(' expr:x ')' $x | int;
    addop  = '+' $#ADD | '-' $#SUB;
    mulop  = '*' $#MUL | '/' $#DIV;
    infix(opnd, oper) = opnd:x (oper:op opnd:y $<x, y, op>:x)* $x;
    int    = [0-9]+ $#;
}

grammar! {
    type Input = [Value];
    eval -> i64 = [Value::Int(n)] { *n }
                / @(eval:a eval:b (#ADD { a + b } / #SUB { a - b } / #MUL { a * b } / #DIV { a / b }));
    t = @(t t) / .;
    leaves -> usize = @(leaves*):counts { counts.iter().sum() } / . { 1 };
    two -> () = @(. .);
    none -> () = @();
}

fn sum_of_ones(terms: usize) -> Value {
    expr().parse(&vec!["1"; terms].join("+")).unwrap()
}

#[test]
fn one_grammar_evaluates_the_tree_of_another() {
    assert_eq!(eval().parse(&[expr().parse("1+2*3-4").unwrap()]), Ok(3));
}

#[test]
fn descending_is_progress() {
    let tree = Value::list([Value::list([1, 2]), Value::list([3, 4])]);
    assert_eq!(t().parse(&[tree]), Ok(Value::Int(4)));
}

#[test]
fn every_element_of_a_list_or_tuple_must_be_read() {
    assert!(two().matches(&[Value::list([1, 2])]) && two().matches(&[Value::tuple([1, 2])]));
    for other in [Value::list([1]), Value::list([1, 2, 3]), Value::Int(1), Value::string("ab"), Value::Nil] {
        assert!(!two().matches(&[other]));
    }
    assert!(none().matches(&[Value::Nil]) && !none().matches(&[Value::Int(0)]));
}

#[test]
fn an_error_inside_a_tree_is_at_its_outermost_item() {
    grammar! {
        type Input = [Value];
        calls -> () = @(#CALL @(#ARG*))*;
    }
    let call = |name: &str| Value::list([Value::symbol("CALL"), Value::list([Value::symbol(name)])]);
    let error = calls().parse(&[call("ARG"), call("OTHER")]).unwrap_err();
    assert_eq!(error.offset(), 1);
    assert!(error.expected().any(|item| item == "#ARG"), "{error}");
}

#[test]
fn a_deep_tree_is_read_or_refused() {
    assert_eq!(eval().parse(&[sum_of_ones(2000)]), Ok(2000));
    let deep = [sum_of_ones(30_000)];
    assert_eq!(eval().parse(&deep).unwrap_err().kind(), ErrorKind::TooDeep);
    assert_eq!(eval().max_depth(100_000).parse(&deep), Ok(30_000));
}

#[test]
fn a_wide_tree_is_read() {
    assert_eq!(leaves().parse(&[Value::list(0..100_000)]), Ok(100_000));
}

#[test]
fn alternatives_that_descend_again_take_linear_work() {
    grammar! {
        type Input = [Value];
        depth -> usize = @(depth:n . #SUB { n + 1 }) / @(&. depth:n . #MUL { n + 1 }) / @(depth:n . . { n + 1 }) / . { 0 };
    }
    assert_eq!(depth().parse(&[sum_of_ones(400)]), Ok(399));
    let steps = |terms: usize| depth().count_steps(&[sum_of_ones(terms)]);
    assert!(steps(800) < 3 * steps(400), "{} against {}", steps(800), steps(400));
}

#[test]
fn a_slice_inside_a_tree_holds_its_elements() {
    grammar! {
        type Input = Stream<Value>;
        arguments -> Vec<Value> = @(#CALL <.*>);
    }
    let call = Value::list([Value::symbol("CALL"), 1.into(), 2.into()]);
    assert_eq!(arguments().parse(&Stream::new([call])), Ok(vec![1.into(), 2.into()]));
}

/// Not `Clone`.
enum Node {
    Tag(&'static str),
    Text(String),
    Branch(Vec<Node>),
}

impl Tree for Node {
    fn elements(&self) -> Option<impl Iterator<Item = &Self>> {
        if let Self::Branch(children) = self { Some(children.iter()) } else { None }
    }

    fn is_symbol(&self, name: &str) -> bool {
        matches!(self, Self::Tag(tag) if *tag == name)
    }
}

fn element(tag: &'static str, children: impl IntoIterator<Item = Node>) -> Node {
    Node::Branch([Node::Tag(tag)].into_iter().chain(children).collect())
}

#[test]
fn a_tree_type_of_the_users_own() {
    grammar! {
        type Input = [Node];
        bold -> Vec<&'input str> = @(#b ([Node::Text(text)] { text.as_str() })*)
                                 / @(. bold*:found { found.concat() })
                                 / . { Vec::new() };
    }
    let text = |text: &str| Node::Text(text.into());
    let page = [element("p", [text("a"), element("b", [text("b")]), element("i", [element("b", [text("c")])])])];
    assert_eq!(bold().parse(&page), Ok(vec!["b", "c"]));
}

#[test]
fn trees_by_hand() {
    fn items<'a>() -> impl Parser<&'a [Node], Output = Vec<&'a Node>> {
        inside(preceded(symbol("ul"), repeat(any(), ..)))
    }
    let lists = [element("ul", [element("li", []), element("li", [])]), element("ol", [])];
    assert_eq!(items().parse(&lists[..1]).map(|all| all.len()), Ok(2));
    assert!(!items().matches(&lists[1..]));
}
