//! Work on a stream of items on several threads, with the results in the items' order.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread;

/// How many results each thread may be ahead of the writer, which bounds the memory.
const LEAD_PER_THREAD: usize = 32;

/// Calls `consume` with `work(item)` for each item in order, until it fails.
pub(super) fn in_order<T: Send, U: Send, E: Send>(
    mut items: impl Iterator<Item = T>,
    threads: usize,
    work: impl Fn(T) -> U + Sync,
    mut consume: impl FnMut(U) -> Result<(), E> + Send,
) -> Result<(), E> {
    if threads == 1 {
        return items.try_for_each(|item| consume(work(item)));
    }
    let (jobs, queue) = channel::<(T, SyncSender<U>)>();
    let (queue, has_stopped) = (Mutex::new(queue), AtomicBool::new(false));
    let (promises, promised) = sync_channel::<Receiver<U>>(LEAD_PER_THREAD * threads);
    thread::scope(|scope| {
        let writer = scope.spawn(|| {
            let written = promised
                .into_iter()
                .map_while(|promise| promise.recv().ok())
                .try_for_each(consume);
            has_stopped.store(true, Ordering::Relaxed);
            written
        });
        let next_job = || {
            queue
                .lock()
                .ok()?
                .recv()
                .ok()
                .filter(|_| !has_stopped.load(Ordering::Relaxed))
        };
        for (started, item) in items.enumerate() {
            if started < threads {
                let work = &work;
                scope.spawn(move || {
                    while let Some((item, answer)) = next_job() {
                        // The writer may have gone, and then nobody wants the answer.
                        let _ = answer.send(work(item));
                    }
                });
            }
            let (answer, promise) = sync_channel(1);
            if promises.send(promise).is_err() || jobs.send((item, answer)).is_err() {
                break;
            }
        }
        drop((jobs, promises));
        writer
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_the_order_and_stops_at_a_failure() {
        for threads in [1, 3] {
            let mut seen = Vec::new();
            let consume = |square| {
                seen.push(square);
                (seen.len() < 500).then_some(()).ok_or(square)
            };
            let result = in_order(0u64.., threads, |n| n * n, consume);
            assert_eq!(
                (result, seen),
                (Err(499 * 499), (0..500).map(|n| n * n).collect())
            );
        }
    }
}
