//! A JVM that answers calls over its stdin and stdout. The other side is `testkit.Server`.

use std::collections::{HashMap, VecDeque};
use std::io::{self, BufRead, BufReader, PipeReader, Write};
use std::process::Command;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{fmt, thread};

use parking_lot::Mutex;
use serde_json::{Value, json};

use crate::error::{Context, Error, Result, tail};
use crate::process::Process;

const REPLY_MARK: &str = "@reply ";
const LOG_LINES: usize = 2_000;

pub(crate) struct Jvm {
    name: String,
    process: Mutex<Option<Process>>,
    calls: mpsc::Sender<String>,
    next_id: AtomicU64,
    output: Arc<Mutex<Output>>,
}

#[derive(Default)]
struct Output {
    log: VecDeque<String>,
    waiting: HashMap<u64, mpsc::Sender<Value>>,
    ended: bool,
}

impl Jvm {
    pub(crate) fn spawn(name: String, command: Command) -> Result<Self> {
        let failure = format!("cannot start {name}");
        Self::spawn_piped(name, command).context(failure)
    }

    fn spawn_piped(name: String, mut command: Command) -> io::Result<Self> {
        let (stdin, mut to_stdin) = io::pipe()?;
        let (from_stdout, stdout) = io::pipe()?;
        let (from_stderr, stderr) = io::pipe()?;
        command.stdin(stdin).stdout(stdout).stderr(stderr);
        let process = Mutex::new(Some(Process::spawn(command)?));

        // A thread does the writing, so that a paused JVM cannot block a caller past its timeout.
        let (calls, queue) = mpsc::channel::<String>();
        thread::spawn(move || {
            queue.iter().try_for_each(|call| to_stdin.write_all(call.as_bytes()))
        });

        let output = Arc::new(Mutex::new(Output::default()));
        let shared = Arc::clone(&output);
        thread::spawn(move || {
            thread::scope(|scope| {
                scope.spawn(|| read_lines(from_stderr, &shared));
                read_lines(from_stdout, &shared);
            });
            let mut output = shared.lock();
            output.ended = true;
            output.waiting.clear();
        });
        Ok(Self { name, process, calls, next_id: AtomicU64::new(0), output })
    }

    /// Makes the member or client. The log tells most about a failure, so the error includes it.
    pub(crate) fn start(&self, settings: Value) -> Result<()> {
        match self.exchange("start", json!([settings]), crate::WAIT_TIMEOUT) {
            Ok(_) => Ok(()),
            Err(cause) => Err(self.error_with_log(format_args!("did not start: {cause}"))),
        }
    }

    pub(crate) fn call(&self, method: &str, arguments: Value, timeout: Duration) -> Result<Value> {
        self.exchange(method, arguments, timeout).map_err(|cause| {
            if self.output.lock().ended {
                self.error_with_log(format_args!("failed in {method}: {cause}"))
            } else {
                Error::new(format!("{} failed in {method}: {cause}", self.name))
            }
        })
    }

    fn exchange(&self, method: &str, arguments: Value, timeout: Duration) -> Result<Value> {
        if !arguments.is_array() {
            return Err(Error::new(format!("the arguments must be a JSON array, not {arguments}")));
        }
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        let (sender, reply) = mpsc::channel();
        match &mut *self.output.lock() {
            output if output.ended => drop(sender),
            output => drop(output.waiting.insert(id, sender)),
        }
        let call = json!({"id": id, "method": method, "arguments": arguments});
        // If the JVM is gone, the reply's channel says so.
        let _ = self.calls.send(format!("{call}\n"));
        let reply = reply.recv_timeout(timeout);
        self.output.lock().waiting.remove(&id);
        match reply {
            Ok(mut reply) => match reply["error"].as_str() {
                Some(stack_trace) => Err(Error::new(stack_trace)),
                None => Ok(reply["result"].take()),
            },
            Err(mpsc::RecvTimeoutError::Timeout) => {
                Err(Error::new(format!("no answer within {timeout:?}")))
            }
            Err(mpsc::RecvTimeoutError::Disconnected) => Err(Error::new("its process has ended")),
        }
    }

    pub(crate) fn log(&self) -> String {
        self.output.lock().log.make_contiguous().join("\n")
    }

    pub(crate) fn error_with_log(&self, problem: impl fmt::Display) -> Error {
        let log = tail(self.log().as_bytes());
        Error::new(format!("{} {problem}\nThe end of its log:\n{log}", self.name))
    }

    pub(crate) fn set_paused(&self, paused: bool) -> Result<()> {
        let process = self.process.lock();
        let result = process.as_ref().map_or(Ok(()), |process| process.set_paused(paused));
        result.context(format_args!("cannot signal {}", self.name))
    }

    pub(crate) fn kill(&self) {
        self.process.lock().take();
    }
}

impl fmt::Debug for Jvm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Jvm").field(&self.name).finish()
    }
}

fn read_lines(pipe: PipeReader, output: &Mutex<Output>) {
    for line in BufReader::new(pipe).split(b'\n').map_while(Result::ok) {
        let line = String::from_utf8_lossy(&line);
        let reply = line.strip_prefix(REPLY_MARK).map(serde_json::from_str::<Value>);
        let mut output = output.lock();
        if let Some(Ok(reply)) = reply {
            if let Some(caller) = reply["id"].as_u64().and_then(|id| output.waiting.remove(&id)) {
                let _ = caller.send(reply);
            }
        } else {
            if output.log.len() == LOG_LINES {
                output.log.pop_front();
            }
            output.log.push_back(line.into_owned());
        }
    }
}
