//! The editor's server, without a browser. web/tests has the page.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};

use crate::common::*;
use crate::running::Running;

const SPEC: &str = "figures:\n  f: a->ab, b->a\n";

struct Server {
    running: Running,
    host: String,
    token: String,
}

impl Server {
    fn start(folder: &Folder, source: &[&str]) -> Self {
        let running = Running::new(folder.command(SUBSTFIG, &[&["edit", "--no-open", "-f", "svg"], source].concat()));
        let first_line = running.wait_for("");
        let (host, token) = first_line.strip_prefix("http://").unwrap().trim_end_matches('/').split_once('/').unwrap();
        Self { running, host: host.to_owned(), token: token.to_owned() }
    }

    /// Gives the status and the rest of the response.
    fn send(&self, start: &str, headers: &str, body: &str) -> (u16, String) {
        let (mut stream, mut response) = (TcpStream::connect(&self.host).unwrap(), Vec::new());
        let request =
            format!("{start} HTTP/1.1\r\n{headers}connection: close\r\ncontent-length: {}\r\n\r\n{body}", body.len());
        stream.write_all(request.as_bytes()).unwrap();
        // A server that has refused a request unread resets the connection after its answer.
        let _ = stream.read_to_end(&mut response);
        let response = String::from_utf8(response).unwrap();
        (response[9..12].parse().unwrap(), response)
    }

    fn headers(&self) -> String {
        format!("host: {}\r\ncontent-type: application/json\r\n", self.host)
    }

    fn get(&self, name: &str) -> (u16, String) {
        self.send(&format!("GET /{}/{name}", self.token), &self.headers(), "")
    }

    fn post(&self, headers: &str, body: &str) -> (u16, String) {
        self.send(&format!("POST /{}/ask", self.token), headers, body)
    }

    fn ask(&self, request: Value) -> Value {
        serde_json::from_str(self.post(&self.headers(), &request.to_string()).1.split_once("\r\n\r\n").unwrap().1)
            .unwrap()
    }

    fn mirroring(&self) -> Value {
        let version = &self.ask(json!({"ask": "view", "of": {"figure": "f"}}))["version"];
        json!({"ask": "apply", "of": {"figure": "f"}, "version": version, "gesture": {"do": "mirror"}})
    }
}

#[test]
fn only_its_own_page_with_the_token_of_this_run_can_change_the_spec() {
    let folder = Folder::with_spec(SPEC);
    let (server, other) = (Server::start(&folder, &["spec.yaml"]), Server::start(&folder, &["spec.yaml"]));
    assert!(server.host.starts_with("127.0.0.1:") && server.token.len() == 32 && server.token != other.token);
    let (gesture, own) = (server.mirroring().to_string(), server.headers());
    for path in ["/ask", "//ask", &format!("/{}/ask", other.token), &format!("/{}/ask", &server.token[..31])] {
        assert_eq!(server.send(&format!("POST {path}"), &own, &gesture).0, 403, "{path}");
    }
    assert_eq!(server.send("GET /", &own, "").0, 403);
    let refused = [
        (own.replace("127.0.0.1", "example.org"), 403),
        (own.replace(&server.host, &other.host), 403),
        (format!("{own}origin: http://example.org\r\n"), 403),
        (format!("{own}origin: http://{}\r\n", other.host), 403),
        (format!("{own}origin: null\r\n"), 403),
        (own.replace("application/json", "text/plain"), 415),
        (format!("{own}padding: {}\r\n", "x".repeat(9_000)), 400),
    ];
    for (headers, status) in refused {
        assert_eq!(server.post(&headers, &gesture).0, status, "{headers}");
    }
    assert_eq!(server.post(&own, &format!("{gesture}{}", " ".repeat(1 << 20))).0, 413);
    assert_eq!(folder.read("spec.yaml"), SPEC);
    assert_eq!(server.post(&format!("{own}origin: http://{}\r\n", server.host), &gesture).0, 200);
    assert_has(&folder.read("spec.yaml"), &["a: [2, 0]"]);
}

#[test]
fn it_serves_all_files_of_its_page_and_no_other() {
    let folder = Folder::with_spec(SPEC);
    let server = Server::start(&folder, &["spec.yaml"]);
    for entry in std::fs::read_dir(repository("web/editor")).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        // That file has only comments, for the type checker.
        assert!(
            name == "types.js" || server.get(&name).1.ends_with(&std::fs::read_to_string(entry.path()).unwrap()),
            "{name}"
        );
    }
    assert_has(&server.get("").1, &["default-src 'none'", "<!doctype html>"]);
    server.running.wait_for("written");
    for name in
        ["spec.yaml", "../spec.yaml", "%2e%2e/spec.yaml", "out/spec/f.svg", folder.path("spec.yaml").to_str().unwrap()]
    {
        assert_eq!(server.get(name).0, 404, "{name}");
    }
}

#[test]
fn a_bad_request_is_refused_and_changes_nothing() {
    let folder = Folder::with_spec(SPEC);
    let server = Server::start(&folder, &["spec.yaml"]);
    for body in ["", "[]", r#"{"ask": "rm"}"#, &"[".repeat(100_000)] {
        assert_eq!(server.post(&server.headers(), body).0, 400);
    }
    let gestures = [
        json!({"do": "move", "states": ["z"], "by": [1, 1]}),
        json!({"do": "move", "states": ["a"], "by": [1e300, 1]}),
        json!({"do": "tidy", "automaton": 7}),
        json!({"do": "layout", "choice": 99}),
        json!({"do": "drag", "handle": "exit", "states": ["a"], "from": [0, 0], "to": [0, 0]}),
        json!({"do": "nudge", "handle": "label", "toward": [0, 0]}),
        json!({"do": "color", "states": ["a"], "colors": {"fill": "red'}}\nfile: x", "line": ""}}),
    ];
    for gesture in gestures {
        let mut request = server.mirroring();
        request["gesture"] = gesture;
        assert!(server.ask(request.clone())["errors"][0]["hint"].is_string(), "{request}");
    }
    assert_eq!(folder.read("spec.yaml"), SPEC);
}

#[test]
fn an_empty_folder_gets_the_starter_spec_only_when_asked() {
    let folder = Folder::new();
    let server = Server::start(&folder, &[]);
    assert_eq!(server.ask(json!({"ask": "overview"}))["offer"], json!({"path": "figures.yaml", "isNew": true}));
    assert!(folder.list(".").is_empty());
    server.ask(json!({"ask": "start"}));
    server.running.wait_for("4 figures in out");
    assert_eq!(folder.list("."), ["figures.yaml", "out"]);
}

#[test]
fn a_port_that_is_taken_and_a_missing_file_are_errors() {
    let folder = Folder::with_spec(SPEC);
    let server = Server::start(&folder, &["spec.yaml"]);
    let port = server.host.rsplit(':').next().unwrap();
    assert_has(&folder.fails(&["edit", "spec.yaml", "--no-open", "--port", port]), &["cannot start on port", "--port"]);
    assert_has(&folder.fails(&["edit", "none.yaml", "--no-open"]), &["neither a file nor rules"]);
}
