//! What the playground's worker calls, through wasm-bindgen. web/playground/worker.js is the other side.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use wasm_bindgen::prelude::wasm_bindgen;

use crate::error::Diagnostic;
use crate::export;
use crate::layout::guard;
use crate::session::Listener;
use crate::session::playground::Playground;

#[wasm_bindgen]
extern "C" {
    /// The worker defines it.
    #[wasm_bindgen(js_name = reportProgress)]
    fn report_progress(done: usize, steps: usize);
}

struct Worker;

impl Listener for Worker {
    /// The page shows each warning under its figure already.
    fn warn(&self, _: &[Diagnostic]) {}

    fn with_progress(&self, steps: usize, work: &mut dyn FnMut(&(dyn Fn() + Sync))) {
        let done = AtomicUsize::new(0);
        report_progress(0, steps);
        work(&|| report_progress(done.fetch_add(1, Ordering::Relaxed) + 1, steps));
    }
}

#[wasm_bindgen]
pub struct File(export::File);

#[wasm_bindgen]
impl File {
    pub fn name(&self) -> String {
        self.0.name.clone()
    }

    /// It also frees the file.
    #[wasm_bindgen(js_name = intoBytes)]
    pub fn into_bytes(self) -> Vec<u8> {
        self.0.bytes
    }
}

#[wasm_bindgen]
pub struct Core {
    playground: Playground,
    files: Vec<export::File>,
    written: Vec<export::File>,
}

#[wasm_bindgen]
impl Core {
    /// `traps` are all that `guardedCall` has given after a trap.
    #[wasm_bindgen(constructor)]
    pub fn new(traps: Vec<u64>) -> Self {
        guard::avoid(traps);
        Self { playground: Playground::new(Arc::new(Worker)), files: Vec::new(), written: Vec::new() }
    }

    /// With no bytes, it removes the file.
    pub fn set(&self, path: &str, bytes: Option<Vec<u8>>) {
        self.playground.set(path, bytes);
    }

    /// From JSON to JSON. `takeFiles` and `takeWritten` have the rest of the reply.
    pub fn answer(&mut self, request: &str) -> String {
        let reply = self.playground.answer(request);
        (self.files, self.written) = (reply.files, reply.written);
        reply.json.to_string()
    }

    #[wasm_bindgen(js_name = takeFiles)]
    pub fn take_files(&mut self) -> Vec<File> {
        self.files.drain(..).map(File).collect()
    }

    #[wasm_bindgen(js_name = takeWritten)]
    pub fn take_written(&mut self) -> Vec<File> {
        self.written.drain(..).map(File).collect()
    }
}

/// After a trap: the call that it came from, if that is one from whose panic the command recovers.
#[wasm_bindgen(js_name = guardedCall)]
pub fn guarded_call() -> Option<u64> {
    guard::running()
}
