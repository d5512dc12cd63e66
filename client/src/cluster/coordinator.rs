//! Choosing the one member that will hold the state of a query or a transaction.

use std::sync::Arc;

use uuid::Uuid;

use super::routes::Forwarding;
use super::{Cluster, Routes, Target};
use crate::error::Result;
use crate::network::Connection;
use crate::protocol::codec::client::Ping;

impl Cluster {
    /// A member with an open connection: the one that `near` names if possible, and a lite member
    /// only if there is no other. It waits through an outage as any call does.
    pub(crate) async fn coordinator(&self, near: Target) -> Result<(Uuid, Arc<Connection>)> {
        loop {
            if let Some(link) = self.routes().coordinator(&near)? {
                return Ok(link.clone());
            }
            self.invoke(&Ping).repeatable(true).await?;
        }
    }

    /// The number of partitions. A client that has never been connected waits to learn it.
    pub(crate) async fn partition_count(&self) -> Result<i32> {
        if self.routes().partition_count == 0 {
            self.coordinator(Target::Any).await?;
        }
        Ok(self.routes().partition_count)
    }
}

impl Routes {
    fn coordinator(&self, near: &Target) -> Result<Option<&(Uuid, Arc<Connection>)>> {
        let Some((chosen, _)) = self.select(near, Forwarding::Allowed)? else { return Ok(None) };
        let open = self.links.iter().filter(|(_, connection)| connection.is_open());
        Ok(open
            .min_by_key(|(id, connection)| (self.is_lite(*id), !Arc::ptr_eq(connection, chosen))))
    }
}
