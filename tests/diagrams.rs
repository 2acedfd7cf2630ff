//! Railroad diagrams, as the page of a whole grammar has them.
#![allow(dead_code, reason = "the rules are drawn, not run")]

use peg_core::grammar;

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let (_, rest) = text.split_once(start).unwrap_or_else(|| panic!("no {start} in {text}"));
    rest.split_once(end).unwrap().0
}

fn diagram(page: &str, rule: &str) -> String {
    let section: &str = between(page, &format!("<section id=\"rule-{rule}\">"), "</section>");
    format!("<svg{}</svg>\n", between(section, "<svg", "</svg>"))
}

/// The texts of a diagram, in the order in which they are drawn.
fn labels(page: &str, rule: &str) -> Vec<String> {
    let entities = [("&#x27;", "'"), ("&quot;", "\""), ("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")];
    let unescape = |text: &str| entities.iter().fold(text.to_string(), |text, (from, to)| text.replace(from, to));
    diagram(page, rule).split("<text").skip(1).map(|text| unescape(between(text, ">", "</text>"))).collect()
}

fn size(page: &str, rule: &str, side: &str) -> u32 {
    between(&diagram(page, rule), &format!(" {side}=\""), "\"").parse().unwrap()
}

#[test]
fn a_rule_is_drawn_as_written_without_actions_bindings_or_inserted_blanks() {
    grammar! {
        #![diagrams(PAGE)]
        #[spaced]
        pair -> u8 = "a"i number:n ("b") { n } / "a"i <[x-z]> ~ eof { 0 };
        number -> u8 = [0-9]+ ~ $#;
        _ = ' '*;
    }
    assert_eq!(labels(PAGE, "pair"), ["\"a\"i", "number", "\"b\"", "\"a\"i", "[x-z]", "cut", "end of input"]);
    assert_eq!(labels(PAGE, "number"), ["[0-9]", "cut"]);
}

#[test]
fn lookaheads_counts_and_arguments_are_shown() {
    grammar! {
        #![diagrams(PAGE)]
        ahead -> () = !'a' &'b' . !{ 1 > 2 };
        counts(n: usize) -> () = 'a'^3 'b'^(2..5) 'c'^(2..) 'd'^(n);
        list(item, sep) -> () = item ++ sep;
        calls -> () = counts(2) list(ahead, 'x' / 'y');
        backwards -> () = 'a' ** (',' ' ');
    }
    let shows = |rule: &str, expected: &[&str]| {
        let (mut found, mut expected): (Vec<String>, Vec<&str>) = (labels(PAGE, rule), expected.to_vec());
        found.sort();
        expected.sort_unstable();
        assert_eq!(found, expected);
    };
    shows("ahead", &["not followed by", "'a'", "followed by", "'b'", "any character", "unless 1 > 2"]);
    shows("counts", &["'a'", "3 times", "'b'", "2 to 4 times", "'c'", "at least 2 times", "'d'", "(n) times"]);
    shows("list", &["item", "sep"]);
    shows("calls", &["counts(2)", "list(ahead, sep)", "sep =", "'x'", "'y'"]);
    // The way back of a loop is read from right to left.
    assert!(labels(PAGE, "backwards").join("").contains("' '','"));
}

#[test]
fn token_patterns_are_shown() {
    grammar! {
        #![diagrams(PAGE)]
        type Input = [Option<u8>];
        pair -> () = [Some(n) if *n > 1] .;
    }
    assert_eq!(labels(PAGE, "pair"), ["[Some(n) if *n > 1]", "any token"]);
}

#[test]
fn an_operator_table_is_drawn_level_by_level() {
    grammar! {
        #![diagrams(PAGE)]
        e -> i64 = precedence('0' { 0 } / '1' { 1 }, a, b) {
            nonassoc '<' { i64::from(a < b) };
            left '+' { a + b } / '-' { a - b };
            prefix '~' { !b };
            right '^' { a ^ b };
            postfix '!' { a };
        };
    }
    let levels: [&str; 6] = [
        "precedence 1, does not chain e '<' e",
        "precedence 2, groups to the left e '+' '-' e",
        "precedence 3, prefix '~' e",
        "precedence 4, groups to the right e '^' e",
        "precedence 5, postfix e '!'",
        "'0' '1'",
    ];
    assert_eq!(labels(PAGE, "e").join(" "), levels.join(" "));
}

#[test]
fn long_sequences_wrap_and_long_choices_get_columns() {
    grammar! {
        #![diagrams(PAGE)]
        long -> () = "january" "february" "march" "april" "may" "june" ("july" "august" "september" "october"
            "november" "december" "monday" "tuesday" "wednesday" "thursday" "friday")* "saturday" "sunday";
        eight -> () = 'a' / 'b' / 'c' / 'd' / 'e' / 'f' / 'g' / 'h';
        sixteen -> () = 'a' / 'b' / 'c' / 'd' / 'e' / 'f' / 'g' / 'h' / 'i' / 'j' / 'k' / 'l' / 'm' / 'n' / 'o' / 'p';
    }
    assert_eq!(labels(PAGE, "long").len(), 19);
    assert!(size(PAGE, "long", "width") <= 880);
    assert_eq!(labels(PAGE, "sixteen").len(), 16);
    assert!(size(PAGE, "sixteen", "height") < size(PAGE, "eight", "height") * 3 / 2);
}

mod documented {
    use super::words::word;

    peg_core::grammar! {
        #![diagrams(pub PAGE)]
        use self::word;
        /// Ends `<script>` & more.
        ///
        /// ```text
        /// a <b>
        /// ```
        pub tag -> () = "</svg><b>&" name word;
        name -> () = [a-z]+;
    }
}

mod words {
    peg_core::grammar! { pub word -> () = [A-Z]+; }
}

#[test]
fn the_page_has_escaped_docs_and_links_to_its_own_rules() {
    let page: &str = documented::PAGE;
    assert!(page.contains("<p>Ends <code>&lt;script&gt;</code> &amp; more.</p>\n<pre>a &lt;b&gt;</pre>"), "{page}");
    assert!(!page.contains("<b>"));
    assert_eq!(labels(page, "tag"), ["\"</svg><b>&\"", "name", "word"]);
    assert!(diagram(page, "tag").contains("href=\"#rule-name\""));
    assert_eq!(labels(page, "name"), ["[a-z]"]);
    assert!(!page.contains("rule-word"));
}

#[test]
fn the_styles_of_a_diagram_apply_to_diagrams_alone() {
    let svg: String = diagram(documented::PAGE, "tag");
    for style in between(&svg, "<style>", "</style>").split_terminator('}') {
        assert!(style.starts_with("svg[data-peg]") && !style.contains(','), "{style}");
    }
}

/// Run with `UPDATE_IMAGES=1` to draw it again.
#[test]
fn the_picture_in_the_manual_is_current() {
    grammar! {
        #![diagrams(PAGE)]
        number -> &'input str = <'-'? ('0' / [1-9] [0-9]*) ('.' [0-9]+)? ([eE] [-+]? [0-9]+)?>;
    }
    let rule = |source: &'static str| between(source, "    number -> &'input str", ";");
    assert_eq!(rule(include_str!("diagrams.rs")), rule(include_str!("../examples/json/syntax.rs")));
    let path: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/images/json-number.svg");
    if std::env::var_os("UPDATE_IMAGES").is_some() {
        std::fs::write(path, diagram(PAGE, "number")).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap().trim_end(), diagram(PAGE, "number").trim_end());
}

#[test]
fn numbers_fields_and_pointers_are_shown() {
    grammar! {
        #![diagrams(PAGE)]
        type Input = [u8];
        record -> () = 0x89 be::<u16>:n within(n, 0x01) at(n, 0x02);
    }
    let mut shown = labels(PAGE, "record");
    shown.sort();
    assert_eq!(shown, ["0x01", "0x02", "0x89", "at offset n", "be::<u16>", "within n"]);
}
