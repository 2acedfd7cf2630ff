//! Just enough of the language server protocol to ask rust-analyzer about one file.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

pub struct Server {
    process: Child,
    output: BufReader<ChildStdout>,
    uri: String,
    /// Numbers the requests, and the versions of the file.
    clock: u64,
}

impl Server {
    /// Starts the server in a package, with its `src/lib.rs` open, and waits until it has loaded the macro.
    pub fn start(package: &Path) -> Self {
        let mut command = Command::new("rust-analyzer");
        command.current_dir(package).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process: Child = command.spawn().expect("rust-analyzer is installed");
        let output: BufReader<ChildStdout> = BufReader::new(process.stdout.take().unwrap());
        let root: String = format!("file://{}", package.display());
        let mut server = Self { process, output, uri: format!("{root}/src/lib.rs"), clock: 0 };
        let options: Value = json!({
            "checkOnSave": false,
            "cachePriming": { "enable": false },
            "cargo": { "sysrootSrc": std::env::var("RUST_SRC_PATH").ok() },
            "diagnostics": { "experimental": { "enable": true } },
        });
        let capabilities: Value = json!({
            "experimental": { "serverStatusNotification": true },
            "workspace": { "workspaceEdit": { "documentChanges": true } },
            "textDocument": { "completion": { "completionItem": { "snippetSupport": true } } },
        });
        let params: Value = json!({ "rootUri": root, "capabilities": capabilities, "initializationOptions": options });
        server.request("initialize", &params).unwrap();
        server.send(&json!({ "method": "initialized", "params": {} }));
        while server.receive()["params"]["quiescent"] != true {}
        let file: Value = json!({ "uri": server.uri, "languageId": "rust", "version": 0, "text": "" });
        server.send(&json!({ "method": "textDocument/didOpen", "params": { "textDocument": file } }));
        server
    }

    pub fn set_text(&mut self, text: &str) {
        self.clock += 1;
        let file: Value = json!({ "uri": self.uri, "version": self.clock });
        let params: Value = json!({ "textDocument": file, "contentChanges": [{ "text": text }] });
        self.send(&json!({ "method": "textDocument/didChange", "params": params }));
    }

    /// Asks about the open file.
    pub fn ask(&mut self, question: &str, mut params: Value) -> Result<Value, Value> {
        params["textDocument"] = json!({ "uri": self.uri });
        self.request(&format!("textDocument/{question}"), &params)
    }

    fn request(&mut self, method: &str, params: &Value) -> Result<Value, Value> {
        /// The server was busy with a change, and wants to be asked again.
        const CANCELLED: [i64; 2] = [-32801, -32802];

        self.clock += 1;
        self.send(&json!({ "id": self.clock, "method": method, "params": params }));
        loop {
            let mut message: Value = self.receive();
            match message["error"]["code"].as_i64() {
                _ if message["id"] != self.clock || message["method"].is_string() => {}
                None => return Ok(message["result"].take()),
                Some(code) if CANCELLED.contains(&code) => return self.request(method, params),
                Some(_) => return Err(message["error"].take()),
            }
        }
    }

    fn send(&mut self, message: &Value) {
        let mut message: Value = message.clone();
        message["jsonrpc"] = json!("2.0");
        let body: String = message.to_string();
        write!(self.process.stdin.as_ref().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn receive(&mut self) -> Value {
        let lines = self.output.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty());
        let length: Option<usize> = lines.filter_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok()).last();
        let mut body: Vec<u8> = vec![0; length.expect("the server is still running")];
        self.output.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
