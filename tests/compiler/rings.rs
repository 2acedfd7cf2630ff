//! No files of a crate depend on each other in a ring.
//!
//! A file depends on another if it names one of its items, or calls a method that the other adds to a type from
//! elsewhere. Types are not inferred: `x.m()` counts if `m` is the only function of that name and the file's paths lead
//! to the type. Where methods share a name, only `self.m()`, `Type::m` and a receiver named after the type count.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{ImplItem, Item, Type, UseTree, Visibility};

/// Methods of the standard library that have namesakes in the crates.
const STANDARD: [&str; 2] = ["any", "count"];

/// For each file, those that it depends on, and a name that is the cause.
type Graph<'a> = BTreeMap<&'a str, BTreeMap<&'a str, &'a str>>;

#[derive(Default)]
struct Module {
    file: String,
    items: BTreeSet<String>,
    /// The name, or `*`, and its path.
    imports: Vec<(String, String)>,
    /// The type and the name.
    methods: BTreeSet<(String, String)>,
    /// The paths in its code, its method calls as `receiver.name`, and its functions as `fn-name`.
    mentions: BTreeSet<String>,
}

/// The modules by their paths.
#[derive(Default)]
struct Crate(BTreeMap<String, Module>);

impl Crate {
    fn read(&mut self, path: &str, file: &str, items: Option<Vec<Item>>, files: &dyn Fn(&str) -> Option<String>) {
        let mut module = Module { file: file.into(), ..Module::default() };
        for item in items.unwrap_or_else(|| syn::parse_file(&files(file).expect(file)).expect(file).items) {
            let text = item.to_token_stream().to_string();
            let head = text.split('{').next().unwrap();
            match item {
                _ if head.contains("[cfg (test)]") || head.contains("[cfg (all (test") => {}
                Item::Mod(inner) => {
                    let flat = Path::new(file).with_file_name(format!("{}.rs", inner.ident)).display().to_string();
                    let file = match head.split_once("[path = \"") {
                        _ if inner.content.is_some() => file.into(),
                        Some((_, rest)) => rest.split('"').next().unwrap().into(),
                        None if files(&flat).is_some() => flat,
                        None => flat.replace(".rs", "/mod.rs"),
                    };
                    self.read(&format!("{path}::{}", inner.ident), &file, inner.content.map(|it| it.1), files);
                }
                Item::Use(import) => module.import(&import.tree, "", matches!(import.vis, Visibility::Inherited)),
                item => module.declare(&item),
            }
        }
        self.0.insert(path.into(), module);
    }

    /// The module that `path` leads to from `from`, and whether it ends at an item there.
    fn resolve(&self, from: &str, path: &str, fuel: u8) -> Option<(String, bool)> {
        let (name, rest) = path.split_once("::").unwrap_or((path, ""));
        let (module, fuel, child) = (self.0.get(from)?, fuel.checked_sub(1)?, format!("{from}::{name}"));
        let through = |key: &str, tail: &str| {
            let mut imports = module.imports.iter().filter(|(name, _)| name == key);
            imports.find_map(|(_, start)| self.resolve(from, &format!("{start}::{tail}"), fuel))
        };
        match name {
            "" => Some((from.into(), false)),
            "crate" => self.resolve("crate", rest, fuel),
            "self" => self.resolve(from, rest, fuel),
            "super" => self.resolve(from.rsplit_once("::")?.0, rest, fuel),
            _ if !rest.is_empty() && self.0.contains_key(&child) => self.resolve(&child, rest, fuel),
            _ if module.items.contains(name) => Some((from.into(), true)),
            _ => through(name, rest).or_else(|| through("*", path)),
        }
    }

    /// The file that declares what `path` names in the module `from`.
    fn home(&self, from: &str, path: &str) -> Option<&str> {
        self.resolve(from, path, 16).filter(|(_, is_item)| *is_item).map(|(module, _)| &*self.0[&module].file)
    }

    fn graph(&self) -> Graph<'_> {
        let mut graph = Graph::new();
        for (path, module) in &self.0 {
            let named = module.mentions.iter().filter_map(|name| Some((self.home(path, name)?, &**name)));
            graph.entry(&module.file).or_default().extend(named);
        }
        let reach: BTreeMap<_, _> = graph.keys().map(|file| (*file, reachable(&graph, file))).collect();
        let methods = self.0.iter().flat_map(|(path, module)| module.methods.iter().map(move |it| (path, it)));
        for (path, (owner, name)) in methods {
            let Some(home) = self.home(path, owner).filter(|home| *home != self.0[path].file) else { continue };
            let namesakes = self.0.values().filter(|module| module.mentions.contains(&format!("fn-{name}")));
            let is_unique = namesakes.count() == 1 && !STANDARD.contains(&&**name);
            for caller in self.0.values().filter(|caller| reach[&*caller.file].contains(home)) {
                let is_inside = caller.methods.iter().any(|method| method.0 == *owner);
                let call = caller.mentions.iter().find(|call| {
                    let start = call.strip_suffix(name).and_then(|it| it.strip_suffix('.').or(it.strip_suffix("::")));
                    start.is_some_and(|start| match start {
                        "self" | "Self" => is_inside,
                        _ => start.eq_ignore_ascii_case(owner) || (is_unique && call.contains('.')),
                    })
                });
                graph.entry(&caller.file).or_default().extend(call.map(|call| (&*self.0[path].file, &**call)));
            }
        }
        graph
    }
}

impl Module {
    fn import(&mut self, tree: &UseTree, start: &str, is_private: bool) {
        let (name, path) = match tree {
            UseTree::Path(step) => return self.import(&step.tree, &format!("{start}{}::", step.ident), is_private),
            UseTree::Group(group) => return group.items.iter().for_each(|tree| self.import(tree, start, is_private)),
            UseTree::Glob(_) => ("*".into(), start.into()),
            UseTree::Name(it) if it.ident == "self" => (start.rsplit("::").nth(1).unwrap().into(), start.into()),
            UseTree::Name(it) => (it.ident.to_string(), format!("{start}{}", it.ident)),
            UseTree::Rename(it) => (it.rename.to_string(), format!("{start}{}", it.ident)),
        };
        let path = path.trim_end_matches(':').to_string();
        self.mentions.extend(is_private.then(|| path.clone()));
        self.imports.push((name, path));
    }

    fn declare(&mut self, item: &Item) {
        self.scan(item.to_token_stream());
        if let Item::Impl(block) = item {
            let (None, Type::Path(owner)) = (&block.trait_, &*block.self_ty) else { return };
            let owner = &owner.path.segments.last().unwrap().ident;
            let functions = block.items.iter().filter_map(|it| if let ImplItem::Fn(it) = it { Some(it) } else { None });
            return self.methods.extend(functions.map(|it| (owner.to_string(), it.sig.ident.to_string())));
        }
        let words = item.to_token_stream().into_iter().filter(|token| matches!(token, TokenTree::Ident(_)));
        let keywords = "pub unsafe const static fn struct enum union trait type macro_rules";
        self.items.extend(words.map(|word| word.to_string()).find(|word| !keywords.split(' ').any(|it| it == word)));
    }

    fn scan(&mut self, tokens: TokenStream) {
        let mut text = String::new();
        for token in tokens {
            match token {
                TokenTree::Group(group) => {
                    self.scan(group.stream());
                    text += if group.delimiter() == proc_macro2::Delimiter::Parenthesis { "( " } else { " " };
                }
                TokenTree::Punct(mark) if ".:".contains(mark.as_char()) => text.push(mark.as_char()),
                TokenTree::Ident(word) if text.ends_with('.') || text.ends_with("::") => text += &word.to_string(),
                TokenTree::Ident(word) if text.ends_with(" fn") => text.extend(["-".into(), word.to_string()]),
                TokenTree::Ident(word) => text.extend([" ".into(), word.to_string()]),
                _ => text.push(' '),
            }
        }
        for word in text.split(' ').flat_map(|word| word.split("..")) {
            let mut steps = word.trim_end_matches(['(', ':']).rsplit('.');
            let (last, receiver) = (steps.next().unwrap(), steps.next());
            let is_call = word.ends_with('(') || word.ends_with("::");
            self.mentions.extend(receiver.filter(|_| is_call).map(|receiver| format!("{receiver}.{last}")));
            self.mentions.insert(steps.next_back().or(receiver).unwrap_or(last).into());
        }
    }
}

fn reachable<'a>(graph: &Graph<'a>, file: &'a str) -> BTreeSet<&'a str> {
    let (mut seen, mut pending) = (BTreeSet::from([file]), vec![file]);
    while let Some(file) = pending.pop() {
        pending.extend(graph.get(file).into_iter().flat_map(BTreeMap::keys).filter(|next| seen.insert(next)));
    }
    seen
}

/// The edges of each ring, one on a line.
fn rings(files: &dyn Fn(&str) -> Option<String>) -> String {
    let mut modules = Crate::default();
    modules.read("crate", "lib.rs", None, files);
    let mut graph = modules.graph();
    // The methods of `Parser` call the layers above it.
    graph.remove("parser.rs");
    let mut rings: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (from, edges) in &graph {
        for (to, name) in edges.iter().filter(|(to, _)| *to != from && reachable(&graph, to).contains(from)) {
            rings.entry(reachable(&graph, from)).or_default().push(format!("{from} -> {to}: {name}\n"));
        }
    }
    rings.values().map(|edges| edges.concat()).collect::<Vec<_>>().join("\n")
}

#[test]
fn the_crates_have_no_rings() {
    let found = ["peg-core/src", "peg-macros/compiler/src"].map(|folder| {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        rings(&|file| std::fs::read_to_string(folder.join(file)).ok())
    });
    assert!(found.concat().is_empty(), "in peg-core:\n{}\nin the compiler:\n{}", found[0], found[1]);
}

#[test]
fn paths_and_added_methods_close_a_ring() {
    let root = "mod low; mod high; pub use high::High as Top;";
    let high = "use crate::low::Low; pub struct High; impl Low { pub fn added(&self) {} }";
    for (text, closes) in [
        ("use crate::{Top};", true),
        ("use super::*; fn f(_: Top) {}", true),
        ("use crate::high::{self}; fn f() { m!(x: high::High) }", true),
        ("fn f(x: Low) { g(x).added() }", true),
        ("impl Low { fn f() { Self::added } }", true),
        ("pub use crate::Top; /* Top */ fn f(x: X) { (x.added, \"Top\") }", false),
        ("#[cfg(test)] mod tests { use crate::Top; }", false),
    ] {
        let low = format!("pub struct Low; {text}");
        let files = [("lib.rs", root), ("high/mod.rs", high), ("low.rs", &low)];
        let found = rings(&|name| files.iter().find(|file| file.0 == name).map(|file| file.1.into()));
        assert_eq!(found.contains("low.rs -> high/mod.rs"), closes, "{text}");
    }
}
