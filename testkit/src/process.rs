//! A child process that does not outlive this one.

use std::io;
use std::process::{Child, Command};

/// A JVM halts by itself when its stdin ends, but a paused one reads nothing. So on Unix a shell
/// waits for the end of a pipe that only this process holds, and then kills the child.
#[derive(Debug)]
pub(crate) struct Process {
    child: Child,
    watchdog: Option<Child>,
}

impl Process {
    pub(crate) fn spawn(mut command: Command) -> io::Result<Self> {
        let mut process = Self { child: command.spawn()?, watchdog: None };
        process.watchdog = platform::watchdog(&process.child)?;
        Ok(process)
    }

    pub(crate) fn set_paused(&self, paused: bool) -> io::Result<()> {
        platform::set_paused(&self.child, paused)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // The child is reaped last: until then its id cannot pass to another process.
        let _ = self.child.kill();
        if let Some(watchdog) = &mut self.watchdog {
            let _ = watchdog.kill();
            let _ = watchdog.wait();
        }
        let _ = self.child.wait();
    }
}

#[cfg(unix)]
mod platform {
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};

    use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, waitid};

    pub(super) fn watchdog(child: &Child) -> io::Result<Option<Child>> {
        Command::new("/bin/sh")
            .args(["-c", r#"read -r _; kill -KILL "$1""#, "watchdog", &child.id().to_string()])
            // In a group of its own, Ctrl-C does not end it before it has done its work.
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .map(Some)
    }

    pub(super) fn set_paused(child: &Child, paused: bool) -> io::Result<()> {
        let pid = Pid::from_child(child);
        kill_process(pid, if paused { Signal::STOP } else { Signal::CONT })?;
        if paused {
            let halted = WaitIdOptions::STOPPED | WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
            rustix::io::retry_on_intr(|| waitid(WaitId::Pid(pid), halted))?;
        }
        Ok(())
    }
}

#[cfg(not(unix))]
mod platform {
    use std::io;
    use std::process::Child;

    pub(super) fn watchdog(_: &Child) -> io::Result<Option<Child>> {
        Ok(None)
    }

    pub(super) fn set_paused(_: &Child, _: bool) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "only Unix can pause a process"))
    }
}
