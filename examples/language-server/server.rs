//! From the protocol's messages to the features.

use std::collections::HashMap;

use lsp_server::{ErrorCode, Notification, Request, Response};
use lsp_types::{
    CodeActionParams, CompletionParams, DidChangeTextDocumentParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, PublishDiagnosticsParams, SelectionRangeParams, SemanticTokens, TextDocumentSyncKind,
};
use serde_json::{Value, from_value, json};

use crate::file::File;
use crate::{features, languages};

/// Why a message is refused.
struct Refusal(ErrorCode, String);

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self(ErrorCode::InvalidParams, error.to_string())
    }
}

fn not_open(uri: &str) -> Refusal {
    Refusal(ErrorCode::InvalidParams, format!("no file of a known language is open as {uri:?}"))
}

fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::INCREMENTAL },
        "codeActionProvider": true,
        "completionProvider": { "triggerCharacters": ["."] },
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "selectionRangeProvider": true,
        "semanticTokensProvider": { "legend": { "tokenTypes": features::COLOURS, "tokenModifiers": [] }, "full": true },
    })
}

/// The open files, by their addresses.
#[derive(Default)]
pub struct Server {
    files: HashMap<String, File>,
    pub is_shut_down: bool,
}

impl Server {
    pub fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        match self.result(&method, params) {
            Ok(result) => Response::new_ok(id, result),
            Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn result(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let file = self.files.get(uri).ok_or_else(|| not_open(uri));
        Ok(match method {
            _ if self.is_shut_down => {
                return Err(Refusal(ErrorCode::InvalidRequest, "the server has been shut down".into()));
            }
            "initialize" => {
                json!({ "capabilities": capabilities(), "serverInfo": { "name": env!("CARGO_CRATE_NAME") } })
            }
            "shutdown" => {
                self.is_shut_down = true;
                Value::Null
            }
            "textDocument/codeAction" => {
                let CodeActionParams { text_document, range, .. } = from_value(params)?;
                json!(features::quick_fixes(file?, &text_document.uri, range))
            }
            "textDocument/completion" => {
                let CompletionParams { text_document_position, .. } = from_value(params)?;
                json!(features::completions(file?, text_document_position.position))
            }
            "textDocument/documentSymbol" => json!(features::outline(file?)),
            "textDocument/foldingRange" => json!(features::folds(file?)),
            "textDocument/selectionRange" => {
                let (SelectionRangeParams { positions, .. }, file) = (from_value(params)?, file?);
                positions.into_iter().map(|position| json!(features::selection(file, position))).collect()
            }
            "textDocument/semanticTokens/full" => {
                json!(SemanticTokens { result_id: None, data: features::colours(file?) })
            }
            _ => return Err(Refusal(ErrorCode::MethodNotFound, format!("there is no method {method:?}"))),
        })
    }

    /// Gives the diagnostics of the file that has changed. A notification has no answer, so a refusal is logged.
    pub fn heed(&mut self, Notification { method, params }: Notification) -> Option<Notification> {
        match self.update(&method, params) {
            Ok(published) => published.map(|it| Notification::new("textDocument/publishDiagnostics".into(), it)),
            Err(Refusal(_, why)) => {
                let params = json!({ "type": lsp_types::MessageType::ERROR, "message": format!("{method}: {why}") });
                Some(Notification::new("window/logMessage".into(), params))
            }
        }
    }

    fn update(&mut self, method: &str, params: Value) -> Result<Option<PublishDiagnosticsParams>, Refusal> {
        let (uri, version) = match method {
            "textDocument/didOpen" => {
                let DidOpenTextDocumentParams { text_document: opened } = from_value(params)?;
                let (uri, mut all) = (opened.uri.as_str(), languages::ALL.into_iter());
                let by_id = all.clone().find(|language| language.id == opened.language_id);
                let language =
                    by_id.or_else(|| all.find(|language| uri.rsplit('.').next() == Some(language.extension)));
                self.files.insert(uri.to_string(), File::new(language.ok_or_else(|| not_open(uri))?, opened.text));
                (opened.uri, Some(opened.version))
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document: changed, content_changes } = from_value(params)?;
                let file = self.files.get_mut(changed.uri.as_str()).ok_or_else(|| not_open(changed.uri.as_str()))?;
                for change in &content_changes {
                    file.change(change);
                }
                (changed.uri, Some(changed.version))
            }
            "textDocument/didClose" => {
                let DidCloseTextDocumentParams { text_document: closed } = from_value(params)?;
                self.files.remove(closed.uri.as_str());
                (closed.uri, None)
            }
            _ => return Ok(None),
        };
        let diagnostics = self.files.get(uri.as_str()).map(features::diagnostics).unwrap_or_default();
        Ok(Some(PublishDiagnosticsParams { uri, diagnostics, version }))
    }
}
