//! A thread pool whose threads do not sleep.
//!
//! A training step takes milliseconds. Threads that sleep between steps are slow to wake, and a
//! virtual machine's scheduler may then keep them all on one core.

use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::{ThreadPoolBuilder, Yield};

/// Also releases the helpers if the work panics.
struct Finish<'a>(&'a AtomicBool);

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Release);
    }
}

/// Does some work, whose parallel parts go to at most `most` threads.
pub fn with_waking_threads<T: Send>(most: usize, work: impl Fn() -> T + Sync) -> T {
    let threads = rayon::current_num_threads().min(most);
    let Ok(pool) = ThreadPoolBuilder::new().num_threads(threads).build() else { return work() };
    let is_done = AtomicBool::new(false);
    // The work starts only once every thread is in its loop. A thread that began earlier would deadlock on its own part.
    let all_present = Barrier::new(threads);
    let results = pool.broadcast(|thread| {
        all_present.wait();
        if thread.index() == 0 {
            let _finish = Finish(&is_done);
            return Some(work());
        }
        while !is_done.load(Ordering::Acquire) {
            if rayon::yield_now() != Some(Yield::Executed) {
                std::thread::yield_now();
            }
        }
        None
    });
    results.into_iter().flatten().next().expect("the first thread did the work")
}
