//! A language server for Lua and Python, over standard input and output.
//!
//! ```text
//! cargo build --release --example language-server
//! ```
//!
//! All that it knows of a language is the grammar of that example, and a few lines in `languages/`. For a grammar of your
//! own, copy this folder and write one more such file. docs/editors.md shows how to start it from an editor.

mod features;
mod file;
mod language;
mod languages;
mod server;

#[allow(dead_code, reason = "only the example itself reads the tree that this grammar builds")]
#[path = "../lua"]
mod lua {
    mod literal;
    pub mod syntax;
    mod tree;
}

#[allow(dead_code, reason = "only the example itself reads the tree that this grammar builds")]
#[path = "../python"]
mod python {
    mod layout;
    pub mod syntax;
    mod tree;
}

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use lsp_server::{ErrorCode, Message};
use serde_json::json;

use server::Server;

/// Answers until the client says `exit` or hangs up. Gives whether it has asked for a shutdown first.
fn serve() -> io::Result<bool> {
    let (mut input, mut output, mut server) = (io::stdin().lock(), io::stdout().lock(), Server::default());
    loop {
        let reply = match Message::read(&mut input) {
            Ok(Some(Message::Request(request))) => Some(server.answer(request).into()),
            Ok(Some(Message::Notification(notice))) if notice.method != "exit" => {
                server.heed(notice).map(Message::from)
            }
            Ok(Some(Message::Response(_))) => None,
            Ok(Some(Message::Notification(_)) | None) => return Ok(server.is_shut_down),
            // The protocol answers that with an id of `null`, which a `Response` cannot have.
            Err(error) if error.kind() == ErrorKind::InvalidData => {
                let error = json!({ "code": ErrorCode::ParseError as i32, "message": error.to_string() });
                let text = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
                write!(output, "Content-Length: {}\r\n\r\n{text}", text.len()).and_then(|()| output.flush())?;
                None
            }
            Err(error) => return Err(error),
        };
        reply.iter().try_for_each(|reply: &Message| reply.write(&mut output))?;
    }
}

fn main() -> ExitCode {
    match serve() {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
