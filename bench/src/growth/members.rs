//! Scripted members that count what a client restores.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use hazelcast_testkit::ScriptedCluster;
use hazelcast_testkit::wire::{Frame, Message};

const CREATE_PROXY: i32 = 0x00_04_00;
const ADD_ENTRY_LISTENER: i32 = 0x01_19_00;
const GET_ALL: i32 = 0x01_23_00;

const STRING_TYPE: i32 = -11;
const RECOVERY_TIMEOUT: Duration = Duration::from_secs(600);

pub(super) struct Members {
    pub(super) cluster: ScriptedCluster,
    /// Creations of structures, and registrations of listeners.
    restorable: Arc<AtomicUsize>,
}

impl Members {
    pub(super) fn start(members: usize, partitions: i32) -> Result<Self> {
        let restorable = Arc::new(AtomicUsize::new(0));
        let count = Arc::clone(&restorable);
        let cluster = ScriptedCluster::start(members, partitions, move |request| {
            let kind = request.message_type();
            count.fetch_add(
                [CREATE_PROXY, ADD_ENTRY_LISTENER].contains(&kind).into(),
                Ordering::Relaxed,
            );
            vec![match kind {
                ADD_ENTRY_LISTENER => request.reply(&[[0].as_slice(), &[1; 16]].concat(), []),
                GET_ALL => request.reply(&[], entries(request)),
                _ => request.reply(&[], []),
            }]
        })?;
        Ok(Self { cluster, restorable })
    }

    /// Restarts, and waits until the client has asked again for all that it had asked for.
    pub(super) fn restart(&self) -> Result<Duration> {
        let (expected, started) = (self.restorable.swap(0, Ordering::Relaxed), Instant::now());
        self.cluster.restart()?;
        while self.restorable.load(Ordering::Relaxed) < expected {
            ensure!(started.elapsed() < RECOVERY_TIMEOUT, "the client did not recover");
            std::thread::sleep(Duration::from_millis(1));
        }
        Ok(started.elapsed())
    }
}

/// A text of 100 bytes for each key, which are the frames between the list's two marks.
fn entries(request: &Message) -> Vec<Frame> {
    let header = [0, STRING_TYPE, 100].map(i32::to_be_bytes).concat();
    let value = Frame::new([header, vec![b'x'; 100]].concat());
    let keys = &request.frames[3..request.frames.len() - 1];
    let entries = keys.iter().flat_map(|key| [key.clone(), value.clone()]);
    [Frame::BEGIN].into_iter().chain(entries).chain([Frame::END]).collect()
}
