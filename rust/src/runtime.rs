//! Worker threads that survive a fork, and the flag that stops them.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result};

/// Raised by the caller to end a job early. Engines check it many times a second.
#[derive(Default)]
pub struct Stop(AtomicBool);

impl Stop {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn check(&self) -> Result<()> {
        if self.0.load(Ordering::Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }
}

struct CachedPool {
    process: u32,
    threads: Option<usize>,
    pool: Arc<ThreadPool>,
}

impl Drop for CachedPool {
    fn drop(&mut self) {
        // A forked child has its parent's pool but not the threads, so even closing it could hang.
        if self.process != std::process::id() {
            std::mem::forget(Arc::clone(&self.pool));
        }
    }
}

thread_local! {
    // One for each calling thread, so that callers who each ask for one worker do not queue for the same one.
    static LAST_POOL: RefCell<Option<CachedPool>> = const { RefCell::new(None) };
}

/// A pool of `threads` workers; `None` is one a core, or `RAYON_NUM_THREADS`.
pub fn pool(threads: Option<usize>) -> Result<Arc<ThreadPool>> {
    let process = std::process::id();
    LAST_POOL.with_borrow_mut(|last| {
        if let Some(cached) =
            last.as_ref().filter(|cached| (cached.process, cached.threads) == (process, threads))
        {
            return Ok(Arc::clone(&cached.pool));
        }
        let builder = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
        let pool = Arc::new(builder.build().map_err(|cause| Error::Threads(cause.to_string()))?);
        *last = Some(CachedPool { process, threads, pool: Arc::clone(&pool) });
        Ok(pool)
    })
}
