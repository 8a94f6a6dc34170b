//! Independent tasks of one layout, on several cores.

use std::sync::{Mutex, PoisonError};
use std::thread;

/// Like `map`, but on this thread alone unless the tasks are worth starting another.
pub fn map_if<T: Send, R: Send>(is_worthwhile: bool, tasks: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    if is_worthwhile { map(tasks, work) } else { tasks.into_iter().map(work).collect() }
}

/// The results in the order of the tasks, whatever ran where.
///
/// The threads are its own and not rayon's. A rayon worker that waits takes up other figures meanwhile, and one of
/// those could wait for the very layout that this worker has left unfinished.
pub fn map<T: Send, R: Send>(tasks: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let helpers = if tasks.len() > 1 { rayon::current_num_threads().min(tasks.len()) - 1 } else { 0 };
    let (queue, results) = (Mutex::new(tasks.into_iter().enumerate()), Mutex::new(Vec::new()));
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let run = || {
        while let Some((index, task)) = next() {
            let result = work(task);
            results.lock().unwrap_or_else(PoisonError::into_inner).push((index, result));
        }
    };
    thread::scope(|scope| {
        // If no thread can be started, this one does all the work.
        (0..helpers).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, run)));
        run();
    });
    let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// The results of two tasks. If no thread can be started, this one does both.
pub fn join<A, B: Send>(one: impl FnOnce() -> A, other: impl Fn() -> B + Sync) -> (A, B) {
    thread::scope(|scope| {
        let helper = (rayon::current_num_threads() > 1).then(|| thread::Builder::new().spawn_scoped(scope, &other));
        (one(), helper.and_then(|helper| helper.ok()?.join().ok()).unwrap_or_else(&other))
    })
}
