//! A mistake costs at most the item that holds it.

use peg_core::{Error, Parser, Repair, grammar};

use crate::common::{ran, runs_of};
use crate::languages::{braces, environment, functions, parameters};

/// The input with each edit in it, as `‹old→new›`, and the number of errors.
fn marked(parser: &impl for<'a> Parser<&'a str>, input: &str) -> (String, usize) {
    show(input, &parser.repair(input))
}

fn show(input: &str, repair: &Repair<&str>) -> (String, usize) {
    let (mut shown, mut mended) = (input.to_string(), input.to_string());
    for edit in repair.errors().iter().flat_map(Error::edits).rev() {
        shown.replace_range(edit.span(), &format!("‹{}→{}›", &input[edit.span()], edit.text()));
        mended.replace_range(edit.span(), edit.text());
    }
    assert_eq!(repair.text(), Some(&*mended));
    (shown.replace("›‹→", ""), repair.errors().len())
}

/// The text that a marked one was made from.
fn unmarked(shown: &str) -> String {
    shown.split('›').map(|part| part.split('→').next().unwrap().replace('‹', "")).collect()
}

#[test]
fn whatever_is_open_is_closed_on_its_own_line() {
    let lines = ["if a { while b { g(h(1‹→));}}›", "let a = g(1,‹→x);›", "g(\"two‹→\");›", "if a‹→{}›", "let‹→ x=x;›"];
    for line in lines {
        for line_break in ["\n", "\r\n", "\r"] {
            let wanted = format!("fn f() {{\n  {line}\n  h(\"a\");\n}}\n{}", functions(20)).replace('\n', line_break);
            assert_eq!(marked(&braces::file(), &unmarked(&wanted)), (wanted, 1));
        }
    }
}

#[test]
fn each_key_of_a_statement_leaves_the_others() {
    let typed = "if a + 1 {\n    let b = g(\"c\", (d));\n  } else {\n    while e { h(); }\n  }";
    let (before, after) = (functions(2) + "fn k() {\n  ", "\n  l(m);\n}\n".to_string() + &functions(2));
    for cursor in 0..=typed.len() {
        let text = [&before, &typed[..cursor], &after].concat();
        let (tree, end) = (braces::file().syntax(&*text), before.len() + cursor);
        let mut edits = tree.errors().iter().flat_map(Error::edits);
        assert!(
            edits.all(|edit| (before.len()..=end + 1).contains(&edit.span().start) && edit.span().end <= end + 1),
            "{text}\n{tree}"
        );
        let next = tree.node_at(end + 7).unwrap();
        assert_eq!(
            (next.text(), next.parent().unwrap().parent().unwrap().span().start),
            ("l(m);", before.len() - 11),
            "{text}"
        );
        assert_eq!(tree.root().children().count(), 5);
    }
}

#[test]
fn nothing_is_hidden_and_no_keyword_becomes_another() {
    for input in
        ["!fn f( {\n}\n", "fn f() {\n  a / b c d;\n}\n", "fn f() {\n  fn a { b; }\n}\n", "fn f() {\n  letter = 1;\n}\n"]
    {
        let repair = braces::file().repair(input);
        let text = repair.text().unwrap();
        assert!(!(text.contains("#!") || text.contains("//") || text.contains("let ter")), "{text}");
        let is_word = |text: &str| ["fn", "if", "while", "let"].contains(&text.trim());
        assert!(
            repair
                .errors()
                .iter()
                .flat_map(Error::edits)
                .all(|edit| !(is_word(edit.text()) && is_word(&input[edit.span()]))),
            "{text}"
        );
    }
}

#[test]
fn one_wrong_margin_is_one_error() {
    let cases = [
        "if a:\n  b\n‹     →  ›c\n  d\ne\n",
        "if a:\n    b\n    if c:\n        d\n‹   →    ›e\n    f\n    g\n",
        "if a:\n  b\nif c:\n‹→  ›d\n  e\nf\n",
        "if a:\n  b(c‹→)›\n  d\ne\n",
    ];
    for wanted in cases.iter().flat_map(|case| ["\n", "\r\n", "\r"].map(|line_break| case.replace('\n', line_break))) {
        let input = unmarked(&wanted);
        assert_eq!(marked(&parameters::file(), &input), (wanted.clone(), 1));
        assert_eq!(show(&input, &environment::file().repair(&*input)), (wanted, 1));
    }
}

#[test]
fn tests_are_met_with_text_from_the_input() {
    grammar! {
        element -> ()       = '<' name:tag '>' (element / [^ '<'])* "</" literal(tag) '>';
        other -> ()         = '<' name:tag '>' (other / [^ '<'])* "</" name:end &{ end == tag } '>';
        name -> &'input str = <[a-z]+>;
    }
    for wanted in ["<list><item>one</item><item>two‹→</item></list>›", "<list><item>one</‹itme→item›></list>"]
    {
        assert_eq!(marked(&element(), &unmarked(wanted)), (wanted.to_string(), 1));
        assert_eq!(marked(&other(), &unmarked(wanted)), (wanted.to_string(), 1));
    }
}

#[test]
fn a_value_that_is_refused_is_one_error_and_stays_a_node() {
    grammar! {
        #[spaced] days -> () = day ++ ',';
        day -> () = <[a-z]+>:name {? if name == "monday" { Ok(()) } else { Err("no such day") } };
        _ = ' '*;
    }
    let tree = days().syntax("monday, moonday, monday");
    assert!(tree.root().children().map(|day| day.text()).eq(["monday", "moonday", "monday"]));
    assert!(
        matches!(tree.errors(), [error] if error.span() == (8..15) && error.message().unwrap().starts_with("no such day"))
    );
    let tree = braces::file().syntax("fn f() { g(1, 300, 2); }");
    let numbers = tree.root().descendants().filter(|node| node.rule() == "number");
    assert!(numbers.map(|number| number.text()).eq(["1", "300", "2"]) && tree.errors().len() == 1);
}

#[test]
fn valid_text_before_a_mistake_changes_neither_its_repair_nor_its_search() {
    let wanted = "fn g() {\n  h(i(1‹→));›\n  j;\n}\n";
    let [few, many] = [20, 2000].map(|count| {
        let before = functions(count);
        let (input, parse) =
            (before.clone() + &unmarked(wanted), runs_of(|| assert!(braces::file().matches(&*before))));
        let repair = runs_of(|| assert_eq!(marked(&braces::file(), &input), (before.clone() + wanted, 1)));
        (repair, parse)
    });
    // The input is read once to the failure, and once more with the edits.
    assert_eq!(many.0 - few.0, 2 * (many.1 - few.1));
}

#[test]
fn a_long_token_takes_little_memory() {
    grammar! {
        list -> () = '[' [0-9]+ ** ',' ']' &{ ran(true) };
    }
    let input = format!("[{} 2]", "1".repeat(200_000));
    let peak = allocation_counter::measure(|| assert_eq!(list().repair(&*input).errors().len(), 1)).bytes_max;
    assert!(peak < 20 * input.len() as u64, "{peak}");
}

#[test]
fn a_tree_and_a_completion_go_the_way_of_recover() {
    grammar! {
        #[spaced(word = [a-z])] {
            file -> ()    = '{' recover(setting, junk) ** ';' '}';
            setting -> () = "set" [a-z]+ '=' [0-9];
        }
        junk -> () = [^ ';' '}']+;
        _ = ' '*;
    }
    let text = "{set a = 1; set 2 = 3; set b = 4";
    let tree = file().syntax(text);
    assert!(tree.root().children().map(|node| node.rule()).eq(["setting", "junk", "setting"]));
    assert_eq!(tree.errors()[0], file().parse_recovering(text).1[0]);
    assert_eq!(
        (tree.errors().len(), tree.errors()[0].edits(), tree.errors()[1].message()),
        (2, &[][..], Some("insert `}`"))
    );
    assert!(file().complete("{set 2 = 3; s").literals().eq(["set"]));
}

#[test]
fn a_heading_is_mended_though_its_section_is_not_indented() {
    peg_core::grammar! {
        file -> ()    = entry* section* eof;
        section -> () = '[' [a-z]+ ']' '\n' entry*;
        entry -> ()   = [a-z]+ " = " [0-9]+ '\n';
    }
    let repair = file().repair("[one\na = 1\nb = 2\n[two]\nc = 3\n");
    assert_eq!(repair.text(), Some("[one]\na = 1\nb = 2\n[two]\nc = 3\n"));
}

#[test]
fn an_item_that_has_to_be_made_up_does_not_keep_its_list_open() {
    peg_core::grammar! {
        #[spaced] {
            file -> ()   = value eof;
            value -> ()  = '{' member ** ',' '}' / '[' value ** ',' ']' / string / [0-9]+;
            member -> () = string ':' value;
        }
        string -> () = '"' [^ '"' '\n']* '"';
        _            = [' ' '\n']*;
    }
    let text = "{\n  \"a\": [\n    {\n      \"b\": 1,\n  \"c\": {\n    \"d\": 2\n  }\n}\n";
    let errors = file().repair(text).into_errors();
    assert_eq!(errors.iter().map(peg_core::Error::line).collect::<Vec<_>>(), [4], "{errors:?}");
}

#[test]
fn comments_after_an_unfinished_line_hide_nothing() {
    let comments = "  // a line that says nothing about the code\n".repeat(8);
    let text = format!("fn f() {{\n  g(\"a\n{comments}  let x = 1;\n}}\n");
    let repair = braces::file().repair(&text);
    assert_eq!((repair.errors().len(), repair.text()), (1, Some(&*text.replace("\"a", "\"a\");"))));
}

#[test]
fn a_block_is_closed_though_the_next_one_could_pass_for_a_statement() {
    grammar! {
        #[spaced(word = [a-z])] {
            program -> ()   = ("procedure" name ';' block ';')* block '.' eof;
            block -> ()     = "begin" (statement ';')* "end";
            statement -> () = block / "while" name "do" statement / name ":=" name;
        }
        name -> () = [a-z] ![a-z];
        _          = [' ' '\n']*;
    }
    let text =
        "procedure q;\nbegin\n  while a do begin\n  a := b;\nend;\nbegin\n  a := b;\n  c := d;\n  e := f;\nend.\n";
    assert_eq!(program().repair(text).text(), Some(&*text.replace("do begin", "do begin end;")));
}

#[track_caller]
fn assert_marked(parser: &impl for<'a> Parser<&'a str>, wanted: &str) {
    assert_eq!(marked(parser, &unmarked(wanted)).0, wanted);
}

#[test]
fn blocks_that_end_with_a_line_of_their_own_are_closed() {
    grammar! {
        #[spaced(word = [a-z])] {
            lines -> () = (line '\n'+)*;
            line -> ()  = ("def" / "if") word '\n' lines "end" / word+;
        }
        word -> () = !(("def" / "if" / "end") ![a-z]) [a-z '[' ']']+;
        _ = ' '*;
    }
    assert_marked(&lines(), "def a\n  def f\n    if x‹→\n  end›\n    b\n  end\nend\n");
    assert_marked(&lines(), "def f\n  a‹→\nend›\nb\nc\n");
}

grammar! {
    #[spaced(word = [a-z])] {
        pascal -> ()    = procedure* block '.';
        procedure -> () = "procedure" name ';' ("var" name ';')? block ';';
        block -> ()     = "begin" statement (';' statement)* ';'? "end";
        statement -> () = name ":=" name ('+' name)* / name ('(' name ++ ',' ')')?;
    }
    name -> () = !(("procedure" / "var" / "begin" / "end") ![a-z]) [a-z]+;
    _ = ([' ' '\n'] / '{' [^ '}']* '}')*;
}

#[test]
fn an_open_call_is_closed_though_its_name_alone_is_a_statement() {
    assert_marked(&pascal(), "begin\n  f(a,‹→x);›\n  k := k + j;\nend.");
}

#[test]
fn an_open_comment_ends_on_its_own_line() {
    assert_marked(&pascal(), "{ p‹→}›\nprocedure r;\nvar\n  k;\nbegin\n  a;\nend;\nbegin\n  b;\nend.");
}

#[test]
fn a_later_fix_never_goes_before_the_text_of_an_earlier_one() {
    for input in ["procedure t\ne\nbegin\nn nd.", "d;n\n begin(;\nr n:=\n w\nnd."] {
        assert!(pascal().matches(pascal().repair(input).text().unwrap()), "{input}");
    }
}

#[test]
fn a_string_that_may_span_lines_still_ends_on_its_own() {
    grammar! {
        #[spaced(word = [a-z])] {
            lines -> () = (line '\n')*;
            line -> ()  = "do" '\n' lines "done" / word+;
        }
        word -> () = !(("done" / "do") ![a-z]) ([a-z]+ / variable / '"' (variable / [^ '"' '$'])* '"');
        variable -> () = '$' [a-z]+;
        _ = ' '*;
    }
    assert_marked(&lines(), "do\n  echo \"f‹→\"›\ndone\ndo\n  echo $a b\n  c\ndone\nd\n");
}

#[test]
fn a_block_is_made_up_below_the_deepest_line() {
    assert_marked(&parameters::file(), "if a(‹→):\n    x›\nb\n");
}

#[test]
fn a_tree_reads_the_text_before_a_mistake_once() {
    let [short, long] = [100, 1100].map(|count| {
        let text = functions(count) + "fn k() { l( }";
        runs_of(|| assert_eq!(braces::file().syntax(&*text).errors().len(), 1))
    });
    let valid = runs_of(|| drop(braces::file().syntax(&*functions(1000))));
    assert!(long - short < valid + valid / 10, "{short}, then {long}, for {valid}");
}

#[test]
fn a_refused_statement_stays_though_its_last_operand_could_go_on() {
    grammar! {
        #[spaced] {
            file -> ()       = (assignment / sum) ++ ';';
            assignment -> () = sum:is_name '=' sum {? if is_name { Ok(()) } else { Err("not a name") } };
            sum -> bool      = [a-z] ++ '+':all { all.len() == 1 };
        }
        _ = ' '*;
    }
    let tree = file().syntax("a + b = c; d = e");
    assert!(tree.root().children().map(|node| node.rule()).eq(["assignment"; 2]) && tree.errors().len() == 1);
}

#[test]
fn half_a_keyword_at_the_end_of_a_line_leaves_its_statement() {
    grammar! {
        #[spaced(word = [a-z])] {
            file -> ()      = statement* eof;
            statement -> () = "for" name "inside" name "do" statement* "end" / name '(' ')';
        }
        name -> () = !(("for" / "inside" / "do" / "end") ![a-z]) [a-z]+;
        _ = [' ' '\n']*;
    }
    let tree = file().syntax("f()\nfor a ins\ng()\nh()\n");
    assert!(tree.root().children().map(|node| &node.text()[..3]).eq(["f()", "for", "g()", "h()"]), "{tree}");
}

#[test]
fn closers_of_two_words_are_put_in_on_lines_of_their_own() {
    grammar! {
        file -> ()      = body eof;
        body -> ()      = (_ statement line_end)*;
        statement -> () = "if" __ [0-9] line_end body _ "end" __ "if"
                        / "while" __ [0-9] line_end body _ "wend"
                        / "print" __ [0-9] ++ (_ ',' _);
        line_end -> ()  = (_ '\n')+;
        _ = ' '*;
        __ = ' '+;
    }
    let text = "while 1\n  if 2\n    if 3\n      print 4\nwend\nprint 5\n";
    let repair = file().repair(text);
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(words(repair.text().unwrap()), "while 1 if 2 if 3 print 4 end if end if wend print 5");
    assert_eq!(repair.errors().len(), 1);
    assert!(file().complete("if 1\n  print 2 ").within().any(|rule| rule == "statement"));
}

#[test]
fn an_unfinished_routine_leaves_the_next_body_alone() {
    grammar! {
        #[spaced(word = [a-z])] {
            file -> ()      = block '.' eof;
            block -> ()     = ("var" (name ';')+ / "procedure" name ';' block ';')* compound;
            compound -> ()  = "begin" (compound / name)? ++ ';' "end";
        }
        name -> () = !(("var" / "procedure" / "begin" / "end") ![a-z]) [a-z]+;
        _ = ([' ' '\n'] / '{' [^ '}']* '}')*;
    }
    for wanted in [
        "procedure a;\nvar\n  b;\nbegin\n  c;‹→end;›\n\nbegin\n  a;\nend.\n",
        "procedure a;\nbegin‹→ end;›\n\nbegin\n  a;\nend.\n",
        "procedure a;\nvar\n  b;\n  procedure c;‹→begin end;›\nbegin\n  c;\nend;\n\nbegin\n  a;\nend.\n",
        "begin\n  a‹→;›\n  { note }\n  b;\nend.\n",
    ] {
        assert_eq!(marked(&file(), &unmarked(wanted)), (wanted.into(), 1));
    }
}
