//! Ends the calls that wait for a queue's item before the client closes, as an item that a member
//! hands to a closed connection is lost.

use std::time::Duration;

use futures_util::future::join_all;
use tokio::time::sleep;

use super::Cluster;
use super::link::Link;
use crate::network::{Connection, Lane};

const POLL_INTERVAL: Duration = Duration::from_millis(10);

impl Cluster {
    /// Ends once the members have answered every such call.
    pub(super) async fn end_takers(&self) {
        let routes = self.routes();
        join_all(routes.links.iter().map(|(_, connection)| self.end_takers_on(connection))).await;
    }

    async fn end_takers_on(&self, connection: &Connection) {
        let has_takers = || connection.in_flight(Lane::Taking) > 0;
        // No request cancels a wait, but a member cancels all of a client's when any of its
        // connections closes. A second one does that while the first can still hear of an item.
        let cancel = async {
            drop(Link::open(self, connection.address(), self.options().attempt_timeout).await);
            std::future::pending().await
        };
        let answered = async {
            while has_takers() {
                sleep(POLL_INTERVAL).await;
            }
        };
        tokio::select! {
            biased;
            () = answered => {}
            () = cancel => {}
        }
    }
}
