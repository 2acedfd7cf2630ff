//! Each top-level module of a crate imports only those below it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use Token::{Group, Mark, Text, Word};
use peg_core::{Parser, grammar};

/// A crate's top-level modules by their files' names, the lowest first.
struct Layers {
    order: &'static [&'static str],
    /// A module that may import any other. Only those above it may import it.
    facade: Option<&'static str>,
}

#[rustfmt::skip]
const CORE: Layers = Layers {
    order: &[
        "stack", "visible", "persistent", "value", "env", "error", "decode", "input", "class", "engine", "parser",
        "combinator", "run", "tools", "expansion",
    ],
    facade: Some("parser"),
};

#[rustfmt::skip]
const MACROS: Layers = Layers {
    order: &[
        "steps", "spelling", "sets", "diagnostic", "hygiene", "source", "tree", "listing",
        "syntax", "diagram", "resolve", "facts", "spaced", "check", "optimise", "bindings", "expand", "compile",
    ],
    facade: None,
};

#[derive(Clone, Debug, PartialEq)]
enum Token<'a> {
    Word(&'a str),
    Mark(&'a str),
    /// A string or a character, with its quotes.
    Text(&'a str),
    /// The opening bracket, and what is inside.
    Group(char, Vec<Token<'a>>),
}

grammar! {
    tokens -> Vec<Token<'input>> = _ (token:each _ $each)*;
    token -> Token<'input> = <string / character>:text { Text(text) }
                           / <[a-z A-Z 0-9 '_']+>:word { Word(word) }
                           / ['(' '[' '{']:open tokens:inside [')' ']' '}'] { Group(open, inside) }
                           / <"::" / [^ '(' '[' '{' ')' ']' '}']>:mark { Mark(mark) };
    string -> ()    = ['b' 'c']? ('r' raw / '"' ('\\' . / [^ '"'])* '"');
    raw -> ()       = <'#'*>:fence '"' (!closing(fence.len()) .)* closing(fence.len());
    closing(hashes: usize) -> () = '"' '#'^(hashes);
    character -> () = '\'' ('\\' . [^ '\'']* / .) '\'';
    comment -> ()   = "/*" (comment / !"*/" .)* "*/";
    _ -> ()         = ([' ' '\t' '\r' '\n'] / "//" [^ '\n']* / comment)*;
}

/// Gives the text of a file, by its path from the crate's `src`.
type Files<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// Where some tokens stand.
#[derive(Clone, Default)]
struct Place {
    file: PathBuf,
    /// Where the files of the modules that they declare are.
    folder: PathBuf,
    /// The top-level module, unless they are in the root.
    layer: Option<String>,
    /// How many `super`s lead to the root.
    depth: usize,
}

/// What a crate's sources say, apart from their tests.
struct Survey<'a> {
    files: Files<'a>,
    /// The layer of each top-level module, by its declared name.
    modules: BTreeMap<String, String>,
    /// For each name that the root imports, the first name of its path.
    exports: BTreeMap<String, String>,
    /// A file, its layer, and a name in the root that it uses.
    imports: BTreeSet<(PathBuf, String, String)>,
}

impl Survey<'_> {
    fn read(&mut self, place: &Place) {
        let file: std::path::Display<'_> = place.file.display();
        let text: String = (self.files)(&place.file).unwrap_or_else(|| panic!("cannot read {file}"));
        self.scan(&tokens().parse(&text).unwrap_or_else(|error| panic!("{file}: {error}")), place);
    }

    fn scan(&mut self, mut tokens: &[Token<'_>], place: &Place) {
        let mut path_attribute: Option<&str> = None;
        while let [first, rest @ ..] = tokens {
            tokens = match (first, rest) {
                (Mark("#"), [Group('[', attribute), rest @ ..]) if is_for_tests(attribute) => after_item(rest),
                (Mark("#"), [Group('[', attribute), rest @ ..]) => {
                    if let [Word("path"), Mark("="), Text(path)] = attribute[..] {
                        path_attribute = Some(path.trim_matches('"'));
                    }
                    rest
                }
                (Word("mod"), [Word(name), body, rest @ ..]) => {
                    self.module(name, path_attribute.take(), body, place);
                    rest
                }
                (Word("use"), _) if place.layer.is_none() => {
                    let end: usize = rest.iter().position(|token| *token == Mark(";")).unwrap_or(rest.len());
                    self.export(&rest[..end], None);
                    &rest[end..]
                }
                (Word("crate" | "super" | "self"), [Mark("::") | Word("as"), ..]) => {
                    self.follow(tokens, place.depth, place)
                }
                (Group(_, inside), _) => {
                    self.scan(inside, place);
                    rest
                }
                _ => rest,
            };
        }
    }

    /// Reads `mod name`, where `body` is its braces or its `;`.
    fn module(&mut self, name: &str, path: Option<&str>, body: &Token<'_>, outer: &Place) {
        let stem: &str = path.and_then(|path| path.split(['/', '.']).next()).unwrap_or(name);
        if outer.layer.is_none() {
            self.modules.insert(name.to_string(), stem.to_string());
        }
        let layer: Option<String> = outer.layer.clone().or_else(|| Some(stem.to_string()));
        let mut place =
            Place { file: outer.file.clone(), folder: outer.folder.join(name), layer, depth: outer.depth + 1 };
        if let Group(_, inside) = body {
            return self.scan(inside, &place);
        }
        if let Some(path) = path {
            place.file = outer.file.with_file_name(path);
            place.folder = place.file.with_file_name("");
        } else {
            let flat: PathBuf = place.folder.with_extension("rs");
            place.file = if (self.files)(&flat).is_some() { flat } else { place.folder.join("mod.rs") };
        }
        self.read(&place);
    }

    /// Notes the names that a `use` in the root declares. `origin` starts the path around these braces.
    fn export(&mut self, tree: &[Token<'_>], origin: Option<&str>) {
        match (tree, origin) {
            ([Word("crate" | "self"), Mark("::"), rest @ ..], None) => self.export(rest, None),
            ([Word(first), ..], None) => self.export(tree, Some(first)),
            ([.., Group(_, branches)], _) => {
                branches.split(|token| *token == Mark(",")).for_each(|branch| self.export(branch, origin));
            }
            ([.., Word(name)], Some(origin)) => drop(self.exports.insert((*name).to_string(), origin.to_string())),
            _ => {}
        }
    }

    /// Follows a path from `depth` modules below the root, and notes what it names there. Gives the tokens after that.
    fn follow<'a, 'b>(&mut self, path: &'a [Token<'b>], depth: usize, place: &Place) -> &'a [Token<'b>] {
        let (name, rest): (&str, &[Token<'_>]) = match path {
            [Word(step @ ("crate" | "super" | "self")), rest @ ..] => {
                let depth: usize =
                    if *step == "crate" { 0 } else { depth.saturating_sub(usize::from(*step == "super")) };
                match rest {
                    [Mark("::"), rest @ ..] => return self.follow(rest, depth, place),
                    // Another name for the root would hide what is reached through it.
                    _ if depth == 0 => ("*", rest),
                    _ => return rest,
                }
            }
            [Group('{', branches), rest @ ..] => {
                for branch in branches.split(|token| *token == Mark(",")) {
                    self.follow(branch, depth, place);
                }
                return rest;
            }
            [Word(name) | Mark(name), rest @ ..] if depth == 0 => (name, rest),
            _ => return path,
        };
        self.imports.extend(place.layer.clone().map(|layer| (place.file.clone(), layer, name.to_string())));
        rest
    }
}

/// Whether an attribute is `cfg(test)` or `cfg(all(test, …))`.
fn is_for_tests(attribute: &[Token<'_>]) -> bool {
    let [Word("cfg"), Group(_, condition)] = attribute else { return false };
    match &condition[..] {
        [Word("all"), Group(_, conditions)] => conditions.contains(&Word("test")),
        condition => condition == [Word("test")],
    }
}

/// The tokens after the first item, statement, field or arm.
fn after_item<'a, 'b>(tokens: &'a [Token<'b>]) -> &'a [Token<'b>] {
    let mut has_header: bool = false;
    let end: Option<usize> = tokens.iter().position(|token| {
        has_header |= matches!(token, Word("fn" | "impl" | "struct" | "enum" | "trait" | "type" | "const" | "static"));
        matches!(token, Mark(";") | Group('{', _)) || (*token == Mark(",") && !has_header)
    });
    end.map_or(&[], |end| &tokens[end + 1..])
}

/// Every way in which a crate departs from `layers`.
fn faults(layers: &Layers, files: Files<'_>) -> Vec<String> {
    let mut survey = Survey { files, modules: BTreeMap::new(), exports: BTreeMap::new(), imports: BTreeSet::new() };
    survey.read(&Place { file: "lib.rs".into(), ..Place::default() });
    let declared: BTreeSet<&str> = survey.modules.values().map(String::as_str).collect();
    let listed: BTreeSet<&str> = layers.order.iter().copied().collect();
    let mut faults: Vec<String> = declared
        .symmetric_difference(&listed)
        .map(|name| format!("the crate and the table disagree on `{name}`"))
        .collect();
    let height = |layer: &str| layers.order.iter().position(|listed| *listed == layer);
    for (file, layer, name) in survey.imports.iter().filter(|(_, layer, _)| layers.facade != Some(layer)) {
        let module: Option<&String> =
            survey.modules.get(name).or_else(|| survey.modules.get(survey.exports.get(name)?));
        let file: String = file.to_string_lossy().replace('\\', "/");
        match module {
            Some(module) if height(module) <= height(layer) => {}
            Some(module) => faults.push(format!("{file} imports `{name}`, and `{module}` is above `{layer}`")),
            None => faults.push(format!("{file} imports `{name}`, which is in no layer")),
        }
    }
    faults
}

fn check_crate(folder: &str, layers: &Layers) {
    let sources: PathBuf = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join("src");
    let faults: Vec<String> = faults(layers, &|file| std::fs::read_to_string(sources.join(file)).ok());
    assert!(faults.is_empty(), "in {folder}/src:\n{}", faults.join("\n"));
}

#[test]
fn the_core_only_looks_down() {
    check_crate("peg-core", &CORE);
}

#[test]
fn the_macro_only_looks_down() {
    check_crate("peg-macros/compiler", &MACROS);
}

/// The faults of a small crate in which `file` holds `text`.
fn faults_with(file: &str, text: &str) -> Vec<String> {
    const ROOT: &str = r#"
        mod low; mod middle; mod facade;
        #[path = "high/mod.rs"] pub mod __high;
        pub use __high::{Error, inner::Deep as Renamed};
        pub use crate::low::Value;
    "#;
    let sources: BTreeMap<&Path, &str> = [
        ("lib.rs", ROOT),
        ("low.rs", ""),
        ("middle/mod.rs", "mod inner; #[cfg(test)] mod tests;"),
        ("middle/inner.rs", ""),
        ("facade.rs", ""),
        ("high/mod.rs", "mod inner;"),
        ("high/inner.rs", ""),
        (file, text),
    ]
    .into_iter()
    .map(|(file, text)| (Path::new(file), text))
    .collect();
    let layers = Layers { order: &["low", "middle", "facade", "high"], facade: Some("facade") };
    faults(&layers, &|file| sources.get(file).map(ToString::to_string))
}

#[test]
fn an_upward_import_is_caught() {
    assert_eq!(faults_with("low.rs", "use crate::Error;"), ["low.rs imports `Error`, and `high` is above `low`"]);
    for text in [
        "use crate::__high::Error;",
        "use crate::{low::{self, Value}, __high};",
        "use crate::{Value, Renamed as Other};",
        "use crate::facade::Parser;",
        "use crate::*;",
        "use crate as root;",
        "use super::super::Error;",
        "use super::{Sibling, super::Error};",
        "fn f<'a>(x: &'a u8) -> char { g('\"', crate::__high::h(), '\\'') }",
        "macro_rules! m { () => { $crate::Error }; }",
        "mod nested { use super::super::super::Error; }",
        "#[cfg(test)] use crate::low; use crate::Error;",
        "#[cfg(any(test, feature = \"std\"))] use crate::Error;",
        "struct S { #[cfg(test)] count: u8, error: crate::Error }",
    ] {
        assert_eq!(faults_with("middle/inner.rs", text).len(), 1, "{text}");
    }
}

#[test]
fn downward_imports_comments_and_tests_pass() {
    for text in [
        "use crate::{Value, low, middle::Sibling}; use super::super::low::Value;",
        "use super::Error; pub(crate) mod nested { pub(super) use super::super::Error; }",
        "// crate::Error\n/* /* */ crate::Error */ /// ```\n/// use crate::Error;\n/// ```\nstruct S;",
        r##"const A: [&str; 2] = ["\" crate::Error", r#"" crate::Error {"#];"##,
        "#[cfg(test)] mod tests { use crate::Error; }",
        "#[cfg(all(test, unix))] #[inline] fn f<A, B>() -> crate::Error { crate::Error }",
    ] {
        assert_eq!(faults_with("middle/inner.rs", text), [""; 0], "{text}");
    }
    assert_eq!(faults_with("facade.rs", "use crate::Error;"), [""; 0]);
    assert_eq!(faults_with("high/inner.rs", "use crate::facade::Parser;"), [""; 0]);
}

#[test]
fn the_table_has_to_list_every_module() {
    let root: &str = "mod low; mod middle; mod facade; mod high; mod new {}";
    assert_eq!(faults_with("lib.rs", root), ["the crate and the table disagree on `new`"]);
}
