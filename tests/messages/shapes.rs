//! The shapes of trees, fields and siblings.

use std::iter::successors;

use peg_core::{Node, Parser, grammar};

use crate::languages::braces;

fn shape(node: Node<'_, &str>) -> String {
    let children: Vec<String> = node.children().map(shape).collect();
    format!("{}({})", node.rule(), if children.is_empty() { node.text().to_string() } else { children.join(" ") })
}

fn texts<'t>(nodes: impl IntoIterator<Item = Node<'t, &'static str>>) -> Vec<&'static str> {
    nodes.into_iter().map(|node| node.text()).collect()
}

#[test]
fn rules_are_hidden_collapsed_or_tokens() {
    let shape = |text| shape(braces::statement().syntax(text).root());
    assert_eq!(shape(" 12 ;"), "statement(number(12))");
    assert_eq!(shape("a + b * 1;"), "statement(sum(name(a) sum(name(b) number(1))))");
    // Brackets are more than blanks.
    assert_eq!(shape("( a );"), "statement(sum(name(a)))");
}

#[test]
fn the_root_is_a_node_whatever_its_shape() {
    grammar! {
        #[hidden] pair -> ()   = only only;
        #[collapse] only -> () = letter;
        letter -> ()           = [a-z];
    }
    assert_eq!(
        [shape(pair().syntax("ab").root()), shape(only().syntax("a").root())],
        ["pair(letter(a) letter(b))", "only(letter(a))"]
    );
}

#[test]
fn a_binding_names_the_nodes_of_its_element() {
    let tree = braces::function().syntax("fn f(a, b) { if c + d * e {} while g {} }");
    let function = tree.root();
    assert_eq!([texts(function.field("name")), texts(function.fields("parameters"))], [vec!["f"], vec!["a", "b"]]);
    let statements: Vec<_> = function.field("body").unwrap().children().collect();
    assert_eq!(texts(statements.iter().flat_map(|it| it.fields("test"))), ["c + d * e", "g"]);
    assert_eq!((statements[0].field("otherwise"), statements[1].field("then")), (None, None));
    let sum = statements[0].field("test").unwrap();
    assert_eq!([texts(sum.fields("left")), texts(sum.fields("right"))], [["c"], ["d * e"]]);
}

#[test]
fn fields_pass_through_hidden_rules_and_shared_starts() {
    grammar! {
        entry -> usize       = word:key '=' value { key } / word:flag '!' { flag };
        #[hidden] value -> () = word:_first (',' word:_rest)*;
        word -> usize        = <[a-z]+>:text { text.len() };
    }
    let fields = |text| {
        let tree = entry().syntax(text);
        ["key", "flag", "first", "rest"].map(|name| texts(tree.root().fields(name)).concat())
    };
    assert_eq!([fields("a=b,c,d"), fields("a!")], [["a", "", "b", "cd"], ["", "a", "", ""]]);
}

#[test]
#[should_panic(expected = "the rule `function` has no field `nmae`; it has [\"body\", \"name\", \"parameters\"]")]
fn a_field_that_the_rule_lacks_is_refused() {
    let _ = braces::function().syntax("fn f() {}").root().field("nmae");
}

#[test]
fn siblings_are_the_children_of_one_parent() {
    let tree = braces::function().syntax("fn f(a, b) { c; }");
    assert_eq!(texts(successors(tree.root().children().next(), Node::next_sibling)), ["f", "a", "b", "{ c; }"]);
    assert_eq!(texts(successors(tree.root().children().last(), Node::previous_sibling)), ["{ c; }", "b", "a", "f"]);
    assert_eq!((tree.root().next_sibling(), tree.root().previous_sibling()), (None, None));
}
