//! A query's state on its member, which is closed when this is dropped.

use std::sync::Arc;
use std::time::Duration;

use tokio::time::{Instant, timeout};
use uuid::Uuid;

use crate::cluster::{Cluster, SingleCall, Target};
use crate::error::{Error, ErrorKind, Result};
use crate::network::Connection;
use crate::protocol::codec::sql::{Close, Fetch};
use crate::protocol::codec::sql_page::SqlPage;
use crate::protocol::codec::types::{SqlError, SqlQueryId};
use crate::protocol::member_error;

// The codes of `SqlErrorCode` that are no fault of the statement.
const CONNECTION_PROBLEM: i32 = 1001;
const CANCELLED: i32 = 1003;
const TIMEOUT: i32 = 1004;
const PARTITION_DISTRIBUTION: i32 = 1005;
const TOPOLOGY_CHANGE: i32 = 1011;
const RESTARTABLE: i32 = 1012;
const CLUSTER_FAILURES: [i32; 4] =
    [CONNECTION_PROBLEM, PARTITION_DISTRIBUTION, TOPOLOGY_CHANGE, RESTARTABLE];

/// By default a member gives up on a silent client after this, and closes its queries by itself.
const CLOSE_TIMEOUT: Duration = Duration::from_secs(300);

pub(super) struct Cursor {
    pub(super) cluster: Cluster,
    member: Uuid,
    connection: Arc<Connection>,
    id: SqlQueryId,
    page_size: i32,
    is_read_only: bool,
    /// When its time limit passes; no later than it does on the member.
    expires: Option<Instant>,
    is_open: bool,
}

impl Cursor {
    /// The client makes up the id, so it can close a query that has not answered yet. A member
    /// remembers a close that overtakes its query.
    pub(super) fn new(
        cluster: &Cluster,
        (member, connection): (Uuid, Arc<Connection>),
        page_size: i32,
        is_read_only: bool,
        expires: Option<Instant>,
    ) -> Self {
        let halves = |id: Uuid| <[u64; 2]>::from(id.as_u64_pair()).map(u64::cast_signed);
        let [member_id_high, member_id_low] = halves(member);
        let [local_id_high, local_id_low] = halves(Uuid::new_v4());
        let id = SqlQueryId { member_id_high, member_id_low, local_id_high, local_id_low };
        Self {
            cluster: cluster.clone(),
            member,
            connection,
            id,
            page_size,
            is_read_only,
            expires,
            is_open: true,
        }
    }

    pub(super) fn id(&self) -> &SqlQueryId {
        &self.id
    }

    pub(super) fn is_open(&self) -> bool {
        self.is_open
    }

    /// Sends `call` to the query's member, which answers when it has rows.
    pub(super) fn route<T: Send + 'static>(&self, call: SingleCall<T>) -> SingleCall<T> {
        call.to(Target::Connection(Arc::clone(&self.connection)))
            .repeatable(self.is_read_only)
            .batch_of(self.page_size)
            .long_poll()
    }

    /// A member forgets a query with its last page or its error.
    pub(super) fn handle_reply(
        &mut self,
        page: Option<&SqlPage>,
        error: Option<SqlError>,
    ) -> Result<()> {
        self.is_open = page.is_some_and(|page| !page.is_last);
        // Whatever its text, a statement that has rows changes nothing.
        self.is_read_only |= page.is_some();
        error.map_or(Ok(()), |error| Err(self.failure(error)))
    }

    pub(super) async fn fetch(&mut self) -> Result<SqlPage> {
        let fetch = Fetch { query_id: &self.id, cursor_buffer_size: self.page_size };
        let response = self.route(self.cluster.invoke(&fetch)).await?;
        self.handle_reply(response.row_page.as_ref(), response.error)?;
        response.row_page.ok_or_else(|| Error::protocol("a member sent neither rows nor an error"))
    }

    fn failure(&self, error: SqlError) -> Error {
        let message = error.message.as_deref().unwrap_or("the statement failed");
        // Members enforce a time limit by cancelling the query's job, and report only that.
        let expired = (error.code == CANCELLED || message.contains("CANCEL_FORCEFUL"))
            && self.expires.is_some_and(|expires| expires <= Instant::now());
        let message = if expired { "the statement has passed its time limit" } else { message };
        let kind = match error.code {
            _ if expired => ErrorKind::Timeout,
            TIMEOUT => ErrorKind::Timeout,
            code if CLUSTER_FAILURES.contains(&code) => ErrorKind::Connection,
            _ => ErrorKind::Sql,
        };
        let kind = if kind == ErrorKind::Sql || self.is_read_only {
            kind
        } else {
            ErrorKind::OutcomeUnknown
        };
        member_error(kind, message, error.cause_stack_trace.as_deref())
            .with_sql(error.code, error.suggestion)
    }
}

/// Whether a statement lost its member, or the cluster changed under it.
pub(super) fn is_cluster_failure(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Connection | ErrorKind::OutcomeUnknown)
        && error.sql_code().is_none_or(|code| CLUSTER_FAILURES.contains(&code))
}

impl Drop for Cursor {
    fn drop(&mut self) {
        if self.is_open {
            let close = close(self.cluster.detached(), self.member, self.id.clone());
            self.cluster.in_background(async { drop(timeout(CLOSE_TIMEOUT, close).await) });
        }
    }
}

/// A query outlives its connection if the client is soon back, so this waits for the next one.
async fn close(cluster: Cluster, member: Uuid, id: SqlQueryId) {
    let link = || cluster.routes().link_to(member).cloned();
    loop {
        if let Some(link) = link() {
            let close = || {
                cluster
                    .send(&Close { query_id: &id })
                    .to(Target::Connection(Arc::clone(&link)))
                    .repeatable(true)
                    .urgent()
            };
            if cluster.retry_until_run("close a query", close, |_| !link.is_open()).await.is_ok()
                || link.is_open()
            {
                return;
            }
        }
        tokio::select! {
            () = cluster.routes_until(|_| link().is_some()) => {}
            () = cluster.routes_until(|routes| !routes.has_member(member)) => return,
            () = cluster.closing() => return,
        }
    }
}
