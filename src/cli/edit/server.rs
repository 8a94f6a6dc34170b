//! The editor over HTTP, for one person on one machine. It serves the built-in page and the editor's answers, and never
//! a file by its name.

use std::io::Read;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;

use oxhttp::Server;
use oxhttp::model::header::{CONTENT_TYPE, HOST, ORIGIN};
use oxhttp::model::{Body, HeaderValue, Method, Request, Response, StatusCode};

use crate::cli::on_large_stack;
use crate::error::{Diagnostic, Fallible};
use crate::session::editor::{self, Answer, Editor};

macro_rules! embedded {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../web/editor/", $name)))),*]
    };
}

const PAGE: &[(&str, &str)] = embedded!(
    "index.html",
    "icon.svg",
    "style.css",
    "app.js",
    "commands.js",
    "dom.js",
    "header.js",
    "keyboard.js",
    "main.js",
    "messages.js",
    "overlay.js",
    "parts.js",
    "pointer.js",
    "sheet.js",
    "snap.js",
    "transfer.js",
    "tray.js"
);

/// A gesture that names 1,000 edges is some tens of kilobytes.
const MOST_REQUEST_BYTES: u64 = 1 << 20;
/// A browser opens six for each profile.
const MOST_CONNECTIONS: usize = 256;
const TOKEN_BYTES: usize = 16;

/// The page can load only its own files, ask only this server, and stand in no other page.
const SAFETY_HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

struct Site {
    editor: Arc<Editor>,
    port: u16,
    /// The first part of every path, so that the page's own relative addresses have it.
    token: String,
}

fn response(status: StatusCode, media_type: &'static str, body: impl Into<Body>) -> Response<Body> {
    let mut response = Response::new(body.into());
    *response.status_mut() = status;
    for (name, value) in SAFETY_HEADERS.into_iter().chain([("content-type", media_type)]) {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

fn refusal(status: StatusCode, reason: impl Into<String>) -> Response<Body> {
    response(status, "text/plain; charset=utf-8", reason.into())
}

fn page_file(name: &str) -> Option<Response<Body>> {
    let (name, text) = PAGE.iter().find(|(own, _)| *own == if name.is_empty() { "index.html" } else { name })?;
    let media_type = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Some(response(StatusCode::OK, media_type, *text))
}

impl Site {
    /// Another name would be that of a site whose DNS leads here.
    fn is_own_host(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        matches!(name, "127.0.0.1" | "localhost") && port == self.port.to_string()
    }

    /// Its time does not tell how much of a guess is right.
    fn is_token(&self, guess: &str) -> bool {
        let difference = guess.bytes().zip(self.token.bytes()).fold(0, |all, (one, other)| all | (one ^ other));
        guess.len() == self.token.len() && std::hint::black_box(difference) == 0
    }

    fn serve(&self, request: &mut Request<Body>) -> Response<Body> {
        let all = |name| request.headers().get_all(name).into_iter().map(|value| value.to_str().unwrap_or_default());
        let is_own_origin = |origin: &str| origin.strip_prefix("http://").is_some_and(|host| self.is_own_host(host));
        if all(HOST).count() != 1 || !all(HOST).all(|host| self.is_own_host(host)) || !all(ORIGIN).all(is_own_origin) {
            return refusal(StatusCode::FORBIDDEN, "This editor answers only its own page.");
        }
        let path = request.uri().path().strip_prefix('/').and_then(|path| path.split_once('/'));
        let Some((_, name)) = path.filter(|(token, _)| self.is_token(token)) else {
            return refusal(StatusCode::FORBIDDEN, "Open the whole address that `substfig edit` has printed.");
        };
        match (request.method().clone(), name) {
            (Method::POST, "ask") => self.ask(request),
            (Method::GET, name) => {
                page_file(name).unwrap_or_else(|| refusal(StatusCode::NOT_FOUND, "There is no such page."))
            }
            _ => refusal(StatusCode::METHOD_NOT_ALLOWED, "The editor does not take that."),
        }
    }

    fn ask(&self, request: &mut Request<Body>) -> Response<Body> {
        if request.headers().get(CONTENT_TYPE).is_none_or(|own| own != "application/json") {
            return refusal(StatusCode::UNSUPPORTED_MEDIA_TYPE, "A request is application/json.");
        }
        let (body, mut bytes) = (request.body_mut(), Vec::new());
        if body.len().is_some_and(|length| length > MOST_REQUEST_BYTES)
            || body
                .take(MOST_REQUEST_BYTES + 1)
                .read_to_end(&mut bytes)
                .is_ok_and(|length| length as u64 > MOST_REQUEST_BYTES)
        {
            return refusal(
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("A request has at most {MOST_REQUEST_BYTES} bytes."),
            );
        }
        let question: editor::Request = match serde_json::from_slice(&bytes) {
            Ok(question) => question,
            Err(error) => return refusal(StatusCode::BAD_REQUEST, format!("The request cannot be read: {error}")),
        };
        match on_large_stack(|| self.editor.answer(&question)).ok().and_then(Result::ok) {
            Some(Answer::Json(answer)) => response(StatusCode::OK, "application/json", answer.to_string()),
            Some(Answer::File(file)) => {
                let mut response = response(StatusCode::OK, "application/octet-stream", file.bytes);
                // A header is ASCII, and a figure's name need not be.
                let escaped: String = file.name.bytes().map(|byte| format!("%{byte:02X}")).collect();
                response.headers_mut().extend(
                    HeaderValue::try_from(escaped)
                        .map(|name| (oxhttp::model::HeaderName::from_static("file-name"), name)),
                );
                response
            }
            None => refusal(
                StatusCode::INTERNAL_SERVER_ERROR,
                "substfig itself has failed; please report this with the spec.",
            ),
        }
    }
}

/// Gives the page's address. With no port, it takes a free one.
pub fn start(editor: Arc<Editor>, port: Option<u16>) -> Fallible<String> {
    let failure = |error: &dyn std::fmt::Display| {
        let place = port.map_or(String::new(), |port| format!(" on port {port}"));
        Diagnostic::new(format!("the editor cannot start{place}: {error}"), "choose another --port, or leave it out")
    };
    let mut random = [0; TOKEN_BYTES];
    getrandom::fill(&mut random).map_err(|error| failure(&error))?;
    let token: String = random.iter().map(|byte| format!("{byte:02x}")).collect();
    // The server does not tell which port it was given, so one is found first.
    let free = TcpListener::bind((Ipv4Addr::LOCALHOST, port.unwrap_or(0))).and_then(|listener| listener.local_addr());
    let address = free.map_err(|error| failure(&error))?;
    let site = Site { editor, port: address.port(), token: token.clone() };
    let server =
        Server::new(move |request| site.serve(request)).bind(address).with_max_concurrent_connections(MOST_CONNECTIONS);
    server.spawn().map_err(|error| failure(&error))?;
    Ok(format!("http://{address}/{token}/"))
}
