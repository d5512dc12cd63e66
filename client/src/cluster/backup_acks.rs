//! The listeners by which backups acknowledge to the client, which saves a write one hop.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use futures_util::future::join_all;

use super::{Cluster, Routes};
use crate::error::Result;
use crate::network::{Connection, EventRoute};
use crate::protocol::codec::client::{LocalBackupListener, LocalBackupListenerEvent};
use crate::protocol::{Event, Message, Request};

impl Routes {
    /// Whether the acknowledgement would come, whichever member has the backup.
    pub(super) fn hears_all_backups(&self) -> bool {
        let reports =
            |link: &Arc<Connection>| link.reports_backups.load(Relaxed) && link.is_responsive();
        let mut data_members = self.members.iter().filter(|member| !member.lite_member);
        self.members.len() > 1
            && data_members.all(|member| self.link_to(member.uuid).is_some_and(reports))
    }
}

impl Cluster {
    pub(super) fn listen_for_backups(&self) {
        let cluster = self.detached();
        self.in_background(async move {
            tokio::select! {
                () = cluster.closing() => {}
                () = cluster.keep_backup_listeners() => {}
            }
        });
    }

    /// A member keeps only a client's last such listener, so a link gets one once it is in use.
    async fn keep_backup_listeners(&self) {
        let mut listeners: Vec<EventRoute> = Vec::new();
        loop {
            let (changed, routes) =
                (self.shared().members_or_links_changed.notified(), self.routes());
            listeners.retain(|listener| listener.connection().is_open());
            let new = routes.links.iter().filter(|(_, link)| !link.reports_backups.load(Relaxed));
            for result in join_all(new.map(|(_, link)| self.add_backup_listener(link))).await {
                match result {
                    Ok(listener) => listeners.push(listener),
                    Err(cause) => tracing::info!(%cause, "members wait for the backups for now"),
                }
            }
            changed.await;
        }
    }

    async fn add_backup_listener(&self, link: &Arc<Connection>) -> Result<EventRoute> {
        let shared = Arc::downgrade(self.shared());
        let handler = Arc::new(move |message: Result<Message>| {
            let event = message.and_then(|message| LocalBackupListenerEvent::decode(&message));
            if let Ok(Some(LocalBackupListenerEvent::Backup {
                source_invocation_correlation_id: id,
            })) = event
                && let Some(shared) = shared.upgrade()
            {
                shared.routes.load().links.iter().for_each(|(_, link)| link.acknowledge_backup(id));
            }
        });
        let listen = link.listen(LocalBackupListener.encode()?, handler);
        let (_, listener) = listen.await.map_err(|(cause, _)| cause.context(link.address()))?;
        link.reports_backups.store(true, Relaxed);
        Ok(listener)
    }
}
