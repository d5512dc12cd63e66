//! Writes whose backups acknowledge to the client. The acknowledgements come over other connections
//! than the reply, and either may be first.

use std::time::Duration;

use rustc_hash::FxHashMap;
use tokio::time::Instant;

use crate::protocol::Message;

/// How long a reply waits for them before it counts without. Members and Java's client do the same.
const BACKUP_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Default)]
struct Progress {
    acks: u8,
    /// The reply, and until when it is held.
    held: Option<(Message, Instant)>,
}

/// By correlation id, the calls that have a reply or an acknowledgement, but not yet all.
#[derive(Default)]
pub(super) struct Unconfirmed(FxHashMap<i64, Progress>);

impl Unconfirmed {
    /// Gives the reply back if it need not wait, or else the time until which it is held.
    pub(super) fn reply(&mut self, id: i64, reply: Message) -> Result<Message, Instant> {
        let acks = self.0.remove(&id).map_or(0, |progress| progress.acks);
        if acks >= reply.backup_acks() {
            return Ok(reply);
        }
        let until = Instant::now() + BACKUP_TIMEOUT;
        self.0.insert(id, Progress { acks, held: Some((reply, until)) });
        Err(until)
    }

    /// Gives the reply if this was the last that it waited for.
    pub(super) fn acknowledge(&mut self, id: i64) -> Option<Message> {
        let Progress { acks, held } = self.0.entry(id).or_default();
        *acks = acks.saturating_add(1);
        let (reply, _) = held.take_if(|(reply, _)| *acks >= reply.backup_acks())?;
        self.0.remove(&id);
        Some(reply)
    }

    pub(super) fn forget(&mut self, id: i64) {
        self.0.remove(&id);
    }

    /// Takes the replies that have waited long enough.
    pub(super) fn take_overdue(&mut self, now: Instant) -> Vec<(i64, Message)> {
        let is_overdue = |progress: &Progress| progress.held.as_ref().is_some_and(|it| it.1 <= now);
        let overdue = self.0.extract_if(|_, progress| is_overdue(progress));
        overdue.filter_map(|(id, progress)| Some((id, progress.held?.0))).collect()
    }

    pub(super) fn next_deadline(&self) -> Option<Instant> {
        self.0.values().filter_map(|progress| Some(progress.held.as_ref()?.1)).min()
    }

    #[cfg(test)]
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }
}
