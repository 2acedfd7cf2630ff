//! The `language-server` program, through its protocol.

use std::fmt::Write;

use serde_json::{Value, json};

use crate::common::{example, nest, run};

/// What the server says to these messages, which need not be JSON.
fn exchange(messages: &[String]) -> Vec<Value> {
    let mut input = String::new();
    for message in messages {
        write!(input, "Content-Length: {}\r\n\r\n{message}", message.len()).unwrap();
    }
    let result = run(&example("language-server"), &[], input.as_bytes());
    assert_eq!(result.stderr, "");
    let bodies = result.stdout.split("Content-Length: ").filter_map(|part| part.split_once("\r\n\r\n"));
    bodies.map(|(_, body)| serde_json::from_str(body).unwrap()).collect()
}

fn open(language: &str, text: &str) -> String {
    let file = json!({ "uri": "file:///a", "languageId": language, "version": 1, "text": text });
    json!({ "method": "textDocument/didOpen", "params": { "textDocument": file } }).to_string()
}

fn at(line: u32, character: u32) -> Value {
    json!({ "line": line, "character": character })
}

fn change(start: &Value, end: &Value, text: &str) -> String {
    let changes = json!([{ "range": { "start": start, "end": end }, "text": text }]);
    let params = json!({ "textDocument": { "uri": "file:///a", "version": 2 }, "contentChanges": changes });
    json!({ "method": "textDocument/didChange", "params": params }).to_string()
}

fn ask(method: &str, mut params: Value) -> String {
    params["textDocument"] = json!({ "uri": "file:///a" });
    json!({ "id": 1, "method": format!("textDocument/{method}"), "params": params }).to_string()
}

fn answer(language: &str, text: &str, method: &str, params: Value) -> Value {
    let replies = exchange(&[open(language, text), ask(method, params)]);
    assert_eq!(replies[1]["error"], Value::Null);
    replies[1]["result"].clone()
}

fn each(list: &Value, pointer: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|item| item.pointer(pointer).unwrap().clone()).collect()
}

#[test]
fn edits_and_errors_are_placed_in_utf_16_with_any_line_break() {
    for line_break in ["\n", "\r\n", "\r"] {
        let text = ["a = 1", "print('é𝄞', 2)", ""].join(line_break);
        let whole_line = json!({ "range": { "start": at(1, 0), "end": at(1, 0) }, "context": { "diagnostics": [] } });
        let replies = exchange(&[
            open("lua", &text),
            change(&at(1, 14), &at(1, 99), ""),
            ask("codeAction", whole_line),
            change(&at(1, 14), &at(1, 14), ")"),
            change(&at(7, 0), &at(7, 0), "b = 2"),
        ]);
        let errors = |index: usize| &replies[index]["params"]["diagnostics"];
        assert_eq!([errors(0), errors(3), errors(4)], [&json!([]); 3]);
        assert_eq!(
            (each(errors(1), "/message"), each(errors(1), "/range/start")),
            (vec![json!("insert `)`")], vec![at(1, 14)])
        );
        let edits = json!([{ "range": { "start": at(1, 14), "end": at(1, 14) }, "newText": ")" }]);
        assert_eq!(replies[2]["result"][0]["edit"]["changes"]["file:///a"], edits);
    }
}

#[test]
fn completion_tells_members_from_variables() {
    let labels = |language, text: &str, column| {
        each(&answer(language, text, "completion", json!({ "position": at(1, column) })), "/label")
    };
    assert_eq!(labels("lua", "local width = box.weight\nprint(box.w", 11), ["weight"]);
    assert_eq!(labels("lua", "local width = box.weight\nprint(box[w", 11), ["width"]);
    assert_eq!(labels("python", "width = box.weight\nbox.w", 5), ["weight"]);
    assert_eq!(labels("python", "width = box.weight\nw", 1), ["while", "with", "width"]);
}

#[test]
fn an_unfinished_line_leaves_the_outline_and_the_folds() {
    let text = "class A:\n    def f(self):\n        g(1,\n    def h(self):\n        pass\n";
    let outline = answer("python", text, "documentSymbol", json!({}));
    assert_eq!(
        (each(&outline, "/name"), each(&outline[0]["children"], "/name")),
        (vec![json!("A")], vec![json!("f"), json!("h")])
    );
    let folds = answer("python", text, "foldingRange", json!({}));
    assert_eq!([each(&folds, "/startLine"), each(&folds, "/endLine")], [[0, 1, 3], [4, 2, 4]]);
    let outline =
        answer("lua", "function m.f()\n  local x = (\nend\nlocal function g() end", "documentSymbol", json!({}));
    assert_eq!(
        (each(&outline, "/name"), &outline[0]["children"][0]["name"]),
        (vec![json!("m.f"), json!("g")], &json!("x"))
    );
}

#[test]
fn a_selection_grows_by_nodes_and_stays_shallow() {
    let ends = |text: &str, column| {
        let ranges = answer("lua", text, "selectionRange", json!({ "positions": [at(0, column)] }));
        let nest = std::iter::successors(Some(&ranges[0]), |inner| inner.get("parent"));
        nest.map(|it| ["start", "end"].map(|end| it["range"][end]["character"].as_u64().unwrap())).collect::<Vec<_>>()
    };
    assert_eq!(ends("x = a * bc + d", 8), [[8, 10], [4, 10], [4, 14], [0, 14]]);
    assert_eq!(ends(&format!("x = {}", nest("{", "1", "}", 300)), 304).len(), 51);
}

#[test]
fn tokens_are_coloured_line_by_line() {
    let tokens = answer("lua", "local s = [[é\r\n𝄞]] -- c", "semanticTokens/full", json!({}));
    let rows = [[0, 0, 5, 0, 0], [0, 6, 1, 8, 0], [0, 4, 3, 2, 0], [1, 0, 4, 2, 0], [0, 5, 4, 1, 0]];
    assert_eq!(tokens["data"], json!(rows.concat()));
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_goes_on() {
    let replies = exchange(&[
        "{ not JSON".to_string(),
        ask("foldingRange", json!({})),
        json!({ "method": "textDocument/didOpen", "params": 7 }).to_string(),
        open("python", "𝄞 = 1"),
        change(&at(0, 9), &at(0, 1), ""),
        ask("completion", json!({ "position": "here" })),
        ask("hover", json!({})),
        json!({ "id": 2, "method": "shutdown" }).to_string(),
    ]);
    let codes: Vec<i64> = replies.iter().filter_map(|reply| reply["error"]["code"].as_i64()).collect();
    assert_eq!((codes, &replies[2]["method"]), (vec![-32700, -32602, -32602, -32601], &json!("window/logMessage")));
    assert_eq!(replies[7], json!({ "jsonrpc": "2.0", "id": 2, "result": null }));
}

#[test]
#[ignore = "it needs Neovim"]
fn neovim_edits_a_file_with_it() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs/language_server.lua");
    let setup = format!("lua server = {:?}", example("language-server"));
    let result = run(&"nvim".into(), &["--headless", "--clean", "-n", "--cmd", &setup, "-S", script], b"");
    assert_eq!((result.code, result.stdout.as_str()), (Some(0), "lua\npython\n"), "{}", result.stderr);
}
