//! The reads and writes of one update, on stored bytes.
//!
//! An attempt is a read and a compare-and-set. But `replaceIfSame` takes no TTL and erases the
//! entry's, and `setTtl` compares nothing and cannot be sent by a lock's owner. So an attempt with an
//! expiry holds the key's lock and uses `put`, whose reply shows whether it replaced what was read.

use std::time::Duration;

use super::Options;
use super::kept_ttl::{KeptTtl, max_idle_of};
use super::undo::Undo;
use crate::cluster::{Backoff, MemberTime, Routes, Serialized, deadline};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Data;
use crate::protocol::codec::types::SimpleEntryView;
use crate::proxy::map::EntryGuard;
use crate::proxy::map::stored_entry::{Expiry, StoredEntry};

const CONFLICT_BACKOFF: Backoff = Backoff {
    initial: Duration::from_millis(1),
    max: Duration::from_millis(200),
    multiplier: 2.0,
    jitter: 1.0,
};
/// After this many conflicts an update queues for the lock, so that faster writers cannot starve it.
const OPTIMISTIC_ATTEMPTS: u32 = 3;
/// How long an update that hangs can keep others from its key.
const LEASE: Duration = Duration::from_secs(10);
const TTL_CORRECTIONS: usize = 3;

pub(super) struct Updater {
    /// Its requests go through `guard`, if there is one.
    entry: StoredEntry,
    guard: Option<EntryGuard<Data, Data>>,
    options: Options,
    conflicts: u32,
    /// The value and version that the last attempt under the lock failed to replace.
    refused: Option<(Data, i64)>,
    unverified: Option<KeptWrite>,
}

/// A write that was to keep the entry's TTL.
struct KeptWrite {
    kept: KeptTtl,
    value: Serialized,
    /// The entry's version after the write. Any other is a later writer's, whose value must stay.
    version: i64,
    expiry: Expiry,
    sent: MemberTime,
}

impl Updater {
    pub(super) fn new(entry: &StoredEntry, options: Options) -> Self {
        let entry = entry.clone();
        Self { entry, guard: None, options, conflicts: 0, refused: None, unverified: None }
    }

    /// Starts an attempt.
    pub(super) async fn read(&mut self) -> Result<Option<SimpleEntryView>> {
        if self.conflicts > 0 {
            tokio::time::sleep(CONFLICT_BACKOFF.pause(self.conflicts)).await;
        }
        if !self.options.expiry.is_set() && self.conflicts < OPTIMISTIC_ATTEMPTS {
            let view = self.entry.view().await?;
            if !view.as_ref().is_some_and(|view| self.has_expiry_to_keep(view)) {
                return Ok(view);
            }
        }
        self.entry.send_key_schemas().await?;
        let guard = self.entry.map().lock(self.entry.key()).lease(LEASE).await?;
        self.set_guard(Some(guard));
        self.entry.view().await
    }

    /// Ends an attempt. If this gives false, it changed nothing, and another must follow.
    pub(super) async fn write(
        &mut self,
        old: Option<SimpleEntryView>,
        new: Option<Serialized>,
    ) -> Result<bool> {
        let (old, new) = (old.as_ref(), new.as_ref());
        let is_applied = match self.try_write(old, new).await {
            Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                self.has_applied(old, new).await.unwrap_or(false).then_some(true).ok_or(error)?
            }
            result => result?,
        };
        if !is_applied {
            deadline::forget_writes();
            self.conflicts = self.conflicts.saturating_add(1);
            self.unverified = None;
            self.refused =
                old.filter(|_| self.guard.is_some()).map(|old| (old.value.clone(), old.version));
            self.set_guard(None);
        }
        Ok(is_applied)
    }

    /// Checks a kept TTL, and unlocks.
    pub(super) async fn finish(mut self) {
        if let Some(write) = self.unverified.take()
            && let Err(cause) = self.verify(write).await
        {
            tracing::warn!(map = self.entry.map().name(), %cause, "could not check an entry's TTL after an update");
        }
        if let Some(guard) = self.guard {
            let _ = guard.unlock().await;
        }
    }

    async fn try_write(
        &mut self,
        old: Option<&SimpleEntryView>,
        new: Option<&Serialized>,
    ) -> Result<bool> {
        let routes = self.entry.cluster().routes();
        let is_applied = match (old, new) {
            (None, None) => return self.entry.compare_and_set(None, None).await,
            (None, Some(new)) => {
                self.entry.put_if_absent(new, self.options.expiry).await?.is_none()
            }
            (Some(old), Some(new)) if self.changes_nothing(old, new) => return Ok(true),
            (Some(old), Some(new))
                if self.options.expiry.is_set() || self.has_expiry_to_keep(old) =>
            {
                let expiry = self.expiry_for(old, new);
                return self.overwrite(&old.value, Some(new), expiry).await;
            }
            (Some(old), new) if self.cannot_compare(old) => {
                return self.overwrite(&old.value, new, Expiry::default()).await;
            }
            (Some(old), new) => self.entry.compare_and_set(Some(&old.value), new).await?,
        };
        if !is_applied {
            self.check_ran_once(&routes)?;
        }
        Ok(is_applied)
    }

    /// A compare-and-set for the lock's owner. It writes first, and takes that back if the entry
    /// has expired, a batch has written it, or the lock was lost to another writer.
    async fn overwrite(
        &self,
        old: &Data,
        new: Option<&Serialized>,
        expiry: Expiry,
    ) -> Result<bool> {
        let routes = self.entry.cluster().routes();
        let write = match new {
            Some(new) => self.entry.put(new, expiry),
            None => self.entry.remove(),
        };
        let undo = Undo::new(&self.entry, self.guard.as_ref(), old, new);
        let (undo, replaced) =
            write.record_outcome(self.entry.cluster(), undo, Undo::record_write).await;
        if replaced?.as_ref() == Some(old) {
            return Ok(true);
        }
        self.check_ran_once(&routes)?;
        let unknown = "the update met a write that ignored its lock, and could not be taken back";
        match undo.run(&self.entry).await {
            Ok(true) => Ok(false),
            Ok(false) => Err(Error::new(ErrorKind::OutcomeUnknown, unknown)),
            Err(cause) => Err(cause.context(unknown).with_kind(ErrorKind::OutcomeUnknown)),
        }
    }

    /// A member that forwards a write sends it again if the owner dies, and the second run then
    /// reports a conflict with the first.
    fn check_ran_once(&self, before: &Routes) -> Result<()> {
        let now = self.entry.cluster().routes();
        if before.members.iter().all(|member| now.has_member(member.uuid)) {
            return Ok(());
        }
        let unknown = "a member left during the update, which may or may not have run";
        Err(Error::new(ErrorKind::OutcomeUnknown, unknown))
    }

    /// Whether a write whose reply was lost is known to have run. To see the new value proves that
    /// only if the lock was held throughout, as another writer may have made the same change. To see
    /// the old one proves nothing, as the request may still be on its way.
    async fn has_applied(
        &self,
        old: Option<&SimpleEntryView>,
        new: Option<&Serialized>,
    ) -> Result<bool> {
        let (Some(guard), Some(old), Some(new)) = (&self.guard, old, new) else { return Ok(false) };
        let Some(now) = self.entry.view().await? else { return Ok(false) };
        guard.extend(LEASE).await?;
        Ok(now.value == *new.data() && now.version == old.version.wrapping_add(1))
    }

    /// Writes the value again until the entry expires when it did before.
    async fn verify(&self, mut write: KeptWrite) -> Result<()> {
        let cluster = self.entry.cluster();
        for _ in 0..TTL_CORRECTIONS {
            let view = self.entry.view().await?;
            // An entry that was removed and written again counts its versions anew.
            let is_ours = |view: &SimpleEntryView| {
                view.version == write.version && view.value == *write.value.data()
            };
            let Some(view) = view.filter(is_ours) else { break };
            let (Some(actual), Some(ttl)) = (KeptTtl::of(&view), write.expiry.ttl) else { break };
            cluster.correct_member_time(write.sent, actual.written_within(ttl));
            if actual.ends_with(write.kept) {
                break;
            }
            (write.sent, write.version) = (cluster.member_time(), write.version.wrapping_add(1));
            write.expiry.ttl = Some(write.kept.remaining(write.sent).max(1));
            if !self.overwrite(&view.value, Some(&write.value), write.expiry).await? {
                break;
            }
        }
        Ok(())
    }

    fn expiry_for(&mut self, old: &SimpleEntryView, new: &Serialized) -> Expiry {
        let mut expiry = self.options.expiry;
        if self.options.keep_ttl {
            expiry.max_idle = expiry.max_idle.or(max_idle_of(old));
            if let Some(kept) = KeptTtl::of(old) {
                let kept = kept.with_max_idle(expiry.max_idle.is_some());
                let sent = self.entry.cluster().member_time();
                expiry.ttl = Some(kept.first_guess(sent));
                let (value, version) = (new.clone(), old.version.wrapping_add(1));
                self.unverified = Some(KeptWrite { kept, value, version, expiry, sent });
            }
        }
        expiry
    }

    fn has_expiry_to_keep(&self, old: &SimpleEntryView) -> bool {
        self.options.keep_ttl && (KeptTtl::of(old).is_some() || max_idle_of(old).is_some())
    }

    fn changes_nothing(&self, old: &SimpleEntryView, new: &Serialized) -> bool {
        let Expiry { ttl, max_idle } = self.options.expiry;
        self.options.keep_ttl
            && old.value == *new.data()
            && (ttl.is_none() || KeptTtl::of(old).is_some())
            && max_idle.or(max_idle_of(old)).is_none()
    }

    /// In the `OBJECT` format members compare with `equals`, which a `byte[]` never passes.
    fn cannot_compare(&self, old: &SimpleEntryView) -> bool {
        let is_same =
            |(value, version): &(Data, i64)| *value == old.value && *version == old.version;
        self.guard.is_some() && self.refused.as_ref().is_some_and(is_same)
    }

    fn set_guard(&mut self, guard: Option<EntryGuard<Data, Data>>) {
        self.entry = self.entry.through(guard.as_ref());
        self.guard = guard;
    }
}
