//! Recovers from a panic in layout-rs.
//!
//! A thread of its own catches it. In the playground a panic is a trap, which nothing catches: the page starts another
//! worker and tells it which call to leave out, so it ends with the same drawing.

use std::hash::Hash;

/// The name of the thread on which `layout: layered` runs the crate layout-rs.
///
/// That crate panics on a few graphs. substfig then places them in another way, so nothing is lost, but Rust still
/// prints the panic. A program that wants no such message can pass over this thread in its panic hook.
pub const GUARDED_THREAD: &str = "substfig-guarded";

/// `None` if the work panics. `input` is all that it depends on.
#[cfg(not(all(feature = "playground", target_family = "wasm")))]
pub fn guarded<T: Send>(_input: impl Hash, work: impl FnOnce() -> T + Send) -> Option<T> {
    use std::thread;
    thread::scope(|scope| {
        thread::Builder::new().name(GUARDED_THREAD.to_owned()).spawn_scoped(scope, work).ok()?.join().ok()
    })
}

#[cfg(all(feature = "playground", target_family = "wasm"))]
pub use traps::{avoid, guarded, running};

#[cfg(any(all(feature = "playground", target_family = "wasm"), test))]
mod traps {
    use std::cell::{Cell, RefCell};
    use std::hash::{DefaultHasher, Hasher};

    use super::Hash;

    thread_local! {
        static AVOIDED: RefCell<Vec<u64>> = const { RefCell::new(Vec::new()) };
        static RUNNING: Cell<Option<u64>> = const { Cell::new(None) };
    }

    pub fn avoid(calls: Vec<u64>) {
        AVOIDED.set(calls);
    }

    pub fn running() -> Option<u64> {
        RUNNING.get()
    }

    pub fn guarded<T>(input: impl Hash, work: impl FnOnce() -> T) -> Option<T> {
        let mut hasher = DefaultHasher::new();
        input.hash(&mut hasher);
        let call = hasher.finish();
        if AVOIDED.with_borrow(|avoided| avoided.contains(&call)) {
            return None;
        }
        RUNNING.set(Some(call));
        let result = work();
        RUNNING.set(None);
        Some(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failing() -> u8 {
        panic!("on purpose")
    }

    #[test]
    fn a_second_worker_gives_what_a_thread_gives() {
        assert_eq!([guarded(1, failing), guarded(2, || 7)], [None, Some(7)]);
        assert!(std::panic::catch_unwind(|| traps::guarded(1, failing)).is_err());
        traps::avoid(vec![traps::running().unwrap()]);
        assert_eq!([traps::guarded(1, failing), traps::guarded(2, || 7)], [None, Some(7)]);
        assert_eq!(traps::running(), None);
    }
}
