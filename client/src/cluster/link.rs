//! An authenticated connection to one member, and the cluster as that member sees it.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::try_join;
use parking_lot::Mutex;
use uuid::Uuid;

use super::stagger::first_success;
use super::view::{MemberView, View};
use super::{Cluster, Options, credentials};
use crate::error::{Error, ErrorKind, Result};
use crate::network::{Address, Connection, EventRoute, Opened};
use crate::protocol::codec::client::{
    self, AddClusterViewListenerEvent as ViewEvent,
    AddDistributedObjectListenerEvent as ObjectEvent,
};
use crate::protocol::{Event, Message, Request, RequestMessage, Response};

/// Far above any real cluster; it bounds the table that a member can make us allocate.
const MAX_PARTITION_COUNT: i32 = 1 << 20;

/// Closes its connection when dropped.
pub(super) struct Link {
    pub(super) connection: Arc<Connection>,
    pub(super) member: Uuid,
    pub(super) cluster_id: Uuid,
    pub(super) partition_count: i32,
    view: Arc<Mutex<View>>,
    listeners: Vec<EventRoute>,
}

impl Link {
    /// Tries the IP addresses of the host side by side, each step for up to `timeout`.
    pub(super) async fn open(
        cluster: &Cluster,
        address: &Address,
        timeout: Duration,
    ) -> Result<Self> {
        let sockets = within(timeout, "the name server", address.resolve()).await;
        let sockets = sockets.map_err(|cause| cause.context(address))?;
        let attempts: Vec<_> = sockets
            .into_iter()
            .map(|socket| Self::open_socket(cluster, address, socket, timeout))
            .collect();
        let mut failure = Error::new(ErrorKind::Connection, "the host has no IP address");
        let link = first_success(cluster.options(), attempts.into_iter(), |cause| {
            // What a server answered says more than another address that nobody listens on.
            if failure.kind() == ErrorKind::Connection {
                failure = cause;
            }
        });
        link.await.ok_or_else(|| failure.context(address))
    }

    async fn open_socket(
        cluster: &Cluster,
        address: &Address,
        socket: SocketAddr,
        timeout: Duration,
    ) -> Result<Self> {
        let options = cluster.options();
        let open = options.transport.open(address, socket, &options.addresses, options.limits);
        let Opened { connection, likely_cause } = within(timeout, "the host", open).await?;
        let mut link = Self {
            connection,
            member: Uuid::nil(),
            cluster_id: Uuid::nil(),
            partition_count: 0,
            view: Arc::default(),
            listeners: Vec::new(),
        };
        let name = cluster.client_name();
        let request = credentials::authentication(options, cluster.shared().id, &name);
        let request = within(timeout, "the credentials provider", request).await?;
        within(
            timeout,
            "the server, which accepted the connection but may not be a Hazelcast member,",
            async {
                link.authenticate(options, request, likely_cause).await?;
                link.connection.start_pinging();
                let (view, objects) =
                    try_join(link.watch_view(cluster), link.watch_objects(cluster)).await?;
                link.listeners = vec![view, objects];
                Ok(())
            },
        )
        .await?;
        tracing::debug!(%address, member = %link.member, "connected");
        Ok(link)
    }

    pub(super) fn view(&self) -> MemberView {
        MemberView {
            member: self.member,
            view: self.view.lock().clone(),
            is_responsive: self.connection.is_responsive(),
        }
    }

    async fn authenticate(
        &mut self,
        options: &Options,
        request: RequestMessage,
        likely_cause: Option<&str>,
    ) -> Result<()> {
        let reply = self.connection.call(request).await.map_err(|(cause, _)| cause);
        let reply = reply.and_then(|reply| client::AuthenticationResponse::decode(&reply));
        let response = reply.map_err(|cause| match cause.class_name() {
            Some(_) => cause,
            None => cause.context(
                likely_cause.unwrap_or("the server did not answer as a Hazelcast member does"),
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
    async fn watch_view(&self, cluster: &Cluster) -> Result<EventRoute> {
        let (view, changed) = (Arc::clone(&self.view), Arc::clone(&cluster.shared().reconcile));
        let handler = Arc::new(move |message: Result<Message>| {
            match message.and_then(|message| ViewEvent::decode(&message)) {
                Ok(Some(event)) => {
                    if view.lock().apply(event) {
                        changed.notify_one();
                    }
                }
                Ok(None) => {}
                Err(error) => tracing::warn!(%error, "ignored an unreadable cluster view"),
            }
        });
        let listen = self.connection.listen(client::AddClusterViewListener.encode()?, handler);
        Ok(listen.await.map_err(|(cause, _)| cause)?.1)
    }

    /// Members drop the listeners of a structure that is destroyed, and this is their only word of it.
    async fn watch_objects(&self, cluster: &Cluster) -> Result<EventRoute> {
        let (objects, own_id) = (Arc::clone(&cluster.shared().objects), cluster.shared().id);
        let handler = Arc::new(move |message: Result<Message>| {
            if let Ok(Some(ObjectEvent::DistributedObject {
                name,
                service_name,
                event_type,
                source,
            })) = message.and_then(|message| ObjectEvent::decode(&message))
                && event_type == "DESTROYED"
            {
                objects.note_announced(&service_name, &name, source == own_id);
            }
        });
        let request = client::AddDistributedObjectListener { local_only: false }.encode()?;
        Ok(self.connection.listen(request, handler).await.map_err(|(cause, _)| cause)?.1)
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.connection.close(Error::closed());
    }
}

pub(super) async fn within<T>(
    timeout: Duration,
    who: &str,
    step: impl Future<Output = Result<T>>,
) -> Result<T> {
    tokio::time::timeout(timeout, step).await.unwrap_or_else(|_| {
        Err(Error::new(
            ErrorKind::Connection,
            format_args!("{who} gave no answer in {timeout:.1?}"),
        ))
    })
}
