//! Keeps a listener registered, through every change of members and links.

use std::sync::Arc;

use futures_util::future::BoxFuture;
use futures_util::stream::{FuturesUnordered, StreamExt};
use tokio::sync::{SetOnce, oneshot};
use tokio::time::timeout;
use uuid::Uuid;

use super::join::sleep_unless_zero;
use super::{Call, Cluster, Reconnect, Routes, Target, deadline};
use crate::error::{Error, ErrorKind, Result};
use crate::network::{Connection, Listening};
use crate::protocol::{Message, RequestMessage, Retry};
use crate::serialization::Schema;

/// Takes a listener's events. Its methods run on the client's tasks, and must not block.
pub(crate) trait Sink: Send + Sync + 'static {
    fn event(&self, message: Message);

    /// The links have changed, so the listener may miss events until it has [resumed](Self::resumed).
    fn interrupted(&self) {}

    /// The listener is whole again after a change of links, in which it may have missed events.
    fn resumed(&self);

    /// The client has shut down.
    fn closed(&self) {}
}

/// Builds the call that removes the registration with the given id.
pub(super) type Remove = Box<dyn Fn(&Cluster, Uuid) -> Call<()> + Send + Sync>;

/// The requests of a listener; made by [`Outgoing::listener`](super::Outgoing::listener).
pub(crate) struct Listener {
    /// For the events of the member that gets the request.
    pub(super) local: RequestMessage,
    /// For the events of all members.
    pub(super) cluster_wide: RequestMessage,
    pub(super) registration_id: fn(&Message) -> Result<Uuid>,
    pub(super) remove: Remove,
    pub(super) schemas: Vec<Arc<Schema>>,
}

/// Dropping it removes the listener from the members.
pub(crate) struct ListenerHandle(Arc<Task>);

impl Drop for ListenerHandle {
    fn drop(&mut self) {
        let _ = self.0.stop.set(());
    }
}

impl Cluster {
    /// Ends once `sink` will get every later event.
    pub(crate) async fn listen(
        &self,
        listener: Listener,
        sink: Arc<dyn Sink>,
    ) -> Result<ListenerHandle> {
        if self.is_closed() {
            return Err(self.why_closed());
        }
        if self.options().reconnect == Reconnect::FailFast && !self.routes().is_connected() {
            return Err(Error::new(ErrorKind::Connection, "the client is offline"));
        }
        let name = listener.local.operation().name;
        let task =
            Arc::new(Task { cluster: self.detached(), listener, sink, stop: SetOnce::new() });
        let handle = ListenerHandle(Arc::clone(&task));
        let register = async {
            self.send_schemas(task.listener.schemas.clone()).await?;
            let (ready, registered) = oneshot::channel();
            self.in_background(Keeper::new(task, ready).run());
            registered.await.unwrap_or_else(|_| Err(Error::closed()))
        };
        let patience = deadline::enclosing().unwrap_or(self.options().call_timeout);
        let late =
            |_| Error::new(ErrorKind::Timeout, format_args!("{name} timed out after {patience:?}"));
        timeout(patience, register).await.map_err(late)?.map(|()| handle)
    }
}

struct Task {
    cluster: Cluster,
    listener: Listener,
    sink: Arc<dyn Sink>,
    stop: SetOnce<()>,
}

/// A listener on one member. Dropping it removes the listener there.
struct Registration {
    task: Arc<Task>,
    listening: Listening,
    id: Uuid,
}

impl Drop for Registration {
    fn drop(&mut self) {
        let (cluster, connection) = (&self.task.cluster, self.listening.connection());
        // A member removes the listeners of a connection that closes.
        if connection.is_open() && !cluster.is_closing() {
            let remove = (self.task.listener.remove)(cluster, self.id);
            let remove = remove.to(Target::Connection(Arc::clone(connection))).urgent();
            cluster.in_background(async move { drop(remove.await) });
        }
    }
}

/// A connection that has, or is getting, a registration.
struct Post {
    number: u64,
    connection: Arc<Connection>,
    registration: Option<Registration>,
    failures: u32,
}

/// A try at registering, which ends with the number of its post.
type Attempt = BoxFuture<'static, (u64, Result<Registration, (Error, Retry)>)>;

struct Keeper {
    task: Arc<Task>,
    ready: Option<oneshot::Sender<Result<()>>>,
    cluster_wide: bool,
    posts: Vec<Post>,
    last_number: u64,
    attempts: FuturesUnordered<Attempt>,
    /// The gate of the current mode. Closing it silences attempts that are still under way.
    gate: Arc<SetOnce<()>>,
    disturbed: bool,
}

/// Also when the client's runtime ends, which drops the keeper where it stands.
impl Drop for Keeper {
    fn drop(&mut self) {
        if !self.task.stop.initialized() {
            self.task.sink.closed();
        }
    }
}

impl Keeper {
    fn new(task: Arc<Task>, ready: oneshot::Sender<Result<()>>) -> Self {
        Self {
            task,
            ready: Some(ready),
            cluster_wide: false,
            posts: Vec::new(),
            last_number: 0,
            attempts: FuturesUnordered::new(),
            gate: Arc::default(),
            disturbed: false,
        }
    }

    async fn run(mut self) {
        let task = Arc::clone(&self.task);
        let keep = async {
            while !task.stop.initialized() {
                let changed = task.cluster.routes_changed();
                self.follow(&task.cluster.routes());
                tokio::select! {
                    () = changed => {}
                    _ = task.stop.wait() => {}
                    Some((number, result)) = self.attempts.next() => self.settle(number, result),
                }
            }
            self.retire_posts();
            // A registration that still comes back is dropped here, and so removed.
            while self.attempts.next().await.is_some() {}
        };
        tokio::select! {
            () = keep => {}
            () = task.cluster.closing() => {}
        }
    }

    /// Each member reports its own events if the client can reach them all, so that a stalled
    /// member delays no others. If not, one member reports for all.
    fn follow(&mut self, routes: &Routes) {
        let before = self.posts.len();
        self.posts.retain(|post| post.connection.is_open());
        self.disturbed |= self.posts.len() < before;
        if self.posts.is_empty() || (!self.cluster_wide && !routes.reach_all) {
            self.retire_posts();
            self.cluster_wide = !routes.reach_all;
        }
        for (_, connection) in routes.links.iter().filter(|(_, connection)| connection.is_open()) {
            if !self
                .posts
                .iter()
                .any(|post| self.cluster_wide || Arc::ptr_eq(&post.connection, connection))
            {
                self.last_number += 1;
                let post = Post {
                    number: self.last_number,
                    connection: Arc::clone(connection),
                    registration: None,
                    failures: 0,
                };
                self.attempts.push(self.attempt(&post));
                self.posts.push(post);
                self.disturbed = true;
            }
        }
        if self.disturbed && self.ready.is_none() {
            self.task.sink.interrupted();
        }
        let is_linked =
            |id| routes.links.iter().any(|(member, link)| *member == id && link.is_open());
        let covers_all =
            self.cluster_wide || routes.members.iter().all(|member| is_linked(member.uuid));
        let whole = covers_all
            && !self.posts.is_empty()
            && self.posts.iter().all(|post| post.registration.is_some());
        if whole && std::mem::take(&mut self.disturbed) {
            match self.ready.take() {
                Some(ready) => drop(ready.send(Ok(()))),
                None => self.task.sink.resumed(),
            }
        }
    }

    fn retire_posts(&mut self) {
        let _ = std::mem::take(&mut self.gate).set(());
        self.posts.clear();
    }

    fn attempt(&self, post: &Post) -> Attempt {
        let (task, gate, connection) =
            (Arc::clone(&self.task), Arc::clone(&self.gate), Arc::clone(&post.connection));
        let request =
            if self.cluster_wide { &task.listener.cluster_wide } else { &task.listener.local }
                .clone();
        let (number, pause) = (post.number, task.cluster.options().backoff.pause(post.failures));
        let register = async move {
            sleep_unless_zero(pause).await;
            let sink = Arc::clone(&task.sink);
            let handler = move |message| {
                if !gate.initialized() {
                    sink.event(message);
                }
            };
            let (reply, listening) = connection.listen(request, Arc::new(handler)).await?;
            let id =
                (task.listener.registration_id)(&reply).map_err(|error| (error, Retry::Never))?;
            Ok(Registration { task, listening, id })
        };
        Box::pin(async move { (number, register.await) })
    }

    fn settle(&mut self, number: u64, result: Result<Registration, (Error, Retry)>) {
        let Some(at) = self.posts.iter().position(|post| post.number == number) else { return };
        match result {
            Ok(registration) => self.posts[at].registration = Some(registration),
            Err((cause, Retry::Never)) if self.ready.is_some() => {
                let _ = self.ready.take().map(|ready| ready.send(Err(cause)));
                let _ = self.task.stop.set(());
            }
            Err((cause, _)) if self.posts[at].connection.is_open() => {
                tracing::warn!(%cause, "could not register a listener; trying again");
                self.posts[at].failures = self.posts[at].failures.saturating_add(1);
                self.attempts.push(self.attempt(&self.posts[at]));
            }
            Err(_) => {}
        }
    }
}
