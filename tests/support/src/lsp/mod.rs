//! An editor, as far as a server can tell.

mod text;

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

pub use text::{apply, at, slice};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    server: Child,
    folder: PathBuf,
    incoming: Receiver<Value>,
    /// What came while something else was awaited.
    pub unread: VecDeque<Value>,
    counter: i32,
    pub capabilities: Value,
}

impl Client {
    /// Starts the server, and says nothing to it. Files are named relative to its folder.
    pub fn silent(mut command: Command) -> Client {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = mpsc::channel();
        thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|m| sender.send(m))
        });
        let folder = command.get_current_dir().unwrap().to_owned();
        Client {
            server,
            folder,
            incoming,
            unread: VecDeque::new(),
            counter: 0,
            capabilities: Value::Null,
        }
    }

    pub fn start(command: Command, capabilities: Value) -> Client {
        let mut client = Client::silent(command);
        let params = json!({ "rootUri": client.uri(""), "capabilities": capabilities });
        client.capabilities = client.request("initialize", params)["result"]["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub fn uri(&self, file: &str) -> String {
        file_uri(&self.folder.join(file))
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.counter += 1;
        let id = self.counter;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string(),
        );
        self.await_message(|message| message["id"] == id && message["method"].is_null())
    }

    /// The result of `textDocument/{method}` for a file, or else the error.
    pub fn ask(&mut self, method: &str, file: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri(file) });
        let mut response = self.request(&format!("textDocument/{method}"), params);
        response.get_mut("error").map(Value::take).unwrap_or_else(|| response["result"].take())
    }

    pub fn await_message(&mut self, is_awaited: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&is_awaited) {
                return self.unread.remove(index).unwrap();
            }
            match self.incoming.recv_timeout(PATIENCE) {
                Ok(message) => self.unread.push_back(message),
                Err(why) => panic!("{why}; unread: {:#?}", self.unread),
            }
        }
    }

    /// The next that are published for a file.
    pub fn diagnostics(&mut self, file: &str) -> Vec<Value> {
        self.published(file, |_| true)
    }

    /// Opens a file with this text, and returns the version that it has.
    pub fn open_only(&mut self, file: &str, text: &str) -> i32 {
        self.counter += 1;
        let item = json!({ "uri": self.uri(file), "languageId": "", "version": self.counter, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.counter
    }

    pub fn open(&mut self, file: &str, text: &str) -> Vec<Value> {
        let version = self.open_only(file, text);
        self.published(file, |params| params["version"] == version)
    }

    /// Returns the diagnostics of the new version.
    pub fn change(&mut self, file: &str, changes: Value) -> Vec<Value> {
        self.counter += 1;
        let version = self.counter;
        let document = json!({ "uri": self.uri(file), "version": version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
        self.published(file, |params| params["version"] == version)
    }

    pub fn ask_at(&mut self, method: &str, file: &str, position: Value) -> Value {
        self.ask(method, file, json!({ "position": position }))
    }

    pub fn actions(&mut self, file: &str, diagnostic: &Value) -> Value {
        let context = json!({ "diagnostics": [diagnostic] });
        self.ask("codeAction", file, json!({ "range": diagnostic["range"], "context": context }))
    }

    /// Opens a file, and returns its text after the first fix of its first diagnostic.
    #[track_caller]
    pub fn mended(&mut self, file: &str, text: &str) -> String {
        let diagnostics = self.open(file, text);
        let actions = self.actions(file, &diagnostics[0]);
        assert_eq!(actions[0]["kind"], "quickfix", "{diagnostics:#?}");
        apply(text, &actions[0]["edit"]["changes"][self.uri(file)])
    }

    /// Each coloured piece of a file, as `type:text`.
    pub fn colours(&mut self, file: &str, text: &str) -> Vec<String> {
        let tokens = self.ask("semanticTokens/full", file, json!({}));
        let data: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
        let types = &self.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
        let (mut line, mut column) = (0, 0);
        let decode = |token: &[usize]| {
            (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
            let position = |column| json!({ "line": line, "character": column });
            let range = json!({ "start": position(column), "end": position(column + token[2]) });
            format!("{}:{}", types[token[3]].as_str().unwrap(), slice(text, &range))
        };
        data.chunks(5).map(decode).collect()
    }

    /// Closes the server's input, and returns its exit status.
    pub fn status(mut self) -> i32 {
        self.server.wait().unwrap().code().unwrap()
    }

    fn published(&mut self, file: &str, is_awaited: impl Fn(&Value) -> bool) -> Vec<Value> {
        let uri = self.uri(file);
        let message = self.await_message(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["uri"] == uri
                && is_awaited(&message["params"])
        });
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

fn read_message(output: &mut BufReader<impl Read>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let mut body = vec![0; header.trim().strip_prefix("Content-Length: ")?.parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

fn file_uri(path: &Path) -> String {
    let escaped = |byte: u8| match byte {
        b'/' | b':' | b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    "file://".to_owned() + &path.to_str().unwrap().bytes().map(escaped).collect::<String>()
}
