//! A second core for large inputs. All of it works without one, and gives the same results.

use std::sync::Mutex;
use std::thread;

/// Frees `value` without making the caller wait, if a thread can be had.
pub(crate) fn discard(value: impl Send + 'static) {
    _ = thread::Builder::new().spawn(move || drop(value));
}

/// Both results, on two threads if `in_parallel` and a thread can be had.
pub(crate) fn both<A: Send, B>(
    in_parallel: bool,
    first: impl Fn() -> A + Sync,
    second: impl FnOnce() -> B,
) -> (A, B) {
    thread::scope(|scope| {
        let helper =
            in_parallel.then(|| thread::Builder::new().spawn_scoped(scope, &first).ok()).flatten();
        let second = second();
        let joined = helper.map(|helper| helper.join());
        let first = joined.map_or_else(&first, |result| {
            result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        (first, second)
    })
}

/// Gives each item to one of two workers, each with a state of its own. Gives their states.
pub(crate) fn share<T: Send, State: Send>(
    items: &mut [T],
    start: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, &mut T) + Sync,
) -> [State; 2] {
    const BATCH: usize = 256;
    let in_parallel = items.len() > 8 * BATCH;
    let batches = Mutex::new(items.chunks_mut(BATCH));
    let worker = || {
        let mut state = start();
        while let Some(batch) = batches.lock().ok().and_then(|mut batches| batches.next()) {
            batch.iter_mut().for_each(|item| work(&mut state, item));
        }
        state
    };
    both(in_parallel, worker, worker).into()
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_item_is_worked_on_once() {
        for count in [0, 1, 257, 10_000] {
            let mut items = vec![0; count];
            let counts = super::share(
                &mut items,
                || 0,
                |count, item| (*count, *item) = (*count + 1, *item + 1),
            );
            assert_eq!((counts[0] + counts[1], items), (count, vec![1; count]));
        }
    }
}
