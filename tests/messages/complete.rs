//! `complete`.

use peg_core::{Completion, Parser, grammar};

grammar! {
    type Env = bool;
    program -> ()   = ws statement*;
    statement -> () = key("while") value { *env = true } open statement* close { *env = false }
                    / key("break") &{ *env } end
                    / key("print"i) value end
                    / "#include" ws string end
                    / variable ":=" ws value end;
    key(word) -> () = word ![a-z] ws;
    open -> ()      = '{' ws;
    close -> ()     = '}' ws;
    end -> ()       = ';' ws;
    #[expected("a value")]
    value -> ()     = (variable / string / [0-9]+ ws / key("nil")) ++ (("<=" / ['<' '+']) ws);
    #[expected("a variable")]
    variable -> ()  = !key("while" / "break" / "print"i / "nil") [a-z]+ ws;
    string -> ()    = '"' [^ '"']* '"' ws;
    #[blank]
    ws -> ()        = ([' ' '\n'] / "//" [^ '\n']*)*;
}

/// The part that a completion replaces, the literals, and the names.
fn offered(text: &str) -> String {
    let completion: Completion = program().complete(text);
    let (literals, names): (Vec<&str>, Vec<&str>) = (completion.literals().collect(), completion.names().collect());
    format!("{}|{}|{}", &text[completion.start()..], literals.join(" "), names.join(", "))
}

#[test]
fn literals_begin_with_what_has_been_typed() {
    assert_eq!(offered(""), "|#include print while|a variable");
    assert_eq!(offered("a := 1; wh"), "wh|while|a variable");
    assert_eq!(offered("PRI"), "PRI|print|a variable");
    assert_eq!(offered("WH"), "WH||a variable");
    assert_eq!(offered("print "), "|nil|a value, a variable");
    assert_eq!(offered("print a "), "|+ ; < <=|");
}

#[test]
fn a_literal_may_start_before_the_word() {
    assert_eq!(offered("#inc"), "#inc|#include|");
    assert_eq!(offered("a :"), ":|:=|");
    assert_eq!(offered("print a <"), "<|< <=|");
}

#[test]
fn tests_and_the_environment_are_obeyed() {
    assert_eq!(offered("while a { br"), "br|break|a variable");
    assert_eq!(offered("while a { } br"), "br||a variable");
    assert!(program().with_env(true).complete("br").literals().eq(["break"]));
}

#[test]
fn nothing_is_offered_in_a_string_or_a_comment() {
    assert_eq!(offered("print \"a wh"), "wh||");
    assert_eq!(offered("// wh"), "wh||");
    assert_eq!(offered("// a\nwh"), "wh|while|a variable");
}

#[test]
fn earlier_errors_do_not_stop_it() {
    assert_eq!(offered("a = 1; print print 2; while a { b := 1 c := 2; br"), "br|break|a variable");
    assert_eq!(offered(&format!("{}@ @ @ @ a := n", "a := 1;\n".repeat(1000))), "n|nil|a value, a variable");
    assert_eq!(offered("a := 1; } pr"), "pr|print|a variable");
}

#[test]
fn the_end_of_the_input_hides_nothing() {
    grammar! {
        #[spaced(word = [a-z '-'])] {
            file -> ()  = block eof;
            stop -> ()  = "end" / eof;
            block -> () = (!stop ~ ("begin" block "end" / "no-op"))*;
        }
        _ = (' ' / "//" [^ '\n']*)*;
    }
    assert!(file().complete("begin ").literals().eq(["begin", "end", "no-op"]));
    assert_eq!((file().complete("no-").start(), file().complete("no-").literals().len()), (0, 1));
}

#[test]
fn over_tokens_there_are_names() {
    grammar! {
        type Input = [i32];
        pair -> () = [0] positive;
        #[expected("a positive number")]
        positive -> () = [1..];
    }
    let completion: Completion = pair().complete(&[0]);
    assert!(completion.start() == 1 && completion.names().eq(["a positive number"]));
}

#[test]
fn within_names_the_rules_that_go_on() {
    let within = |text: &str| crate::languages::braces::file().complete(text).within().collect::<Vec<&str>>().join(" ");
    assert_eq!(within("fn f(a, b"), "file function");
    assert_eq!(within("fn f() { g; if h(i"), "file function block statement sum call");
    assert_eq!(within("f"), "");
}

#[test]
fn a_lookahead_hides_nothing_and_a_token_is_not_taken_apart() {
    grammar! {
        #[spaced(word = [a-z 'é' 'É'])] {
            line -> () = &(("get" / "put") [a-z]) ("get" / "put") [a-z] / &([0-9]:digit) &{ digit > '0' } size ("été"i / '×' / '≤');
        }
        #[expected("a size")]
        size -> () = [0-9]+ ("kb" / "mb")?;
        _ = ' '*;
    }
    let literals = |text: &str| line().complete(text).literals().collect::<Vec<&str>>().join(" ");
    assert_eq!(["", "g", "1 ", "1 É"].map(literals), ["get put", "get", "× été ≤", "été"]);
}

#[test]
fn within_leaves_out_a_rule_that_cannot_go_on_with_the_word() {
    peg_core::grammar! {
        #[spaced] {
            test -> () = "if" (call / name) "then";
            call -> () = name '(' ')';
        }
        name -> () = [a-z]+;
        _          = ' '*;
    }
    assert!(test().complete("if a th").within().eq(["test"]));
    assert!(test().complete("if a ").within().eq(["test", "call"]));
}

#[test]
fn a_name_may_hold_signs() {
    grammar! {
        #[spaced] sheet -> () = (name ':' name ++ '+' ';')*;
        #[expected("a name")]
        name -> () = [a-z] [a-z '-']*;
        _ = ' '*;
    }
    for (text, start) in [("a:b; font-fa", 5), ("a:b; x-font-", 5), ("a:b+c", 4)] {
        let completion = sheet().complete(text);
        assert_eq!((completion.start(), completion.names().collect()), (start, vec!["a name"]), "{text}");
    }
}

#[test]
fn long_statements_before_the_cursor_count_as_short_ones_do() {
    grammar! {
        #[spaced(word = [a-z])] {
            file -> ()   = item* eof;
            #[hidden]
            item -> ()   = branch / block / record / call;
            branch -> () = "if" name item ("else" item)?;
            block -> ()  = '{' item* '}';
            record -> () = '{' name ':' name '}';
            call -> ()   = name '(' name ** ',' ')' ';';
        }
        #[token]
        name -> () = !(("if" / "else") ![a-z]) [a-z]+;
        _ = [' ' '\n']*;
    }
    let told = |text: String| {
        let completion = file().complete(&*text);
        (completion.literals().collect::<Vec<_>>().join(" "), completion.within().collect::<Vec<_>>().join(" "))
    };
    for arguments in [0, 8, 80] {
        let (call, gap) = (format!("f({}a);\n", "a, ".repeat(arguments)), " ".repeat(2 * arguments));
        assert_eq!(told(call.repeat(9)), ("if {".into(), "file".into()));
        assert_eq!(told(format!("if a g();\n{call}{gap}")), ("if {".into(), "file".into()));
        assert_eq!(told(format!("{{ {call}g{} ", "g".repeat(2 * arguments))), ("(".into(), "file block call".into()));
    }
}

#[test]
fn the_end_of_an_operator_starts_no_other() {
    grammar! {
        #[spaced]
        test -> () = ('!'* [a-z]) ++ ("&&" / '&');
        _ = ' '*;
    }
    let completion = test().complete("a &&");
    assert_eq!((completion.start(), completion.literals().collect::<Vec<_>>()), (4, vec!["!"]));
}
