//! Worker threads that survive a fork, and the flag that stops them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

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

static LAST_POOL: Mutex<Option<CachedPool>> = Mutex::new(None);

/// This process's pool of `threads` workers; `None` is one a core, or `RAYON_NUM_THREADS`.
pub fn pool(threads: Option<usize>) -> Result<Arc<ThreadPool>> {
    let process = std::process::id();
    let mut last = LAST_POOL.lock().unwrap_or_else(PoisonError::into_inner);
    // A forked child has its parent's pool but not the threads, so even dropping it could hang.
    std::mem::forget(last.take_if(|cached| cached.process != process));
    if let Some(cached) = last.as_ref().filter(|cached| cached.threads == threads) {
        return Ok(Arc::clone(&cached.pool));
    }
    let builder = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
    let pool = Arc::new(builder.build().map_err(|cause| Error::Threads(cause.to_string()))?);
    *last = Some(CachedPool { process, threads, pool: Arc::clone(&pool) });
    Ok(pool)
}
