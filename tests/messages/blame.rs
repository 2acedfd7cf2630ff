//! An error names the place and the thing that a reader would blame.

use peg_core::{ErrorKind, Parser, grammar};

fn says<'a>(parser: impl Parser<&'a str>, input: &'a str) -> String {
    parser.parse(input).err().unwrap().to_string()
}

#[test]
fn a_keyword_is_not_taken_for_the_prefix_of_a_string() {
    grammar! {
        _ = ' '*;
        #[expected("a name")]
        name -> () = !(("let" / "return") ![a-z]) [a-z]+;
        #[expected("a string")]
        string -> () = nameless;
        nameless -> () = ("rb" / 'r')? '"' [^ '"']* '"';
        #[expected("a number")]
        number -> () = 'x' [0-9]+;
        #[spaced(word = [a-z])] {
            named -> ()   = "let" (string / name);
            unnamed -> () = "let" (nameless / name);
            literal -> () = "let" (string / number);
        }
    }
    let expected = r#"line 1, column 5: expected a name or a string, found the reserved word "return""#;
    assert_eq!(says(named(), "let return"), expected);
    assert!(says(unnamed(), "let return").ends_with(r#""return" is not allowed here"#));
    assert_eq!(says(literal(), "let red"), r#"line 1, column 5: expected a number or a string, found "red""#);
    assert_eq!(says(literal(), "let xy"), "line 1, column 6: expected [0-9], found 'y'");
}

#[test]
fn what_a_lookahead_forbids_is_not_expected() {
    grammar! {
        _ = ' '*;
        role -> ()      = "admin" / "editor" / "user";
        staff -> ()     = ("admin" / "editor") ![a-z];
        guest -> ()     = !"admin" role;
        outsider -> ()  = !staff role;
        prefixed -> ()  = !'e' !"ad" role;
        vowel -> ()     = &[a e x] role;
        either -> ()    = !"admin" role / "admin" '!';
        longer -> ()    = !("admin" '!') role;
        later -> ()     = !"admin" '.' role;
        #[spaced(word = [a-z])]
        spaced -> ()    = "as" !"admin" ("admin" / "user");
    }
    let expected = |error: peg_core::Error| error.expected().collect::<Vec<&str>>().join(" ").replace('"', "");
    assert_eq!(expected(guest().parse("x").unwrap_err()), "editor user");
    assert_eq!(expected(outsider().parse("x").unwrap_err()), "user");
    assert_eq!(expected(prefixed().parse("x").unwrap_err()), "user");
    assert_eq!(expected(vowel().parse("x").unwrap_err()), "admin editor");
    assert_eq!(expected(spaced().parse("as  x").unwrap_err()), "user");
    for error in [either().parse("x"), longer().parse("x"), later().parse(".x")] {
        assert_eq!(expected(error.unwrap_err()), "admin editor user");
    }
}

#[test]
fn a_rule_that_leads_to_one_with_words_finds_whole_ones() {
    grammar! {
        _ = ' '*;
        file -> () = statement '\n';
        #[spaced(word = [a-z])]
        statement -> () = "else" ':';
    }
    assert_eq!(says(file(), "else iffy\n"), r#"line 1, column 6: expected ':', found "iffy""#);
}

#[test]
fn a_rule_that_has_read_only_white_space_goes_by_its_name() {
    grammar! {
        margin -> usize = (' '* '\n')* <' '*>:text { text.len() };
        #[expected("an indented block")] {
            measured(outer: usize) -> () = '\n' margin:inner &{ inner > outer };
            spelt(outer: &str) -> ()     = '\n' literal(outer) ' '+;
        }
        by_width -> () = ':' measured(2) 'x';
        by_text -> ()  = ':' spelt("  ") 'x';
    }
    assert_eq!(says(by_width(), ":\nx"), "line 2, column 1: expected an indented block, found 'x'");
    assert_eq!(says(by_width(), ":\n\n  x"), "line 3, column 3: expected an indented block, found 'x'");
    assert_eq!(says(by_text(), ":\n  x"), "line 2, column 3: expected an indented block, found 'x'");
}

#[test]
fn a_slip_is_counted_in_letters_of_any_script() {
    grammar! {
        #[spaced(word = [c if c.is_alphabetic()])]
        program -> () = (("да" / "тогда" / "иначе"i / "wähle"i) ';')*;
        _             = ' '*;
    }
    for (typed, meant) in [("тогад", "тогда"), ("тода", "тогда"), ("ИНАЕЧ", "ИНАЧЕ"), ("WÄHEL", "WÄHLE"), ("ад", "да")]
    {
        let input = format!("{typed};");
        assert!(says(program(), &input).ends_with(&format!("did you mean \"{meant}\"?")), "{typed}");
        assert_eq!(program().repair(&input).text(), Some(&*format!("{meant};")));
    }
    assert!(!says(program(), "до;").contains("did you mean"));
}

#[test]
fn a_recovered_error_stands_where_it_would_without_recover() {
    grammar! {
        _ = ' '*;
        #[spaced] {
            sum -> u32        = digit:a ('+' digit:b { a + b }:a)* $a;
            end -> ()         = recover(';' {}, [^ ';' '.']* ';'? {});
            direct -> ()      = sum recover(';' {}, {}) .*;
            lines -> Vec<u32> = (sum:n end '.' $n)*;
        }
        digit -> u32 = [0-9] $#;
    }
    assert_eq!(says(direct(), "1+;"), "line 1, column 3: expected [0-9], found ';'");
    assert_eq!(says(direct(), "1 2"), "line 1, column 3: expected ';', found '2'");
    let input = "1+;.2;.3 + 4 + ;.5.";
    let (values, errors) = lines().parse_recovering(input);
    assert_eq!(values, Some(vec![1, 2, 7, 5]));
    assert!(errors.iter().map(peg_core::Error::offset).eq([2, 15, 18]));
    assert_eq!(lines().always_memoise().parse_recovering(input).1, errors);
}

#[test]
fn an_error_on_a_byte_order_mark_says_how_to_drop_it() {
    grammar! { text -> () = 'a'+; }
    grammar! { type Input = [u8]; bytes -> () = 'a'+; }
    for error in [text().parse("\u{FEFF}a"), bytes().parse(b"\xEF\xBB\xBFa"), bytes().parse(b"\xFF\xFEa\0")] {
        assert!(error.unwrap_err().to_string().contains("`peg_core::decode`"));
    }
    let error = text().records(&b"\xFF\xFEa\0"[..]).next().unwrap().unwrap_err();
    assert!(error.to_string().contains("`peg_core::Decoder`"));
    assert!(!says(text(), "b").contains("decode"));
}

#[test]
fn too_many_steps_advises_memo_only_where_that_can_help() {
    grammar! {
        #![allow(exponential_time)]
        type Env = Box<u32>;
        counted -> ()              = '(' { **env += 1 } counted '!' / '(' { **env += 2 } counted ')' / &{ **env > 0 } 'x';
        with(end: Box<char>) -> () = '(' with(end.clone()) '!' / '(' with(end) ')' / [c if c == *end];
    }
    let input = "(".repeat(40);
    let errors = [counted().max_steps(9999).parse(&input), with('x'.into()).max_steps(9999).parse(&input)]
        .map(Result::unwrap_err);
    assert!(errors.iter().all(|error| error.kind() == ErrorKind::TooManySteps));
    assert_eq!(errors.map(|error| error.to_string().contains("`memo`")), [false, true]);
}
