//! Between Python's thread and ours.
//!
//! The work runs on other threads, while the caller's thread waits. So that thread notices Ctrl-C, and it is the one that
//! calls the user's function: few solvers may be called from another thread, or from two at once.

use imex_studies::Fault;
use imex_studies::embedding::{Array, Call, Function, Returned, Solver, show_progress_by, stoppable};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// How often Python gets to handle its signals.
const TICK: Duration = Duration::from_millis(20);
/// How long a stopped study has to end its solvers and clear up. After that it is left to do so on its own.
const GRACE: Duration = Duration::from_secs(3);

pyo3::import_exception!(imex_studies._faults, InputError);
pyo3::import_exception!(imex_studies._faults, MachineError);

pub(crate) fn raised(fault: Fault) -> PyErr {
    match fault {
        Fault::Input(message) => InputError::new_err(message),
        other => MachineError::new_err(other.to_string()),
    }
}

enum Message<T> {
    Expect(Vec<Call>),
    Call(Call, Sender<Returned>),
    Done(std::thread::Result<Result<T, Fault>>),
}

/// The user's function, as our threads see it.
struct Channel<T>(Sender<Message<T>>);

impl<T: Send> Solver for Channel<T> {
    fn expect(&self, calls: Vec<Call>) {
        self.0.send(Message::Expect(calls)).ok();
    }

    fn call(&self, call: Call) -> Returned {
        let (reply, answer) = channel();
        self.0.send(Message::Call(call, reply)).ok().and_then(|()| answer.recv().ok()).unwrap_or(Returned::Stopped)
    }
}

/// The members of an [`Array`], with doubles as their bytes.
#[derive(FromPyObject)]
struct GivenArray(String, Vec<usize>, PyBackedBytes, Vec<Option<(String, PyBackedBytes)>>, Option<PyBackedBytes>);

/// What the wrapper around the user's function gives back: why the run failed, or its arrays.
#[derive(FromPyObject)]
enum Answer {
    Failed(String),
    Arrays(Vec<GivenArray>),
}

fn members(Call { case, epsilon, steps, dt, end, cells }: Call) -> (usize, f64, usize, f64, f64, Option<usize>) {
    (case, epsilon, steps, dt, end, cells)
}

fn ask(solver: &Bound<PyAny>, call: Call) -> PyResult<Returned> {
    let doubles = |bytes: PyBackedBytes| bytes.as_chunks().0.iter().map(|&double| f64::from_ne_bytes(double)).collect();
    let array = |GivenArray(name, shape, values, axes, exact)| Array {
        name,
        shape,
        values: doubles(values),
        axes: axes.into_iter().map(|axis| axis.map(|(name, points)| (name, doubles(points)))).collect(),
        exact: exact.map(doubles),
    };
    Ok(match solver.call_method1("answer", (members(call),))?.extract()? {
        Answer::Failed(reason) => Returned::Failed(reason),
        Answer::Arrays(arrays) => Returned::Arrays(arrays.into_iter().map(array).collect()),
    })
}

/// polars keeps threads of its own. A forked process lacks them, and would wait for them for ever.
fn refuse_fork() -> PyResult<()> {
    static FIRST_USER: OnceLock<u32> = OnceLock::new();
    if *FIRST_USER.get_or_init(std::process::id) == std::process::id() {
        return Ok(());
    }
    Err(MachineError::new_err(
        "this process was forked from one that had used imex_studies, whose threads it lacks; start it with \
         multiprocessing.get_context(\"spawn\")",
    ))
}

/// A notebook shows only what is written through Python.
fn to_python_stderr(line: &str) {
    Python::try_attach(|py| {
        py.import("sys")?.getattr("stderr")?.call_method1("write", (format!("{line}\n"),)).map(drop)
    });
}

/// Does work that needs no function of the user's.
pub(crate) fn wait_for<T: Send + 'static>(
    py: Python,
    threads: usize,
    work: impl FnOnce() -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    serve(py, None, threads, |_| work())
}

/// Does the work, and calls `solve` whenever it asks for a run.
pub(crate) fn serve<T: Send + 'static>(
    py: Python,
    solve: Option<&Bound<PyAny>>,
    threads: usize,
    work: impl FnOnce(Function) -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    refuse_fork()?;
    show_progress_by(to_python_stderr);
    let (stop, (sender, mut receiver)) = (Arc::new(AtomicBool::new(false)), channel());
    let (flag, function): (_, Function) = (stop.clone(), Arc::new(Channel(sender.clone())));
    let guarded = std::panic::AssertUnwindSafe(move || stoppable(flag, threads, || work(function)));
    std::thread::Builder::new().spawn(move || sender.send(Message::Done(std::panic::catch_unwind(guarded))).ok())?;
    let next = |receiver: &mut Receiver<Message<T>>| py.detach(move || (*receiver).recv_timeout(TICK));
    let interruption = loop {
        let handled = match (next(&mut receiver), solve) {
            (Ok(Message::Done(Ok(result))), _) => return result.map_err(raised),
            (Ok(Message::Done(Err(_))) | Err(RecvTimeoutError::Disconnected), _) => {
                return Err(PyRuntimeError::new_err(
                    "imex_studies has met a bug of its own; please report the message above",
                ));
            }
            (Ok(Message::Call(call, reply)), Some(solve)) => {
                ask(solve, call).map(|returned| drop(reply.send(returned)))
            }
            (Ok(Message::Expect(calls)), Some(solve)) => {
                solve.call_method1("expect", (Vec::from_iter(calls.into_iter().map(members)),)).map(drop)
            }
            _ => Ok(()),
        };
        if let Err(interruption) = handled.and_then(|()| py.check_signals()) {
            break interruption;
        }
    };
    stop.store(true, Relaxed);
    let deadline = Instant::now() + GRACE;
    while Instant::now() < deadline
        && !matches!(next(&mut receiver), Ok(Message::Done(_)) | Err(RecvTimeoutError::Disconnected))
    {}
    Err(interruption)
}
