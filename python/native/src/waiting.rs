//! Runs long work on other threads, while the calling thread lets Python run, reports progress and hears Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use iikae::{Cancellation, Observer};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// How often signals are looked for and progress is reported.
const POLL: Duration = Duration::from_millis(50);

/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The worker threads of this process. A forked process has none of its parent's threads, and so gets a new pool.
pub fn pool(_attached: Python<'_>) -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let mut kept = lock(&POOL);
    if let Some((process, pool)) = *kept
        && process == std::process::id()
    {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().build().map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    Ok(kept.insert((std::process::id(), Box::leak(Box::new(pool)))).1)
}

/// What a run has told since Python last heard of it.
#[derive(Default)]
pub struct Events(Mutex<Vec<Event>>);

enum Event {
    Stage { label: String, total: Option<u64> },
    Advance(u64),
    Notice(String),
    Warning(String),
}

impl Observer for Events {
    fn stage(&self, label: &str, total: Option<u64>) {
        lock(&self.0).push(Event::Stage { label: label.to_owned(), total });
    }

    fn advance(&self, amount: u64) {
        let mut events = lock(&self.0);
        match events.last_mut() {
            Some(Event::Advance(earlier)) => *earlier += amount,
            _ => events.push(Event::Advance(amount)),
        }
    }

    fn notice(&self, message: &str) {
        lock(&self.0).push(Event::Notice(message.to_owned()));
    }

    fn warning(&self, message: &str) {
        lock(&self.0).push(Event::Warning(message.to_owned()));
    }
}

impl Events {
    fn tell(&self, listener: &Bound<'_, PyAny>) -> PyResult<()> {
        let events = std::mem::take(&mut *lock(&self.0));
        for event in events {
            match event {
                Event::Stage { label, total } => listener.call_method1("stage", (label, total))?,
                Event::Advance(amount) => listener.call_method1("advance", (amount,))?,
                Event::Notice(message) => listener.call_method1("notice", (message,))?,
                Event::Warning(message) => listener.call_method1("warning", (message,))?,
            };
        }
        Ok(())
    }
}

/// Waits for work that changes nothing. After Ctrl-C it is left to finish unheard.
pub fn compute<T: Send + 'static>(py: Python<'_>, work: impl FnOnce() -> T + Send + 'static) -> PyResult<T> {
    let pool = pool(py)?;
    let mut task = Task::start(move || pool.install(work))?;
    loop {
        if let Some(result) = task.poll(py)? {
            return Ok(result);
        }
        py.check_signals()?;
    }
}

/// Waits for work on a database, and passes its events to `listener`. Ctrl-C, or an exception in the listener, cancels
/// the work and is raised once that has rolled back. A second Ctrl-C does not wait for this.
pub fn supervise<T: Send + 'static>(
    listener: &Bound<'_, PyAny>,
    work: impl FnOnce(Arc<Events>, Cancellation) -> T + Send + 'static,
) -> PyResult<T> {
    let py = listener.py();
    let events = Arc::new(Events::default());
    let cancellation = Cancellation::new();
    let shared = (events.clone(), cancellation.clone());
    let mut task = Task::start(move || work(shared.0, shared.1))?;
    let interruption = loop {
        let finished = task.poll(py)?;
        match (events.tell(listener).and_then(|()| py.check_signals()), finished) {
            (Ok(()), Some(result)) => return Ok(result),
            (Ok(()), None) => {}
            (Err(interruption), Some(_)) => return Err(interruption),
            (Err(interruption), None) => break interruption,
        }
    };
    cancellation.cancel();
    while task.poll(py)?.is_none() {
        py.check_signals()?;
    }
    Err(interruption)
}

struct Task<T>(mpsc::Receiver<T>);

impl<T: Send + 'static> Task<T> {
    fn start(work: impl FnOnce() -> T + Send + 'static) -> PyResult<Task<T>> {
        let (sender, receiver) = mpsc::channel();
        // Nobody listens any more if the wait was interrupted.
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || drop(sender.send(work())))?;
        Ok(Task(receiver))
    }

    fn poll(&mut self, py: Python<'_>) -> PyResult<Option<T>> {
        let receiver = &mut self.0;
        match py.detach(move || receiver.recv_timeout(POLL)) {
            Ok(result) => Ok(Some(result)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => {
                Err(PyRuntimeError::new_err("iikae stopped on a fault of its own; please report what it printed"))
            }
        }
    }
}
