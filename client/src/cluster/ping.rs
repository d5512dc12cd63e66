//! Asks whether any member answers now.

use std::sync::Arc;

use futures_util::future::select_ok;

use super::{Cluster, Target, deadline};
use crate::error::Result;
use crate::protocol::codec::client::Ping;

impl Cluster {
    /// Asks all members at once, so that a frozen one does not make the cluster look down.
    pub(crate) async fn ping(&self) -> Result<()> {
        if self.is_closed() {
            return Err(self.why_closed());
        }
        let routes = self.routes();
        if !routes.is_connected() {
            return Err(routes.offline_error());
        }
        let options = self.options();
        let limit = deadline::enclosing()
            .unwrap_or_else(|| options.attempt_timeout.min(options.call_timeout));
        let pings = routes.links.iter().map(|(_, connection)| {
            let target = Target::Connection(Arc::clone(connection));
            self.invoke(&Ping).to(target).urgent().repeatable(true).timeout(limit)
        });
        select_ok(pings).await.map(drop)
    }
}
