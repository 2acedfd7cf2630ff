//! `syntax`.

use crate::common::{assert_linear, nest, on_small_stack, ran};
use peg_core::combinator::{character, repeat, seq};
use peg_core::{ErrorKind, Input, Node, Parser, Syntax, grammar};

grammar! {
    #[spaced(word = [a-z])] {
        file -> ()      = statement* eof;
        statement -> () = "let" name '=' sum ';' / '{' block '}';
        block -> ()     = statement*;
        sum -> () = precedence(atom, _a, _b) {
            left ('+' / '-') {};
            prefix '-' {};
            right '^' {};
            postfix '!' {};
        };
        atom -> () = name / '(' sum ')';
    }
    name -> ()    = [a-z 'é']+;
    comment -> () = '#' [^ '\n']*;
    _             = ([' ' '\n'] / comment)*;
}

/// The nodes as `rule(children)`, or as their text if they have none.
fn shape(node: Node<'_, &str>) -> String {
    let children: Vec<String> = node.children().map(shape).collect();
    format!("{}({})", node.rule(), if children.is_empty() { node.text().to_string() } else { children.join(" ") })
}

fn rules<I: Input<Slice = I>>(tree: &Syntax<I>) -> String {
    tree.root().descendants().map(|node| node.rule()).collect::<Vec<&str>>().join(" ")
}

#[test]
fn the_leaves_are_the_input() {
    let input: &str = " let é=(a); # one\n{}\n";
    let tree: Syntax<&str> = file().syntax(input);
    let leaves: Vec<String> =
        tree.leaves().map(|leaf| if leaf.is_blank() { format!("<{leaf}>") } else { leaf.to_string() }).collect();
    assert_eq!(leaves.join("|"), "< >|let|< >|é|=|(|a|)|;|< >|<# one>|<\n>|{|}|<\n>");
    assert!(tree.errors().is_empty() && tree.root().text() == input);
    assert_eq!(
        shape(tree.root()),
        "file(statement(name(é) sum(atom(sum(atom(name(a)))))) comment(# one) statement(block()))"
    );
}

#[test]
fn a_leaf_is_blank_by_what_its_rule_matches_or_declares() {
    grammar! {
        words -> ()   = [a-z] ++ (gap / note / comment / space);
        space -> ()   = [c if c.is_whitespace()]+;
        gap -> ()     = ';' [c if c.is_whitespace() || c == ';']*;
        comment -> () = '#' [^ '#']* '#';
        #[blank]
        note -> ()    = '(' [a-z]* ')';
    }
    let tree: Syntax<&str> = words().syntax("a;b(c)d#e#f g");
    let blanks: Vec<String> = tree.leaves().filter(peg_core::Leaf::is_blank).map(|leaf| leaf.to_string()).collect();
    assert_eq!(blanks, ["(c)", " "]);
}

#[test]
fn nodes_know_their_rule_their_place_and_their_family() {
    let tree: Syntax<&str> = file().syntax("{ let ab = c; }");
    let node: Node<'_, &str> = tree.node_at(7).unwrap();
    assert!(node.is(name()) && !node.is(statement()) && (node.span(), node.text()) == (6..8, "ab"));
    let ancestors = std::iter::successors(node.parent(), Node::parent).map(|node| (node.rule(), node.span()));
    assert!(ancestors.eq([("statement", 2..13), ("block", 2..13), ("statement", 0..15), ("file", 0..15)]));
    assert_eq!(
        [8, 13, 15, 16].map(|offset| tree.node_at(offset).map(|node| node.span())),
        [Some(2..13), Some(0..15), Some(0..15), None]
    );
    assert_eq!(node.parent().unwrap().leaves().collect::<String>(), "let ab = c;");
}

#[test]
fn blanks_that_are_read_again_keep_their_comments() {
    let input: &str = "let a = b  # after an operand\n  # and again\n;";
    for tree in [file().syntax(input), file().always_memoise().syntax(input)] {
        assert_eq!(rules(&tree), "file statement name sum atom name comment comment");
    }
}

#[test]
fn operators_nest_as_they_group() {
    let texts = |text: &'static str| -> Vec<&str> {
        sum().syntax(text).root().descendants().filter(|node| node.is(sum())).map(|node| node.text()).collect()
    };
    assert_eq!(shape(sum().syntax("a").root()), "sum(atom(name(a)))");
    assert_eq!(shape(sum().syntax("a+b").root()), "sum(atom(name(a)) atom(name(b)))");
    assert_eq!(texts("a - b + c"), ["a - b + c", "a - b"]);
    assert_eq!(texts("a ^ b ^ c!"), ["a ^ b ^ c!", "b ^ c!", "c!"]);
    assert_eq!(texts("-a! + -(b)"), ["-a! + -(b)", "-a!", "a!", "-(b)", "b"]);
}

#[test]
fn faulty_input_has_the_repaired_tree() {
    let tree: Syntax<&str> = file().syntax("let a = ) b; # c\n{ let d e; let f = g;");
    assert_eq!(tree.leaves().collect::<String>(), tree.root().text());
    assert_eq!(tree.errors(), file().repair(tree.root().text()).errors());
    let marked = tree.leaves().filter(|leaf| leaf.is_skipped() || leaf.is_missing());
    assert!(marked.map(|leaf| (leaf.span(), leaf.parent().rule())).eq([
        (8..9, "statement"),
        (25..25, "statement"),
        (38..38, "statement")
    ]));
    let outline: &str = r##"file
  statement
    "let"
    name "a"
    "="
    skipped ")"
    sum
      atom
        name "b"
    missing ";"
  comment "# c""##;
    assert_eq!(file().syntax("let a = ) b # c").to_string(), outline);
}

#[test]
fn the_optimiser_changes_no_node() {
    grammar! {
        line -> ()   = word ':' digit+ / word '=' (letter / "\\\\")* <digit*>;
        word -> ()   = (letter / digit)+;
        letter -> () = lower / [A-Z];
        lower -> ()  = [a-z];
        digit -> ()  = !letter [0-9];
    }
    assert_eq!(rules(&line().syntax("a1:23")), "line word letter lower digit digit digit");
    assert_eq!(rules(&line().syntax("A=b\\\\C4")), "line word letter letter lower letter digit");
}

#[test]
fn only_the_actions_that_decide_are_run() {
    grammar! {
        items -> usize = item*:all { unreachable!("{all:?}") };
        item -> u8     = digit:n &{ n < 5 } { unreachable!() } / digit '!' { unreachable!() };
        digit -> u8    = [0-9]:c { c as u8 - b'0' };
    }
    assert_eq!(shape(items().syntax("17!").root()), "items(item(digit(1)) item(digit(7)))");
    assert_eq!(items().syntax("17").errors().len(), 1);
}

#[test]
fn backtracking_stays_linear_and_keeps_each_node() {
    grammar! {
        choice -> () = &{ ran(true) } group '+' / &{ ran(true) } group '-' / &{ ran(true) } group;
        group -> ()  = '(' choice ')' / 'x';
    }
    assert_linear(100, |depth| {
        let input: String = nest("(", "x", ")", depth);
        let tree: Syntax<&str> = choice().syntax(&input);
        assert!(tree.root().descendants().map(|node| node.span().start).eq((0..=depth).flat_map(|start| [start; 2])));
    });
}

#[test]
fn a_node_takes_sixteen_bytes_and_no_stack() {
    grammar! {
        list -> () = item*;
        item -> () = 'a';
    }
    let input: String = "a".repeat(100_000);
    let mut kept: Option<Syntax<&str>> = None;
    // The first long parse of a thread makes its stack.
    assert!(list().matches(&input));
    let bytes: i64 = allocation_counter::measure(|| kept = Some(list().syntax(&input))).bytes_current;
    assert!(bytes <= 16 * 100_001 + 300, "{bytes}");
    let tree: Syntax<&str> = kept.unwrap();
    assert!(
        tree.root().children().all(|child| child.parent() == Some(tree.root()))
            && tree.root().children().count() == 100_000
    );
    on_small_stack(|| {
        let input: String = vec!["a"; 20_000].join("+");
        let tree: Syntax<&str> = sum().syntax(&input);
        assert_eq!(std::iter::successors(tree.node_at(0), Node::parent).count(), 20_001);
        assert!(tree.to_string().len() < 500 * input.len() && tree.leaves().count() == input.len());
    });
}

#[test]
fn rules_of_other_grammars_are_nodes_and_told_apart() {
    mod other {
        use super::name as inner;
        peg_core::grammar! {
            use self::inner;
            pub name -> () = '<' inner '>';
        }
    }
    let tree: Syntax<&str> = other::name().syntax("<a>");
    assert!(
        tree.root()
            .descendants()
            .map(|node| (node.is(other::name()), node.is(name())))
            .eq([(true, false), (false, true)])
    );
    let by_hand = repeat(seq((name().boxed(), character(','))), ..);
    assert_eq!(shape(by_hand.syntax("a,b,").root()), "(name(a) name(b))");
}

#[test]
fn what_cannot_be_repaired_keeps_what_was_read() {
    grammar! {
        type Input = [u32];
        pairs -> () = pair*;
        pair -> ()  = [0] [1..];
    }
    assert_eq!(pairs().syntax(&[0, 1, 0, 2]).to_string(), "pairs\n  pair 0..2\n  pair 2..4");
    let tree: Syntax<&[u32]> = pairs().syntax(&[0, 1, 0, 0, 7]);
    assert_eq!(
        (tree.to_string().as_str(), tree.errors()[0].offset()),
        ("pairs\n  pair 0..2\n  2..3\n  skipped 3..5", 3)
    );
    let input: String = format!("let a = b; let c = {}", "(".repeat(10_000));
    let tree: Syntax<&str> = file().syntax(&input);
    assert_eq!((tree.leaves().collect::<String>(), tree.errors()[0].kind()), (input.clone(), ErrorKind::TooDeep));
    assert_eq!(tree.root().children().next().map(|node| node.text()), Some("let a = b;"));
}

#[test]
fn the_tree_of_valid_text_never_compares_a_large_env() {
    #[derive(Clone, Default)]
    struct Scopes(Vec<String>);
    impl PartialEq for Scopes {
        fn eq(&self, other: &Self) -> bool {
            ran(self.0 == other.0)
        }
    }
    grammar! {
        type Env = Scopes;
        #[allow(large_env)]
        blocks -> () = ('{' { env.0.push(String::new()) } ('x' &{ !env.0.is_empty() })* '}' { env.0.pop(); })*;
    }
    assert_eq!(crate::common::runs_of(|| assert!(blocks().syntax(&*"{xx}".repeat(500)).errors().is_empty())), 0);
}
