//! An authenticated connection to one member, and the cluster as that member sees it.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use tokio::sync::Notify;
use tokio::time::{Instant, timeout};
use uuid::Uuid;

use super::{Cluster, credentials};
use crate::error::{Error, ErrorKind, Result};
use crate::network::{Address, Connection, Listening, Opened};
use crate::protocol::codec::client::{self, AddClusterViewListenerEvent as ViewEvent};
use crate::protocol::codec::types::MemberInfo;
use crate::protocol::{Event, Request, Response};

/// Far above any real cluster; it bounds the table that a member can make us allocate.
const MAX_PARTITION_COUNT: i32 = 1 << 20;

/// Closes its connection when dropped.
pub(super) struct Link {
    pub(super) connection: Arc<Connection>,
    pub(super) member: Uuid,
    pub(super) cluster_id: Uuid,
    pub(super) partition_count: i32,
    view: Arc<Mutex<View>>,
    watching: Option<Listening>,
}

/// What one member last said of the cluster.
#[derive(Clone, Default)]
pub(super) struct View {
    pub(super) members: Arc<Vec<MemberInfo>>,
    pub(super) partitions: Arc<Vec<(Uuid, Vec<i32>)>>,
    members_version: i32,
    partitions_version: i32,
    partitions_changed: Option<Instant>,
}

impl View {
    /// Higher is newer. Versions of the member list hold across members; those of the partition
    /// table are each member's own count.
    pub(super) fn recency(&self) -> impl Ord + use<> {
        (self.members_version, self.partitions_changed)
    }

    fn apply(&mut self, event: ViewEvent) -> bool {
        match event {
            ViewEvent::MembersView { version, member_infos }
                if self.members.is_empty() || version > self.members_version =>
            {
                (self.members_version, self.members) = (version, Arc::new(member_infos));
            }
            ViewEvent::PartitionsView { version, partitions }
                if self.partitions.is_empty() || version > self.partitions_version =>
            {
                (self.partitions_version, self.partitions) = (version, Arc::new(partitions));
                self.partitions_changed = Some(Instant::now());
            }
            _ => return false,
        }
        true
    }
}

impl Link {
    /// Tries each IP address of the host for up to `patience`. `changed` is told of new views.
    pub(super) async fn open(
        cluster: &Cluster,
        address: &Address,
        patience: Duration,
        changed: &Arc<Notify>,
    ) -> Result<Self> {
        let sockets = within(patience, "the name server", address.resolve()).await;
        let mut failure = Error::new(ErrorKind::Connection, "the host has no IP address");
        for socket in sockets.map_err(|cause| cause.context(address))? {
            match Self::open_socket(cluster, address, socket, patience, changed).await {
                Ok(link) => return Ok(link),
                // What a server answered says more than another address that nobody listens on.
                Err(cause) if failure.kind() == ErrorKind::Connection => failure = cause,
                Err(_) => {}
            }
        }
        Err(failure.context(address))
    }

    async fn open_socket(
        cluster: &Cluster,
        address: &Address,
        socket: SocketAddr,
        patience: Duration,
        changed: &Arc<Notify>,
    ) -> Result<Self> {
        let options = cluster.options();
        let open = options.transport.open(address, socket, &options.addresses, options.limits);
        let Opened { connection, suspicion } = within(patience, "the host", open).await?;
        let mut link = Self {
            connection,
            member: Uuid::nil(),
            cluster_id: Uuid::nil(),
            partition_count: 0,
            view: Arc::default(),
            watching: None,
        };
        within(
            patience,
            "the server, which accepted the connection but may not be a Hazelcast member,",
            async {
                link.authenticate(cluster, suspicion).await?;
                link.watch_view(Arc::clone(changed)).await
            },
        )
        .await?;
        tracing::debug!(%address, member = %link.member, "connected");
        Ok(link)
    }

    pub(super) fn view(&self) -> View {
        self.view.lock().clone()
    }

    async fn authenticate(&mut self, cluster: &Cluster, suspicion: Option<&str>) -> Result<()> {
        let (options, id) = (cluster.options(), cluster.shared().id);
        let request = credentials::authentication(options, id, &cluster.client_name())?;
        let reply = self.connection.call(request).await.map_err(|(cause, _)| cause);
        let reply = reply.and_then(|reply| client::AuthenticationResponse::decode(&reply));
        let response = reply.map_err(|cause| match cause.class_name() {
            Some(_) => cause,
            None => cause.context(
                suspicion.unwrap_or("the server did not answer as a Hazelcast member does"),
            ),
        })?;

        let refusal = match (response.status, response.member_uuid, response.partition_count) {
            (0, Some(member), count @ 1..=MAX_PARTITION_COUNT) => {
                (self.member, self.cluster_id, self.partition_count) =
                    (member, response.cluster_id, count);
                return Ok(());
            }
            (0, ..) => {
                return Err(Error::protocol("the member gave no id or no usable partition count"));
            }
            (1, ..) => {
                format!("the cluster name {:?} or the credentials are wrong", options.cluster_name)
            }
            (2, ..) => "it uses another serialization version".to_owned(),
            (3, ..) => "this client is not allowed in the cluster".to_owned(),
            (status, ..) => format!("status {status}"),
        };
        Err(Error::new(
            ErrorKind::Authentication,
            format_args!("the member refused the client: {refusal}"),
        ))
    }

    /// Every link watches, so that no stalled member can hide a change. The member sends its
    /// view before it replies.
    async fn watch_view(&mut self, changed: Arc<Notify>) -> Result<()> {
        let view = Arc::clone(&self.view);
        let handler = Arc::new(move |message| match ViewEvent::decode(&message) {
            Ok(Some(event)) => {
                if view.lock().apply(event) {
                    changed.notify_one();
                }
            }
            Ok(None) => {}
            Err(error) => tracing::warn!(%error, "ignored an unreadable cluster view"),
        });
        let listen = self.connection.listen(client::AddClusterViewListener.encode()?, handler);
        self.watching = Some(listen.await.map_err(|(cause, _)| cause)?.1);
        Ok(())
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.connection.close(Error::closed());
    }
}

pub(super) async fn within<T>(
    patience: Duration,
    who: &str,
    step: impl Future<Output = Result<T>>,
) -> Result<T> {
    timeout(patience, step).await.unwrap_or_else(|_| {
        Err(Error::new(
            ErrorKind::Connection,
            format_args!("{who} gave no answer in {patience:.1?}"),
        ))
    })
}
