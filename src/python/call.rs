//! One call from Python: its work runs while Python's threads do, and its faults and notes become Python's own.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;

use crate::error::{Diagnostic, Error};
use crate::limits::{Limit, Limits};
use crate::session::{Listener, STACK_BYTES, Session};
use crate::world::Disk;

/// Where the exception and the warnings are defined.
const MESSAGES: &str = "substfig._messages";
/// How soon Ctrl-C is seen.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Values for some limits, by their flags without the dashes in front.
pub type ChosenLimits = BTreeMap<String, usize>;

/// The warnings and notes of a call so far.
#[derive(Default)]
struct Remarks(Mutex<Vec<Diagnostic>>);

impl Listener for Remarks {
    fn warn(&self, warnings: &[Diagnostic]) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).extend_from_slice(warnings);
    }
}

pub fn limits(py: Python, chosen: &ChosenLimits) -> PyResult<Limits> {
    let with = |limits: Limits, (flag, &value): (&String, &usize)| {
        let limit = Limit::ALL.iter().find(|limit| limit.bound().flag == flag);
        let unknown = || Diagnostic::unknown("limit", flag, Limit::ALL.iter().map(|limit| limit.bound().flag));
        Ok(limits.with(*limit.ok_or_else(unknown)?, value))
    };
    chosen.iter().try_fold(Limits::default(), with).map_err(|fault: Diagnostic| exception(py, &fault.into()))
}

/// Its message, its hint, and its file, line and column.
fn fields(diagnostic: &Diagnostic) -> (&str, &str, Option<(String, usize, usize)>) {
    (&diagnostic.message, &diagnostic.hint, diagnostic.place().map(|place| (place.file, place.line, place.column)))
}

fn exception(py: Python, error: &Error) -> PyErr {
    let all: Vec<_> = error.diagnostics().iter().map(fields).collect();
    let made = py.import(MESSAGES).and_then(|messages| messages.call_method1("error", (error.to_string(), all)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

fn broken(reason: impl std::fmt::Display) -> Error {
    Diagnostic::new(format!("substfig itself has failed: {reason}"), "please report this with the input").into()
}

/// Each call has threads of its own. A shared pool would hang in a child of `fork`, which Sage's `@parallel` and
/// `multiprocessing` use.
pub fn run<T: Send + 'static>(
    py: Python,
    limits: Limits,
    work: impl FnOnce(&Session) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let remarks = Arc::new(Remarks::default());
    let session = Arc::new(Session::new(Arc::new(Disk), limits, remarks.clone()));
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| exception(py, &broken(error)))?;
    let ((sender, mut receiver), shared) = (mpsc::channel(), session.clone());
    pool.spawn(move || {
        let result = catch_unwind(AssertUnwindSafe(|| work(&shared)));
        // Nobody listens after an interrupt.
        let _ = sender.send(result.unwrap_or_else(|_| Err(broken("it has panicked"))));
    });
    let result = loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(result) => break result,
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| session.is_abandoned.store(true, Ordering::Relaxed))?;
            }
            Err(error @ RecvTimeoutError::Disconnected) => break Err(broken(error)),
        }
    };
    let remarks = std::mem::take(&mut *remarks.0.lock().unwrap_or_else(PoisonError::into_inner));
    for remark in remarks {
        py.import(MESSAGES)?.call_method1("warn", (fields(&remark), remark.is_note))?;
    }
    result.map_err(|error| exception(py, &error))
}
