//! A listener: its requests, the handler of its events, and the handle that keeps it registered.

use std::sync::Arc;

use tokio::sync::{SetOnce, oneshot};
use uuid::Uuid;

use super::registration::RegistrationTask;
use super::{Cluster, ObjectId, Reconnect, Routes, SingleCall, deadline};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::types::MemberInfo;
use crate::protocol::{Message, RequestMessage};
use crate::serialization::Unsent;

const REPLICATED_MAP_SERVICE: &str = "hz:impl:replicatedMapService";
const CACHE_SERVICE: &str = "hz:impl:cacheService";

/// Takes a listener's events. Its methods run on the client's tasks, and must not block.
pub(crate) trait EventHandler: Send + Sync + 'static {
    /// An error stands for an event that was too large to accept.
    fn event(&self, message: Result<Message>);

    /// The listener may miss events until it has [resumed](Self::resumed).
    fn interrupted(&self) {}

    /// The listener covers every member again.
    fn resumed(&self);

    /// The structure was destroyed, and the listener now hears of its successor.
    fn destroyed(&self) {}

    /// The client has shut down.
    fn closed(&self) {}
}

/// Builds the call that removes the registration with the given id.
pub(super) type Remove = Box<dyn Fn(&Cluster, Uuid) -> SingleCall<()> + Send + Sync>;

/// The requests of a listener; made by [`Outgoing::listener`](super::Outgoing::listener).
pub(crate) struct Listener {
    /// For the events of the member that gets the request.
    pub(super) local: RequestMessage,
    /// For the events of all members.
    pub(super) cluster_wide: RequestMessage,
    pub(super) registration_id: fn(&Message) -> Result<Uuid>,
    pub(super) remove: Remove,
    pub(super) schemas: Vec<Unsent>,
    pub(super) object: Option<ObjectId>,
}

impl Listener {
    /// Has the listener outlast the destruction of `object`.
    pub(crate) fn of(self, object: ObjectId) -> Self {
        Self { object: Some(object), ..self }
    }

    /// A replicated map's listeners differ: lite members refuse them, and a destruction leaves them.
    pub(super) fn is_of_replicated_map(&self) -> bool {
        self.object.as_ref().is_some_and(|object| object.service == REPLICATED_MAP_SERVICE)
    }

    /// A cache's listener is never cluster-wide. A member fails to serialize such a registration
    /// for the others, and keeps it all the same.
    pub(super) fn is_always_local(&self) -> bool {
        self.object.as_ref().is_some_and(|object| object.service == CACHE_SERVICE)
    }

    /// Fails if there is a member whose events it cannot get.
    pub(super) fn check_reach(&self, routes: &Routes) -> Result<()> {
        let is_unlinked = |member: &MemberInfo| routes.link_to(member.uuid).is_none();
        if self.is_always_local()
            && routes.is_connected()
            && !routes.reach_all
            && routes.members.iter().any(is_unlinked)
        {
            let fault =
                "a cache's events need a connection to every member, which this client lacks";
            return Err(Error::new(ErrorKind::Unsupported, fault));
        }
        Ok(())
    }
}

/// What a listener's handle, task and registrations share.
pub(super) struct ActiveListener {
    /// Detached.
    pub(super) cluster: Cluster,
    pub(super) listener: Listener,
    pub(super) handler: Arc<dyn EventHandler>,
    pub(super) stop: SetOnce<()>,
}

/// Dropping it removes the listener from the members.
pub(crate) struct ListenerHandle(Arc<ActiveListener>);

impl Drop for ListenerHandle {
    fn drop(&mut self) {
        let _ = self.0.stop.set(());
    }
}

impl Cluster {
    /// Ends once `handler` will get every later event.
    pub(crate) async fn listen(
        &self,
        listener: Listener,
        handler: Arc<dyn EventHandler>,
    ) -> Result<ListenerHandle> {
        if self.is_closed() {
            return Err(self.why_closed());
        }
        if self.options().reconnect == Reconnect::FailFast && !self.routes().is_connected() {
            return Err(Error::new(ErrorKind::Connection, "the client is offline"));
        }
        listener.check_reach(&self.routes())?;
        let active = Arc::new(ActiveListener {
            cluster: self.detached(),
            listener,
            handler,
            stop: SetOnce::new(),
        });
        let handle = ListenerHandle(Arc::clone(&active));
        let register = async {
            self.send_schemas(active.listener.schemas.clone()).await?;
            let (ready, registered) = oneshot::channel();
            self.in_background(RegistrationTask::new(Arc::clone(&active), ready).run());
            registered.await.unwrap_or_else(|_| Err(Error::closed()))
        };
        let timeout = deadline::enclosing().unwrap_or(self.options().call_timeout);
        let late = |_| {
            let error = deadline::timed_out(active.listener.local.operation().name, timeout, false);
            let routes = self.routes();
            match active.listener.is_of_replicated_map()
                && routes.is_connected()
                && routes.links.iter().all(|(id, _)| routes.is_lite(*id))
            {
                true => {
                    error.context("a replicated map's events need a connection to a data member")
                }
                false => error,
            }
        };
        tokio::time::timeout(timeout, register).await.map_err(late)?.map(|()| handle)
    }
}
